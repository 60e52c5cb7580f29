// Package slots turns a routing tree into a schedule.
package slots

import (
	"slices"

	"github.com/rps/rps/core/internal/bitset"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/mesh"
)

// List schedules a valid tree greedily: in each slot, every node that holds a
// packet sends if it can, those nearest a gateway first. A waiting node is always
// next to a sending one, so the cost grows with the number of transmissions.
func List(net *mesh.Network, rule mesh.Interference, tree mesh.Tree) mesh.Schedule {
	return Finish(net, rule, tree, nil)
}

// Finish returns the valid first slots of a schedule, followed by a list
// schedule of the packets that they leave undelivered.
func Finish(net *mesh.Network, rule mesh.Interference, tree mesh.Tree, begun mesh.Schedule) mesh.Schedule {
	order := TopDown(tree)
	rank, queue := make([]int, len(tree)), make([]int, len(tree))
	for r, v := range order {
		rank[v], queue[v] = r, net.Node(v).Packets
	}
	for _, slot := range begun {
		for _, s := range slot {
			queue[s.From]--
			queue[s.To]++
		}
	}
	waiting, left := bitset.New(len(tree)), 0
	below := make([]int, len(tree))
	for r := len(order) - 1; r >= 0 && tree[order[r]] != mesh.NoParent; r-- {
		v := order[r]
		if queue[v] > 0 {
			waiting.Add(r)
		}
		below[v] += queue[v]
		below[tree[v]] += below[v]
		left += below[v]
	}

	schedule := slices.Clip(begun)
	sends := make([]mesh.Transmission, 0, left)
	air := conflict.NewAir(net, rule)
	for len(sends) < left {
		air.NextSlot()
		first := len(sends)
		for r := range waiting.All() {
			if v := order[r]; air.Free(v, tree[v]) {
				air.Take(v, tree[v])
				sends = append(sends, mesh.Transmission{From: v, To: tree[v]})
			}
		}
		for _, s := range sends[first:] {
			if queue[s.From]--; queue[s.From] == 0 {
				waiting.Remove(rank[s.From])
			}
			if queue[s.To]++; tree[s.To] != mesh.NoParent {
				waiting.Add(rank[s.To])
			}
		}
		schedule = append(schedule, sends[first:len(sends):len(sends)])
	}
	return schedule
}
