package search

import (
	"context"
	"math"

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

// complete rounds a point's integer columns, and solves for the others in the
// caller's own model, where no reduction or cut can add to the error.
func (w *worker) complete(ctx context.Context, x []float64) {
	x = w.restore(rounded(w.model, x))
	model := w.best.model
	lp := simplex.New(model)
	for j, c := range model.Columns {
		if c.Integer {
			lp.SetBounds(j, x[j], x[j])
		}
	}
	if lp.Solve(ctx, simplex.NoLimits()) == simplex.Optimal {
		w.best.offer(rounded(model, lp.Values(x)))
	}
	w.outside += lp.Iterations()
}
