package native

import (
	"context"
	"math"
	"slices"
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
		s.forwardProgress(opts.OnProgress)([]float64{3}, -20)
		cancel()
		<-release
		s.forwardProgress(opts.OnProgress)([]float64{4}, -18)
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

// withCopies is a congestion LP in which presolve removes many rows: each flow is
// tied to a copy of itself by an equation.
func withCopies() *modelfmt.Model {
	m := modeltest.Congestion(modeltest.Source(1), 10, 20)
	for v := range modelfmt.Var(len(m.Columns)) {
		m.Rows = append(m.Rows, modelfmt.Row{Terms: []modelfmt.Term{v.Times(1), modelfmt.Var(len(m.Columns)).Times(-2)}})
		m.Columns = append(m.Columns, modelfmt.Column{Cost: 0.01, Upper: 200})
	}
	return m
}

func TestPresolvedLPKeepsItsDualsAndBasis(t *testing.T) {
	model := withCopies()
	plain, presolved := newSession(model), newSession(model)
	want, err := plain.Solve(t.Context(), backend.Options{Params: map[string]string{"presolve": "off"}})
	if err != nil {
		t.Fatal(err)
	}
	got := solve(t, presolved)
	if !modeltest.Close(got.Objective, want.Objective) || presolved.lp.Iterations() > 0 || plain.lp.Iterations() == 0 {
		t.Fatalf("got %v after %d pivots on the whole model; without presolve, %v after %d",
			got.Objective, presolved.lp.Iterations(), want.Objective, plain.lp.Iterations())
	}
	if bound := modeltest.DualBound(model, got.Values, got.Duals); !modeltest.Close(bound, got.Objective) {
		t.Errorf("the duals prove %v, not %v", bound, got.Objective)
	}
	// The bound is on a column that presolve may have removed.
	j := slices.IndexFunc(got.Values[1:], func(x float64) bool { return x > 0.5 }) + 1
	change := modelfmt.Change{ColumnBounds: []modelfmt.Bounds{{Index: j}}}
	cold := plain.lp.Iterations()
	update(t, plain, change)
	update(t, presolved, change)
	if got, want = solve(t, presolved), solve(t, plain); !modeltest.Close(got.Objective, want.Objective) || 3*presolved.lp.Iterations() > cold {
		t.Errorf("got %v in %d pivots, want %v in far fewer than %d", got.Objective, presolved.lp.Iterations(), want.Objective, cold)
	}
}

func TestStoppedPresolvedLPHasABoundAndGoesOn(t *testing.T) {
	want, bounded := solve(t, newSession(withCopies())).Objective, 0
	for left := 0; left < 300; left += 10 {
		s := newSession(withCopies())
		result, err := s.Solve(&modeltest.Countdown{Context: t.Context(), Left: left}, backend.Options{})
		if err != nil || result.HasBound && result.Bound > want+1e-9 {
			t.Fatalf("stopped at %d: got the bound %v, %v; the optimum is %v", left, result.Bound, err, want)
		}
		if result.Status != backend.Optimal && result.HasBound {
			bounded++
		}
		if got := solve(t, s).Objective; !modeltest.Close(got, want) {
			t.Fatalf("stopped at %d: the next solve gave %v, want %v", left, got, want)
		}
	}
	if bounded == 0 {
		t.Error("no stopped solve had a bound")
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
