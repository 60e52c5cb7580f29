package proof

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// cut is a proven Cut: the cells of one slot weigh at most capacity, on all channels together.
type cut struct {
	terms    []term
	capacity int64
}

type term struct {
	*arc
	weight int64
}

func (c *checker) proveCuts() {
	for _, claim := range c.cert.Cuts {
		terms, capacity := c.readTerms(claim), claim.Capacity
		if !c.fitsByNodes(terms, terms[0].to, capacity) && !c.fitsByNodes(terms, terms[0].from, capacity) {
			limit(int64(len(terms)), maxSearchedArcs, "arcs that do not share a node")
			slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
			s := setSearch{&c.meter, terms, c.conflicts(terms, claim.PerChannel)}
			if s.exceeds(fullSet(len(terms)), capacity) {
				refuse("arcs that can share a slot weigh more than its capacity of %d", capacity)
			}
		}
		if claim.PerChannel {
			capacity = mul(capacity, int64(c.Channels()))
		}
		c.cuts = append(c.cuts, cut{terms, capacity})
	}
}

// busySlots is the number of slots in which the cut can have a cell.
func (c *checker) busySlots(cut cut) int64 {
	var lead, tail int64 = never, never
	for _, t := range cut.terms {
		if c.packets(t.from) > 0 {
			lead = 0 // This spares most proofs the search for the other senders' leads.
		}
	}
	for _, t := range cut.terms {
		if tail = min(tail, c.tail(t.to)); lead > 0 {
			lead = min(lead, c.lead(t.from))
		}
	}
	return max(0, c.slots-lead-tail)
}

func (c *checker) readTerms(claim Cut) []term {
	if len(claim.Arcs) == 0 || len(claim.Weights) > 0 && len(claim.Weights) != len(claim.Arcs) {
		refuse("it has %d arcs and %d weights", len(claim.Arcs), len(claim.Weights))
	}
	terms, number := make([]term, len(claim.Arcs)), int32(len(c.cuts)+1)
	for k, ends := range claim.Arcs {
		c.spend(2 * keptWork)
		t := term{c.radioArc(int64(ends[0]), int64(ends[1])), 1}
		if len(claim.Weights) > 0 {
			t.weight = claim.Weights[k]
		}
		if t.weight < 1 || t.weight > claim.Capacity {
			refuse("the arc %v weighs %d, which is not from 1 to the capacity of %d", ends, t.weight, claim.Capacity)
		}
		if t.lastCut == number {
			refuse("it has the arc %v twice", ends)
		}
		terms[k], t.lastCut = t, number
	}
	return terms
}

// fitsByNodes proves a capacity in linear time, if that takes no more than this: a slot has
// at most one of the arcs at the hub, and one of the others into each receiver.
func (c *checker) fitsByNodes(terms []term, hub int, capacity int64) bool {
	var owners []int
	var heaviest []int64
	defer func() { c.release(owners) }()
	for _, t := range terms {
		owner := t.to
		if t.from == hub {
			owner = hub
		}
		if owners = c.include(owners, owner); len(owners) > len(heaviest) {
			heaviest = append(heaviest, 0)
		}
		if w := &heaviest[c.nodes[owner].place-1]; t.weight > *w {
			if capacity -= t.weight - *w; capacity < 0 {
				return false
			}
			*w = t.weight
		}
	}
	return true
}

