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

// cliqueIterations is the default cap for CliqueRelaxation. The loop usually
// converges within a fifth of it.
const cliqueIterations = 5000

// cliqueLagrangian runs Algorithm 1 on clique prices. The subproblem is a
// shortest-path tree, so it needs no backend, and each iterate whose cliques
// leave room for a better schedule is scheduled.
func (r *run) cliqueLagrangian(ctx context.Context) (StopReason, error) {
	if err := r.raiseToGatewayBound(); err != nil {
		return "", err
	}
	relaxation := prices.NewRelaxation(cuts.NewSeparator(r.inst, r.best.Certified), r.best.Gap)
	finders, rng := conflict.NewFinders(r.inst), rand.New(rand.NewPCG(uint64(r.opts.Seed), 0))

	var failure error
	options := subgradient.Options{Patience: prices.Patience, MaxIterations: cmp.Or(r.opts.MaxIterations, cliqueIterations)}
	options.Observe = func(it subgradient.Iteration) bool {
		record, tree, need := Iteration{Value: it.Value, Step: it.Step, Mu: it.Mu}, relaxation.Tree(), cuts.Whole(relaxation.Need)
		if cuts.Whole(relaxation.Bound) > r.best.Certified() {
			failure = r.best.Raise(relaxation.Prove(relaxation.Priced))
		}
		if lower, upper := r.best.Gap(); failure == nil && need < upper {
			if packer := pack.New(ctx, finders, tree, pack.Goal{Slots: max(lower, need), QueueLimit: r.inst.QueueLimit}, rng); packer != nil {
				record.Slots, failure = packer.Slots(), r.best.OfferOwn(packer.Plan())
			}
		}
		record.Elapsed = time.Since(r.began)
		r.iterations = append(r.iterations, record)
		return failure == nil && r.best.Open()
	}
	result, err := subgradient.Maximize(ctx, relaxation, options)
	return stopReason(result.Stop), errors.Join(failure, err)
}

func stopReason(stop subgradient.Stop) StopReason {
	return map[subgradient.Stop]StopReason{subgradient.Converged: StoppedByConvergence, subgradient.Capped: StoppedByIterations}[stop]
}
