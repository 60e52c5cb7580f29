package proof

// sum is the left side of an inequality "… ≤ 0" that every schedule satisfies. The
// coefficients of its variables are kept in the arcs.
type sum struct {
	*checker
	potentials []int64
	constant   int64
	arcs       []*arc
}

func (c *checker) refuteByPrices(p *Prices) {
	if least := c.leastSum(p); least <= 0 {
		refuse("its prices do not rule out %d slots: their sum can be %d, and must be above 0", c.slots, least)
	}
}

// leastSum returns a number that the priced rows add up to at least, in the case in hand.
func (c *checker) leastSum(p *Prices) int64 {
	s := c.addUp(p)
	defer s.clear()
	return s.minimum()
}

// addUp returns the sum of the rows. Clear it before the next.
func (c *checker) addUp(p *Prices) *sum {
	s := &sum{checker: c, potentials: p.Potentials}
	for g, potential := range p.Potentials[:min(len(p.Potentials), len(c.groupPackets))] {
		s.constant = add(s.constant, mul(add(potential, 0), c.groupPackets[g])) // add refuses the one number without a negative.
	}
	addRows("whole", p.Whole, s.addWhole)
	addRows("middle", p.Middle, s.addMiddle)
	addRows("slot", p.Slot, s.addSlot)
	addRows("cells", p.Cells, s.addCells)
	addRows("packets", p.Packets, s.addPackets)
	addRows("queue", p.Queue, s.addQueue)
	return s
}

func (s *sum) clear() {
	for _, a := range s.arcs {
		a.perCell, a.perPacket, a.inSum = 0, 0, false
		for t := range a.boundary {
			a.boundary[t].coefficient = 0
		}
	}
}

func addRows[Row [2]int64 | [3]int64](kind string, rows []Row, addRow func(Row)) {
	for _, row := range rows {
		if row[len(row)-1] < 0 {
			refuse("the %s row %v has a negative multiplier", kind, row)
		}
		addRow(row)
	}
}

// addTerms adds to the coefficient of the arc's cells, and to those of its boundary cells from position start up to end.
func (s *sum) addTerms(a *arc, perCell int64, start, end int, perBoundaryCell int64) {
	s.spend(2 * (arcWork + end - start))
	if a.perCell = add(a.perCell, perCell); !a.inSum {
		a.inSum, s.arcs = true, append(s.arcs, a)
	}
	for t := start; t < end; t++ {
		cell := &s.boundary(a)[t]
		cell.coefficient = add(cell.coefficient, perBoundaryCell)
	}
}

// addCut gives a cut so many slots. It passes on each arc's weight, scaled so that a slot holds the multiplier.
func (s *sum) addCut(c cut, multiplier, slots int64, addArc func(a *arc, weight int64)) {
	s.constant = add(s.constant, mul(-multiplier, slots))
	for _, t := range c.terms {
		weight, _ := mulDiv(multiplier, t.weight, c.capacity)
		addArc(t.arc, weight)
	}
}

func (s *sum) addWhole(row [2]int64) {
	cut := at(s.cuts, row[0], "cut")
	s.addCut(cut, row[1], s.busySlots(cut), func(a *arc, weight int64) { s.addTerms(a, weight, 0, 0, 0) })
}

func (s *sum) addMiddle(row [2]int64) {
	s.addCut(at(s.cuts, row[0], "cut"), row[1], s.slots-int64(s.boundarySlots), func(a *arc, weight int64) {
		s.addTerms(a, weight, 0, s.boundarySlots, -weight)
	})
}

func (s *sum) addSlot(row [3]int64) {
	t := s.boundaryIndex(row[1])
	s.addCut(at(s.cuts, row[0], "cut"), row[2], 1, func(a *arc, weight int64) { s.addTerms(a, 0, t, t+1, weight) })
}

func (s *sum) addCells(row [3]int64) {
	s.addTerms(s.radioArc(row[0], row[1]), -row[2], 0, s.boundarySlots, row[2])
}

func (s *sum) addPackets(row [3]int64) {
	a := s.radioArc(row[0], row[1])
	s.addTerms(a, 0, 0, s.boundarySlots, row[2])
	a.perPacket = add(a.perPacket, mul(-row[2], cellsPerPacket(a.rate)))
}

func (s *sum) addQueue(row [3]int64) {
	v, t, multiplier, first := at(s.listed, row[0], "node"), s.boundaryIndex(row[1]), row[2], row[1] > 0
	if s.gateway(v) {
		refuse("node %q is a gateway, which has no queue", s.id(v))
	}
	if s.hasWire(v) {
		refuse("node %q has a wire, so its cells do not show its queue", s.id(v))
	}
	if first {
		s.constant = add(s.constant, mul(-multiplier, s.packets(v)))
	}
	for _, u := range s.net.Neighbours(v) {
		s.spend(4 * arcWork)
		// A cell stands for at least 1/h packets on the left side, and for at most r on the right.
		rate := s.Rate(v, u)
		least := multiplier / cellsPerPacket(rate)
		_, most := mulDiv(multiplier, rate.Num, rate.Den)
		if out := s.arc(v, u); out != nil && first {
			s.addTerms(out, 0, 0, t+1, least)
		} else if out != nil {
			s.addTerms(out, 0, t+1, s.boundarySlots, -most)
		}
		if in := s.arc(u, v); in != nil && first {
			s.addTerms(in, 0, 0, t, -most)
		} else if in != nil {
			s.addTerms(in, 0, t, s.boundarySlots, least)
		}
	}
}
