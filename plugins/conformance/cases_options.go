package conformance

import (
	"context"
	"slices"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

const (
	// shortRun is how long a backend is left on a model that it cannot finish.
	shortRun = 200 * time.Millisecond
	// incumbentWait is how long to wait for a point after the first bound.
	incumbentWait = time.Second
)

// startCases but the last apply to every backend: one that ignores starts passes.
func startCases() []Case {
	from := func(name string, m *modelfmt.Model, optimum float64, start ...float64) []Case {
		return solvesWith(name, needsOf(m), m, backend.Options{Start: start}, optimal(optimum))
	}
	hard, solution := marketSplit()
	return slices.Concat(
		from("start/optimal", knapsack(1), knapsackOptimum, 0, 1, 1, 0, 1, 0),
		from("start/improved-on", knapsack(1), knapsackOptimum, 1, 1, 0, 0, 0, 0),
		from("start/improved-on-below-zero", plus(-100, knapsack(1)), knapsackOptimum-100, 0, 0, 0, 0, 0, 1),
		from("start/breaks-a-row", knapsack(1), knapsackOptimum, 1, 1, 1, 1, 1, 1),
		from("start/breaks-a-bound", knapsack(1), knapsackOptimum, 0, 2, 0, 0, 1, 0),
		from("start/fractional", knapsack(1), knapsackOptimum, 1, 1, 0.2, 0, 0, 0),
		from("start/on-an-lp", baseModel(), baseOptimum, 1, 8),
		solvesWith("start/is-used", backend.Capabilities{Integer: true, Start: true},
			hard, backend.Options{Start: solution}, optimal(0)),
	)
}

func optionCases() []Case {
	best := optimal(knapsackOptimum)
	return slices.Concat(
		solvesWith("options/two-threads", backend.Capabilities{Integer: true, Threads: true},
			knapsack(1), backend.Options{Threads: 2}, best),
		solvesWith("options/seed-beyond-32-bits", backend.Capabilities{Integer: true},
			knapsack(1), backend.Options{Seed: -1 << 40}, best),
		[]Case{{Name: "options/seed-repeats", needs: backend.Capabilities{Integer: true, Seed: true}, run: seedRepeats}},
	)
}

// seedRepeats solves a model with hundreds of optimal points, twice.
func seedRepeats(ctx context.Context, t *trial) error {
	m := maximise(slices.Repeat(columns{whole(1, 0, 1)}, 12), row(-inf, 11, slices.Repeat([]float64{2}, 12)...))
	opts := backend.Options{Threads: 1, Seed: 7}
	first, err := t.solve(ctx, m, opts, optimal(5))
	if err != nil {
		return err
	}
	second, err := t.solve(ctx, m, opts, optimal(5))
	if err != nil || slices.Equal(first.Values, second.Values) {
		return err
	}
	return t.sessions[1].failure("one seed on one thread gave two points", showResult(first), showResult(second))
}

func limitCases() []Case {
	integer := backend.Capabilities{Integer: true}
	hard, _ := marketSplit()
	timedOut := optimal(0).orStoppedBy(backend.TimeLimit)
	return slices.Concat(
		solvesWith("limit/not-reached", integer, knapsack(1), backend.Options{TimeLimit: time.Hour}, optimal(knapsackOptimum)),
		solvesWith("limit/time", integer, hard, backend.Options{TimeLimit: shortRun, Threads: 1}, timedOut),
		solvesWith("limit/one-microsecond", integer, hard, backend.Options{TimeLimit: time.Microsecond, Threads: 1}, timedOut),
		[]Case{
			{Name: "limit/deadline", needs: integer, run: deadline},
			{Name: "stop/before-the-solve", needs: integer, run: stopAfter(0)},
			{Name: "stop/during-the-solve", needs: integer, run: stopAfter(shortRun)},
			{Name: "stop/keeps-the-incumbent", needs: backend.Capabilities{Integer: true, Progress: true}, run: stopOnProgress},
			{Name: "stop/session-lives-on", needs: integer, run: solveAfterStop},
		},
	)
}

// solveHard solves [marketSplit] until stop ends, which must be reported as limit.
func (t *trial) solveHard(ctx, stop context.Context, limit backend.Limit, onProgress func(backend.Progress)) error {
	m, _ := marketSplit()
	s, err := t.load(ctx, m)
	if err != nil {
		return err
	}
	_, err = s.solveUntil(ctx, stop, backend.Options{Threads: 1, OnProgress: onProgress}, optimal(0).orStoppedBy(limit))
	return err
}

func deadline(ctx context.Context, t *trial) error {
	stop, cancel := context.WithTimeout(ctx, shortRun)
	defer cancel()
	return t.solveHard(ctx, stop, backend.TimeLimit, nil)
}

func stopAfter(delay time.Duration) func(context.Context, *trial) error {
	return func(ctx context.Context, t *trial) error {
		stop, cancel := context.WithCancel(ctx)
		defer cancel()
		if delay == 0 {
			cancel()
		}
		defer time.AfterFunc(delay, cancel).Stop()
		return t.solveHard(ctx, stop, backend.Interrupt, nil)
	}
}

// stopOnProgress stops at the first point reported. A backend that claims
// progress and reports none is never stopped, and so fails.
func stopOnProgress(ctx context.Context, t *trial) error {
	stop, cancel := context.WithCancel(ctx)
	defer cancel()
	return t.solveHard(ctx, stop, backend.Interrupt, func(p backend.Progress) {
		if p.Values != nil {
			cancel()
		} else {
			time.AfterFunc(incumbentWait, cancel)
		}
	})
}

// solveAfterStop makes the stopped model easy, by fixing it at its solution.
func solveAfterStop(ctx context.Context, t *trial) error {
	if err := stopAfter(shortRun)(ctx, t); err != nil {
		return err
	}
	_, solution := marketSplit()
	var fix modelfmt.Change
	for j, value := range solution {
		fix.ColumnBounds = append(fix.ColumnBounds, modelfmt.Bounds{Index: j, Lower: value, Upper: value})
	}
	return t.sessions[0].take(ctx, step{fix, optimal(0)})
}
