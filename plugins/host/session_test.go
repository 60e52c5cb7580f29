//go:build unix

package host_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"golang.org/x/sync/errgroup"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

// testUpdates solves the knapsack through every kind of change.
func testUpdates(t *testing.T, b backend.Backend) {
	t.Helper()
	s := load(t, b, knapsack())
	wantResult(t, solve(t, s, backend.Options{}), backend.Optimal, backend.NoLimit, bestValue)
	gem := modelfmt.NewColumn{Column: modelfmt.Column{Cost: -20, Upper: 1, Integer: true}, Entries: []modelfmt.Entry{{Row: 0, Coef: 2}}}
	for _, step := range []struct {
		changes []modelfmt.Change
		want    float64
	}{
		{[]modelfmt.Change{{Costs: []modelfmt.Term{{Var: 0, Coef: -9}}}}, -9},
		{[]modelfmt.Change{{RowBounds: []modelfmt.Bounds{{Index: 0, Upper: 6}}}}, -12},
		{[]modelfmt.Change{{Columns: []modelfmt.NewColumn{gem}}}, -29},
		{[]modelfmt.Change{
			{Rows: []modelfmt.Row{{Upper: 1, Terms: []modelfmt.Term{{Var: 0, Coef: 1}, {Var: 3, Coef: 1}}}}},
			{ColumnBounds: []modelfmt.Bounds{{Index: 1}}},
		}, -23},
	} {
		for _, change := range step.changes {
			must(t, s.Update(t.Context(), change))
			clear(change.Costs) // the caller may reuse these
		}
		wantResult(t, solve(t, s, backend.Options{}), backend.Optimal, backend.NoLimit, step.want)
	}
	wantError(t, s.Update(t.Context(), modelfmt.Change{Costs: []modelfmt.Term{{Var: 9}}}), "column 9")
	wantResult(t, solve(t, s, backend.Options{}), backend.Optimal, backend.NoLimit, -23)
}

func TestUpdates(t *testing.T) { testUpdates(t, open(t, "native")) }

func TestSessionsRunTogether(t *testing.T) {
	b := open(t, "secretive")
	const sessions = 4
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	solving := make(chan struct{}, sessions)
	var all errgroup.Group
	for range sessions {
		all.Go(func() error {
			s, err := b.Load(ctx, knapsack())
			if err != nil {
				return err
			}
			res, err := s.Solve(ctx, backend.Options{OnProgress: func(backend.Progress) { solving <- struct{}{} }})
			wantResult(t, res, backend.Feasible, backend.Interrupt, bestValue)
			return errors.Join(err, s.Close())
		})
	}
	eventually(t, "all are solving at once", func() bool { return len(solving) == sessions })
	cancel()
	must(t, all.Wait())
}

func TestStopKeepsIncumbentAndSession(t *testing.T) {
	s := load(t, open(t, "secretive"), knapsack())
	for range 2 {
		res, err := solveUntilProgress(t, s, backend.Options{})
		must(t, err)
		wantResult(t, res, backend.Feasible, backend.Interrupt, bestValue)
		if !res.HasBound || res.Bound != -9 {
			t.Errorf("got %+v, want the reported bound, -9", res)
		}
	}
}

func TestLimitsAreNamed(t *testing.T) {
	s := load(t, open(t, "waits"), knapsack())
	wantResult(t, solve(t, s, backend.Options{TimeLimit: 10 * time.Millisecond, Start: best}), backend.Feasible, backend.TimeLimit, bestValue)

	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	for range 2 { // the second time it has ended already
		res, err := s.Solve(ctx, backend.Options{Start: overflows, Params: map[string]string{"quiet": "yes"}})
		must(t, err)
		wantResult(t, res, backend.Unknown, backend.TimeLimit, 0)
	}
}

func TestOptionsReachThePlugin(t *testing.T) {
	s := load(t, open(t, "echo"), knapsack())
	kept, err := filepath.Abs("kept")
	must(t, err)
	for range 2 { // a failed solve leaves the session open
		_, err = s.Solve(t.Context(), backend.Options{Threads: 3, Seed: -4, Params: map[string]string{"cuts": "off"}, KeepDir: "kept"})
		wantError(t, err, "backend echo: threads 3, seed -4, params map[cuts:off], keep "+kept)
	}
}

func TestFailingPluginsLeaveTheirIncumbent(t *testing.T) {
	for name, want := range map[string]string{
		"exits":  "it crashed (exit status 3)",
		"killed": "it crashed (signal: killed)",
		"dies":   `it crashed (exit status 2), saying "panic: index out of range"`,
		"panics": "panic: nil map",
		"errs":   "out of memory",
	} {
		t.Run(name, func(t *testing.T) {
			b := open(t, name)
			for range 2 { // the second load launches it afresh if need be
				res, err := solveUntilProgress(t, load(t, b, knapsack()), backend.Options{})
				wantError(t, err, "backend "+name, want)
				if !slices.Equal(res.Values, poor) || res.HasBound {
					t.Errorf("got %+v, want the incumbent and no bound", res)
				}
			}
		})
	}
}

