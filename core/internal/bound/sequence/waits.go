package sequence

import "slices"

// A node that starts with a full queue must send before it can receive, and so must its parent before it.
// A bottleneck far from the gateway therefore starts late. The search would see that only after it had
// tried every order of the first cells, so it is worked out beforehand. docs/certificate.md has the argument.

// quota is the packets that a link must move, and the slots that must follow.
type quota struct{ packets, tail int }

// leastSlots is a length that no schedule of a whole forest can beat under its queue limit.
func (s *Search) leastSlots() int {
	waits := make([]int, len(s.links))
	loads := make([]quota, len(s.links))
	for k, l := range s.links {
		waits[k] = s.wait(k, waits)
		loads[k] = quota{l.load, l.tail}
	}
	return s.slotsFor(loads, waits)
}

// wait is the slots that pass before link k can move a packet. It takes the waits of the links above k.
func (s *Search) wait(k int, waits []int) int {
	room := make([]quota, len(s.links))
	above := make([]int, len(s.links))
	next := quota{packets: 1}
	for j := s.links[k].parent; j >= 0; j = s.links[j].parent {
		next.packets += int(s.links[j].held - s.limit)
		if next.packets <= 0 {
			break
		}
		room[j] = next
		above[j] = waits[j]
		next.tail++
	}
	return s.slotsFor(room, above)
}

// slotsFor is the slots that the quotas need: after any wait, what is left of them must still pass each cut.
func (s *Search) slotsFor(quotas []quota, waits []int) (slots int) {
	for _, elapsed := range slices.Compact(slices.Sorted(slices.Values(waits))) {
		cells := s.cellsAfter(elapsed, quotas, waits)
		s.Work += len(s.links)
		for _, d := range s.deadlines {
			weight := 0
			tail := 0
			for i, k := range d.links {
				if cells[k] <= 0 {
					continue
				}
				if weight == 0 || quotas[k].tail < tail {
					tail = quotas[k].tail
				}
				weight += d.weights[i] * cells[k]
			}
			if weight > 0 {
				slots = max(slots, elapsed+(weight+d.perSlot-1)/d.perSlot+tail)
			}
			s.Work += 1 + len(d.links)/4
		}
	}
	return slots
}

// cellsAfter is the fewest cells that each link still needs for its quota when the slots have elapsed.
func (s *Search) cellsAfter(elapsed int, quotas []quota, waits []int) []int {
	cells := make([]int, len(s.links))
	received := make([]int, len(s.links))
	for k, l := range slices.Backward(s.links) {
		own := int(l.held)
		if waits[k] >= elapsed {
			own = min(own, quotas[k].packets)
			cells[k] = s.cells(l, own, quotas[k].packets-own) - min(elapsed, l.rate.Cells(1)-1)
			continue
		}
		moved := own + received[k]
		cells[k] = s.cells(l, 0, max(0, quotas[k].packets-moved))
		if l.parent >= 0 {
			received[l.parent] += moved
		}
	}
	return cells
}

// cells is the fewest that move the packets. Under a limit of 1, each relayed packet travels alone.
func (s *Search) cells(l link, own, relayed int) int {
	if s.limit == 1 {
		return l.rate.Cells(own) + relayed*l.rate.Cells(1)
	}
	return l.rate.Cells(own + relayed)
}
