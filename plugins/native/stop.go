package native

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/incumbent"
)

const (
	// The solver looks at its context between passes over the matrix. From
	// largeModel non-zeros on, a pass may take too long to wait for.
	largeModel = 50_000
	// grace is how long a stopped solve may take to hand in its own result.
	grace = 40 * time.Millisecond
)

// solveWithinGrace runs solve, and returns within grace of the end of ctx. If
// solve is still busy then, the result is made of the progress that it has
// reported, and the session's next call waits for it to wind down.
func (s *session) solveWithinGrace(ctx context.Context, opts backend.Options, solve func(backend.Options) backend.Result) backend.Result {
	feed, _ := incumbent.NewFeed(s.model, opts.Start)
	forward := opts.OnProgress
	opts.Start = slices.Clone(opts.Start)
	opts.OnProgress = func(p backend.Progress) {
		feed.Post(p.Values, s.sense*p.Bound, p.HasBound, func() {
			if forward != nil {
				forward(p)
			}
		})
	}
	done := make(chan backend.Result, 1)
	s.running.Go(func() { done <- solve(opts) })
	select {
	case result := <-done:
		return result
	case <-ctx.Done():
	}
	select {
	case result := <-done:
		return result
	case <-time.After(grace):
		known := feed.Close()
		if !known.HasBound {
			known.Bound = math.Inf(-1)
		}
		return s.unfinished(ctx, known.Values, known.Bound, "")
	}
}
