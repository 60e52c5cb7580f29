package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/prices"
	"github.com/rps/rps/core/internal/routing"
	"github.com/rps/rps/core/subgradient"
)

// prover raises the bound by ever dearer means: prices from the subgradient loop,
// then the routing search on the backend, and last the time-indexed model.
type prover struct {
	*search
	separator *cuts.Separator
	stage     stage
	clock     int

	routing *routing.Search
	// regionSize and caseBudget grow each time that the routing search starts again.
	regionSize, caseBudget int
	// solveCost is the fixed work of an LP, and misses counts unsolved LPs in a row.
	solveCost, misses int
	// exactAt is the planner's clock at which to try the time-indexed model next.
	exactAt int
}

type stage int

const (
	pricing stage = iota
	launching
	branching
	exhausted
)

const (
	pricingIterations = 60
	firstRegionSize   = 100
	firstCaseBudget   = 200
	maxMisses         = 3

	// The fixed work of an LP that restarts from its basis, and of one that does not.
	warmSolveCost = 10_000
	coldSolveCost = 500_000

	// firstExactAt is some tens of milliseconds. From then on, the planner's work
	// buys the time-indexed model its bytes: about 4 MB for each second of failure.
	firstExactAt = 1_000_000
	workPerByte  = 10
	// exactCliques is how many bottlenecks that model is told about.
	exactCliques = 20

	// proverShare is the prover's work for each unit of its thread's planner, when
	// other threads plan too. A single thread splits its work evenly.
	proverShare = 8
)

func newProver(s *search) *prover {
	return &prover{search: s, separator: s.newSeparator(), regionSize: firstRegionSize, caseBudget: firstCaseBudget, exactAt: firstExactAt}
}

// step does the prover's next piece of work, and reports whether any was due.
// Loads can raise the bound only while no known tree's loads fit within it.
func (p *prover) step(ctx context.Context, plannerClock int) (bool, error) {
	seen, allowed := p.board.read(), plannerClock
	if p.Threads > 1 {
		allowed *= proverShare
	}
	switch loadsMatter := seen.tree != nil && seen.need > p.lower() && p.stage != exhausted; {
	case loadsMatter && p.stage == pricing:
		return true, p.price(ctx, seen)
	case loadsMatter && p.stage == launching:
		return true, p.launch(ctx)
	case loadsMatter && p.clock <= allowed:
		return true, p.branch(ctx, seen)
	case plannerClock+p.clock >= p.exactAt && (!loadsMatter || p.caseBudget > firstCaseBudget):
		p.exactAt = 2 * (plannerClock + p.clock)
		return true, p.Exact(ctx, int64(p.exactAt/2/workPerByte), bottlenecks(seen))
	}
	return false, nil
}

// price runs a few subgradient iterations. They often give the whole bound
// without a backend, and otherwise show where the bottleneck lies.
func (p *prover) price(ctx context.Context, seen notes) error {
	p.stage = launching
	r := prices.NewRelaxation(p.Graph, p.separator, p.Ledger.Gap, seen.hardest)
	options := r.Options()
	options.MaxIterations = pricingIterations
	options.Observe = func(subgradient.Iteration) bool { return prices.Slots(r.Bound) < seen.need }
	result, err := subgradient.Maximize(ctx, r, options)
	if err != nil {
		return err
	}
	p.clock += 2 * result.Iterations * p.Graph.Arcs()
	p.board.update(func(n *notes) { n.priced = r.Priced })
	p.Logger.Debug("priced the cliques", "bound", r.Bound, "iterations", result.Iterations)
	return p.Ledger.RaiseByLoad(prices.Slots(r.Bound), r.Reason())
}

// launch is the first use of the backend.
func (p *prover) launch(ctx context.Context) error {
	info, err := p.Backend.Describe(ctx)
	if err != nil {
		return err
	}
	p.stage, p.solveCost = branching, coldSolveCost
	if info.Capabilities.Incremental {
		p.solveCost = warmSolveCost
	}
	if !info.Capabilities.Continuous || !info.Capabilities.Duals {
		p.Logger.Info("the backend gives no LP duals, so the routing search is left out", "backend", info.Name)
		p.stage = exhausted
	}
	return nil
}

// branch works on one case of the routing search.
func (p *prover) branch(ctx context.Context, seen notes) error {
	lower, upper := p.Ledger.Gap()
	if p.routing == nil {
		p.routing = routing.NewSearch(p.Graph, p.Backend, p.separator, slices.Concat(seen.priced, seen.hardest), p.regionSize, upper)
	}
	r := p.routing
	r.Add(seen.weighted)
	solves, sketch := r.Solves(), new(routing.Sketch)
	outcome, err := r.Step(ctx, lower, sketch)
	p.clock += max(1, r.Solves()-solves) * (p.solveCost + r.Size())
	if p.misses++; errors.Is(err, routing.ErrNoPrices) && p.misses < maxMisses {
		p.Logger.Debug("starting the routing search again", "error", err)
		p.widen()
		return nil
	}
	if err != nil {
		return err
	}
	p.misses = 0
	if outcome != routing.Deferred {
		p.board.update(func(n *notes) { n.sketch, n.priced = sketch, sketch.Cuts })
	}
	if bound := r.Bound(); bound > lower {
		p.Logger.Debug("raised the bound", "slots", bound, "cases", r.Cases, "region", p.regionSize)
		if err := p.Ledger.RaiseByLoad(bound, routingReason(bound, r.Cases)); err != nil {
			return err
		}
	}

	switch {
	case outcome == routing.Settled && !r.Whole():
		// This region can prove no more.
		p.widen()
	case r.Exhausted():
		p.stage = exhausted
	case r.Cases > p.caseBudget:
		// The first branches were chosen with the least knowledge.
		p.caseBudget *= 2
		r.Restart()
	}
	return nil
}

func (p *prover) widen() {
	p.close()
	p.regionSize = min(p.regionSize*3/2, p.Graph.Net.Len())
}

func (p *prover) close() {
	if p.routing == nil {
		return
	}
	if err := p.routing.Close(); err != nil {
		p.Logger.Debug("closing the routing LP", "error", err)
	}
	p.routing = nil
}

func routingReason(slots, cases int) string {
	checked := "prices from the backend's LP show it"
	if cases > 1 {
		checked = fmt.Sprintf("prices from the backend's LP show it in a search of %d cases", cases)
	}
	return fmt.Sprintf("Every routing tree puts %d slots of work on links that interfere with each other; %s.", slots, checked)
}

func bottlenecks(seen notes) [][]conflict.Arc {
	var cliques [][]conflict.Arc
	for _, c := range slices.Concat(seen.priced, seen.hardest) {
		if c.IsClique() && len(cliques) < exactCliques {
			cliques = append(cliques, c.Arcs)
		}
	}
	return cliques
}
