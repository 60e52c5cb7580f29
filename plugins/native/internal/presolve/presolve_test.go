package presolve_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/presolve"
)

// Every point of a reduced model must restore to a feasible point of the same
// value, and the best of them must be the original's optimum.
func TestReductionKeepsTheOptimum(t *testing.T) {
	before, after := 0, 0
	for seed := range modeltest.Seeds(300) {
		model := modeltest.Small(seed)
		want := modeltest.Optimum(t, model)
		reduction, feasible := presolve.Run(t.Context(), model)
		if !feasible {
			if !math.IsInf(want, 1) {
				t.Fatalf("seed %d: called infeasible, but the optimum is %v", seed, want)
			}
			continue
		}
		before, after = before+model.Nonzeros(), after+reduction.Model.Nonzeros()
		// A column found to be integer may be too wide to enumerate, and is whole anyway.
		reduced := reduction.Model.Clone()
		for k, j := range reduction.Columns {
			if c := &reduced.Columns[k]; !model.Columns[j].Integer && c.Upper-c.Lower > 3 {
				c.Integer = false
			}
		}
		if got := modeltest.Optimum(t, reduced); got > want && !modeltest.Close(got, want) {
			t.Fatalf("seed %d: the optimum rose from %v to %v", seed, want, got)
		}
		points, _ := modeltest.Points(t, reduced)
		for _, x := range slices.DeleteFunc(points, func(x []float64) bool { return reduction.Model.Check(x, 1e-7) != nil }) {
			restored := reduction.Restore(x)
			if err := model.Check(restored, modelfmt.Tolerance); err != nil {
				t.Fatalf("seed %d: a restored point is infeasible: %v", seed, err)
			}
			if got, want := model.Objective(restored), reduced.Objective(x); !modeltest.Close(got, want) {
				t.Fatalf("seed %d: a point of value %v restores to %v", seed, want, got)
			}
		}
	}
	if 4*after > 3*before {
		t.Errorf("%d of %d non-zeros are left; presolve does too little for this test to mean much", after, before)
	}
}

func TestReductions(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		build         func(b *modelfmt.Builder, x []modelfmt.Var)
		columns, rows int
	}{
		"edges merge into one clique": {func(b *modelfmt.Builder, x []modelfmt.Var) {
			for k := range x {
				b.AtMost("", 1, x[k].Times(1), x[(k+1)%3].Times(1))
			}
		}, 3, 1},
		"parallel rows merge": {func(b *modelfmt.Builder, x []modelfmt.Var) {
			b.AtMost("", 2, x[0].Times(1), x[1].Times(1), x[2].Times(1))
			b.AtMost("", -3, x[2].Times(-3), x[1].Times(-3), x[0].Times(-3))
		}, 3, 1},
		"a slack leaves its equation": {func(b *modelfmt.Builder, x []modelfmt.Var) {
			b.Equal("", 2.5, x[0].Times(1), x[1].Times(1), x[2].Times(1), b.Continuous("", 0, inf).Times(1))
		}, 3, 1},
		"probing rules out a value": {func(b *modelfmt.Builder, x []modelfmt.Var) {
			b.AtMost("", 0, x[0].Times(1), x[1].Times(-1))
			b.AtMost("", 0, x[0].Times(1), x[2].Times(-1))
			b.AtMost("", 1, x[1].Times(1), x[2].Times(1))
		}, 2, 1},
	} {
		t.Run(name, func(t *testing.T) {
			var b modelfmt.Builder
			x := []modelfmt.Var{b.Binary(""), b.Binary(""), b.Binary("")}
			for _, v := range x {
				b.SetCost(v, -1)
			}
			c.build(&b, x)
			model, err := b.Model()
			if err != nil {
				t.Fatal(err)
			}
			reduction, _ := presolve.Run(t.Context(), model)
			if got := reduction.Model; len(got.Columns) != c.columns || len(got.Rows) != c.rows {
				t.Errorf("got %+v, want %d columns and %d rows", got, c.columns, c.rows)
			}
		})
	}
}

func TestStoppedReductionIsValid(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	model := modeltest.Small(1)
	reduction, feasible := presolve.Run(ctx, model)
	if !feasible || !modeltest.Close(modeltest.Optimum(t, reduction.Model), modeltest.Optimum(t, model)) {
		t.Error("a stopped presolve changed the optimum")
	}
}
