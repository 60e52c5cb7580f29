package auto

import (
	"context"
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/subgradient"
)

// prover raises the bound by ever dearer means: prices from the subgradient loop,
// routing searches on the backend, and last the time-indexed model.
type prover struct {
	*search
	separator *cuts.Separator
	// priced and launched say that those first steps are done.
	priced, launched bool
	pricingWork      int
	// loads looks at the loads alone, and ends at the last slots too.
	loads, ends *brancher
	// exactAt is the thread's clock at which to try the time-indexed model next.
	exactAt int
}

const (
	// The subgradient loop gets a short run with cautious steps: beyond that, the LP is quicker.
	pricingIterations, pricingMu, pricingPatience = 20, 1, 8

	// The last firstMargin slots are looked into once packing has fallen short so
	// often, or the search on loads alone has lost so many attempts.
	firstMargin, suspectShortfalls, suspectDefeats = 4, 6, 2
	// hopelessDefeats is when a routing search no longer holds up the time-indexed model.
	hopelessDefeats = 6

	// firstExactAt is some tens of milliseconds. From then on, the thread's work
	// buys the time-indexed model its bytes: about 2 MB for each second of failure.
	firstExactAt = 1_000_000
	workPerByte  = 16
	// exactCliques is how many bottlenecks that model is told about.
	exactCliques = 20

	// proverShare is the prover's work for each unit of its thread's planner, when
	// other threads plan too. A single thread splits its work evenly.
	proverShare = 8
)

func newProver(s *search) *prover {
	separator := s.newSeparator()
	return &prover{search: s, separator: separator, exactAt: firstExactAt,
		loads: newBrancher(s, separator, 0), ends: newBrancher(s, separator, firstMargin)}
}

func (p *prover) close() {
	p.loads.close()
	p.ends.close()
}

// step does the prover's next piece of work, and reports whether any was due.
func (p *prover) step(ctx context.Context, plannerClock int) (bool, error) {
	seen, allowed := p.board.read(), plannerClock
	if p.Threads > 1 {
		allowed *= proverShare
	}
	clock := p.pricingWork + p.loads.clock + p.ends.clock
	_, upper := p.Ledger.Gap()
	switch next := p.nextBrancher(seen); {
	case seen.promising(upper) && seen.sketch.Settled:
		// The planner's turn, since this may be the answer.
	case next != nil && !p.priced:
		return true, p.price(ctx, seen)
	case next != nil && !p.launched:
		return true, p.launch(ctx)
	case next != nil && clock <= allowed:
		return true, next.step(ctx, seen)
	case plannerClock+clock >= p.exactAt && (next == nil || next.defeats >= hopelessDefeats):
		p.exactAt = 2 * (plannerClock + clock)
		return true, p.Exact(ctx, int64((plannerClock+clock)/workPerByte), bottlenecks(seen))
	}
	return false, nil
}

// nextBrancher returns the routing search whose turn it is, or nil if neither can help.
func (p *prover) nextBrancher(seen notes) *brancher {
	// Loads alone can raise the bound only while no known tree's loads fit within it.
	loads := !p.loads.exhausted && seen.need > p.lower()
	ends := !p.ends.exhausted && (seen.shortfalls >= suspectShortfalls || p.loads.defeats >= suspectDefeats)
	switch {
	case ends && (!loads || 5*p.ends.clock < p.loads.clock):
		return p.ends
	case loads:
		return p.loads
	}
	return nil
}

// price runs a few subgradient iterations. They often give the whole bound
// without a backend, and otherwise show where the bottleneck lies.
func (p *prover) price(ctx context.Context, seen notes) error {
	p.priced = true
	r := prices.NewRelaxation(p.Graph, p.separator, p.Ledger.Gap, seen.hardest)
	options := r.Options()
	options.MaxIterations, options.Mu, options.Patience = pricingIterations, pricingMu, pricingPatience
	options.Observe = func(subgradient.Iteration) bool { return prices.Slots(r.Bound) < seen.need }
	result, err := subgradient.Maximize(ctx, r, options)
	if err != nil {
		return err
	}
	p.pricingWork = 2 * result.Iterations * p.Graph.Arcs()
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
	usable := info.Capabilities.Continuous && info.Capabilities.Duals
	if !usable {
		p.Logger.Info("the backend gives no LP duals, so the routing search is left out", "backend", info.Name)
	}
	p.launched = true
	for _, b := range []*brancher{p.loads, p.ends} {
		b.can, b.exhausted = info.Capabilities, !usable
	}
	return nil
}

func bottlenecks(seen notes) [][]instance.Arc {
	var cliques [][]instance.Arc
	for _, c := range slices.Concat(seen.priced, seen.hardest) {
		if c.IsClique() && len(cliques) < exactCliques {
			cliques = append(cliques, c.Arcs)
		}
	}
	return cliques
}
