package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
)

// branching steers a branch-and-bound: what to refute, when to restart, and when
// to look at more of the problem.
type branching struct {
	*bounding
	focus focus
	// clock is its work so far.
	clock int

	tree  *branch.Search
	scope branch.Scope
	// ceiling is the highest target that this scope might refute.
	ceiling int
	// Refuting the ceiling would end the proof at a stroke. Every other attempt is
	// incremental instead, and aims stride above the bound, so that the bound keeps rising.
	incremental bool
	stride      int
	// began is the clock at the start of the attempt.
	began int
	// restarts counts the attempts on the ceiling that ran out of nodes, and misses the LPs in a
	// row that the backend did not solve.
	restarts, misses int
	// failures counts the attempts that ran out of nodes since the bound last rose.
	failures int
	// branched says that the first root LP, which gives most of the bound, is done.
	branched bool
	// exhausted says that no larger scope is left to try.
	exhausted bool
	paths     pathSearches
}

func newBranching(b *bounding, f focus) *branching {
	scope, applies := f.firstScope(b.view)
	return &branching{bounding: b, focus: f, scope: scope, exhausted: !applies}
}

func (b *branching) share() float64 {
	if b.exhausted || b.flowComesFirst() {
		return 0
	}
	return b.focus.share(b, b.pool.read()) * b.promise()
}

// promise is 1 at the root or in a small region. It falls with the region's size, and while attempts
// on a wide gap keep failing.
func (b *branching) promise() float64 {
	if b.tree == nil || b.tree.Nodes == 0 {
		return 1
	}
	doubt := 1 + largeRegionPenalty*(b.scope.Nodes/branchableRegion)
	if b.gapIsWide() {
		doubt *= 1 + b.failures*b.failures
	}
	return 1 / float64(doubt)
}

// highestTarget is the ceiling, lowered to what the known plans and trees leave open.
func (b *branching) highestTarget() int {
	ceiling := min(b.ceiling, b.upper()-1)
	if b == b.loads {
		return min(ceiling, b.pool.read().loadBound-1)
	}
	return ceiling
}

// step works on one node, or prepares the next attempt.
func (b *branching) step(ctx context.Context) (int, error) {
	if b.can == nil {
		return 0, b.launch(ctx)
	}
	if b.tree == nil {
		b.begin()
		return 0, nil
	}
	before := b.clock
	lower := b.lower()
	b.ceiling = b.highestTarget()
	b.tree.Lower(b.ceiling)
	var err error
	switch {
	case b.ceiling < lower || b.focus.outgrown(b):
		b.log("left a scope", b.tree.Target())
		whole := b.tree.Whole()
		b.close()
		b.exhausted = !b.focus.widen(b, whole)
	case b.tree.Target() < lower:
		if b.incremental {
			b.stride = 2*b.stride + 1
		}
		b.aim()
	case b.tree.Nodes > b.allowedNodes():
		err = b.restart(ctx)
	default:
		err = b.advance(ctx)
	}
	return b.clock - before, err
}

func (b *branching) advance(ctx context.Context) error {
	t := b.tree
	t.Known = b.pool.read().weighted
	solves := t.Solves()
	work := t.Work
	began := time.Now()
	solution, err := t.Step(ctx)
	cost := coldSolveCost
	if b.can.Incremental {
		cost = warmSolveCost
	}
	work = max(1, t.Solves()-solves)*(cost+t.Size()) + t.Work - work
	// An LP may take twenty times what its size suggests. Several threads may go by the clock, but one must repeat itself.
	if b.Threads > 1 {
		work = max(work, int(time.Since(began)/Tick))
	}
	b.clock += work
	b.branched = b.branched || t.Nodes > 0
	switch {
	case err == nil:
		b.misses = 0
		return b.report(solution)
	case errors.Is(err, branch.ErrNoPrices) && b.misses < maxMisses:
		b.Logger.Debug("loading the routing LP again", "error", err)
		b.misses++
		b.close()
		return nil
	}
	return err
}

