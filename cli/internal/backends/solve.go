package backends

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

// leastOpenTime lets a healthy solver print its version under any time limit.
const leastOpenTime = 500 * time.Millisecond

// Open opens a backend for a run that began earlier, and checks the user's
// settings for it. A solver that hangs cannot hold it much past the time limit.
func Open(ctx context.Context, h *host.Host, name string, opts core.Options, began time.Time) (*host.Backend, error) {
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, max(Remaining(opts.TimeLimit, began), leastOpenTime))
		defer cancel()
	}
	b, err := h.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	if err := b.CheckParams(ctx, opts.BackendParams); err != nil {
		return nil, errors.Join(fmt.Errorf("--backend-option: %w", err), b.Close())
	}
	return b, nil
}

// Solve is [core.SolveProblem] for a run that began earlier, by reading its network: the
// time limit and the result's times count from began. The result names its
// backend, which in a race is the one that won most often.
//
// A plugin that proves to lack its solver gives a [*host.MissingError].
func Solve(ctx context.Context, p *mesh.Problem, b *host.Backend, opts core.Options, began time.Time) (*core.Result, error) {
	return Run(ctx, core.SolveProblem, p, b, opts, began)
}

// Solver is [core.SolveProblem], or a function that calls [core.Place].
type Solver func(context.Context, *mesh.Problem, backend.Backend, core.Options) (*core.Result, error)

// Run is [Solve] with any solver.
func Run(ctx context.Context, solve Solver, p *mesh.Problem, b *host.Backend, opts core.Options, began time.Time) (*core.Result, error) {
	spent := time.Since(began)
	opts.TimeLimit = Remaining(opts.TimeLimit, began)
	res, err := solve(ctx, p, b, opts)
	if err != nil {
		return nil, err
	}
	if err := b.Missing(); err != nil {
		return nil, err
	}
	if warning := meshio.RoundingWarning(res); warning != "" {
		res.Warnings = append(res.Warnings, warning)
	}
	res.Backend = b.Name()
	if racers := slices.Sorted(maps.Keys(res.Wins)); len(racers) > 0 {
		res.Backend = slices.MaxFunc(racers, func(x, y string) int { return res.Wins[x] - res.Wins[y] })
	}
	res.Elapsed += spent
	for i := range res.History {
		res.History[i].Elapsed += spent
	}
	for i := range res.Iterations {
		res.Iterations[i].Elapsed += spent
	}
	return res, nil
}

// Remaining is what is left now of a limit that counts from began. No limit, 0,
// stays 0, and a limit that has passed does not become it.
func Remaining(limit time.Duration, began time.Time) time.Duration {
	if limit == 0 {
		return 0
	}
	return max(limit-time.Since(began), time.Nanosecond)
}
