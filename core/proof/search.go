package proof

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// link is an arc of the forest.
type link struct {
	*arc
	// next is the link out of its receiver, or −1 if that is a sink.
	next int
	// load is its packets, of which its sender starts with own.
	load, own int64
	// tail is the number of slots that must follow its last cell.
	tail int64
	// It never shares a slot with the links in sharesNode, nor a channel with those in interferes.
	sharesNode, interferes uint64
}

// forestSearch tries all schedules of the links. A state gives each link's amount left to
// send, in units of 1/rate.Den packets. A set of links has a bit for each.
type forestSearch struct {
	*checker
	links []link
	// queueLimit is 0 unless the links are all that the schedule has.
	queueLimit int64
	deadlines  []deadline
	// choices has the sets worth trying in a slot, by the set of links that have a packet.
	choices map[uint64][]uint64
}

// deadline is the part of a cut that lies in the forest.
type deadline struct {
	links    []int
	weights  []int64
	capacity int64
}

func (c *checker) refuteBySearch(step *Search) {
	s := &forestSearch{checker: c, choices: map[uint64][]uint64{}}
	s.readForest(step)
	s.setLoads()
	for _, k := range step.Cuts {
		cut := at(c.cuts, int64(k), "cut")
		c.spend(len(cut.terms)*(2+len(s.links)) + keptWork*(8+4*len(s.links)))
		d := deadline{capacity: cut.capacity}
		for _, t := range cut.terms {
			if k := s.outOf(t.from); k >= 0 && s.links[k].arc == t.arc {
				d.links, d.weights = append(d.links, k), append(d.weights, t.weight)
			}
		}
		s.deadlines = append(s.deadlines, d)
	}
	if s.queueLimit > 0 && s.leastSlots() > c.slots {
		return
	}
	if s.findsSchedule() {
		refuse("its %d arcs have a schedule of %d slots", len(s.links), c.slots)
	}
}

func (s *forestSearch) outOf(v int) int {
	return slices.IndexFunc(s.links, func(l link) bool { return l.from == v })
}

func (s *forestSearch) readForest(step *Search) {
	if len(step.Arcs) == 0 || len(step.Loads) != len(step.Arcs) {
		refuse("it has %d arcs and %d loads", len(step.Arcs), len(step.Loads))
	}
	limit(int64(len(step.Arcs)), maxSearchedLinks, "arcs to schedule")
	var terms []term
	for k, ends := range step.Arcs {
		a := s.radioArc(int64(ends[0]), int64(ends[1]))
		load := int64(step.Loads[k])
		if load < 1 || load > a.lo {
			refuse("the arc %v has a load of %d, which is not from 1 to the %d that it must carry", ends, load, a.lo)
		}
		if s.outOf(a.from) >= 0 {
			refuse("it has two arcs out of node %q", s.id(a.from))
		}
		terms, s.links = append(terms, term{arc: a}), append(s.links, link{arc: a, load: load, tail: -1})
	}
	s.spend(arcWork * len(terms) * len(terms))
	sharesNode, interferes := s.conflicts(terms, false), s.conflicts(terms, true)
	for k := range s.links {
		l := &s.links[k]
		l.next, l.sharesNode, l.interferes = s.outOf(l.to), sharesNode[k][0], interferes[k][0]
	}
}

func (s *forestSearch) setLoads() {
	for k, l := range s.links {
		if l.next < 0 {
			s.setLoad(k, s.tail(l.to))
		}
	}
	whole, packets := true, int64(0)
	for _, l := range s.links {
		if l.tail < 0 { // It leads to no sink.
			refuse("its arcs form a cycle")
		}
		whole = whole && l.own == s.packets(l.from) && (l.next >= 0 || s.gateway(l.to))
		packets += s.packets(l.from)
	}
	if whole && packets == int64(s.net.Packets()) {
		s.queueLimit = int64(s.QueueLimit())
	}
}

// setLoad fills in link k and those that lead to it, and returns its load.
func (s *forestSearch) setLoad(k int, tail int64) int64 {
	l, received := &s.links[k], int64(0)
	for child := range s.links {
		if s.links[child].next == k {
			received += s.setLoad(child, tail+cellsPerPacket(l.rate))
		}
	}
	l.load = max(l.load, s.packets(l.from)+received)
	l.own, l.tail = l.load-received, tail
	return l.load
}

// findsSchedule is a breadth-first search, so it meets each state first at its earliest slot.
func (s *forestSearch) findsSchedule() bool {
	n := len(s.links)
	after, held := make([]int64, n), make([]int64, n)
	var key []byte
	var layer, nextLayer []int64
	seen := map[string]bool{}
	visit := func(slotsLeft int64) {
		key = key[:0]
		for _, amount := range after {
			key = binary.AppendUvarint(key, uint64(amount))
		}
		if !seen[string(key)] && s.inTime(after, slotsLeft) {
			s.spend(keptWork * (8 + n + len(key)/8))
			seen[string(key)], nextLayer = true, append(nextLayer, after...)
		}
	}
	for k, l := range s.links {
		after[k] = l.load * l.rate.Den
	}
	visit(s.slots)
	for slotsLeft := s.slots - 1; len(nextLayer) > 0; slotsLeft-- {
		layer, nextLayer = nextLayer, layer[:0]
		for left := range slices.Chunk(layer, n) {
			ready := s.queues(left, held)
			if ready == 0 {
				return true
			}
			for _, cells := range s.choicesFor(ready) {
				if s.spend(4 * (arcWork + n)); s.play(cells, left, held, after) {
					visit(slotsLeft)
				}
			}
		}
	}
	return false
}

