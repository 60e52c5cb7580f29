package slotframe

import (
	"slices"

	"github.com/rps/rps/core/traffic"
)

// DownlinkOrder lists the receivers of a frame's downlink packets, in the order in which their gateways
// should send them. A plan's cells do not say whose packet they carry, and in another order a packet may
// reach a relay after the cell that it needs there. This one is the reverse of the order in which the
// packets arrive when the downlink is turned round and played with first-in, first-out queues.
func (f *Frame) DownlinkOrder() []int {
	down := f.Problem.Downlink()
	if down == nil {
		return nil
	}
	var order []int
	held := make([][]int, len(f.Nodes))
	put := func(i int, packets []int) {
		for f.Nodes[i].Parent != None && f.Problem.Wired(i, f.Nodes[i].Parent) {
			i = f.Nodes[i].Parent
		}
		if f.Nodes[i].Parent == None {
			order = append(order, packets...)
		} else {
			held[i] = append(held[i], packets...)
		}
	}
	for i := range f.Nodes {
		put(i, slices.Repeat([]int{i}, f.PacketsDown(i)))
	}
	for c := range traffic.Play(down, f.Plan.Turned()) {
		moved := min(c.Moved, len(held[c.From]))
		put(c.To, held[c.From][:moved])
		held[c.From] = held[c.From][moved:]
	}
	slices.Reverse(order)
	// Packets are left over only under other loads than the plan's.
	return append(order, slices.Concat(held...)...)
}
