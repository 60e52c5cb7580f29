package native

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native/internal/search"
)

func (s *session) solveMILP(ctx context.Context, opts backend.Options, settings search.Settings) backend.Result {
	threads := runtime.GOMAXPROCS(0)
	if opts.Threads > 0 {
		threads = min(threads, opts.Threads)
	}
	found := search.Solve(ctx, s.model, search.Options{
		Settings:   settings,
		Threads:    threads,
		Seed:       uint64(opts.Seed),
		Starts:     [][]float64{opts.Start, s.previous},
		Basis:      s.basis,
		OnProgress: s.forwardProgress(opts.OnProgress),
	})
	s.previous = slices.Clone(found.Point)
	if found.Basis != nil {
		s.basis = found.Basis
	}
	switch found.Status {
	case search.Optimal:
		objective := s.model.Objective(found.Point)
		return backend.Result{Status: backend.Optimal, Values: found.Point, Objective: objective, Bound: objective, HasBound: true}
	case search.Infeasible:
		return backend.Result{Status: backend.Infeasible}
	case search.Unbounded:
		return backend.Result{Status: backend.Unbounded}
	default:
		return s.unfinished(ctx, found.Point, found.Bound, found.Reason)
	}
}

// forwardProgress passes the search's progress on in the caller's terms.
func (s *session) forwardProgress(onProgress func(backend.Progress)) func(point []float64, bound float64) {
	if onProgress == nil {
		return nil
	}
	return func(point []float64, bound float64) {
		var progress backend.Progress
		if point != nil {
			progress.Values, progress.Objective = slices.Clone(point), s.toCaller(s.model.Objective(point))
		}
		if !math.IsInf(bound, 0) {
			progress.Bound, progress.HasBound = s.toCaller(bound), true
		}
		onProgress(progress)
	}
}
