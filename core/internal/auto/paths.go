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

// pathSearches steers the searches through the sources' paths that take turns with a branching.
type pathSearches struct {
	// failures counts those that ran out of work.
	work, failures int
	// If the branching has boundary slots, the subproblem adds a limit for each tree found, until it
	// passes one. passed is that tree's slots.
	subproblem *branch.Subproblem
	limits     []*bound.Limit
	passed     int
}

const (
	// maxSources is the most nodes with packets for which paths are searched. The more there are,
	// the more nearly they divide as a flow does.
	maxSources = 24
	// pathsShare is the work of those searches for each unit of the branching that gives them prices.
	pathsShare = 4
	// maxPathWork is the largest allowance. The checker counts some 20 units for each of these, and 80
	// have been seen, so beyond safePathWork a proof is first tried against the checker's limit.
	maxPathWork, safePathWork = 40_000_000, 6_000_000
	// The subproblem that tests their trees spells out so many slots.
	subproblemFirst, subproblemLast = 3, 5
)

// pathsAreDue waits for the branching to have tried, and to have seen which cuts matter.
func (b *branching) pathsAreDue(seen shared, lower int) bool {
	withBoundary := b.scope.LastSlots > 0 && seen.need <= lower && b.paths.passed < lower && b.Best.Certified() >= subproblemFirst+subproblemLast
	return b.Budgets.PathWork > 0 && (b.loadsOnly() || withBoundary) && b.UnitRates() && b.tree.Whole() && b.branched && b.tree.Solves() >= b.Budgets.Nodes/2 &&
		b.paths.work <= pathsShare*(b.clock-b.paths.work) && paths.Sources(b.Instance) <= maxSources
}

// searchPaths aims at the bound, but with the loads alone, every other time at the ceiling.
func (b *branching) searchPaths(ctx context.Context, lower int) error {
	p, target := &b.paths, b.ceiling
	if p.failures%2 == 1 || !b.loadsOnly() {
		target = lower
	}
	known := paths.Knowledge{Prices: b.tree.Prices(), Limits: p.limits}
	if len(p.limits) > 0 {
		known.FirstSlots, known.LastSlots = subproblemFirst, subproblemLast
	}
	found := paths.Search(ctx, b.separator, known, target, min(b.Budgets.PathWork*(1+p.failures), maxPathWork))
	b.clock, p.work = b.clock+found.Work, p.work+found.Work
	b.Logger.Debug("searched the sources' paths", "slots", target, "limits", len(known.Limits), "refuted", found.Evidence != nil, "fit", found.Routing != nil, "work", found.Work)
	switch {
	case found.Evidence != nil && (found.Work <= safePathWork || b.checkable(ctx, found.Evidence)):
		return b.Best.Raise(found.Evidence)
	case found.Routing == nil:
		p.failures++
		return nil
	case b.loadsOnly():
		b.ceiling = target - 1
	default:
		if err := b.testTree(ctx, found.Routing); err != nil || p.passed < target {
			return err
		}
	}
	b.pool.offerSolution(&branch.Solution{Routing: *found.Routing, Integral: true, Final: true, KnowsEnding: !b.loadsOnly()})
	return nil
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
func (b *branching) testTree(ctx context.Context, tree *prices.Routing) error {
	p := &b.paths
	if p.subproblem == nil {
		subproblem := branch.NewSubproblem(b.Backend, b.separator, subproblemFirst, subproblemLast, tree.Slots+1)
		p.subproblem = &subproblem
	}
	limit, size, err := p.subproblem.Limit(ctx, tree.Tree(), tree.Cuts, tree.Slots)
	b.clock, p.work = b.clock+size, p.work+size
	if limit == nil {
		p.passed = tree.Slots
	} else {
		p.limits = append(p.limits, limit)
	}
	if errors.Is(err, branch.ErrNoPrices) {
		return nil
	}
	return err
}