func TestNonsenseIsAnError(t *testing.T) {
	for name, want := range map[string]string{
		"bad-status":  "status 99",
		"loads-twice": "as if it were a load",
		"hangs-up":    "without an answer",
		"too-eager":   "before it was asked",
		"no-service":  "does not serve rps.backend.v1.Backend",
	} {
		t.Run(name, func(t *testing.T) {
			s, err := open(t, name).Load(t.Context(), knapsack())
			if err == nil {
				_, err = s.Solve(t.Context(), backend.Options{})
			}
			wantError(t, err, "backend "+name, want)
		})
	}
}

func TestResponsesOfLaterVersionsAreSkipped(t *testing.T) {
	wantResult(t, solve(t, load(t, open(t, "newer"), knapsack()), backend.Options{}), backend.Optimal, backend.NoLimit, bestValue)
}

func impatient(c *host.Config) { c.StopGrace = 20 * time.Millisecond }

func TestHungSolveIsAbandoned(t *testing.T) {
	var log logBuffer
	s := load(t, open(t, "hangs-on-request", impatient, log.at(hclog.Warn)), knapsack())
	res, err := solveUntilProgress(t, s, backend.Options{Params: map[string]string{"hang": "yes"}})
	must(t, err)
	wantResult(t, res, backend.Feasible, backend.Interrupt, poorValue)
	if !strings.Contains(res.Reason, "did not stop") || !strings.Contains(log.String(), "did not stop") {
		t.Errorf("the reason %q or the log %q does not mention the hang", res.Reason, log.String())
	}

	// The session goes on in a new process, with its changes.
	must(t, s.Update(t.Context(), modelfmt.Change{Costs: []modelfmt.Term{{Var: 1, Coef: -14}}}))
	wantResult(t, solve(t, s, backend.Options{}), backend.Optimal, backend.NoLimit, -17)
}

func TestLoadThatIsNeverReadEndsWithItsContext(t *testing.T) {
	b := open(t, "mute")
	_, err := b.Describe(t.Context())
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := b.Load(ctx, wide(50_000)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestLiesAreRejectedUnlessRaw(t *testing.T) {
	for name, claim := range map[string]backend.Status{"overfills": backend.Optimal, "denies": backend.Infeasible, "boasts": backend.Optimal} {
		t.Run(name, func(t *testing.T) {
			res := solve(t, load(t, open(t, name), knapsack()), backend.Options{Start: best})
			wantResult(t, res, backend.Feasible, backend.OtherLimit, bestValue)
			if res.HasBound || !strings.Contains(res.Reason, "rejected") {
				t.Errorf("got %+v, want no bound, and a reason", res)
			}

			raw, err := host.New(config(t, name)).OpenRaw(t.Context(), name)
			must(t, err)
			defer raw.Close()
			if res := solve(t, load(t, raw, knapsack()), backend.Options{Start: best}); res.Status != claim {
				t.Errorf("the raw status is %q, want %q", res.Status, claim)
			}
		})
	}
}

func TestHangIsAnErrorWhenRaw(t *testing.T) {
	c := config(t, "hangs")
	impatient(&c)
	raw, err := host.New(c).OpenRaw(t.Context(), "hangs")
	must(t, err)
	defer raw.Close()
	_, err = solveUntilProgress(t, load(t, raw, knapsack()), backend.Options{})
	wantError(t, err, "did not stop")
}

// wide returns an LP of one row, whose optimum, 1, is at the last column.
func wide(columns int) *modelfmt.Model {
	m := &modelfmt.Model{Rows: []modelfmt.Row{{Lower: 1, Upper: math.Inf(1)}}}
	for j := range columns {
		m.Columns = append(m.Columns, modelfmt.Column{Cost: float64(columns - j), Upper: 1})
		m.Rows[0].Terms = append(m.Rows[0].Terms, modelfmt.Var(j).Times(1))
	}
	return m
}

func TestOneRowAndOnePointAboveFourMiB(t *testing.T) {
	const columns = 550_000
	start := make([]float64, columns)
	start[columns-1] = 1
	res := solve(t, load(t, open(t, "idle"), wide(columns)), backend.Options{Start: start})
	wantResult(t, res, backend.Optimal, backend.NoLimit, 1)
}

func TestDualsArrive(t *testing.T) {
	model := wide(3)
	model.Rows[0].Lower = 1.5
	if res := solve(t, load(t, open(t, "native"), model), backend.Options{}); !slices.Equal(res.Duals, []float64{2}) {
		t.Errorf("got %+v, want the dual 2", res)
	}
}

func TestClosedThingsRefuseWork(t *testing.T) {
	for _, spec := range []string{"native", "native,twin"} {
		b := open(t, spec)
		s := load(t, b, knapsack())
		must(t, s.Close())
		_, err := s.Solve(t.Context(), backend.Options{})
		wantError(t, err, "closed")

		s = load(t, b, knapsack())
		must(t, b.Close())
		_, err = s.Solve(t.Context(), backend.Options{})
		wantError(t, err, "closed")
	}
}
