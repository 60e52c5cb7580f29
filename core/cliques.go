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
	"github.com/rps/rps/core/mesh"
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
	separator := cuts.NewSeparator(r.graph, func() int { lower, _ := r.best.Gap(); return lower })
	relaxation := prices.NewRelaxation(r.graph, separator, r.best.Gap, nil)
	finder, rng := conflict.NewFinder(r.graph), rand.New(rand.NewPCG(uint64(r.opts.Seed), 0))

	var failure error
	options := relaxation.Options()
	options.MaxIterations = cmp.Or(r.opts.MaxIterations, cliqueIterations)
	options.Observe = func(it subgradient.Iteration) bool {
		record := Iteration{Value: it.Value, Step: it.Step, Mu: it.Mu}
		failure = r.best.RaiseByLoad(prices.Slots(relaxation.Bound), relaxation.Reason())
		if lower, upper := r.best.Gap(); failure == nil && prices.Slots(relaxation.Need) < upper {
			tree := relaxation.Tree()
			packer := pack.New(r.graph, finder, tree, rng)
			if packer.Step(ctx, max(lower, prices.Slots(relaxation.Need))); ctx.Err() == nil {
				record.Slots, failure = packer.Slots(), r.best.Offer(mesh.Plan{Tree: tree, Schedule: packer.Schedule()})
			}
		}
		record.Elapsed = time.Since(r.best.began)
		r.iterations = append(r.iterations, record)
		return failure == nil && r.open()
	}
	result, err := subgradient.Maximize(ctx, relaxation, options)
	return stopReason(result.Stop), errors.Join(failure, err)
}

func stopReason(stop subgradient.Stop) StopReason {
	return map[subgradient.Stop]StopReason{subgradient.Converged: StoppedByConvergence, subgradient.Capped: StoppedByIterations}[stop]
}