// conflicts returns, for each arc, those that cannot share a slot with it, or a channel of
// a slot if oneChannel is set. An arc is among its own.
func (c *checker) conflicts(terms []term, oneChannel bool) []set {
	var ends []int
	for _, t := range terms {
		ends = c.include(c.include(ends, t.from), t.to)
	}
	defer c.release(ends)
	words := len(fullSet(len(terms)))
	c.spend(arcWork * (words + 3) * (len(terms) + 4*len(ends)))
	// For each end: the arcs out of it and into it, and then those that such an arc conflicts with there.
	out, in := newSets(len(ends), words), newSets(len(ends), words)
	asSender, asReceiver := newSets(len(ends), words), newSets(len(ends), words)
	for k, t := range terms {
		out[c.nodes[t.from].place-1].add(k)
		in[c.nodes[t.to].place-1].add(k)
	}
	for i, v := range ends {
		asSender[i].unite(out[i], in[i])
		asReceiver[i].unite(out[i], in[i])
		if !oneChannel || c.Interference() == mesh.Primary {
			continue
		}
		// The shorter list is tried, so that a hub costs little.
		near, all := c.Heard(v), true
		if len(near) > arcWork*len(ends) {
			near, all = ends, false
		}
		for _, u := range near {
			c.spend(2)
			if j := c.nodes[u].place - 1; j >= 0 && (all || c.Hears(v, u)) {
				c.spend(arcWork + 2*words)
				asSender[i].unite(asSender[i], in[j])
				asReceiver[i].unite(asReceiver[i], out[j])
			}
		}
		if c.Interference() == mesh.Bidirectional {
			asSender[i].unite(asSender[i], asReceiver[i])
			asReceiver[i] = asSender[i]
		}
	}
	rows := newSets(len(terms), words)
	for k, t := range terms {
		rows[k].unite(asSender[c.nodes[t.from].place-1], asReceiver[c.nodes[t.to].place-1])
	}
	return rows
}

// setSearch is a branch and bound for a heavy independent set, bounded by a greedy cover
// with cliques.
type setSearch struct {
	*meter
	terms     []term // heaviest first
	conflicts []set
}

// exceeds reports whether some of the candidates, no two in conflict, weigh more than room.
// It consumes candidates.
func (s *setSearch) exceeds(candidates set, room int64) bool {
	// A set that is too heavy has one of the arcs that cliques of that total weight leave uncovered.
	uncovered := s.cover(candidates, room)
	rest := make(set, len(candidates))
	for k := uncovered.next(0); k >= 0; k = uncovered.next(k + 1) {
		s.spend(arcWork * (arcWork + len(rest)))
		for w := range rest {
			rest[w] = candidates[w] &^ s.conflicts[k][w]
		}
		if weight := s.terms[k].weight; weight > room || s.exceeds(rest, room-weight) {
			return true
		}
		candidates.remove(k)
	}
	return false
}

// cover returns the candidates that are left when cliques of total weight at most room have
// covered the others, each with its heaviest arc's weight.
func (s *setSearch) cover(candidates set, room int64) set {
	uncovered, joinable := slices.Clone(candidates), make(set, len(candidates))
	for first := uncovered.next(0); first >= 0; first = uncovered.next(first + 1) {
		if s.spend(arcWork); s.terms[first].weight > room {
			continue
		}
		room -= s.terms[first].weight
		copy(joinable, uncovered)
		for k := first; k >= 0; k = joinable.next(k + 1) {
			s.spend(arcWork + len(joinable))
			uncovered.remove(k)
			for w := k / 64; w < len(joinable); w++ {
				joinable[w] &= s.conflicts[k][w]
			}
		}
	}
	return uncovered
}

// set is a set of small numbers, 64 to a word.
type set []uint64

func newSets(n, words int) []set {
	return slices.AppendSeq(make([]set, 0, n), slices.Chunk(make(set, n*words), words))
}

func fullSet(n int) set {
	s := slices.Repeat(set{^uint64(0)}, (n+63)/64)
	s[len(s)-1] >>= len(s)*64 - n
	return s
}

func (s set) add(k int)    { s[k/64] |= 1 << (k % 64) }
func (s set) remove(k int) { s[k/64] &^= 1 << (k % 64) }

// unite makes s the union of a and b.
func (s set) unite(a, b set) {
	for w := range s {
		s[w] = a[w] | b[w]
	}
}

// next returns the least member that is at least k, or −1.
func (s set) next(k int) int {
	for ; k/64 < len(s); k += 64 - k%64 {
		if word := s[k/64] >> (k % 64); word != 0 {
			return k + bits.TrailingZeros64(word)
		}
	}
	return -1
}
