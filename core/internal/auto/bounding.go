package auto

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/bound/sequence"
	"github.com/rps/rps/core/internal/instance"
)

// bounding raises the bound by ever costlier means: prices from a flow over the whole
// network, branch-and-bound on the backend, and last the time-indexed model.
type bounding struct {
	*search
	separator                     *cuts.Separator
	flow                          *prices.Flow
	triedCuts, flowDone, launched bool
	// loads looks at the loads alone, ends at the boundary slots too, opening at the first ones only,
	// and trees at the schedules of whole trees.
	loads, ends, opening, trees *branching
	// exactAt is the thread's clock at which to try the time-indexed model next.
	exactAt int
}

const (
	// singleCuts is how many cuts are priced alone.
	singleCuts = 3
	// The flow is shared every flowShareEvery of its at most maxFlowSteps iterations.
	flowShareEvery, maxFlowSteps = 20, 300

	// The first or last firstBoundary slots are looked into once packing has used up its
	// Shortfalls, or the search on loads alone has restarted so often.
	firstBoundary, suspectRestarts = 4, 2
	// A search gets the share of work that is one over its handicap.
	treesHandicap, endsHandicap, idleEndsHandicap = 2, 5, 15
	// In a network of more than fewNodes, the search of whole trees seldom ends.
	fewNodes, manyTreesHandicap = 30, 30
	// hopelessRestarts is when branching no longer holds up the time-indexed model.
	hopelessRestarts = 6

	// exactCliques is how many bottlenecks the time-indexed model is told about.
	exactCliques = 20

	// boundingShare is the work of bounding for each unit of its thread's heuristic, when
	// other threads look for schedules too. A single thread splits its work evenly.
	boundingShare = 8
)

func newBounding(s *search) *bounding {
	separator, size := s.newSeparator(), s.Budgets.RegionSize
	b := &bounding{search: s, separator: separator, exactAt: s.Budgets.ExactWork, flow: prices.NewFlow(separator, s.newRand(-1)),
		loads:   newBranching(s, separator, branch.Scope{Nodes: size}),
		ends:    newBranching(s, separator, branch.Scope{Nodes: size, LastSlots: firstBoundary}),
		opening: newBranching(s, separator, branch.Scope{Nodes: size, FirstSlots: firstBoundary}),
		trees:   newBranching(s, separator, branch.Scope{Nodes: s.Net.Len(), SequenceWork: s.Budgets.SequenceWork})}
	b.trees.exhausted = s.Budgets.SequenceWork == 0 || s.Net.Len() > sequence.MaxLinks
	b.opening.exhausted = !s.relaysStartEmpty()
	return b
}

func (b *bounding) branchings() []*branching {
	return []*branching{b.loads, b.ends, b.opening, b.trees}
}

func (b *bounding) close() {
	for _, c := range b.branchings() {
		c.close()
	}
}

func (b *bounding) clock() int {
	return b.flow.Work + b.loads.clock + b.ends.clock + b.opening.clock + b.trees.clock
}

// step does the next piece of work, and reports whether any was due.
func (b *bounding) step(ctx context.Context, heuristicClock int) (bool, error) {
	seen, allowed := b.pool.read(), heuristicClock
	if b.Threads > 1 {
		allowed *= boundingShare
	}
	lower, upper := b.Best.Gap()
	clock, next := b.clock(), b.nextBranching(seen)
	switch {
	case seen.promising(upper) && seen.solution.Integral && (seen.solution.Slots < seen.need || b.Threads == 1):
		// The heuristic's turn, since this may be the answer. A tree that only ends better can wait for another thread.
	case !b.triedCuts && seen.need > lower:
		return true, b.priceSingleCuts(seen)
	case b.flowIsNext(seen, next):
		if clock <= allowed || b.Threads > 1 && (b.flow.Iterations() < prices.Settling || !b.severalGateways()) {
			return true, b.priceFlow(seen)
		}
	case next != nil && !b.launched:
		return true, b.launch(ctx)
	case next != nil && (clock <= allowed || b.Threads > 1 && next == b.loads && !next.branched):
		return true, next.step(ctx, seen)
	case heuristicClock+clock >= b.exactAt && (next == nil || next.restarts >= hopelessRestarts):
		return true, b.exact(ctx, seen, heuristicClock+clock)
	}
	return false, nil
}

