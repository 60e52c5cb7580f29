package backend_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

type solveFunc func(context.Context, backend.Options) (backend.Result, error)

func (f solveFunc) Solve(ctx context.Context, _ *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	return f(ctx, opts)
}

// line minimises 100 + x over the whole numbers from 2 to 9.
func line() *modelfmt.Model {
	return &modelfmt.Model{Offset: 100, Columns: []modelfmt.Column{{Cost: 1, Lower: 2, Upper: 9, Integer: true}}}
}

func run(ctx context.Context, model *modelfmt.Model, opts backend.Options, solver solveFunc) (backend.Result, error) {
	s, err := backend.New(backend.Info{}, solver).Load(ctx, model)
	if err != nil {
		return backend.Result{}, err
	}
	defer s.Close()
	return s.Solve(ctx, opts)
}

func TestNewCompletesResults(t *testing.T) {
	type result = backend.Result
	x := func(v float64) []float64 { return []float64{v} }
	for name, c := range map[string]struct {
		start     []float64
		reports   []backend.Progress
		waits     bool
		res, want result
		err       error
	}{
		"optimum": {
			res:  result{Status: backend.Optimal, Values: x(2)},
			want: result{Status: backend.Optimal, Values: x(2), Objective: 102, Bound: 102, HasBound: true},
		},
		"start kept": {
			start: x(5), waits: true, err: fmt.Errorf("searching: %w", context.DeadlineExceeded),
			want: result{Status: backend.Feasible, Limit: backend.TimeLimit, Values: x(5), Objective: 105},
		},
		"infeasible start dropped": {start: x(1), waits: true, want: result{Status: backend.Unknown, Limit: backend.TimeLimit}},
		"best reports kept": {
			reports: []backend.Progress{{Values: x(4), Bound: 101, HasBound: true}, {Values: x(1)}, {Values: x(6), Bound: 99, HasBound: true}},
			waits:   true, res: result{Values: x(7), Limit: backend.Interrupt},
			want: result{Status: backend.Feasible, Limit: backend.TimeLimit, Values: x(4), Objective: 104, Bound: 101, HasBound: true},
		},
		"own limit": {
			res:  result{Values: x(3), Limit: backend.OtherLimit, Reason: "nodes"},
			want: result{Status: backend.Feasible, Limit: backend.OtherLimit, Reason: "nodes", Values: x(3), Objective: 103},
		},
		"gave up":                    {want: result{Status: backend.Unknown, Reason: "the solver ended without a proof and gave no reason"}},
		"wrong verdict is not fixed": {start: x(5), res: result{Status: backend.Infeasible}, want: result{Status: backend.Infeasible}},
		"stopped optimum gets no bound": {
			res:  result{Status: backend.Optimal, Limit: backend.TimeLimit, Values: x(3)},
			want: result{Status: backend.Optimal, Limit: backend.TimeLimit, Values: x(3), Objective: 103},
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				got, err := run(t.Context(), line(), backend.Options{Start: c.start, TimeLimit: time.Hour},
					func(ctx context.Context, opts backend.Options) (result, error) {
						for _, p := range c.reports {
							opts.OnProgress(p)
						}
						if c.waits {
							<-ctx.Done()
						}
						return c.res, c.err
					})
				if diff := cmp.Diff(c.want, got); err != nil || diff != "" {
					t.Errorf("error %v; (-want +got)\n%s", err, diff)
				}
			})
		})
	}
}

func TestNewPassesOnDeadlineAndCancellation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		res, err := run(ctx, line(), backend.Options{TimeLimit: time.Hour}, func(ctx context.Context, opts backend.Options) (backend.Result, error) {
			if opts.TimeLimit != time.Minute {
				t.Errorf("the solver's limit is %v, want the context's minute", opts.TimeLimit)
			}
			cancel()
			return backend.Result{}, ctx.Err()
		})
		if err != nil || res.Limit != backend.Interrupt {
			t.Errorf("got %+v, %v; want an interrupt", res, err)
		}
	})
}

func TestNewCopiesReportsAndDropsLateOnes(t *testing.T) {
	var got []backend.Progress
	var report func(backend.Progress)
	opts := backend.Options{OnProgress: func(p backend.Progress) { got = append(got, p) }}
	_, err := run(t.Context(), line(), opts, func(_ context.Context, opts backend.Options) (backend.Result, error) {
		report = opts.OnProgress
		x := []float64{4}
		report(backend.Progress{Values: x})
		x[0] = 2
		return backend.Result{Status: backend.Optimal, Values: x}, nil
	})
	report(backend.Progress{HasBound: true})
	if diff := cmp.Diff([]backend.Progress{{Values: []float64{4}, Objective: 104}}, got); err != nil || diff != "" {
		t.Errorf("error %v; (-want +got)\n%s", err, diff)
	}
}

func TestNewReportsFailures(t *testing.T) {
	for want, solver := range map[string]solveFunc{
		"panic: oops": func(context.Context, backend.Options) (backend.Result, error) { panic("oops") },
		"0 values for 1 columns": func(context.Context, backend.Options) (backend.Result, error) {
			return backend.Result{Status: backend.Optimal}, nil
		},
		// The error is of some other context, since the solve's has not ended.
		"canceled": func(context.Context, backend.Options) (backend.Result, error) {
			return backend.Result{}, context.Canceled
		},
	} {
		if _, err := run(t.Context(), line(), backend.Options{}, solver); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNewSettlesDegenerateModels(t *testing.T) {
	for name, c := range map[string]struct {
		model modelfmt.Model
		want  backend.Status
	}{
		"empty":          {modelfmt.Model{Offset: 3, Rows: []modelfmt.Row{{Upper: 1}}}, backend.Optimal},
		"excludes zero":  {modelfmt.Model{Rows: []modelfmt.Row{{Lower: 1, Upper: 2}}}, backend.Infeasible},
		"crossed column": {modelfmt.Model{Columns: []modelfmt.Column{{Lower: 1}}}, backend.Infeasible},
		"crossed row":    {modelfmt.Model{Columns: line().Columns, Rows: []modelfmt.Row{{Lower: 1}}}, backend.Infeasible},
	} {
		res, err := run(t.Context(), &c.model, backend.Options{}, nil)
		if err != nil || res.Status != c.want || res.Objective != c.model.Offset {
			t.Errorf("%s: got %+v, %v; want %s", name, res, err, c.want)
		}
	}
}

type unlicensed struct{ solveFunc }

func (unlicensed) Health(context.Context) (string, error) { return "2.1", errors.New("no licence") }

func TestNewAsksForHealthAndKeepsIntegersFromAnLPSolver(t *testing.T) {
	b := backend.New(backend.Info{Install: "buy one", Capabilities: backend.Capabilities{Continuous: true}}, unlicensed{})
	info, err := b.Describe(t.Context())
	if err != nil || info.Version != "2.1" || info.Unavailable != "no licence" || info.Install != "buy one" {
		t.Errorf("got %+v, %v", info, err)
	}
	s, err := b.Load(t.Context(), line())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := s.Solve(t.Context(), backend.Options{}); err == nil || !strings.Contains(err.Error(), "only LPs") {
		t.Errorf("got %v, want a refusal", err)
	}
}
