package proof

import (
	"fmt"
	"math"
)

// sum is the left side of an inequality "… ≤ 0" that every schedule satisfies. The
// coefficients of its variables are kept in the arcs.
type sum struct {
	*checker
	potentials []int64
	constant   int64
	arcs       []*arc
}

// impossible is the least value of something that the case leaves no value at all.
const impossible = math.MaxInt64

func (c *checker) refuteByPrices(p *Prices) error {
	s := &sum{checker: c, potentials: p.Potentials}
	for g, potential := range p.Potentials[:min(len(p.Potentials), len(c.groupPackets))] {
		s.constant = c.add(s.constant, c.mul(potential, c.groupPackets[g]))
	}
	for _, add := range []func() error{
		func() error { return addRows("whole", p.Whole, s.addWhole) },
		func() error { return addRows("middle", p.Middle, s.addMiddle) },
		func() error { return addRows("slot", p.Slot, s.addSlot) },
		func() error { return addRows("cells", p.Cells, s.addCells) },
		func() error { return addRows("packets", p.Packets, s.addPackets) },
		func() error { return addRows("queue", p.Queue, s.addQueue) },
	} {
		if err := add(); err != nil {
			return err
		}
	}
	if least := s.least(); least <= 0 {
		return fmt.Errorf("its prices do not rule out %d slots: their sum can be %d, and must be above 0", c.slots, least)
	}
	for _, a := range s.arcs {
		a.perCell, a.perPacket, a.inSum = 0, 0, false
		for t := range a.boundary {
			a.boundary[t].coefficient = 0
		}
	}
	return nil
}

func addRows[Row [2]int64 | [3]int64](kind string, rows []Row, add func(Row) error) error {
	for k, row := range rows {
		if row[len(row)-1] < 0 {
			return fmt.Errorf("%s row %d: its multiplier is negative", kind, k)
		}
		if err := add(row); err != nil {
			return fmt.Errorf("%s row %d: %w", kind, k, err)
		}
	}
	return nil
}

func (s *sum) note(a *arc) {
	if !a.inSum {
		a.inSum, s.arcs = true, append(s.arcs, a)
	}
}

// addBoundary adds a coefficient to the arc's boundary cells from position start up to end.
func (s *sum) addBoundary(a *arc, start, end int, coefficient int64) {
	if s.note(a); !s.spend(arcWork + end - start) {
		return
	}
	cells := s.boundary(a)
	for t := start; t < end; t++ {
		cells[t].coefficient = s.add(cells[t].coefficient, coefficient)
	}
}

// addCut adds a row that gives a cut so many slots. It calls add with each arc's weight,
// scaled so that a slot holds the multiplier.
func (s *sum) addCut(k, multiplier int64, slots func(*cut) int64, add func(a *arc, weight int64)) error {
	cut, err := s.cut(k)
	if err != nil {
		return err
	}
	if s.spend(arcWork * len(cut.terms)) {
		s.constant = s.add(s.constant, s.mul(-multiplier, slots(cut)))
		for _, t := range cut.terms {
			weight, _ := s.mulDiv(multiplier, t.weight, cut.capacity)
			s.note(t.arc)
			add(t.arc, weight)
		}
	}
	return s.err
}

func (s *sum) addWhole(row [2]int64) error {
	return s.addCut(row[0], row[1], s.busySlots, func(a *arc, weight int64) { a.perCell = s.add(a.perCell, weight) })
}

// busySlots is the number of slots in which some arc of the cut can have a cell.
func (s *sum) busySlots(cut *cut) int64 {
	var lead, tail int64 = never, never
	for _, t := range cut.terms {
		if s.packets(t.from) > 0 {
			lead = 0 // This spares most proofs the search for the other senders' leads.
		}
	}
	for _, t := range cut.terms {
		if tail = min(tail, s.tail(t.to)); lead > 0 {
			lead = min(lead, s.lead(t.from))
		}
	}
	return max(0, s.slots-lead-tail)
}

func (s *sum) addMiddle(row [2]int64) error {
	middle := func(*cut) int64 { return s.slots - int64(s.boundarySlots()) }
	return s.addCut(row[0], row[1], middle, func(a *arc, weight int64) {
		a.perCell = s.add(a.perCell, weight)
		s.addBoundary(a, 0, s.boundarySlots(), -weight)
	})
}

func (s *sum) addSlot(row [3]int64) error {
	t, err := s.boundaryIndex(row[1])
	if err != nil {
		return err
	}
	return s.addCut(row[0], row[2], func(*cut) int64 { return 1 }, func(a *arc, weight int64) { s.addBoundary(a, t, t+1, weight) })
}

func (s *sum) addCells(row [3]int64) error {
	a, err := s.arc(row[0], row[1])
	if err != nil {
		return err
	}
	s.addBoundary(a, 0, s.boundarySlots(), row[2])
	a.perCell = s.add(a.perCell, -row[2])
	return s.err
}

func (s *sum) addPackets(row [3]int64) error {
	a, err := s.arc(row[0], row[1])
	if err != nil {
		return err
	}
	s.addBoundary(a, 0, s.boundarySlots(), row[2])
	a.perPacket = s.add(a.perPacket, s.mul(-row[2], cellsPerPacket(a.rate)))
	return s.err
}

func (s *sum) addQueue(row [3]int64) error {
	v, err := s.node(row[0])
	if err != nil {
		return err
	}
	if s.gateway(v) {
		return fmt.Errorf("node %q is a gateway, which passes nothing on", s.net.Node(v).ID)
	}
	t, err := s.boundaryIndex(row[1])
	if err != nil {
		return err
	}
	multiplier, first := row[2], row[1] > 0
	if first {
		s.constant = s.add(s.constant, s.mul(-multiplier, s.packets(v)))
	}
	for _, u := range s.net.Neighbours(v) {
		if !s.spend(4 * arcWork) {
			break
		}
		// The cells on the left side each stand for at least 1/h packets, and those on the right for at most r.
		rate := s.Rate(v, u)
		least := multiplier / cellsPerPacket(rate)
		_, most := s.mulDiv(multiplier, rate.Num, rate.Den)
		out, in := s.between(v, u), s.between(u, v)
		if first && out != nil {
			s.addBoundary(out, 0, t+1, least)
		}
		if first && in != nil {
			s.addBoundary(in, 0, t, -most)
		}
		if !first && in != nil {
			s.addBoundary(in, t, s.boundarySlots(), least)
		}
		if !first && out != nil {
			s.addBoundary(out, t+1, s.boundarySlots(), -most)
		}
	}
	return s.err
}
