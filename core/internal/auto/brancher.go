package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/plugins/backend"
)

// brancher steers a routing search: what to refute, when to start again, and when
// to look at more of the problem.
type brancher struct {
	*search
	separator *cuts.Separator
	can       backend.Capabilities
	clock     int

	routing *branch.Search
	scope   branch.Scope
	// ceiling is the highest target that this scope might refute.
	ceiling int
	// Refuting the ceiling would end the proof at a stroke. Every other attempt is
	// modest instead, and aims stride above the bound, so that the bound keeps rising.
	modest bool
	stride int
	// began is the clock at the start of the attempt.
	began int
	// defeats counts the attempts on the ceiling that ran out of cases, and misses the LPs in a
	// row that the backend did not solve.
	defeats, misses int
	// exhausted says that no larger scope is left to try.
	exhausted bool
}

const (
	firstRegionSize = 100
	firstCaseBudget = 60
	maxMisses       = 2
	// maxMarginSize is the most non-zeros that the first and last slots may add to the LP.
	maxMarginSize = 2_000_000

	// The fixed work of an LP that restarts from its basis, and of one that does not.
	warmSolveCost, coldSolveCost = 20_000, 500_000
	// tick is about what a unit of work takes.
	tick = 30 * time.Nanosecond
)

// newBrancher returns a brancher that spells out this many of the last slots at first.
func newBrancher(s *search, separator *cuts.Separator, lastSlots int) *brancher {
	return &brancher{search: s, separator: separator, scope: branch.Scope{Nodes: firstRegionSize, LastSlots: lastSlots}}
}

// step works on one case, or prepares the next attempt.
func (b *brancher) step(ctx context.Context, seen notes) error {
	lower, upper := b.Ledger.Gap()
	if b.routing == nil {
		return b.begin(seen, lower, upper)
	}
	b.ceiling = min(b.ceiling, upper-1)
	if b.scope.LastSlots == 0 {
		b.ceiling = min(b.ceiling, seen.need-1)
	}
	b.routing.Lower(b.ceiling)
	switch {
	case b.ceiling < lower:
		b.widen(lower)
		return nil
	case b.routing.Target() < lower:
		if b.modest {
			b.stride = 2*b.stride + 1
		}
		b.aim(lower)
	case b.routing.Cases > b.allowedCases():
		return b.retreat(ctx, lower, upper)
	}
	return b.advance(ctx, seen, lower)
}

func (b *brancher) advance(ctx context.Context, seen notes, lower int) error {
	b.routing.Add(seen.weighted)
	before := b.routing.Solves()
	sketch, err := b.routing.Step(ctx)
	b.charge(b.routing.Solves() - before)
	switch {
	case err == nil:
		b.misses = 0
		return b.report(sketch, lower)
	case errors.Is(err, branch.ErrNoPrices) && b.misses < maxMisses:
		b.Logger.Debug("starting the routing search again", "error", err)
		b.misses++
		b.close()
		return nil
	}
	return err
}

func (b *brancher) begin(seen notes, lower, upper int) (err error) {
	b.scope.Cuts, b.ceiling = slices.Concat(seen.priced, seen.hardest), upper-1
	b.scope.LastSlots = min(b.scope.LastSlots, lower)
	b.scope.FirstSlots = min(b.scope.FirstSlots, lower-b.scope.LastSlots)
	b.exhausted = b.scope.MarginSize(b.Graph) > maxMarginSize
	if !b.exhausted {
		b.routing, err = branch.NewSearch(b.Graph, b.Backend, b.separator, b.scope, upper)
	}
	return err
}

func (b *brancher) charge(solves int) {
	cost := coldSolveCost
	if b.can.Incremental {
		cost = warmSolveCost
	}
	b.clock += max(1, solves) * (cost + b.routing.Size())
}