// nextBranching returns the search whose turn it is, or nil if none can help.
func (b *bounding) nextBranching(seen shared) *branching {
	var next *branching
	least := 0
	consider := func(c *branching, useful bool, handicap int) {
		if spent := handicap * (c.clock - c.paths.work); useful && !c.exhausted && (next == nil || spent < least) {
			next, least = c, spent
		}
	}
	// Loads alone can raise the bound only while no known tree's loads fit within it.
	consider(b.loads, seen.need > b.lower(), 1)
	unpackable, handicap := seen.shortfalls >= b.Budgets.Shortfalls && seen.need <= b.lower(), treesHandicap
	if b.Net.Len() > fewNodes {
		handicap = manyTreesHandicap
	}
	consider(b.trees, unpackable, handicap)
	// Boundary slots gain a slot or two, which is no use in a wide gap, and where cells may be part-filled seldom that.
	lower, upper := b.Best.Gap()
	suspect := seen.shortfalls >= b.Budgets.Shortfalls || b.loads.restarts >= suspectRestarts
	handicap = endsHandicap
	if seen.need >= upper {
		handicap = idleEndsHandicap // Every tree so far has packed as its loads allow.
	}
	consider(b.ends, suspect && (b.UnitRates() && !b.gapIsWide() || upper-lower <= 2 || seen.need <= lower), handicap)
	consider(b.opening, unpackable && b.UnitRates(), max(1, b.opening.scope.FirstSlots))
	return next
}

// priceSingleCuts tries the cuts that the tree search found hardest. One of them alone is
// often the bottleneck, and then no backend is needed.
func (b *bounding) priceSingleCuts(seen shared) error {
	b.triedCuts = true
	router := prices.NewRouter(b.Instance)
	for _, c := range seen.hardest[:min(len(seen.hardest), singleCuts)] {
		if err := b.Best.Raise(router.Prove([]cuts.Priced{c})); err != nil || b.lower() >= seen.need {
			return err
		}
	}
	return nil
}

// flowIsNext puts the flow first where several gateways make many bottlenecks. With one, a
// small region's LP is quicker, and the flow waits until that has struggled.
func (b *bounding) flowIsNext(seen shared, next *branching) bool {
	switch several := b.severalGateways() && b.Net.Len() > b.Budgets.RegionSize; {
	case b.flowDone, seen.tree != nil && seen.need <= b.lower(), seen.tree == nil && (!several || b.Threads == 1):
		return false
	case several && b.flow.Iterations() < prices.Settling, next == nil:
		return true
	case !several && (b.Net.Len() <= b.Budgets.RegionSize || b.loads.clock < b.Budgets.FlowWork):
		return false
	}
	return b.flow.Work <= b.loads.clock
}

// priceFlow takes a step of the flow, and shares it now and then.
func (b *bounding) priceFlow(seen shared) error {
	f, lower := b.flow, b.lower()
	f.Step(lower, seen.weighted)
	b.flowDone = f.Iterations() >= prices.Settling && (max(lower, cuts.Whole(f.Bound)) >= cuts.Whole(f.Level()) || f.Iterations() >= maxFlowSteps)
	if b.flowDone || f.Iterations()%flowShareEvery == 0 {
		b.Logger.Debug("priced the cliques", "bound", f.Bound, "level", f.Level(), "worst", f.Need, "iterations", f.Iterations())
		flow := &branch.Solution{Routing: f.Routing()}
		b.pool.offerSolution(flow)
		b.pool.update(func(s *shared) { s.flow, s.level = flow, int(f.Level()) })
	}
	if cuts.Whole(f.Bound) <= lower {
		return nil
	}
	return b.Best.Raise(f.Prove(f.Priced))
}

// launch is the first use of the backend.
func (b *bounding) launch(ctx context.Context) error {
	info, err := b.Backend.Describe(ctx)
	if err != nil {
		return err
	}
	usable := info.Capabilities.Continuous && info.Capabilities.Duals
	if !usable {
		b.Best.WarnIfOpen("the backend " + info.Name + " gives no LP duals, so the branch-and-bound that proves most bounds could not run; " +
			"more time is unlikely to help, but a backend such as native would")
	}
	b.launched = true
	for _, c := range b.branchings() {
		c.can, c.exhausted = info.Capabilities, c.exhausted || !usable
	}
	return nil
}

// exact gives the time-indexed model as long as the thread has worked so far, so that
// the search for schedules is never starved.
func (b *bounding) exact(ctx context.Context, seen shared, clock int) error {
	var cliques [][]instance.Arc
	for _, c := range slices.Concat(seen.priced, seen.hardest) {
		if c.IsClique() && len(cliques) < exactCliques {
			cliques = append(cliques, c.Arcs)
		}
	}
	b.exactAt = 2 * clock
	limited, cancel := context.WithTimeout(ctx, max(b.Budgets.LeastMILP, time.Duration(clock)*Tick))
	defer cancel()
	err := b.Exact(limited, int64(clock/b.Budgets.WorkPerByte), cliques)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}
