package proof

// least returns a number that the sum is at least, in every schedule of the case in hand.
func (s *sum) least() int64 {
	for _, a := range s.path {
		s.note(a)
	}
	// All other nodes have only coefficients of 0, and no split.
	var senders []int
	for _, v := range s.border {
		senders = s.include(senders, v)
	}
	for _, a := range s.arcs {
		senders = s.include(senders, a.from)
	}
	for _, a := range s.path {
		senders = s.include(senders, a.to)
	}
	s.release(senders)

	total := s.constant
	for _, a := range s.arcs {
		cost := s.cheapestBoundary(a)
		if cost == impossible {
			return impossible
		}
		total = s.add(total, cost)
	}
	for _, v := range senders {
		cost := s.cheapestSending(v)
		if cost == impossible {
			return impossible
		}
		total = s.add(total, cost)
	}
	return total
}

// cheapestBoundary is the least that the arc's boundary cells can add to the sum.
func (s *sum) cheapestBoundary(a *arc) int64 {
	var total int64
	s.spend(2 * len(a.boundary))
	for t, cell := range a.boundary {
		if cell.coefficient >= 0 && cell.fixed[1] == 0 {
			continue
		}
		inTime := int64(t) >= s.lead(a.from)
		if t >= s.cert.FirstSlots {
			inTime = int64(len(a.boundary)-t) > s.tail(a.to)
		}
		switch {
		case inTime && cell.fixed[0] == 0:
			total = s.add(total, cell.coefficient)
		case cell.fixed[1] > 0:
			return impossible
		}
	}
	return total
}

// cheapestSending is the least that the cells and loads of v's arcs can add to the sum.
func (s *sum) cheapestSending(v int) int64 {
	var best int64 = impossible
	if s.facts.least[v] == 0 || s.gateway(v) {
		best = 0
	}
	parents := s.parents(v)
	s.spend(arcWork * (1 + 2*len(parents)))
	var named []*arc
	if s.nodes[v].arcs != nil {
		named = *s.nodes[v].arcs
	}
	var forced *arc
	for _, a := range named {
		if a != nil && a.lo > 0 {
			if forced != nil {
				return impossible
			}
			forced, best = a, impossible
		}
	}
	for k, u := range parents {
		a := &arc{from: v, to: u, hi: int64(s.net.Packets())}
		if named != nil && named[k] != nil {
			a = named[k]
		}
		if (forced == nil || a == forced) && !s.carries(u, v) {
			best = s.cheapestLoad(a, best)
		}
	}
	return best
}

// cheapestLoad is the least that the arc can add to the sum if it carries packets, or best if that is less.
func (s *sum) cheapestLoad(a *arc, best int64) int64 {
	lo, hi := max(s.facts.least[a.from], a.lo, 1), a.hi
	if s.unit > 1 {
		lo, hi = ceilDiv(lo, s.unit)*s.unit, hi/s.unit*s.unit
	}
	if lo > hi {
		return best
	}
	perPacket := s.add(a.perPacket, s.add(s.potential(a.to), -s.potential(a.from)))
	if a.perCell <= 0 || a.rate.Num == 1 {
		if a.perCell != 0 {
			perPacket = s.add(perPacket, s.mul(a.perCell, cellsPerPacket(a.rate)))
		}
		if perPacket < 0 {
			return min(best, s.mul(perPacket, hi))
		}
		return min(best, s.mul(perPacket, lo))
	}
	// The cost lies on or above a line. Start at the line's low end, and stop where it passes best.
	load, stride := lo, s.unit
	if slope, _ := s.mulDiv(a.perCell, a.rate.Den, a.rate.Num); s.add(slope, perPacket) < 0 {
		load, stride = hi, -s.unit
	}
	for ; lo <= load && load <= hi && s.spend(2*arcWork); load += stride {
		amount, packetCost := load*a.rate.Den, s.mul(perPacket, load)
		if _, line := s.mulDiv(a.perCell, amount, a.rate.Num); s.add(line, packetCost) >= best {
			break
		}
		best = min(best, s.add(s.mul(a.perCell, ceilDiv(amount, a.rate.Num)), packetCost))
	}
	return best
}

func (s *sum) potential(v int) int64 {
	if g := int(s.nodes[v].group); g < len(s.potentials) && !s.gateway(v) {
		return s.potentials[g]
	}
	return 0
}

// carries reports whether the case in hand makes v send to u.
func (s *sum) carries(v, u int) bool {
	if len(s.path) == 0 || s.nodes[v].arcs == nil {
		return false
	}
	a := s.between(v, u)
	return a != nil && a.lo > 0
}
