package auto

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// bounding is the state of the tasks that raise one subframe's bound. They use ever costlier means:
// prices on cuts, branch-and-bound on the backend, and last the time-indexed model.
type bounding struct {
	view
	separator           *cuts.Separator
	flow                *prices.Flow
	triedCuts, flowDone bool
	// can is what the backend can do, or nil before its first use.
	can                         *backend.Capabilities
	loads, ends, opening, order *branching
	// exactAt is the thread's work at which to try the time-indexed model next.
	exactAt int
}

func newBounding(v view) *bounding {
	separator := v.newSeparator()
	b := &bounding{view: v, separator: separator, exactAt: v.Params.ExactWork, flow: prices.NewFlow(separator, v.newRand(-1))}
	b.loads = newBranching(b, onLoads{})
	b.ends = newBranching(b, onLastSlots{})
	b.opening = newBranching(b, onFirstSlots{})
	b.order = newBranching(b, onOrder{})
	return b
}

func (b *bounding) branchings() []*branching {
	return []*branching{b.loads, b.ends, b.opening, b.order}
}

func (b *bounding) close() {
	for _, c := range b.branchings() {
		c.close()
	}
}

// share is that of the whole group. It falls while all that is left is branching in large regions.
func (b *bounding) share() float64 {
	if b.backendFailed.Load() || !b.Best.Open() {
		return 0
	}
	share := 1.0
	if useful := b.usefulBranchings(); len(useful) > 0 && b.flowShare() == 0 {
		share = 0
		for _, c := range useful {
			share = max(share, c.promise())
		}
	}
	if b.Threads > 1 && b.Whole == nil && b.changes == nil {
		share *= parallelBoundingShare
	}
	return share
}

func (b *bounding) usefulBranchings() []*branching {
	return slices.DeleteFunc(b.branchings(), func(c *branching) bool { return c.share() == 0 })
}

func (b *bounding) singleCutsShare() float64 {
	if b.triedCuts || b.pool.read().loadBound <= b.lower() {
		return 0
	}
	return urgent
}

// priceSingleCuts tries the cuts that the tree search found hardest. One of them alone is
// often the bottleneck, and then no backend is needed.
func (b *bounding) priceSingleCuts(context.Context) (work int, err error) {
	b.triedCuts = true
	seen := b.pool.read()
	router := prices.NewRouter(b.Instance)
	for _, c := range seen.hardest[:min(len(seen.hardest), singleCuts)] {
		work += b.Arcs()
		if err := b.raise(router.Prove([]cuts.Priced{c})); err != nil || b.lower() >= seen.loadBound {
			return work, err
		}
	}
	return work, nil
}

// manyBottlenecks is true of a large network with several gateways. There the flow comes before any branching.
func (b *bounding) manyBottlenecks() bool {
	return b.severalGateways() && b.Net.Len() > b.Params.RegionSize
}

// flowCanHelp reports whether the loads of the best tree may be above what a flow proves.
func (b *bounding) flowCanHelp() bool {
	seen := b.pool.read()
	if seen.tree == nil {
		return !b.flowDone && b.manyBottlenecks() && b.Threads > 1
	}
	return !b.flowDone && seen.loadBound > b.lower()
}

func (b *bounding) flowComesFirst() bool {
	return b.manyBottlenecks() && b.flow.Iterations() < prices.Settling && b.flowCanHelp()
}

// flowMayRuleOut reports whether the flow is still above the cutoff, so that its prices may prove as much.
func (b *bounding) flowMayRuleOut() bool {
	if b.Cutoff == 0 || b.flow.Iterations() >= prices.Settling {
		return false
	}
	return b.flow.Iterations() == 0 || b.flow.Need > float64(b.Cutoff-b.LowerBound()+b.lower())
}

// flowShare lets one bottleneck wait until branching has struggled, since a small region's LP is quicker.
func (b *bounding) flowShare() float64 {
	branchingSuffices := !b.manyBottlenecks() && (b.Net.Len() <= b.Params.RegionSize || b.loads.clock < b.Params.FlowWork)
	switch {
	case b.flowMayRuleOut():
		return urgent
	case !b.flowCanHelp(), branchingSuffices && len(b.usefulBranchings()) > 0:
		return 0
	case b.Threads > 1 && b.flowComesFirst():
		return urgent
	}
	return 1
}

// priceFlow takes a step of the flow, and puts it in the pool now and then.
func (b *bounding) priceFlow(context.Context) (int, error) {
	f := b.flow
	before := f.Work
	lower := b.lower()
	f.Step(lower, b.pool.read().weighted)
	converged := max(lower, cuts.Whole(f.Bound)) >= cuts.Whole(f.Level())
	b.flowDone = f.Iterations() >= prices.Settling && (converged || f.Iterations() >= maxFlowSteps)
	if b.flowDone || f.Iterations()%flowPublishEvery == 0 {
		b.Logger.Debug("priced the cliques", "bound", f.Bound, "level", f.Level(), "worst", f.Need, "iterations", f.Iterations())
		flow := &branch.Solution{Routing: f.Routing()}
		b.pool.offerSolution(flow)
		b.pool.update(func(s *shared) {
			s.flow = flow
			s.level = int(f.Level())
		})
	}
	if cuts.Whole(f.Bound) <= lower {
		return f.Work - before, nil
	}
	return f.Work - before, b.raise(f.Prove(f.Priced))
}

// launch is the first use of the backend.
func (b *bounding) launch(ctx context.Context) error {
	info, err := b.Backend.Describe(ctx)
	if err != nil {
		return err
	}
	b.can = &info.Capabilities
	if b.can.Continuous && b.can.Duals {
		return nil
	}
	b.Best.WarnIfOpen("the backend " + info.Name + " gives no LP duals, so the branch-and-bound that proves most bounds could not run; " +
		"more time is unlikely to help, but a backend such as native would")
	for _, c := range b.branchings() {
		c.exhausted = true
	}
	return nil
}

// exactShare waits until the cheaper means have failed. The model goes by the clock, which a limit on work forbids.
func (b *bounding) exactShare() float64 {
	if b.spent < b.exactAt || b.WorkLimit > 0 || b.flowShare() > 0 {
		return 0
	}
	useful := b.usefulBranchings()
	if len(useful) > 0 && !slices.ContainsFunc(useful, func(c *branching) bool { return c.restarts >= hopelessRestarts }) {
		return 0
	}
	return urgent
}

// solveExactly gives the time-indexed model as long as the thread has worked so far. It runs again when
// that work has doubled, so the search for schedules is never starved.
func (b *bounding) solveExactly(ctx context.Context) (int, error) {
	seen := b.pool.read()
	var cliques [][]instance.Arc
	for _, c := range slices.Concat(seen.priced, seen.hardest) {
		if c.IsClique() && len(cliques) < exactCliques {
			cliques = append(cliques, c.Arcs)
		}
	}
	b.exactAt = 2*b.spent + 2
	limited, cancel := context.WithTimeout(ctx, max(b.Params.LeastMILP, time.Duration(b.spent)*Tick))
	defer cancel()
	lower, upper := b.Best.Gap()
	err := b.Exact(limited, int64(b.spent/b.Params.WorkPerByte), cliques)
	b.creditBound(b.lower() - lower)
	b.creditSlots(upper - b.upper())
	if errors.Is(err, context.DeadlineExceeded) {
		return 0, nil
	}
	return 0, err
}
