package presolve_test

import (
	"context"
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/presolve"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// The reduced program must have the same verdict and optimum, and its optimal
// basis must restore to one that needs no pivot.
func TestLPReductionRestoresAnOptimalBasis(t *testing.T) {
	optima := 0
	for seed := range modeltest.Seeds(1500) {
		r := modeltest.Source(seed)
		size := 2 + int(seed%40)
		model := modeltest.Random(r, modeltest.Shape{Continuous: 1 + r.IntN(size), Rows: 1 + r.IntN(size)})
		reduction := presolve.RunLP(t.Context(), model)
		if reduction == nil {
			continue
		}
		direct, reduced, restored := simplex.New(model), simplex.New(reduction.Model), simplex.New(model)
		want, got := direct.Solve(t.Context(), simplex.NoLimits()), reduced.Solve(t.Context(), simplex.NoLimits())
		if got != want || want == simplex.Optimal && !modeltest.Close(reduced.Bound(), direct.Bound()) {
			t.Fatalf("seed %d: got status %d and %v, want %d and %v", seed, got, reduced.Bound(), want, direct.Bound())
		}
		restored.SetBasis(reduction.Basis(reduced))
		if got = restored.Solve(t.Context(), simplex.NoLimits()); got != want || want == simplex.Optimal && restored.Iterations() > 0 {
			t.Fatalf("seed %d: the restored basis gave status %d after %d pivots, want %d", seed, got, restored.Iterations(), want)
		}
		if want == simplex.Optimal {
			optima++
		}
	}
	if optima < 500 {
		t.Errorf("only %d reduced models had an optimum; too few for this test to mean much", optima)
	}
}

// chain is a path of equations x[k] = x[k+1], under one row of all its columns.
func chain(n int) *modelfmt.Model {
	m := &modelfmt.Model{Rows: []modelfmt.Row{{Lower: 1, Upper: math.Inf(1)}}}
	for v := range modelfmt.Var(n) {
		m.Columns = append(m.Columns, modelfmt.Column{Cost: 1, Upper: 1})
		if m.Rows[0].Terms = append(m.Rows[0].Terms, v.Times(1)); v > 0 {
			m.Rows = append(m.Rows, modelfmt.Row{Terms: []modelfmt.Term{v.Times(1), (v - 1).Times(-1)}})
		}
	}
	return m
}

func TestLPReductionLimitsItsWork(t *testing.T) {
	if r := presolve.RunLP(t.Context(), chain(50)); r == nil || len(r.Model.Rows) > 0 {
		t.Error("a short chain did not vanish")
	}
	if presolve.RunLP(t.Context(), chain(20_000)) != nil {
		t.Error("a long chain was reduced, with a pass over its long row for each link")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if presolve.RunLP(ctx, chain(50)) != nil {
		t.Error("a stopped presolve gave a model")
	}
}
