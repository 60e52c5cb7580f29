// Package earlier carries a plan over to a network that has changed since it was made.
package earlier

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/minheap"
	"github.com/rps/rps/core/mesh"
)

// Plan is an earlier plan with today's node indices, and without whatever names a node that has
// gone. It need not be valid.
type Plan struct {
	mesh.Plan
	// Known marks the nodes that had a parent then, and are no gateways now.
	Known []bool
	// LostCells marks the nodes that sent to one that has gone.
	LostCells []bool
}

// Match finds the plan's nodes by their ids. The plan must be well formed.
func Match(old *mesh.NamedPlan, net *mesh.Network) *Plan {
	index := make([]int, len(old.IDs))
	for k, id := range old.IDs {
		index[k] = mesh.NoParent
		if v, found := net.Index(id); found {
			index[k] = v
		}
	}
	p := &Plan{Known: make([]bool, net.Len()), LostCells: make([]bool, net.Len())}
	renumber := func(tree mesh.Tree) mesh.Tree {
		renumbered := slices.Repeat(mesh.Tree{mesh.NoParent}, net.Len())
		for k, parent := range tree {
			if v := index[k]; v != mesh.NoParent && parent != mesh.NoParent && !net.Node(v).Gateway {
				renumbered[v] = index[parent]
			}
		}
		return renumbered
	}
	p.Tree = renumber(old.Tree)
	if old.Backups != nil {
		p.Backups = renumber(old.Backups)
	}
	for k, v := range index {
		if v != mesh.NoParent {
			p.Known[v] = old.Tree[k] != mesh.NoParent && !net.Node(v).Gateway
		}
	}
	p.Schedule, p.Channels = p.matchSlots(mesh.Plan{Schedule: old.Schedule, Channels: old.Channels}, index)
	downlink := mesh.Plan{Schedule: old.Downlink, Channels: old.DownlinkChannels}
	p.Downlink, p.DownlinkChannels = p.matchSlots(downlink, index)
	for _, c := range old.Spare {
		if p.matchCell(&c, index) {
			p.Spare = append(p.Spare, c)
		}
	}
	return p
}

func (p *Plan) matchSlots(old mesh.Plan, index []int) (mesh.Schedule, [][]int) {
	schedule := make(mesh.Schedule, len(old.Schedule))
	channels := make([][]int, len(old.Schedule))
	for c := range old.Cells() {
		if p.matchCell(&c, index) {
			schedule[c.Slot] = append(schedule[c.Slot], mesh.Transmission{From: c.From, To: c.To})
			channels[c.Slot] = append(channels[c.Slot], c.Channel)
		}
	}
	return schedule, channels
}

// matchCell renumbers a cell, and reports whether both its nodes are still there.
func (p *Plan) matchCell(c *mesh.Cell, index []int) bool {
	c.From = index[c.From]
	c.To = index[c.To]
	if c.From != mesh.NoParent && c.To == mesh.NoParent {
		p.LostCells[c.From] = true
	}
	return c.From != mesh.NoParent && c.To != mesh.NoParent
}

// RepairTree returns a valid tree that keeps most of the earlier parents. It is Dijkstra's algorithm
// on expected cells, in which a node brings its whole branch along. A node that still has the link to
// its parent leaves it only if the branch has no other way to a gateway.
func (p *Plan) RepairTree(inst *instance.Instance) mesh.Tree {
	const leavingCost = 1e12
	n := inst.Net.Len()
	tree := slices.Repeat(mesh.Tree{mesh.NoParent}, n)
	cost := make([]float64, n)
	attached := make([]bool, n)
	// An entry's Node is the arc by which its sender could attach.
	var offers minheap.Heap
	attach := func(v int) {
		attached[v] = true
		for _, a := range inst.In(v) {
			offer := minheap.Entry{Cost: cost[v] + inst.Rate(a).Cost(), Node: int32(a)}
			switch u := int(inst.From[a]); {
			case p.Tree[u] == v:
				offer.Cost = 0
			case p.Tree[u] != mesh.NoParent && inst.Arc(u, p.Tree[u]) != instance.NoArc:
				offer.Cost += leavingCost
			}
			offers.Push(offer)
		}
	}
	for _, gateway := range inst.Net.Gateways() {
		attach(gateway)
	}
	for len(offers) > 0 {
		a := instance.Arc(offers.Pop().Node)
		if link := inst.Link(a); !attached[link.From] {
			tree[link.From] = link.To
			cost[link.From] = cost[link.To] + inst.Rate(a).Cost()
			attach(link.From)
		}
	}
	p.restoreParents(inst, tree)
	return tree
}

// restoreParents gives nodes their earlier parents back, wherever that makes no cycle.
func (p *Plan) restoreParents(inst *instance.Instance, tree mesh.Tree) {
	for restored := true; restored; {
		restored = false
		for v, old := range p.Tree {
			if old == tree[v] || old == mesh.NoParent || inst.Arc(v, old) == instance.NoArc {
				continue
			}
			above := old
			for above != mesh.NoParent && above != v {
				above = tree[above]
			}
			if above != v {
				tree[v] = old
				restored = true
			}
		}
	}
}
