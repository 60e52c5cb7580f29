package proof

import "slices"

// quota is the packets that a link must move, and the slots that must follow.
type quota struct{ packets, tail int64 }

// leastSlots is a length that no schedule of the forest can beat under its queue limit. A link waits until its
// receiver has room, and a cut cannot work off its cells while its links wait.
func (s *forestSearch) leastSlots() int64 {
	// A link's tail is longer than that of the link above it.
	topDown := make([]int, len(s.links))
	for k := range topDown {
		topDown[k] = k
	}
	slices.SortFunc(topDown, func(a, b int) int { return int(s.links[a].tail - s.links[b].tail) })
	waits := make([]int64, len(s.links))
	loads := make([]quota, len(s.links))
	for _, k := range topDown {
		room := make([]quota, len(s.links))
		above := make([]int64, len(s.links))
		next := quota{packets: 1}
		for j := s.links[k].next; j >= 0; j = s.links[j].next {
			next.packets += s.links[j].own - s.queueLimit
			if next.packets <= 0 {
				break
			}
			room[j] = next
			above[j] = waits[j]
			next.tail++
		}
		waits[k] = s.slotsFor(room, above, topDown)
		loads[k] = quota{s.links[k].load, s.links[k].tail}
	}
	return s.slotsFor(loads, waits, topDown)
}

// slotsFor is the slots that the quotas need, if link k moves no packet in the first waits[k].
func (s *forestSearch) slotsFor(quotas []quota, waits []int64, topDown []int) (slots int64) {
	for _, elapsed := range slices.Compact(slices.Sorted(slices.Values(waits))) {
		s.spend(arcWork * len(s.links))
		cells := s.cellsAfter(elapsed, quotas, waits, topDown)
		for _, d := range s.deadlines {
			s.spend(4 + 4*len(d.links))
			var weight, tail int64 = 0, never
			for i, k := range d.links {
				if cells[k] > 0 {
					weight = add(weight, mul(d.weights[i], cells[k]))
					tail = min(tail, quotas[k].tail)
				}
			}
			if weight > 0 {
				slots = max(slots, add(add(elapsed, tail), ceilDiv(weight, d.capacity)))
			}
		}
	}
	return slots
}

// cellsAfter is the fewest cells that each link still needs for its quota when the slots have elapsed.
func (s *forestSearch) cellsAfter(elapsed int64, quotas []quota, waits []int64, topDown []int) []int64 {
	cells := make([]int64, len(s.links))
	received := make([]int64, len(s.links))
	for _, k := range slices.Backward(topDown) {
		l := &s.links[k]
		if waits[k] >= elapsed { // It may have begun its first packet.
			own := min(l.own, quotas[k].packets)
			cells[k] = s.cellsFor(l, own, quotas[k].packets-own) - min(elapsed, cellsPerPacket(l.rate)-1)
			continue
		}
		moved := l.own + received[k]
		cells[k] = s.cellsFor(l, 0, max(0, quotas[k].packets-moved))
		if l.next >= 0 {
			received[l.next] += moved
		}
	}
	return cells
}

// cellsFor is the fewest cells that move the packets. Under a limit of 1, each relayed packet travels alone.
func (s *forestSearch) cellsFor(l *link, own, relayed int64) int64 {
	if s.queueLimit == 1 {
		return add(ceilDiv(own*l.rate.Den, l.rate.Num), mul(relayed, cellsPerPacket(l.rate)))
	}
	return ceilDiv((own+relayed)*l.rate.Den, l.rate.Num)
}
