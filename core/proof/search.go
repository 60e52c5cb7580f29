package proof

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// link is an arc that the case in hand makes carry packets.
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

func (c *checker) refuteBySearch(step *Search) error {
	s := &forestSearch{checker: c, choices: map[uint64][]uint64{}}
	if err := s.readForest(); err != nil {
		return err
	}
	for _, k := range step.Cuts {
		cut, err := c.cut(int64(k))
		if err != nil || !c.spend(len(s.links)*(len(cut.terms)+2*keptWork)) {
			return err
		}
		d := deadline{capacity: cut.capacity}
		for _, t := range cut.terms {
			if t.lo > 0 {
				d.links = append(d.links, slices.IndexFunc(s.links, func(l link) bool { return l.arc == t.arc }))
				d.weights = append(d.weights, t.weight)
			}
		}
		s.deadlines = append(s.deadlines, d)
	}
	if s.findsSchedule() {
		return fmt.Errorf("the %d arcs that must carry packets have a schedule of %d slots", len(s.links), c.slots)
	}
	return nil
}

func (s *forestSearch) readForest() error {
	var terms []term
	outOf := func(v int) int { return slices.IndexFunc(terms, func(t term) bool { return t.from == v }) }
	s.spend(maxSearchedLinks * len(s.path))
	for _, a := range s.path {
		switch k := outOf(a.from); {
		case a.lo == 0 || k >= 0 && terms[k].arc == a:
		case k >= 0:
			return fmt.Errorf("node %q has two parents", s.net.Node(a.from).ID)
		case len(terms) == maxSearchedLinks:
			return overLimit(maxSearchedLinks, "arcs to schedule")
		default:
			terms = append(terms, term{arc: a})
		}
	}
	if len(terms) == 0 {
		return errors.New("no arc must carry packets")
	}
	sharesNode, interferes := s.conflicts(terms, false), s.conflicts(terms, true)
	if s.err != nil {
		return s.err
	}
	for k, t := range terms {
		s.links = append(s.links, link{arc: t.arc, next: outOf(t.to), sharesNode: sharesNode[k][0], interferes: interferes[k][0]})
	}
	for k := range s.links {
		l, last := &s.links[k], s.links[k]
		for hops := 0; last.next >= 0; hops++ {
			if hops == len(s.links) {
				return errors.New("the arcs that must carry packets form a cycle")
			}
			last = s.links[last.next]
			l.tail += cellsPerPacket(last.rate)
		}
		l.tail += s.tail(last.to)
	}
	var delivered int64
	whole := true
	for k, l := range s.links {
		if l.next < 0 {
			s.setLoad(k)
			whole = whole && s.gateway(l.to)
		}
	}
	for _, l := range s.links {
		delivered += s.packets(l.from)
		whole = whole && l.own == s.packets(l.from)
	}
	if whole && delivered == int64(s.net.Packets()) {
		s.queueLimit = int64(s.QueueLimit())
	}
	return nil
}

func (s *forestSearch) setLoad(k int) int64 {
	var received int64
	for child, l := range s.links {
		if l.next == k {
			received += s.setLoad(child)
		}
	}
	l := &s.links[k]
	l.load = max(l.lo, s.packets(l.from)+received)
	l.own = l.load - received
	return l.load
}

// findsSchedule is a breadth-first search, so it meets each state first at its earliest slot.
func (s *forestSearch) findsSchedule() bool {
	n := len(s.links)
	left, after, held := make([]int64, n), make([]int64, n), make([]int64, n)
	for k, l := range s.links {
		left[k] = l.load * l.rate.Den
	}
	var key []byte
	var layer, nextLayer []string
	seen := map[string]struct{}{}
	visit := func(state []int64, slotsLeft int64) {
		if !s.inTime(state, slotsLeft) {
			return
		}
		key = key[:0]
		for _, amount := range state {
			key = binary.AppendUvarint(key, uint64(amount))
		}
		if _, found := seen[string(key)]; !found && s.spend(keptWork*(8+len(key)/8)) {
			nextLayer = append(nextLayer, string(key))
			seen[nextLayer[len(nextLayer)-1]] = struct{}{}
		}
	}
	visit(left, s.slots)
	for slotsLeft := s.slots - 1; len(nextLayer) > 0 && s.err == nil; slotsLeft-- {
		layer, nextLayer = nextLayer, layer[:0]
		for _, state := range layer {
			rest := []byte(state)
			for k := range left {
				amount, size := binary.Uvarint(rest)
				left[k], rest = int64(amount), rest[size:]
			}
			ready := s.queues(left, held)
			if ready == 0 {
				return true
			}
			for _, cells := range s.choicesFor(ready) {
				if s.spend(arcWork*n) && s.play(cells, left, held, after) {
					visit(after, slotsLeft)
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
				weight, slots = s.add(weight, s.mul(d.weights[i], cells[k])), max(slots, slotsLeft-s.links[k].tail)
			}
		}
		if !s.spend(2+2*len(d.links)) || weight > s.mul(d.capacity, slots) {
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
		for rest := skipped; rest != 0 && s.queueLimit == 0; rest &= rest - 1 {
			if k := bits.TrailingZeros64(rest); s.alwaysJoins(k, chosen|open) || open == 0 && s.joins(k, chosen) {
				return
			}
		}
		if !s.spend(keptWork + 2*bits.OnesCount64(skipped)) {
			return
		}
		if open == 0 {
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
	if links == 0 || !s.spend(arcWork+len(channels)) {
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
