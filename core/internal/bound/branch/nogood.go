package branch

import (
	"context"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/sequence"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// A tree whose loads fit may still have no schedule. Then a search of its schedules refutes
// it, and with it every tree that has the part of it that matters: logic-based Benders
// decomposition (Hooker and Ottosson, 2003).

const (
	// maxProofWork caps the searches in one proof, so that the checker needs well under a second.
	maxProofWork = 40_000_000
	// firstLinks is the size of the first part of a tree that is searched.
	firstLinks = 6
	// A search is pruned by at most pruningCuts cliques, which need pruningShare of the target or more.
	pruningCuts, pruningShare = 12, 0.5
)

// sequence decides an integral solution. It returns nil if it refutes it.
func (s *Search) sequence(ctx context.Context, solution *Solution) *Solution {
	solution.Final = true
	tree := solution.Tree()
	forest, ok := s.forest(tree)
	if !ok {
		return solution
	}
	pruning, _ := s.separator.Cliques(s.lp.used, s.lp.arcCells, pruningShare*float64(s.target), pruningCuts)
	for _, c := range solution.Cuts {
		if !c.IsClique() {
			pruning = append(pruning, c.Cut)
		}
	}
	allowed := maxProofWork
	for _, b := range s.branches {
		if b.refuted != nil {
			allowed -= b.refuted.work
		}
	}
	// The busiest links alone are quicker to search, and a part of a tree has no queue limit to multiply its choices.
	for size := firstLinks; ; size += size / 2 {
		whole := size >= 2*len(forest)
		part := forest[:min(size, len(forest)-1, sequence.MaxLinks)]
		if whole {
			part = forest
		}
		if len(part) > sequence.MaxLinks {
			return solution
		}
		search := sequence.New(s.lp.Instance, part, pruning)
		outcome := search.Run(ctx, s.target, min(allowed, s.scope.SequenceWork))
		switch s.Work += search.Work; {
		case outcome == sequence.Infeasible:
			s.exclude(s.generalise(ctx, part, pruning, search.Work))
			return nil
		case outcome == sequence.Feasible && whole:
			plan := search.Plan(tree)
			solution.Plan = &plan
		}
		if whole {
			return solution
		}
		if outcome == sequence.Unknown || size >= len(forest)-1 {
			size = 2 * len(forest)
		}
	}
}

// forest lists the tree's links that carry packets, the busiest first and so parents first.
// It refuses a tree that the LP's noise has put outside the domain.
func (s *Search) forest(tree mesh.Tree) (forest []bound.Demand, ok bool) {
	loads := instance.Loads(s.lp.Net, tree)
	for _, v := range instance.TopDown(tree) {
		if tree[v] != mesh.NoParent && loads[v] > 0 {
			a := s.lp.Arc(v, tree[v])
			if int32(loads[v]) > s.domain.spans[s.lp.index[a]].most {
				return nil, false
			}
			forest = append(forest, bound.Demand{Arc: a, Packets: int32(loads[v])})
		}
	}
	slices.SortStableFunc(forest, func(a, b bound.Demand) int { return int(b.Packets - a.Packets) })
	return forest, len(forest) > 0
}

// generalise drops links and lowers demands for as long as the forest has no schedule.
func (s *Search) generalise(ctx context.Context, forest []bound.Demand, pruning []*cuts.Cut, work int) refutation {
	const leastWork = 20_000
	first := work
	try := func(weaker []bound.Demand) bool {
		search := sequence.New(s.lp.Instance, weaker, pruning)
		outcome := search.Run(ctx, s.target, min(2*first+leastWork, s.scope.SequenceWork))
		if s.Work += search.Work + len(weaker)*len(weaker); outcome == sequence.Infeasible {
			forest, work = weaker, search.Work
		}
		return outcome == sequence.Infeasible
	}
	for k := range slices.Backward(forest) {
		if len(forest) > 1 {
			try(slices.Delete(slices.Clone(forest), k, k+1))
		}
	}
	for k := range slices.Backward(forest) {
		for _, packets := range []int32{1, forest[k].Packets - int32(s.lp.Unit)} {
			weaker := slices.Clone(forest)
			if weaker[k].Packets = packets; packets < 1 || packets >= forest[k].Packets || try(weaker) {
				break
			}
		}
	}
	return refutation{slots: s.target + 1, proof: &bound.Step{Forest: forest, Cuts: pruning}, work: work}
}

// exclude branches on each demand of a refuted forest that the decisions do not yet imply.
func (s *Search) exclude(why refutation) {
	for _, demand := range why.proof.Forest {
		depth := slices.IndexFunc(s.branches, func(b branch) bool {
			return b.taken.Arc == demand.Arc && b.taken.Slot == 0 && b.taken.above && b.taken.AtMost >= demand.Packets-1
		})
		if depth < 0 {
			depth = len(s.branches)
			s.branches = append(s.branches, branch{taken: decision{bound.Split{Arc: demand.Arc, AtMost: demand.Packets - 1}, true}})
		}
		why.depths = append(why.depths, depth)
	}
	slices.Sort(why.depths)
	s.bump(why, s.path())
	s.backtrack(why)
}
