package native

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native/internal/modeltest"
)

func solve(t *testing.T, s *session) backend.Result {
	t.Helper()
	result, err := s.Solve(t.Context(), backend.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func update(t *testing.T, s *session, change modelfmt.Change) {
	t.Helper()
	if err := s.Update(t.Context(), change); err != nil {
		t.Fatal(err)
	}
}

func randomChange(seed uint64, m *modelfmt.Model) modelfmt.Change {
	r := modeltest.Source(seed)
	j, i := r.IntN(len(m.Columns)), r.IntN(len(m.Rows))
	switch r.IntN(5) {
	case 0:
		return modelfmt.Change{Costs: []modelfmt.Term{modelfmt.Var(j).Times(float64(r.IntN(9) - 4))}}
	case 1:
		return modelfmt.Change{ColumnBounds: []modelfmt.Bounds{{Index: j, Lower: -float64(r.IntN(4)), Upper: float64(r.IntN(5))}}}
	case 2:
		return modelfmt.Change{RowBounds: []modelfmt.Bounds{{Index: i, Lower: math.Inf(-1), Upper: float64(r.IntN(20))}}}
	case 3:
		row := modeltest.RandomRow(r, make([]float64, len(m.Columns)))
		row.Lower, row.Upper = row.Lower-10, row.Upper+10
		return modelfmt.Change{Rows: []modelfmt.Row{row}}
	default:
		column := modelfmt.Column{Cost: float64(r.IntN(9) - 4), Upper: 3, Integer: r.IntN(4) == 0}
		return modelfmt.Change{Columns: []modelfmt.NewColumn{{Column: column, Entries: []modelfmt.Entry{{Row: i, Coef: 2}}}}}
	}
}

// A session that has been through any edits must answer as a new one does.
func TestUpdatesMatchFreshLoads(t *testing.T) {
	for seed := range modeltest.Seeds(60) {
		model := modeltest.Random(modeltest.Source(seed), modeltest.Shape{Integers: 6 * int(seed%2), Continuous: 8, Rows: 6})
		model.Maximize = seed%3 == 0
		s := newSession(model)
		for step := range uint64(12) {
			got, want := solve(t, s), solve(t, newSession(model))
			if got.Status != want.Status || got.Status == backend.Unknown || !modeltest.Close(got.Objective, want.Objective) {
				t.Fatalf("seed %d, step %d: got %+v, want %+v", seed, step, got, want)
			}
			change := randomChange(100*seed+step, model)
			update(t, s, change)
			if err := model.Apply(change); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestUpdatesKeepTheBasis(t *testing.T) {
	model := modeltest.Congestion(modeltest.Source(1), 16, 60)
	s := newSession(model)
	x := solve(t, s).Values
	cold, j := s.lp.Iterations(), len(x)-1
	for x[j] < 0.5 {
		j--
	}
	used := modelfmt.Var(j)
	for name, change := range map[string]modelfmt.Change{
		"cost":   {Costs: []modelfmt.Term{used.Times(0.1)}},
		"bound":  {ColumnBounds: []modelfmt.Bounds{{Index: j}}},
		"row":    {Rows: []modelfmt.Row{{Lower: math.Inf(-1), Upper: 0.25, Terms: []modelfmt.Term{used.Times(1)}}}},
		"column": {Columns: []modelfmt.NewColumn{{Column: modelfmt.Column{Upper: 1}, Entries: []modelfmt.Entry{{Row: 0, Coef: 1}}}}},
	} {
		s := newSession(model)
		solve(t, s)
		update(t, s, change)
		before := 0
		if s.lp != nil {
			before = s.lp.Iterations()
		}
		if result := solve(t, s); result.Status != backend.Optimal || 3*(s.lp.Iterations()-before) > cold {
			t.Errorf("%s: %s in %d pivots, against %d from scratch", name, result.Status, s.lp.Iterations()-before, cold)
		}
	}
}

func TestStopDoesNotWaitForABusySolver(t *testing.T) {
	s := newSession(&modelfmt.Model{Maximize: true, Columns: []modelfmt.Column{{Cost: 2, Upper: 9, Integer: true}}})
	ctx, cancel := context.WithCancel(t.Context())
	release, reports := make(chan struct{}), 0
	opts := backend.Options{OnProgress: func(backend.Progress) { reports++ }}
	result := s.solveWithinGrace(ctx, opts, func(opts backend.Options) backend.Result {
		s.relay(opts.OnProgress)([]float64{3}, -20)
		cancel()
		<-release
		s.relay(opts.OnProgress)([]float64{4}, -18)
		return backend.Result{}
	})
	close(release)
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	if result.Status != backend.Feasible || result.Limit != backend.Interrupt || result.Objective != -6 || result.Bound != -20 || reports != 1 {
		t.Errorf("got %+v after %d reports", result, reports)
	}
}

func TestParams(t *testing.T) {
	s := newSession(modeltest.Knapsacks(modeltest.Source(1), 60, 10))
	result, err := s.Solve(t.Context(), backend.Options{Params: map[string]string{"node_limit": "1", "cuts": "off", "presolve": "on"}})
	if err != nil || result.Status != backend.Feasible || result.Limit != backend.OtherLimit || !strings.Contains(result.Reason, "node limit") {
		t.Errorf("got %+v, %v; want a point at the node limit", result, err)
	}
	for key, value := range map[string]string{"node_limit": "0", "cuts": "maybe", "speed": "high"} {
		if _, err := s.Solve(t.Context(), backend.Options{Params: map[string]string{key: value}}); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s=%s gave the error %v", key, value, err)
		}
	}
}

func TestClosedSessionRefusesWork(t *testing.T) {
	s := newSession(&modelfmt.Model{})
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Solve(t.Context(), backend.Options{}); err == nil || s.Update(t.Context(), modelfmt.Change{}) == nil {
		t.Error("a closed session gave no error")
	}
}
