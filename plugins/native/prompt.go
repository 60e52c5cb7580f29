package native

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/rps/rps/plugins/backend"
)

const (
	// The solver looks at its context between passes over the matrix. From
	// largeModel non-zeros on, a pass may take too long to wait for.
	largeModel = 50_000
	// grace is how long a stopped solve may take to hand in its own result.
	grace = 40 * time.Millisecond
)

// promptly runs solve, and returns within grace of the end of ctx. If solve is
// still busy then, the result is made of the progress that it has reported, and
// the session's next call waits for it to wind down.
func (s *session) promptly(ctx context.Context, opts backend.Options, solve func(backend.Options) backend.Result) backend.Result {
	news := &bulletin{forward: opts.OnProgress, sense: s.sense, bound: math.Inf(-1)}
	opts.OnProgress, opts.Start = news.post, slices.Clone(opts.Start)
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
		point, bound := news.close()
		return s.unfinished(ctx, s.better(point, opts.Start), bound, "")
	}
}

// bulletin remembers the latest progress, and forwards it until it is closed.
type bulletin struct {
	mu      sync.Mutex
	forward func(backend.Progress)
	sense   float64
	point   []float64
	bound   float64
}

func (b *bulletin) post(p backend.Progress) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if p.Values != nil {
		b.point = slices.Clone(p.Values)
	}
	if p.HasBound {
		b.bound = b.sense * p.Bound
	}
	if b.forward != nil {
		b.forward(p)
	}
}

func (b *bulletin) close() (point []float64, bound float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.forward = nil
	return b.point, b.bound
}
