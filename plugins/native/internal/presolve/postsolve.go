package presolve

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// Reduction is a reduced model, and the way back to the original.
type Reduction struct {
	Model *modelfmt.Model
	// Columns and Rows give the original's index for each of Model's.
	// A row that presolve has added has -1.
	Columns, Rows []int

	width int
	steps []step
}

// step defines a removed column as constant + Σ terms, over columns that were
// removed later or not at all.
type step struct {
	column   int
	integer  bool
	constant float64
	terms    []modelfmt.Term
}

// Restore maps a point of the reduced model to a new point of the original.
func (r *Reduction) Restore(reduced []float64) []float64 {
	x := make([]float64, r.width)
	for k, j := range r.Columns {
		x[j] = reduced[k]
	}
	for _, s := range slices.Backward(r.steps) {
		value := s.constant
		for _, t := range s.terms {
			value += t.Coef * x[t.Var]
		}
		if s.integer {
			value = math.Round(value)
		}
		x[s.column] = value + 0 // never a negative zero
	}
	return x
}

// Project drops the removed columns from a point of the original. The result
// need not be feasible.
func (r *Reduction) Project(x []float64) []float64 {
	reduced := make([]float64, len(r.Columns))
	for k, j := range r.Columns {
		reduced[k] = x[j]
	}
	return reduced
}

// eliminate removes column j, defined as constant + Σ terms, from the objective.
// The next row sweep removes it from the rows.
func (r *reducer) eliminate(j int, constant float64, terms []modelfmt.Term) {
	c := &r.Columns[j]
	r.Offset += c.Cost * constant
	for _, t := range terms {
		cost := &r.Columns[t.Var].Cost
		*cost = cancel(*cost, c.Cost*t.Coef)
		r.frozen[t.Var] = true
	}
	c.Cost = 0
	r.removed[j], r.pending[j] = true, len(r.steps)
	r.steps = append(r.steps, step{column: j, integer: c.Integer, constant: constant, terms: terms})
	r.changes++
}

// cancel returns a + b, or zero if only round-off is left. b must be finite.
func cancel(a, b float64) float64 {
	if math.Abs(a+b) <= roundoff*math.Abs(b) {
		return 0
	}
	return a + b
}

func (r *reducer) finish() *Reduction {
	out := &Reduction{Model: &modelfmt.Model{Offset: r.Offset}, width: len(r.Columns), steps: r.steps}
	renumbered := make([]modelfmt.Var, len(r.Columns))
	for j, c := range r.Columns {
		if !r.removed[j] {
			renumbered[j] = modelfmt.Var(len(out.Columns))
			out.Columns, out.Model.Columns = append(out.Columns, j), append(out.Model.Columns, c)
		}
	}
	for i, row := range r.Rows {
		if deleted(&row) {
			continue
		}
		for k := range row.Terms {
			row.Terms[k].Var = renumbered[row.Terms[k].Var]
		}
		if i >= r.originalRows {
			i = -1
		}
		out.Rows, out.Model.Rows = append(out.Rows, i), append(out.Model.Rows, row)
	}
	return out
}