func (b *branching) begin() {
	seen := b.pool.read()
	certified := b.Best.Certified()
	b.ceiling = b.upper() - 1
	s := &b.scope
	s.Cuts = slices.Concat(seen.priced, seen.hardest)
	s.Nodes = max(s.Nodes, min(b.Params.RegionSize*len(b.Net.Gateways()), senders(seen.priced)))
	s.LastSlots = min(s.LastSlots, certified)
	s.FirstSlots = min(s.FirstSlots, certified-s.LastSlots)
	b.exhausted = s.BoundarySize(b.Instance) > maxBoundarySize
	if !b.exhausted {
		b.tree = branch.NewSearch(b.Backend, b.separator, *s, b.ceiling+1)
	}
}

// senders counts the nodes that the cuts' arcs leave.
func senders(priced []cuts.Priced) int {
	seen := map[int32]bool{}
	for _, c := range priced {
		for _, a := range c.Arcs {
			seen[c.Graph.From[a]] = true
		}
	}
	return len(seen)
}

func (b *branching) log(event string, slots int) {
	b.Logger.Debug(event, "slots", slots, "nodes", b.tree.Nodes, "region", b.scope.Nodes, "first", b.scope.FirstSlots,
		"last", b.scope.LastSlots, "sequencing", b.scope.SequenceWork, "solves", b.tree.Solves(), "size", b.tree.Size())
}

func (b *branching) report(solution *branch.Solution) error {
	if best := b.tree.Best; best.Slots > b.lower() {
		b.log("raised the bound", best.Slots)
		b.failures = 0
		if err := b.raise(best); err != nil {
			return err
		}
	}
	switch {
	case solution == nil:
		return nil
	case solution.Plan != nil:
		b.log("sequenced a tree", len(solution.Plan.Schedule))
		return b.offer(*solution.Plan)
	case solution.Final:
		b.log("found a routing that the scope cannot refute", solution.Slots)
		b.ceiling = min(solution.Slots, b.tree.Target()) - 1
		if b == b.order {
			b.ceiling = b.tree.Target() - 1
		}
	}
	b.pool.offerSolution(solution)
	return nil
}

// allowedNodes doubles with each restart. Restarting pays, since the first
// branches were chosen with the least knowledge.
func (b *branching) allowedNodes() int {
	if b.incremental {
		return b.Params.Nodes << b.restarts / 4
	}
	return b.Params.Nodes << b.restarts
}

func (b *branching) aim() {
	target := b.ceiling
	if b.incremental {
		target = min(b.lower()+b.stride, target)
	}
	b.tree.Aim(target)
	b.began = b.clock
}

// restart ends an attempt that has run out of nodes.
func (b *branching) restart(ctx context.Context) error {
	b.log("gave up on a target", b.tree.Target())
	b.failures++
	if refuted, err := b.askBackend(ctx); refuted || err != nil {
		return err
	}
	if b.incremental {
		b.stride /= 4
	} else {
		b.restarts++
	}
	b.incremental = !b.incremental && b.lower() < b.ceiling
	b.aim()
	return nil
}

// askBackend lets the backend try the target as a MILP, for a third as long as the attempt
// took. Its verdict has no certificate, so it is asked late, and only if that would end the whole search.
// A single thread's schedule is then the same whether or not it succeeds in time.
func (b *branching) askBackend(ctx context.Context) (refuted bool, err error) {
	target := b.tree.Target()
	able := b.can.Integer && b.UnitRates() && b != b.order && b.WorkLimit == 0
	if !able || target != b.upper()-1 || b.restarts < b.Params.VerdictRestarts {
		return false, nil
	}
	allowed := (b.clock - b.began) / 3
	b.clock += allowed
	refuted, err = b.tree.RefuteByMILP(ctx, target, max(b.Params.LeastMILP, 2*time.Duration(allowed)*Tick))
	if err != nil && ctx.Err() == nil {
		// The LPs may still work, and will say so if they do not.
		b.Best.Warn("the routing MILP is left out from here on: " + err.Error())
		b.can.Integer = false
	}
	if !refuted {
		return false, nil
	}
	b.creditBound(target + 1 - b.lower())
	return true, b.Best.RaiseByVerdict(target+1,
		fmt.Sprintf("The backend proved that whole packets cannot be routed so that links which interfere fit in %d slots.", target))
}

func (b *branching) close() {
	if b.tree == nil {
		return
	}
	err := b.tree.Close()
	if b.paths.subproblem != nil {
		err = errors.Join(err, b.paths.subproblem.Close())
		b.paths.subproblem = nil
	}
	if err != nil {
		b.Logger.Debug("closing the routing LP", "error", err)
	}
	b.tree = nil
}
