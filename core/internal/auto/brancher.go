package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/routing"
	"github.com/rps/rps/plugins/backend"
)

// brancher steers a routing search: what to refute, when to start again, and when
// to look at more of the problem.
type brancher struct {
	*search
	separator *cuts.Separator
	can       backend.Capabilities
	clock     int

	routing *routing.Search
	scope   routing.Scope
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
	firstCaseBudget = 40
	maxMisses       = 3
	// maxEndingSize is the most non-zeros that the last slots may add to the LP.
	maxEndingSize = 2_000_000

	// The fixed work of an LP that restarts from its basis, and of one that does not.
	warmSolveCost, coldSolveCost = 20_000, 500_000
	// tick is about what a unit of work takes.
	tick = 30 * time.Nanosecond
)

// newBrancher returns a brancher that spells out this many of the last slots at first.
func newBrancher(s *search, separator *cuts.Separator, endSlots int) *brancher {
	return &brancher{search: s, separator: separator, scope: routing.Scope{Nodes: firstRegionSize, EndSlots: endSlots}}
}

// step works on one case.
func (b *brancher) step(ctx context.Context, seen notes) error {
	lower, upper := b.Ledger.Gap()
	if b.routing == nil {
		return b.begin(seen, lower, upper)
	}
	r := b.routing
	if b.ceiling = min(b.ceiling, upper-1); b.scope.EndSlots == 0 {
		b.ceiling = min(b.ceiling, seen.need-1)
	}
	if b.ceiling < lower {
		b.widen(lower)
		return nil
	}
	if r.Lower(b.ceiling); r.Target() >= lower && r.Cases > b.allowedCases() {
		return b.retreat(ctx, lower, upper)
	} else if r.Target() < lower {
		if b.modest {
			b.stride = 2*b.stride + 1
		}
		b.aim(lower)
	}

	r.Add(seen.weighted)
	before := r.Solves()
	sketch, err := r.Step(ctx)
	b.charge(r.Solves() - before)
	if b.misses++; errors.Is(err, routing.ErrNoPrices) && b.misses < maxMisses {
		b.Logger.Debug("starting the routing search again", "error", err)
		b.close()
		return nil
	}
	if err != nil {
		return err
	}
	b.misses = 0
	return b.report(sketch, lower)
}

func (b *brancher) begin(seen notes, lower, upper int) (err error) {
	b.scope.Cuts, b.scope.EndSlots, b.ceiling = slices.Concat(seen.priced, seen.hardest), min(b.scope.EndSlots, lower), upper-1
	if b.exhausted = routing.EndingSize(b.Graph, b.scope.EndSlots) > maxEndingSize; !b.exhausted {
		b.routing, err = routing.NewSearch(b.Graph, b.Backend, b.separator, b.scope, upper)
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

func (b *brancher) report(sketch *routing.Sketch, lower int) error {
	r := b.routing
	if sketch != nil {
		b.board.offerSketch(sketch)
	}
	if sketch != nil && sketch.Settled {
		b.Logger.Debug("settled a scope", "slots", sketch.Slots, "cases", r.Cases, "nodes", b.scope.Nodes, "ending", b.scope.EndSlots)
		b.ceiling = sketch.Slots - 1
	}
	if r.Bound <= lower {
		return nil
	}
	b.Logger.Debug("raised the bound", "slots", r.Bound, "cases", r.Cases, "nodes", b.scope.Nodes, "ending", b.scope.EndSlots)
	evidence := "prices from the backend's LP show it"
	if r.Cases > 1 {
		evidence += fmt.Sprintf(" in a search of %d cases", r.Cases)
	}
	return b.raise(r.Bound, evidence)
}

func (b *brancher) raise(slots int, evidence string) error {
	ending := ""
	if b.scope.EndSlots > 0 {
		ending = ", counting the last slots, in which they cannot all be busy"
	}
	return b.Ledger.RaiseByLoad(slots,
		fmt.Sprintf("Every routing tree puts %d slots of work on links that interfere with each other%s; %s.", slots, ending, evidence))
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
	b.Logger.Debug("gave up on a target", "slots", r.Target(), "cases", r.Cases, "nodes", b.scope.Nodes, "ending", b.scope.EndSlots)
	if b.can.Integer && (r.Target() == upper-1 || b.Threads > 1) {
		allowed := (b.clock - b.began) / 3
		b.clock += allowed
		refuted, err := r.RefuteWhole(ctx, r.Target(), time.Duration(allowed)*tick)
		if err != nil {
			return err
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
	b.modest = !b.modest
	b.aim(lower)
	return nil
}

// widen moves on from a scope that can prove no more.
func (b *brancher) widen(lower int) {
	b.exhausted = b.routing.Whole() && (b.scope.EndSlots == 0 || b.scope.EndSlots >= lower)
	b.close()
	b.scope.Nodes, b.scope.EndSlots = min(b.scope.Nodes*3/2, b.Graph.Net.Len()), (3*b.scope.EndSlots+1)/2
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
