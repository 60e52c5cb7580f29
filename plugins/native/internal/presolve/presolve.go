// Package presolve shrinks and tightens a minimisation: a mixed-integer one with
// [Run], which is described here, or a linear one with [RunLP].
//
// The reduced model has the same optimum, and each of its points maps back to a
// point of the original with the same value. The converse does not hold: some
// reductions discard points, though never all of the best.
//
// Work goes in rounds: a sweep over the rows, then one over the columns. A
// column sweep only notes its substitutions, and the next row sweep makes them,
// so a round takes time in proportion to the non-zeros.
package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// feasibility is the violation that proves a model infeasible.
	feasibility = modelfmt.Tolerance
	// epsilon is the difference below which two numbers are the same.
	epsilon = 1e-9
	// roundoff is the share of a sum's terms that may be error.
	roundoff = 1e-12
	// Rounds end when one changes less than this share of the model.
	minProgress = 0.002
	maxRounds   = 40
	// maxProbings is how often probing may start the rounds again.
	maxProbings = 3
)

// reducer is a model in the course of reduction. Rows and columns keep their
// numbers: a deleted row has no bounds, and a removed column is in no row.
type reducer struct {
	modelfmt.Model
	originalRows int
	removed      []bool
	steps        []step
	// pending is the step that defines each column that rows have yet to lose, or -1.
	pending []int
	// byColumn is the transpose, as of the start of a column sweep. Since then,
	// stale rows have changed, and frozen columns have changed rows or cost.
	byColumn      [][]sparse.Entry
	stale, frozen []bool
	activities    []activity
	arena         sparse.Arena[sparse.Entry]
	sum           sparse.Vector
	// tightenContinuous waits for the other reductions, which it would hinder.
	tightenContinuous bool
	changes           int
	infeasible        bool
}

// Run reduces a model, and reports false if it is infeasible. If ctx ends, the
// reduction is valid but unfinished.
func Run(ctx context.Context, model *modelfmt.Model) (*Reduction, bool) {
	r := newReducer(model)
	r.rounds(ctx)
	r.tightenContinuous = true
	r.rounds(ctx)
	for range maxProbings {
		if r.infeasible || ctx.Err() != nil || !r.probe(ctx) {
			break
		}
		r.rounds(ctx)
	}
	if !r.infeasible && ctx.Err() == nil {
		r.mergeCliques(ctx)
	}
	if r.infeasible {
		return nil, false
	}
	return r.finish(), true
}

// Keep is Run without reductions: it only rounds the bounds of integer columns.
func Keep(model *modelfmt.Model) (*Reduction, bool) {
	r := newReducer(model)
	return r.finish(), !r.infeasible
}

func newReducer(model *modelfmt.Model) *reducer {
	n := len(model.Columns)
	r := &reducer{
		Model: *model.Clone(), originalRows: len(model.Rows), removed: make([]bool, n), pending: make([]int, n),
		byColumn: make([][]sparse.Entry, n), frozen: make([]bool, n),
	}
	r.sum.Reset(n)
	var arena sparse.Arena[modelfmt.Term]
	arena.Reserve(model.Nonzeros())
	for i := range r.Rows {
		row := &r.Rows[i]
		row.Terms = append(arena.Take(len(row.Terms)), row.Terms...)
		row.Terms = slices.DeleteFunc(row.Terms, func(t modelfmt.Term) bool { return t.Coef == 0 })
		r.infeasible = r.infeasible || row.Lower > row.Upper+feasibility
		row.Lower = min(row.Lower, row.Upper)
	}
	for j := range r.Columns {
		c := &r.Columns[j]
		lower, upper := c.Lower, c.Upper
		c.Lower, c.Upper, r.pending[j] = math.Inf(-1), math.Inf(1), -1
		r.restrict(j, lower, upper)
	}
	return r
}

// rounds ends with a row sweep, so that nothing is left pending.
func (r *reducer) rounds(ctx context.Context) {
	r.changes = 0
	r.sweepRows()
	for round := 0; round < maxRounds && !r.infeasible && ctx.Err() == nil; round++ {
		if round == 1 || r.changes == 0 {
			r.mergeParallelRows(nil)
		}
		r.sweepColumns()
		r.sweepRows()
		if float64(r.changes) <= minProgress*float64(len(r.Rows)+len(r.Columns)-len(r.steps)) {
			return
		}
		r.changes = 0
	}
}

// restrict intersects a column's bounds with the given ones.
func (r *reducer) restrict(j int, lower, upper float64) {
	c := &r.Columns[j]
	if c.Integer {
		lower, upper = math.Ceil(lower-feasibility), math.Floor(upper+feasibility)
	}
	if lower <= c.Lower && upper >= c.Upper {
		return
	}
	r.changes++
	lower, upper = max(lower, c.Lower), min(upper, c.Upper)
	if lower > upper {
		r.infeasible = r.infeasible || lower-upper > feasibility+epsilon*math.Abs(upper)
		lower = min(lower, c.Upper)
		upper = lower
	}
	c.Lower, c.Upper = lower, upper
}

func (r *reducer) deleteRow(i int) {
	r.Rows[i] = modelfmt.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
	r.changes++
}

func deleted(row *modelfmt.Row) bool { return math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) }

func whole(x float64) bool { return math.Abs(x-math.Round(x)) <= roundoff*math.Abs(x) }
