package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/routing"
)

// brancher steers the routing search: what to refute, when to start again, and
// when to look at more of the network.
type brancher struct {
	*search
	separator *cuts.Separator
	// solveCost is the fixed work of one LP.
	solveCost int

	routing    *routing.Search
	regionSize int
	// ceiling is the highest target that this region might refute.
	ceiling int
	// Refuting the ceiling would end the proof at a stroke. Every other attempt is
	// modest instead, and aims stride above the bound, so that the bound keeps rising.
	modest bool
	stride int
	// caseBudget is how many cases an attempt may take.
	caseBudget int
	// misses counts the LPs in a row that the backend did not solve.
	misses int
	// exhausted says that the loads can prove no more.
	exhausted bool
}

const (
	firstRegionSize = 100
	firstCaseBudget = 60
	maxMisses       = 3
)

func newBrancher(s *search, separator *cuts.Separator) brancher {
	return brancher{search: s, separator: separator, regionSize: firstRegionSize, caseBudget: firstCaseBudget}
}

// stuck reports whether many attempts have run out of cases.
func (b *brancher) stuck() bool { return b.caseBudget > 16*firstCaseBudget }

// step works on one case, and returns the work that it took.
func (b *brancher) step(ctx context.Context, seen notes) (int, error) {
	lower, upper := b.Ledger.Gap()
	if b.routing == nil {
		b.routing = routing.NewSearch(b.Graph, b.Backend, b.separator, slices.Concat(seen.priced, seen.hardest), b.regionSize, upper)
		b.ceiling = upper - 1
	}
	r := b.routing
	if b.ceiling = min(b.ceiling, upper-1, seen.need-1); b.ceiling < lower {
		b.exhausted = r.Whole()
		b.widen()
		return 0, nil
	}
	b.aim(lower)
	r.Add(seen.weighted)
	before := r.Solves()
	sketch, err := r.Step(ctx)
	work := max(1, r.Solves()-before) * (b.solveCost + r.Size())
	if b.misses++; errors.Is(err, routing.ErrNoPrices) && b.misses < maxMisses {
		b.Logger.Debug("starting the routing search again", "error", err)
		b.widen()
		return work, nil
	}
	if err != nil {
		return work, err
	}
	b.misses = 0

	if sketch != nil {
		b.board.offerSketch(sketch)
	}
	if sketch != nil && sketch.Settled {
		b.Logger.Debug("settled a region", "slots", sketch.Slots, "cases", r.Cases, "region", b.regionSize)
		b.ceiling = sketch.Slots - 1
	}
	if r.Bound <= lower {
		return work, nil
	}
	b.Logger.Debug("raised the bound", "slots", r.Bound, "cases", r.Cases, "region", b.regionSize)
	return work, b.Ledger.RaiseByLoad(r.Bound, routingReason(r.Bound, r.Cases))
}

// aim starts a new attempt if the last has succeeded or run out of cases.
func (b *brancher) aim(lower int) {
	r := b.routing
	r.Lower(b.ceiling)
	switch {
	case r.Target() < lower:
		if b.modest {
			b.stride = 2*b.stride + 1
		}
	case r.Cases > b.caseBudget:
		b.Logger.Debug("gave up on a target", "slots", r.Target(), "cases", r.Cases, "region", b.regionSize)
		if b.modest {
			b.stride /= 4
		}
		b.caseBudget, b.modest = b.caseBudget*4/3, !b.modest
	default:
		return
	}
	if b.modest {
		r.Aim(min(lower+b.stride, b.ceiling))
	} else {
		r.Aim(b.ceiling)
	}
}

func (b *brancher) widen() {
	b.close()
	b.regionSize = min(b.regionSize*3/2, b.Graph.Net.Len())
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

func routingReason(slots, cases int) string {
	search := ""
	if cases > 1 {
		search = fmt.Sprintf(" in a search of %d cases", cases)
	}
	return fmt.Sprintf("Every routing tree puts %d slots of work on links that interfere with each other; prices from the backend's LP show it%s.",
		slots, search)
}
