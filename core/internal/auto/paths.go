package auto

import (
	"context"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/paths"
)

// pathSearches counts the work of the searches through the sources' paths, and those that ran out of it.
type pathSearches struct {
	work, failures int
}

const (
	// maxSources is the most nodes with packets for which paths are searched. The more there are,
	// the more nearly they divide as a flow does.
	maxSources = 24
	// pathsShare is the work of those searches for each unit of the branching that gives them prices.
	pathsShare = 4
	// maxPathWork is the largest allowance, so that the checker stays well within its limit.
	maxPathWork = 40_000_000
)

// pathsAreDue waits for the branching to have tried, and to have seen which cuts matter.
func (b *branching) pathsAreDue() bool {
	return b.Budgets.PathWork > 0 && b.loadsOnly() && b.UnitRates() && b.tree.Whole() && b.branched && b.tree.Solves() >= b.Budgets.Nodes/2 &&
		b.paths.work <= pathsShare*(b.clock-b.paths.work) && paths.Sources(b.Instance) <= maxSources
}

// searchPaths aims at the ceiling, and after every other failure at the bound.
func (b *branching) searchPaths(ctx context.Context, lower int) error {
	target := b.ceiling
	if b.paths.failures%2 == 1 {
		target = lower
	}
	found := paths.Search(ctx, b.separator, b.tree.Prices(), target, min(b.Budgets.PathWork*(1+b.paths.failures), maxPathWork))
	b.clock, b.paths.work = b.clock+found.Work, b.paths.work+found.Work
	b.Logger.Debug("searched the sources' paths", "slots", target, "refuted", found.Evidence != nil, "fit", found.Routing != nil, "work", found.Work)
	switch {
	case found.Evidence != nil:
		return b.Best.Raise(found.Evidence)
	case found.Routing != nil:
		b.ceiling = target - 1
		b.pool.offerSolution(&branch.Solution{Routing: *found.Routing, Integral: true, Final: true})
	default:
		b.paths.failures++
	}
	return nil
}
