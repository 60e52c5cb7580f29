package formulate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// DecodePlan returns the verified plan that a feasible point stands for, without its
// empty slots. A relaxation's point may strand packets or send them in circles: those
// moves are dropped, and a list schedule delivers the rest.
func (p *Program) DecodePlan(x []float64) (mesh.Plan, error) {
	if len(x) != len(p.Model.Columns) {
		return mesh.Plan{}, fmt.Errorf("the point has %d values for %d columns", len(x), len(p.Model.Columns))
	}
	problem := p.inst.Problem
	plan, sends := mesh.Plan{Tree: problem.CheapestTree()}, make([][]instance.Arc, p.horizon)
	for a, l := range p.links {
		for t := l.first; t <= l.last; t++ {
			if x[l.send(t)] > 0.5 {
				plan.Tree[l.From], sends[t-1] = l.To, append(sends[t-1], instance.Arc(a))
			}
		}
	}
	if p.mayStrand {
		breakCycles(p.net, plan.Tree)
	}
	p.decodeWires(x, plan.Tree)
	queues := traffic.NewTreeQueues(problem, plan.Tree)
	for t, arcs := range sends {
		var cells []mesh.Transmission
		var played []instance.Arc
		for _, a := range arcs {
			if s := p.links[a].Transmission; plan.Tree[s.From] == s.To && queues.Held(s.From) > 0 {
				cells, played = append(cells, s), append(played, a)
			}
		}
		queues.SendSlot(cells)
		if len(cells) == 0 {
			continue
		}
		if plan.Schedule = append(plan.Schedule, cells); p.inst.Problem.Channels() > 1 {
			plan.Channels = append(plan.Channels, p.decodeChannels(x, played, t+1))
		}
	}
	// Cells that conflict are a fault of the point, which a repair would hide.
	if p.mayStrand && problem.VerifyCells(plan) == nil {
		plan = list.Repair(p.inst, plan)
	}
	if err := problem.Verify(plan); err != nil {
		return mesh.Plan{}, fmt.Errorf("the point is no schedule: %w", err)
	}
	return plan, nil
}

// decodeWires gives the tree the wires that packets take. It follows the packets, since wires alone can
// also form a cycle that carries flow and holds none.
func (p *Program) decodeWires(x []float64, tree mesh.Tree) {
	followed := make([]bool, len(tree))
	for v := range tree {
		if p.net.Node(v).Packets == 0 {
			continue
		}
		for ; v != mesh.NoParent && !followed[v]; v = tree[v] {
			followed[v] = true
			for _, l := range p.wiresAmong(p.inst.Out(v)) {
				if x[l.parent] > 0.5 {
					tree[v] = l.To
				}
			}
		}
	}
}

// breakCycles sends each node that does not reach a gateway to its fewest-hops
// parent. Nearer nodes go first, so that parent already reaches one.
func breakCycles(net *mesh.Network, tree mesh.Tree) {
	nearer, order := net.FewestHopsTree(), stations(net)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(net.Hops(a), net.Hops(b)) })
	rooted := make([]bool, len(tree))
	for _, v := range order {
		end := v
		for steps := 0; steps < len(tree) && tree[end] != mesh.NoParent && !rooted[end]; steps++ {
			end = tree[end]
		}
		if tree[end] != mesh.NoParent && !rooted[end] {
			tree[v] = nearer[v]
		}
		rooted[v] = true
	}
}
