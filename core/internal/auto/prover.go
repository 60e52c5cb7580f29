package auto

import (
	"context"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/prices"
	"github.com/rps/rps/core/subgradient"
)

// prover raises the bound by ever dearer means: prices from the subgradient loop,
// then the routing search on the backend, and last the time-indexed model.
type prover struct {
	*search
	separator *cuts.Separator
	stage     stage
	clock     int

	brancher brancher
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
	// The subgradient loop gets a short run with cautious steps: beyond that, the LP is quicker.
	pricingIterations, pricingMu, pricingPatience = 20, 1, 8

	// The fixed work of an LP that restarts from its basis, and of one that does not.
	warmSolveCost = 20_000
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
	separator := s.newSeparator()
	return &prover{search: s, separator: separator, brancher: newBrancher(s, separator), exactAt: firstExactAt}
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
		work, err := p.brancher.step(ctx, seen)
		if p.clock += work; p.brancher.exhausted {
			p.stage = exhausted
		}
		return true, err
	case plannerClock+p.clock >= p.exactAt && (!loadsMatter || p.brancher.stuck()):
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
	options.MaxIterations, options.Mu, options.Patience = pricingIterations, pricingMu, pricingPatience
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
	p.stage, p.brancher.solveCost = branching, coldSolveCost
	if info.Capabilities.Incremental {
		p.brancher.solveCost = warmSolveCost
	}
	if !info.Capabilities.Continuous || !info.Capabilities.Duals {
		p.Logger.Info("the backend gives no LP duals, so the routing search is left out", "backend", info.Name)
		p.stage = exhausted
	}
	return nil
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
