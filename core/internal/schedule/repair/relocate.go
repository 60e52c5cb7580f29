package repair

import "math"

// reach is the most slots by which a cell moves at once.
const reach = 256

// relocate moves the k-th cell of v's link to where it costs least, in a slot before end, and returns
// the new cell. The link must be surrounded.
func (s *Search) relocate(v int32, k int, end int32) cell {
	old := s.links[v].cells[k]
	worth := s.collisions(v, old)
	if old.slot() >= end {
		worth = math.MaxInt
	}
	s.remove(v, old)
	s.base[old.slot()] = 0
	first := s.priceQueues(v, k, old.slot(), max(0, old.slot()-reach), worth)
	last := s.priceQueues(v, k, old.slot(), min(end-1, old.slot()+reach), worth)
	c, _ := s.cheapest(v, first, last+1)
	s.add(v, c)
	s.tally(v, min(c.slot(), old.slot()), max(c.slot(), old.slot()))
	return c
}

// priceQueues sets base to what the queues would cost if the k-th cell of v's link, which was just
// removed from slot, went to each slot on the way to stop. It ends where that is above worth, and returns that slot.
func (s *Search) priceQueues(v int32, k int, slot, stop int32, worth int) int32 {
	l, q, start := &s.links[v], s.queues, slot
	here, there, base := q.rows[v], q.rows[l.to], s.base
	own, above, limit := q.own[v], q.own[l.to], q.limit
	// Going earlier, the state that changes is that after the new slot, and the next cell is the one before.
	step, behind := int32(1), int32(0)
	if stop < slot {
		step, behind = -1, -1
	}
	for cost := 0; slot != stop && cost <= worth; k += int(step) {
		// Up to the link's next cell, every slot changes alike.
		until, was, now := stop, l.sent(k), l.sent(k+1)
		if next := k + int(behind); next >= 0 && next < len(l.cells) && step*l.cells[next].slot() < step*stop {
			until = l.cells[next].slot()
		}
		sent, received := step*(was-now), step*(whole(was)-whole(now))
		if s.links[l.to].atGateway() {
			received = 0
		}
		for ; slot != until && cost <= worth; slot += step {
			if a := &here[slot+behind]; !a.free(own, -sent, limit) {
				cost += a.price(own, 0, sent, limit)
			}
			if b := &there[slot+behind]; !b.free(above, received, limit) {
				cost += b.price(above, received, 0, limit)
			}
			base[slot+step] = cost
		}
		s.work++
	}
	s.work += int(step*(slot-start)) / 3
	return slot
}

// cheapest returns the cell for v's link, in the slots from first up to end, whose collisions and base
// cost least, and the cost of those collisions.
func (s *Search) cheapest(v, first, end int32) (best cell, collisions int) {
	base, to := s.base[first:end], s.links[v].to
	shared, sum := base, s.sum[:len(base)]
	for _, m := range s.shared() {
		shared = s.sharedSum[:len(base)]
		m.prices(shared, base, v, to, first)
	}
	least := math.MaxInt
	for channel, m := range s.channels {
		m.prices(sum, shared, v, to, first)
		at, noise := -1, s.noise[s.rng.IntN(noiseOffsets):][:len(sum)]
		for t, cost := range sum {
			if cost += noise[t]; cost < least {
				at, least = t, cost
			}
		}
		if at >= 0 {
			best, collisions = newCell(first+int32(at), channel), sum[at]-base[at]
		}
	}
	s.price[v] += (collisions - s.price[v]) / 4
	return best, collisions
}