// queues sets the packets that each link's sender holds, and returns the links that have any.
func (s *forestSearch) queues(left, held []int64) (ready uint64) {
	clear(held)
	for k := range s.links {
		l := &s.links[k]
		packets := ceilDiv(left[k], l.rate.Den)
		if held[k] += packets; l.next >= 0 {
			held[l.next] -= packets
		}
	}
	for k := range held {
		if held[k] > 0 {
			ready |= 1 << k
		}
	}
	return ready
}

// play sets after to the state that the cells lead to, and reports whether the queues allow them.
func (s *forestSearch) play(cells uint64, left, held, after []int64) bool {
	copy(after, left)
	for ; cells != 0; cells &= cells - 1 {
		k := bits.TrailingZeros64(cells)
		l := &s.links[k]
		before := ceilDiv(left[k], l.rate.Den)
		after[k] = max(left[k]-l.rate.Num, (before-held[k])*l.rate.Den)
		if s.queueLimit > 0 && l.next >= 0 {
			if moved := before - ceilDiv(after[k], l.rate.Den); moved > 0 && held[l.next]+moved > s.queueLimit {
				return false
			}
		}
	}
	return true
}

// inTime reports whether each link, and each of the cuts, can still finish.
func (s *forestSearch) inTime(left []int64, slotsLeft int64) bool {
	var cells [maxSearchedLinks]int64
	for k := range s.links {
		l := &s.links[k]
		if cells[k] = ceilDiv(left[k], l.rate.Num); cells[k] > 0 && cells[k] > slotsLeft-l.tail {
			return false
		}
	}
	for _, d := range s.deadlines {
		var weight, slots int64
		for i, k := range d.links {
			if cells[k] > 0 {
				weight, slots = add(weight, mul(d.weights[i], cells[k])), max(slots, slotsLeft-s.links[k].tail)
			}
		}
		if s.spend(4 + 4*len(d.links)); weight > mul(d.capacity, slots) {
			return false
		}
	}
	return true
}

// choicesFor lists the sets of ready links that fit in a slot: all under a queue limit, and
// otherwise the maximal ones, since having sent more then never hurts.
func (s *forestSearch) choicesFor(ready uint64) []uint64 {
	choices, known := s.choices[ready]
	if known {
		return choices
	}
	var extend func(chosen, open, skipped uint64)
	extend = func(chosen, open, skipped uint64) {
		s.spend(arcWork + 4*bits.OnesCount64(skipped))
		for rest := skipped; rest != 0 && s.queueLimit == 0; rest &= rest - 1 {
			if k := bits.TrailingZeros64(rest); s.alwaysJoins(k, chosen|open) || open == 0 && s.joins(k, chosen) {
				return
			}
		}
		if open == 0 {
			s.spend(keptWork)
			choices = append(choices, chosen)
			return
		}
		k := bits.TrailingZeros64(open)
		if s.joins(k, chosen) {
			extend(chosen|1<<k, open&^s.links[k].sharesNode, skipped)
			skipped |= 1 << k
		}
		extend(chosen, open&^(1<<k), skipped)
	}
	extend(0, ready, 0)
	s.choices[ready] = choices
	return choices
}

// alwaysJoins reports that link k can join any of these others that fit in a slot.
func (s *forestSearch) alwaysJoins(k int, others uint64) bool {
	return s.links[k].sharesNode&others == 0 && bits.OnesCount64(s.links[k].interferes&others) < s.Channels()
}

// joins reports whether link k can join the chosen ones, which fit in a slot.
func (s *forestSearch) joins(k int, chosen uint64) bool {
	return s.alwaysJoins(k, chosen) || s.Channels() > 1 && s.links[k].sharesNode&chosen == 0 && s.colours(chosen|1<<k, nil)
}

// colours reports whether the links can be added to the channels in use, and to new ones.
func (s *forestSearch) colours(links uint64, channels []uint64) bool {
	if s.spend(arcWork + len(channels)); links == 0 {
		return true
	}
	k := bits.TrailingZeros64(links)
	for i, others := range channels {
		if others&s.links[k].interferes == 0 {
			channels[i] |= 1 << k
			found := s.colours(links&^(1<<k), channels)
			if channels[i] = others; found {
				return true
			}
		}
	}
	return len(channels) < s.Channels() && s.colours(links&^(1<<k), append(channels, 1<<k))
}
