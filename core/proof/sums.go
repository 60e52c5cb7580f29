package proof

// loadLimit says that in every schedule, the arcs' cells weigh at most budget.
type loadLimit struct {
	terms  []term
	budget int64
}

// loadLimit returns that of a cut, or of a sum if k is negative.
func (c *checker) loadLimit(k int) loadLimit {
	if k < 0 {
		if k < -len(c.sums) {
			refuse("there is no sum %d among the %d listed", k, len(c.sums))
		}
		return c.sums[-1-k]
	}
	cut := at(c.cuts, int64(k), "cut")
	c.spend(arcWork * len(cut.terms))
	return loadLimit{cut.terms, mul(cut.capacity, c.busySlots(cut))}
}

// addSums lets each boundary cell of a sum take its cheaper value. No split has been made yet.
func (c *checker) addSums() {
	for _, p := range c.cert.Sums {
		if c.cert.Version < 2 || len(p.Potentials)+len(p.Packets) > 0 {
			refuse("a sum needs version 2, and has no potentials and no packets")
		}
		s := c.addUp(&p)
		limit := loadLimit{budget: -s.constant}
		for _, a := range s.arcs {
			if c.spend(2*keptWork + 4*len(a.boundary)); a.perCell < 0 {
				refuse("it gives the cells from %q to %q the weight %d, which is below 0", c.id(a.from), c.id(a.to), a.perCell)
			}
			limit.terms = append(limit.terms, term{a, a.perCell})
			for t, cell := range a.boundary {
				if cell.coefficient < 0 {
					limit.budget = add(limit.budget, -s.cheapestCell(a, t))
				}
			}
		}
		s.clear()
		c.sums = append(c.sums, limit)
	}
}
