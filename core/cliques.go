package core

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/subgradient"
)

const (
	// cliqueIterations is the default cap for CliqueRelaxation. The loop usually
	// converges within a fifth of it.
	cliqueIterations = 5000
	// firstRecovery is the iteration at which a tree is first recovered, so that a run that is
	// cut short has a good plan too. Each later recovery waits twice as long.
	firstRecovery = 100
)

// cliqueLagrangian runs Algorithm 1 on clique prices. The subproblem is a shortest-path tree,
// so it needs no backend. Such a tree crowds all packets onto the cheapest arcs, but the
// average of the recent ones spreads them well. So the plan comes from a tree that follows
// that average, which the core's tree search and packer finish.
func (r *run) cliqueLagrangian(ctx context.Context) (StopReason, error) {
	if err := r.raiseToGatewayBound(); err != nil {
		return "", err
	}
	relaxation := prices.NewRelaxation(cuts.NewSeparator(r.inst, r.best.Certified), r.best.Gap)
	finders := conflict.NewFinders(r.inst)
	rng := rand.New(rand.NewPCG(uint64(r.opts.Seed), 0))
	improver := r.searcher().NewImprover()

	var failure error
	nextRecovery := firstRecovery
	observe := func(it subgradient.Iteration) bool {
		record := Iteration{Value: it.Value, Step: it.Step, Mu: it.Mu}
		record.Slots, failure = r.takeIterate(ctx, relaxation, finders, rng)
		record.Elapsed = time.Since(r.began)
		r.iterations = append(r.iterations, record)
		if failure == nil && len(r.iterations) == nextRecovery && r.best.Open() {
			nextRecovery *= 2
			failure = improver.Improve(ctx, relaxation.AverageTree(), relaxation.Priced)
		}
		return failure == nil && r.best.Open()
	}
	result, err := subgradient.Maximize(ctx, relaxation, subgradient.Options{
		Patience:      prices.Patience,
		MaxIterations: cmp.Or(r.opts.MaxIterations, cliqueIterations),
		Observe:       observe,
	})
	if err := errors.Join(failure, err); err != nil {
		return "", err
	}
	why := StoppedByConvergence
	if result.Stop == subgradient.Capped {
		why = StoppedByIterations
	}
	err = r.improveWhileItPays(ctx, improver, relaxation.AverageTree(), relaxation.Priced, finalPatience)
	return unlessCutShort(ctx, why), err
}

// takeIterate takes the latest iterate's bound. If its tree leaves room for a better
// schedule, it packs that tree too, and returns the slots.
func (r *run) takeIterate(
	ctx context.Context, relaxation *prices.Relaxation, finders []*conflict.Finder, rng *rand.Rand,
) (int, error) {
	tree := relaxation.Tree() // before Prove, which changes it
	if cuts.Whole(relaxation.Bound) > r.best.Certified() {
		if err := r.best.Raise(relaxation.Prove(relaxation.Priced)); err != nil {
			return 0, err
		}
	}
	lower, upper := r.best.Gap()
	need := cuts.Whole(relaxation.Need)
	if need >= upper {
		return 0, nil
	}
	packer := pack.New(ctx, finders, tree, pack.Goal{Slots: max(lower, need), QueueLimit: r.inst.QueueLimit}, rng)
	if packer == nil {
		return 0, nil
	}
	return packer.Slots(), r.best.OfferOwn(packer.Plan())
}
