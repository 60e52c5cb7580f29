package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/plugins/backend"
)

// branching steers a branch-and-bound: what to refute, when to restart, and when
// to look at more of the problem.
type branching struct {
	*search
	separator *cuts.Separator
	can       backend.Capabilities
	clock     int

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

const (
	maxMisses = 2
	// maxBoundarySize is the most non-zeros that the first and last slots may add to the LP.
	maxBoundarySize = 2_000_000
	// In a region of more than branchableRegion nodes, branching seldom ends, so its work counts for more.
	branchableRegion = 500
	// wideGap is the share of the length from which a gap is wide.
	wideGap = 0.04
	// maxBoundary keeps the slots at each end within what the checker takes.
	maxBoundary = 128
	// The first slots alone grow openingGrowth times, and after few nodes. What they show, they mostly
	// show at the root, but only once the nodes at a bottleneck have run out of their own packets.
	openingGrowth = 3
	// maxSequenceWork is the largest allowance for searching one tree's schedules.
	maxSequenceWork = 40_000_000

	// The fixed work of an LP that restarts from its basis, and of one that does not.
	warmSolveCost, coldSolveCost = 30_000, 1_000_000
)

func newBranching(s *search, separator *cuts.Separator, scope branch.Scope) *branching {
	return &branching{search: s, separator: separator, scope: scope}
}

func (b *branching) loadsOnly() bool {
	return b.scope.FirstSlots+b.scope.LastSlots == 0 && b.scope.SequenceWork == 0
}

func (b *branching) openingOnly() bool { return b.scope.FirstSlots > 0 && b.scope.LastSlots == 0 }

// step works on one node, or prepares the next attempt.
func (b *branching) step(ctx context.Context, seen shared) error {
	lower, upper := b.Best.Gap()
	if b.tree == nil {
		b.begin(seen, upper)
		return nil
	}
	b.ceiling = min(b.ceiling, upper-1)
	if b.loadsOnly() {
		b.ceiling = min(b.ceiling, seen.need-1)
	}
	b.tree.Lower(b.ceiling)
	switch {
	case b.ceiling < lower, b.openingOnly() && b.tree.Nodes > b.Budgets.Nodes/(openingGrowth*b.scope.FirstSlots):
		b.widen()
		return nil
	case b.tree.Target() < lower:
		if b.incremental {
			b.stride = 2*b.stride + 1
		}
		b.aim(lower)
	case b.pathsAreDue(seen, lower):
		return b.searchPaths(ctx, lower)
	case b.tree.Nodes > b.allowedNodes():
		return b.restart(ctx, lower, upper)
	}
	return b.advance(ctx, seen, lower)
}

func (b *branching) advance(ctx context.Context, seen shared, lower int) error {
	t := b.tree
	t.Known = seen.weighted
	solves, work := t.Solves(), t.Work
	solution, err := t.Step(ctx)
	cost := coldSolveCost
	if b.can.Incremental {
		cost = warmSolveCost
	}
	spent := max(1, t.Solves()-solves)*(cost+t.Size()) + t.Work - work
	if b.branched = b.branched || t.Nodes > 0; t.Nodes > 1 {
		spent *= 1 + boundingShare*(b.hardness()/branchableRegion)
	}
	b.clock += spent
	switch {
	case err == nil:
		b.misses = 0
		return b.report(solution, lower)
	case errors.Is(err, branch.ErrNoPrices) && b.misses < maxMisses:
		b.Logger.Debug("loading the routing LP again", "error", err)
		b.misses++
		b.close()
		return nil
	}
	return err
}

// hardness is the region's nodes, which count for more while attempts on a wide gap keep failing.
func (b *branching) hardness() int {
	if b.gapIsWide() {
		return b.scope.Nodes * max(1, b.failures)
	}
	return b.scope.Nodes
}

// gapIsWide reports whether a network with several gateways has a gap that a few slots would not close.
func (s *search) gapIsWide() bool {
	lower, upper := s.Best.Gap()
	return s.severalGateways() && float64(upper-lower) > wideGap*float64(upper)
}

func (b *branching) begin(seen shared, upper int) {
	s, certified := &b.scope, b.Best.Certified()
	s.Cuts, b.ceiling = slices.Concat(seen.priced, seen.hardest), upper-1
	s.Nodes = max(s.Nodes, min(b.Budgets.RegionSize*len(b.Net.Gateways()), senders(seen.priced)))
	s.LastSlots = min(s.LastSlots, certified)
	s.FirstSlots = min(s.FirstSlots, certified-s.LastSlots)
	if b.exhausted = s.BoundarySize(b.Instance) > maxBoundarySize; !b.exhausted {
		b.tree = branch.NewSearch(b.Backend, b.separator, *s, upper)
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
	b.Logger.Debug(event, "slots", slots, "nodes", b.tree.Nodes, "region", b.scope.Nodes, "first", b.scope.FirstSlots, "last", b.scope.LastSlots,
		"sequencing", b.scope.SequenceWork, "solves", b.tree.Solves(), "size", b.tree.Size())
}

func (b *branching) report(solution *branch.Solution, lower int) error {
	if best := b.tree.Best; best.Slots > lower {
		b.log("raised the bound", best.Slots)
		b.failures = 0
		if err := b.Best.Raise(best); err != nil {
			return err
		}
	}
	switch {
	case solution == nil:
		return nil
	case solution.Plan != nil:
		b.log("sequenced a tree", len(solution.Plan.Schedule))
		return b.Best.OfferOwn(*solution.Plan)
	case solution.Final:
		b.log("found a routing that the scope cannot refute", solution.Slots)
		b.ceiling = min(solution.Slots, b.tree.Target()) - 1
		if b.scope.SequenceWork > 0 {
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
		return b.Budgets.Nodes << b.restarts / 4
	}
	return b.Budgets.Nodes << b.restarts
}

func (b *branching) aim(lower int) {
	target := b.ceiling
	if b.incremental {
		target = min(lower+b.stride, target)
	}
	b.tree.Aim(target)
	b.began = b.clock
}

// restart ends an attempt that has run out of nodes.
func (b *branching) restart(ctx context.Context, lower, upper int) error {
	b.log("gave up on a target", b.tree.Target())
	b.failures++
	if refuted, err := b.askBackend(ctx, upper); refuted || err != nil {
		return err
	}
	if b.incremental {
		b.stride /= 4
	} else {
		b.restarts++
	}
	b.incremental = !b.incremental && lower < b.ceiling
	b.aim(lower)
	return nil
}

// askBackend lets the backend try the target as a MILP, for a third as long as the attempt
// took. Its verdict has no certificate, so it is asked late, and only if that would end the whole search.
// A single thread's schedule is then the same whether or not it succeeds in time.
func (b *branching) askBackend(ctx context.Context, upper int) (refuted bool, err error) {
	target := b.tree.Target()
	if !b.can.Integer || !b.UnitRates() || b.scope.SequenceWork > 0 || target != upper-1 || b.restarts < b.Budgets.VerdictRestarts {
		return false, nil
	}
	allowed := (b.clock - b.began) / 3
	b.clock += allowed
	refuted, err = b.tree.RefuteByMILP(ctx, target, max(b.Budgets.LeastMILP, 2*time.Duration(allowed)*Tick))
	if err != nil && ctx.Err() == nil {
		// The LPs may still work, and will say so if they do not.
		b.Best.Warn("the routing MILP is left out from here on: " + err.Error())
		b.can.Integer = false
	}
	if !refuted {
		return false, nil
	}
	return true, b.Best.RaiseByVerdict(target+1, fmt.Sprintf("The backend proved that whole packets cannot be routed so that links which interfere fit in %d slots.", target))
}

// widen moves on from a scope that can prove no more.
func (b *branching) widen() {
	s, whole := &b.scope, b.tree.Whole()
	b.log("left a scope", b.tree.Target())
	b.close()
	if s.SequenceWork > 0 {
		s.SequenceWork *= 4
		b.exhausted = s.SequenceWork > 4*maxSequenceWork
		return
	}
	b.exhausted = whole && (b.loadsOnly() || s.FirstSlots+s.LastSlots >= b.Best.Certified())
	switch {
	case b.openingOnly():
		s.FirstSlots *= openingGrowth
	case b.relaysStartEmpty():
		s.FirstSlots = s.LastSlots
	}
	s.Nodes, s.LastSlots = min((3*s.Nodes+1)/2, b.Net.Len()), (3*s.LastSlots+1)/2
	b.exhausted = b.exhausted || max(s.FirstSlots, s.LastSlots) > maxBoundary
}

// relaysStartEmpty reports whether the first slots are worth spelling out.
func (s *search) relaysStartEmpty() bool {
	for v, lead := range s.Lead {
		if lead > 0 && lead < instance.Never && !s.Net.Node(v).Gateway {
			return true
		}
	}
	return false
}

func (b *branching) close() {
	if b.tree == nil {
		return
	}
	err := b.tree.Close()
	if subproblem := b.paths.subproblem; subproblem != nil {
		err, b.paths.subproblem = errors.Join(err, subproblem.Close()), nil
	}
	if err != nil {
		b.Logger.Debug("closing the routing LP", "error", err)
	}
	b.tree = nil
}
