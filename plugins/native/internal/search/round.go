package search

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// locks counts the rows that moving a column down, or up, may break.
type locks struct{ down, up int }

func countLocks(model *modelfmt.Model) []locks {
	counts := make([]locks, len(model.Columns))
	for _, row := range model.Rows {
		for _, t := range row.Terms {
			falling, rising := &counts[t.Var].down, &counts[t.Var].up
			if t.Coef < 0 {
				falling, rising = rising, falling
			}
			if !math.IsInf(row.Lower, -1) {
				*falling++
			}
			if !math.IsInf(row.Upper, 1) {
				*rising++
			}
		}
	}
	return counts
}

// roundByLocks offers the relaxation's point if every fractional column can be
// rounded in a way that no row minds.
func (w *worker) roundByLocks() {
	for _, j := range w.fractional {
		if w.locks[j].down > 0 && w.locks[j].up > 0 {
			return
		}
	}
	w.scratch = append(w.scratch[:0], w.x...)
	for _, j := range w.fractional {
		if w.locks[j].down == 0 {
			w.scratch[j] = math.Floor(w.x[j])
		} else {
			w.scratch[j] = math.Ceil(w.x[j])
		}
	}
	if w.model.Objective(w.scratch) <= w.cutoff() {
		w.offer(w.scratch)
	}
}

// complete keeps a point's integer columns, and solves for the others in the
// caller's own model, where no reduction or cut can add to the error. It returns
// nil if it finds no optimum in the given pivots, or any number if that is 0.
func complete(ctx context.Context, model *modelfmt.Model, x []float64, iterations int) []float64 {
	lp := simplex.New(model)
	for j, c := range model.Columns {
		if c.Integer {
			lp.SetBounds(j, x[j], x[j])
		}
	}
	if lp.Solve(ctx, simplex.Limits{Cutoff: math.Inf(1), Iterations: iterations}) != simplex.Optimal {
		return nil
	}
	return rounded(model, lp.Values(nil))
}

// polish returns an optimal point without the specks that cuts leave on its
// continuous columns, if that takes no more pivots than are given.
func polish(ctx context.Context, model *modelfmt.Model, x []float64, iterations int) []float64 {
	if !slices.ContainsFunc(model.Columns, func(c modelfmt.Column) bool { return !c.Integer }) {
		return x
	}
	clean, value := complete(ctx, model, x, iterations), model.Objective(x)
	if clean == nil || model.Check(clean, modelfmt.Tolerance) != nil ||
		model.Objective(clean) > value+absoluteGap+relativeGap*math.Abs(value) {
		return x
	}
	return clean
}
