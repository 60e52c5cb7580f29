package sequence

import (
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
)

func TestWaitsRaiseTheBoundButNeverPastTheOptimum(t *testing.T) {
	raised := 0
	for seed := range uint64(150) {
		p, tree, cliques, err := exhaustive.QueuedTree(seed)
		if err != nil {
			t.Fatal(err)
		}
		inst := instance.Compile(p)
		var forest []bound.Demand
		for v := 1; v < len(tree); v++ {
			forest = append(forest, bound.Demand{Arc: inst.Arc(v, tree[v]), Packets: 1})
		}
		var pruning []*cuts.Cut
		for _, clique := range cliques {
			var arcs []instance.Arc
			for _, v := range clique {
				arcs = append(arcs, inst.Arc(v, tree[v]))
			}
			slices.Sort(arcs)
			pruning = append(pruning, cuts.NewClique(inst.Graphs[0], arcs, 0))
		}
		s := New(inst, forest, pruning)
		least := s.leastSlots()
		if optimum := exhaustive.Slots(p); least > optimum {
			t.Errorf("seed %d: the waits give %d slots, and the optimum is %d", seed, least, optimum)
		}
		var loads []quota
		for _, l := range s.links {
			loads = append(loads, quota{l.load, l.tail})
		}
		if least > s.slotsFor(loads, make([]int, len(loads))) {
			raised++
		}
	}
	if raised < 10 {
		t.Errorf("the waits raised only %d bounds", raised)
	}
}
