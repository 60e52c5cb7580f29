package proof

// minimum is the least value of the sum, if each boundary cell and each sender chooses on its own.
func (s *sum) minimum() int64 {
	// The nodes that are left out have no split, and only coefficients of 0.
	var senders []int
	for _, v := range s.border {
		senders = s.include(senders, v)
	}
	for _, a := range s.path {
		s.addTerms(a, 0, 0, 0, 0)
		senders = s.include(senders, a.to)
	}
	total, possible := s.constant, true
	count := func(cost int64) {
		if possible = possible && cost != infinite; possible {
			total = add(total, cost)
		}
	}
	for _, a := range s.arcs {
		senders = s.include(senders, a.from)
		s.spend(4 * len(a.boundary))
		for t, cell := range a.boundary {
			if cell.coefficient < 0 || cell.claimed {
				count(s.cheapestCell(a, t))
			}
		}
	}
	s.release(senders)
	for _, v := range senders {
		count(s.cheapestSending(v))
	}
	if !possible {
		return infinite
	}
	return total
}

// cheapestCell is the cost of a boundary cell that is 1 if it can be.
func (s *sum) cheapestCell(a *arc, t int) int64 {
	first := t < s.cert.FirstSlots
	inTime := first && int64(t) >= s.lead(a.from) || !first && int64(s.boundarySlots-t) > s.tail(a.to)
	switch cell := a.boundary[t]; {
	case inTime && !cell.banned:
		return cell.coefficient
	case cell.claimed:
		return infinite
	}
	return 0
}

// cheapestSending is the least that the cells and loads of v's arcs can add to the sum.
func (s *sum) cheapestSending(v int) int64 {
	sender, parents, best := s.nodes[v], s.parents(v), int64(infinite)
	if sender.forced == 0 && (s.least[v] == 0 || s.gateway(v)) {
		best = 0
	}
	s.spend(arcWork * (1 + 2*len(parents)))
	unnamed := arc{from: v, hi: int64(s.net.Packets())}
	for k, u := range parents {
		a := &unnamed
		if a.to = u; sender.arcs != nil && sender.arcs[k] != nil {
			a = sender.arcs[k]
		}
		if (sender.forced == 0 || sender.forced == 1 && a.lo > 0) && !s.mustSend(u, v) {
			best = s.cheapestLoad(a, best)
		}
	}
	return best
}

func (s *sum) mustSend(v, u int) bool {
	return s.nodes[v].forced > 0 && s.isArc(v, u) && s.arc(v, u).lo > 0
}

// cheapestLoad is the least that the arc can add to the sum if it carries packets, or best if that is less.
func (s *sum) cheapestLoad(a *arc, best int64) int64 {
	lo, hi := max(s.least[a.from], a.lo, 1), a.hi
	if s.unit > 1 {
		lo, hi = ceilDiv(lo, s.unit)*s.unit, hi/s.unit*s.unit
	}
	if lo > hi {
		return best
	}
	perPacket := add(a.perPacket, add(s.potential(a.to), -s.potential(a.from)))
	if a.perCell <= 0 || a.rate.Num == 1 { // The cells are h for each packet, so the cost is linear.
		if a.perCell != 0 {
			perPacket = add(perPacket, mul(a.perCell, cellsPerPacket(a.rate)))
		}
		if perPacket < 0 {
			lo = hi
		}
		return min(best, mul(perPacket, lo))
	}
	if s.relaysSingly(a.from) { // The node's own packets go first, and each other one takes h cells.
		cost := func(load int64) int64 {
			own := s.packets(a.from)
			cells := add(ceilDiv(own*a.rate.Den, a.rate.Num), mul(load-own, cellsPerPacket(a.rate)))
			return add(mul(a.perCell, cells), mul(perPacket, load))
		}
		return min(best, cost(lo), cost(hi))
	}
	// The cost lies on or above a line. Start at the line's low end, and stop where it reaches best.
	load, stride := lo, s.unit
	if slope, _ := mulDiv(a.perCell, a.rate.Den, a.rate.Num); add(slope, perPacket) < 0 {
		load, stride = hi, -s.unit
	}
	for ; lo <= load && load <= hi; load += stride {
		s.spend(2 * arcWork)
		amount, packetCost := load*a.rate.Den, mul(perPacket, load)
		if _, line := mulDiv(a.perCell, amount, a.rate.Num); add(line, packetCost) >= best {
			break
		}
		best = min(best, add(mul(a.perCell, ceilDiv(amount, a.rate.Num)), packetCost))
	}
	return best
}

// relaysSingly reports whether v can receive a packet only when it holds none. Versions before 3 lack this rule.
func (s *sum) relaysSingly(v int) bool {
	return s.cert.Version >= 3 && s.QueueLimit() == 1 && !s.hasWire(v)
}

func (s *sum) potential(v int) int64 {
	if g := int(s.nodes[v].group); g < len(s.potentials) && !s.gateway(v) {
		return s.potentials[g]
	}
	return 0
}
