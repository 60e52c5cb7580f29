package auto

import (
	"context"
	"errors"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/paths"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/proof"
)

// pathSearches is the state of the searches through the sources' paths, which take their prices from a branching.
type pathSearches struct {
	// failures counts those that ran out of work.
	failures int
	// With boundary slots, each rejected tree adds a Benders cut to limits. That stops at the first
	// accepted tree, whose slots are then in passed.
	subproblem *branch.Subproblem
	limits     []*bound.Limit
	passed     int
}

// pathsShare waits for the branching to have tried, and to have seen which cuts matter.
func (b *branching) pathsShare() float64 {
	if b.Params.PathWork == 0 || !b.UnitRates() || b.tree == nil || !b.tree.Whole() || !b.branched {
		return 0
	}
	lower := b.lower()
	if b.tree.Solves() < b.Params.Nodes/2 || b.highestTarget() < lower || paths.Sources(b.Instance) > maxSources {
		return 0
	}
	roomForEnds := b.Best.Certified() >= subproblemFirst+subproblemLast
	if b != b.loads && (b.pool.read().loadBound > lower || b.paths.passed >= lower || !roomForEnds) {
		return 0
	}
	return pathsShare * b.share()
}

// searchPaths aims at the bound. With the loads alone, it aims at the ceiling every other time.
func (b *branching) searchPaths(ctx context.Context) (int, error) {
	p := &b.paths
	target := b.lower()
	if b == b.loads && p.failures%2 == 0 {
		target = b.highestTarget()
	}
	known := paths.Knowledge{Prices: b.tree.Prices(), Limits: p.limits}
	if len(p.limits) > 0 {
		known.FirstSlots = subproblemFirst
		known.LastSlots = subproblemLast
	}
	found := paths.Search(ctx, b.separator, known, target, min(b.Params.PathWork*(1+p.failures), maxPathWork))
	work := found.Work
	b.Logger.Debug("searched the sources' paths", "slots", target, "limits", len(known.Limits),
		"refuted", found.Evidence != nil, "fit", found.Routing != nil, "work", work)
	switch {
	case found.Evidence != nil && (work <= safePathWork || b.checkable(ctx, found.Evidence)):
		return work, b.raise(found.Evidence)
	case found.Routing == nil:
		p.failures++
		return work, nil
	case b == b.loads:
		b.ceiling = target - 1
	default:
		size, err := b.testTree(ctx, found.Routing)
		work += size
		if err != nil || p.passed < target {
			return work, err
		}
	}
	b.pool.offerSolution(&branch.Solution{Routing: *found.Routing, Integral: true, Final: true, KnowsEnding: b != b.loads})
	return work, nil
}

// checkable leaves any other fault of the proof to the final check, which reports it.
func (b *branching) checkable(ctx context.Context, e *bound.Evidence) bool {
	certificate := e.Certificate(b.Instance)
	err := proof.Check(ctx, b.Problem, certificate)
	if err == nil {
		e.Checked = certificate
	}
	return !errors.Is(err, proof.ErrLimit) && ctx.Err() == nil
}

// testTree learns a limit from a tree whose loads fit, or passes it.
func (b *branching) testTree(ctx context.Context, tree *prices.Routing) (work int, err error) {
	p := &b.paths
	if p.subproblem == nil {
		subproblem := branch.NewSubproblem(b.Backend, b.separator, subproblemFirst, subproblemLast, tree.Slots+1)
		p.subproblem = &subproblem
	}
	limit, size, err := p.subproblem.Limit(ctx, tree.Tree(), tree.Cuts, tree.Slots)
	if limit == nil {
		p.passed = tree.Slots
	} else {
		p.limits = append(p.limits, limit)
	}
	if errors.Is(err, branch.ErrNoPrices) {
		return size, nil
	}
	return size, err
}