func (b *brancher) report(sketch *branch.Sketch, lower int) error {
	r := b.routing
	if sketch != nil {
		b.board.offerSketch(sketch)
	}
	if sketch != nil && sketch.Settled {
		b.Logger.Debug("settled a scope", "slots", sketch.Slots, "cases", r.Cases, "nodes", b.scope.Nodes, "last", b.scope.LastSlots)
		b.ceiling = sketch.Slots - 1
	}
	if r.Bound <= lower {
		return nil
	}
	b.Logger.Debug("raised the bound", "slots", r.Bound, "cases", r.Cases, "nodes", b.scope.Nodes, "last", b.scope.LastSlots)
	evidence := "prices from the backend's LP show it"
	if r.Cases > 1 {
		evidence += fmt.Sprintf(" in a search of %d cases", r.Cases)
	}
	return b.raise(r.Bound, evidence)
}

func (b *brancher) raise(slots int, evidence string) error {
	margins := ""
	switch {
	case b.scope.FirstSlots > 0:
		margins = ", counting the first and last, in which they cannot all be busy"
	case b.scope.LastSlots > 0:
		margins = ", counting the last, in which they cannot all be busy"
	}
	return b.Ledger.RaiseByLoad(slots,
		fmt.Sprintf("Whatever the routing, links that interfere with each other need %d slots%s; %s.", slots, margins, evidence))
}

// allowedCases doubles with each defeat. Starting again pays, since the first
// branches were chosen with the least knowledge.
func (b *brancher) allowedCases() int {
	if b.modest {
		return firstCaseBudget << b.defeats / 4
	}
	return firstCaseBudget << b.defeats
}

func (b *brancher) aim(lower int) {
	target := b.ceiling
	if b.modest {
		target = min(lower+b.stride, target)
	}
	b.routing.Aim(target)
	b.began = b.clock
}

// retreat ends an attempt that has run out of cases, and first lets the backend try
// the same target as a MILP, for a third as long.
//
// Whether that succeeds in time depends on the machine. So a single thread asks only
// when success would end the whole search, and its schedule is the same either way.
func (b *brancher) retreat(ctx context.Context, lower, upper int) error {
	r := b.routing
	b.Logger.Debug("gave up on a target", "slots", r.Target(), "cases", r.Cases, "nodes", b.scope.Nodes, "last", b.scope.LastSlots)
	if b.can.Integer && (r.Target() == upper-1 || b.Threads > 1) {
		allowed := (b.clock - b.began) / 3
		b.clock += allowed
		refuted, err := r.RefuteWhole(ctx, r.Target(), time.Duration(allowed)*tick)
		if err != nil && ctx.Err() == nil {
			// The LPs may still work, and will say so if they do not.
			b.Ledger.Warn("the routing MILP is left out from here on: " + err.Error())
			b.can.Integer = false
		}
		if refuted {
			return b.raise(r.Target()+1, "the backend finds no way to route whole packets in fewer")
		}
	}
	if b.modest {
		b.stride /= 4
	} else {
		b.defeats++
	}
	b.modest = !b.modest && lower < b.ceiling
	b.aim(lower)
	return nil
}

// widen moves on from a scope that can prove no more. The first slots are worth
// spelling out only if some relays start empty.
func (b *brancher) widen(lower int) {
	s := &b.scope
	b.exhausted = b.routing.Whole() && (s.LastSlots == 0 || s.FirstSlots+s.LastSlots >= lower)
	b.close()
	for v, lead := range b.Graph.Lead {
		if lead > 0 && !b.Graph.Net.Node(v).Gateway {
			s.FirstSlots = s.LastSlots
		}
	}
	s.Nodes, s.LastSlots = min(s.Nodes*3/2, b.Graph.Net.Len()), (3*s.LastSlots+1)/2
}

func (b *brancher) close() {
	if b.routing == nil {
		return
	}
	if err := b.routing.Close(); err != nil {
		b.Logger.Debug("closing the routing LP", "error", err)
	}
	b.routing = nil
}
