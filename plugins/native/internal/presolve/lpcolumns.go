package presolve

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// maxLPFill is how many non-zeros one substitution may add. The simplex method's
// time depends more on the rows than on the non-zeros.
const maxLPFill = 10

// fix removes column j at one of its bounds.
func (r *lpReducer) fix(j int, at side) {
	c, column := &r.Columns[j], r.column(j)
	value, cost, either := at.of(c.Lower, c.Upper), c.Cost, c.Lower == c.Upper
	for _, e := range column {
		r.shift(e.Index, e.Value*value)
	}
	r.Offset += cost * value
	r.removed[j] = true
	r.changes++
	r.undo = append(r.undo, func(s *dualSolution) {
		c := &s.columns[j]
		if *c = (status{s.reducedCost(cost, column), at}); either {
			c.side = sideOf(c.dual)
		}
	})
}

// shift takes a constant out of row i, whose terms are about to change.
func (r *lpReducer) shift(i int, by float64) {
	row := &r.Rows[i]
	row.Lower, row.Upper, r.stale[i] = cancel(row.Lower, -by), cancel(row.Upper, -by), true
}

// fixDominatedColumns fixes the columns whose reduced cost has one sign under
// all feasible duals, and makes equations of the rows whose dual cannot be zero.
func (r *lpReducer) fixDominatedColumns() {
	duals, sources := r.dualRanges()
	for j := range r.Columns {
		c := &r.Columns[j]
		if r.removed[j] || sources[j] {
			continue
		}
		least, most := c.Cost, c.Cost
		for _, e := range r.byColumn[j] {
			low, high := termRange(-e.Value, &duals[e.Index])
			least, most = least+low, most+high
		}
		switch {
		case c.Lower == c.Upper, least >= 0 && !math.IsInf(c.Lower, 0):
			r.fix(j, atLower)
		case most <= 0 && !math.IsInf(c.Upper, 0):
			r.fix(j, atUpper)
		}
	}
	for i, y := range duals {
		if y.Lower > epsilon {
			r.makeEquation(i, atLower)
		} else if y.Upper < -epsilon {
			r.makeEquation(i, atUpper)
		}
	}
}

// dualRanges bounds each row's dual by the row's sense, and by the singleton
// columns that lack a bound. It marks the columns that a range may rest on.
func (r *lpReducer) dualRanges() (duals []modelfmt.Column, sources []bool) {
	duals, sources = make([]modelfmt.Column, len(r.Rows)), make([]bool, len(r.Columns))
	for i, row := range r.Rows {
		if !math.IsInf(row.Upper, 1) {
			duals[i].Lower = math.Inf(-1)
		}
		if !math.IsInf(row.Lower, -1) {
			duals[i].Upper = math.Inf(1)
		}
	}
	for j := range r.Columns {
		c := &r.Columns[j]
		if r.removed[j] || len(r.column(j)) != 1 {
			continue
		}
		e := r.byColumn[j][0]
		y, limit := &duals[e.Index], c.Cost/e.Value
		least, most := termRange(e.Value, c)
		if math.IsInf(most, 1) && limit < y.Upper && limit >= y.Lower {
			y.Upper, sources[j] = limit, true
		}
		if math.IsInf(least, -1) && limit > y.Lower && limit <= y.Upper {
			y.Lower, sources[j] = limit, true
		}
	}
	return duals, sources
}

// makeEquation holds a row to a side on which it is at every optimum.
func (r *lpReducer) makeEquation(i int, at side) {
	row := &r.Rows[i]
	value := at.of(row.Lower, row.Upper)
	if row.Lower == row.Upper || math.IsInf(value, 0) {
		return
	}
	row.Lower, row.Upper = value, value
	r.changes++
	r.undo = append(r.undo, func(s *dualSolution) {
		if s.rows[i].side != basic {
			s.rows[i].side = at
		}
	})
}

// reduceColumn substitutes column j where its bounds then need no row of their own:
// the rows imply them, its equation has only one other column, or it is a slack.
func (r *lpReducer) reduceColumn(j int) {
	if r.removed[j] {
		return
	}
	c, column := &r.Columns[j], r.column(j)
	singleton := len(column) == 1
	if !singleton && !slices.ContainsFunc(column, r.inEquation) {
		return
	}
	for _, e := range column {
		r.row(e.Index)
	}
	lowerImplied, upperImplied := r.impliedBounds(j, column)
	anyLength := lowerImplied && upperImplied || singleton && c.Cost == 0
	if singleton && !r.inEquation(column[0]) && r.stable(column[0]) && (c.Cost > 0 && lowerImplied || c.Cost < 0 && upperImplied) {
		// The cost pushes the column against its row, which is therefore tight.
		r.makeEquation(column[0].Index, sideOf(c.Cost*column[0].Value))
		anyLength = true
	}
	var pivot sparse.Entry
	shortest := math.MaxInt
	for _, e := range column {
		if n := len(r.Rows[e.Index].Terms); n < shortest && (anyLength || n == 2) && r.inEquation(e) && r.stable(e) {
			pivot, shortest = e, n
		}
	}
	if shortest == math.MaxInt || r.fill(j, pivot.Index) > maxLPFill {
		return
	}
	needed := *c
	if lowerImplied {
		needed.Lower = math.Inf(-1)
	}
	if upperImplied {
		needed.Upper = math.Inf(1)
	}
	r.substitute(j, pivot, &needed)
	r.reduceRow(pivot.Index)
}

func (r *lpReducer) inEquation(e sparse.Entry) bool {
	return r.Rows[e.Index].Lower == r.Rows[e.Index].Upper
}

// stable reports whether a column's entry is large enough in its row to divide by.
func (r *lpReducer) stable(e sparse.Entry) bool {
	terms := r.Rows[e.Index].Terms
	r.workLeft -= len(terms)
	return math.Abs(e.Value) >= minPivotShare*largestCoef(terms)
}

// fill returns the non-zeros gained by substituting column j through row i, or
// some number up to maxLPFill if that is sure to be no less.
func (r *lpReducer) fill(j, i int) int {
	terms, column := r.Rows[i].Terms, r.byColumn[j]
	fill := (len(terms)-1)*(len(column)-1) - len(terms) - len(column) + 1
	if fill <= maxLPFill {
		return fill
	}
	r.mark(terms)
	for _, e := range column {
		if others := r.Rows[e.Index].Terms; e.Index != i {
			r.workLeft -= len(others)
			for _, t := range others {
				fill -= sparse.Count(r.sum.Values[t.Var] != 0 && int(t.Var) != j)
			}
		}
	}
	return fill
}

// substitute solves the pivot's equation for column j, and puts the result in the
// objective and the other rows. The equation becomes the column's given bounds.
func (r *lpReducer) substitute(j int, pivot sparse.Entry, bounds *modelfmt.Column) {
	i, cost := pivot.Index, r.Columns[j].Cost
	row := &r.Rows[i]
	others := sparse.Remove(r.byColumn[j], i)
	r.removed[j], r.stale[i] = true, true
	r.row(i)
	for _, e := range others {
		r.subtract(e.Index, e.Value/pivot.Value, row)
	}
	r.Offset += cost / pivot.Value * row.Lower
	for _, t := range row.Terms {
		c := &r.Columns[t.Var]
		c.Cost = cancel(c.Cost, -cost/pivot.Value*t.Coef)
	}
	least, most := termRange(-pivot.Value, bounds)
	if row.Lower, row.Upper = row.Lower+least, row.Upper+most; deleted(row) {
		r.deleteRow(i)
	}
	r.changes++
	r.undo = append(r.undo, func(s *dualSolution) {
		slack := s.rows[i]
		dual := slack.dual + s.reducedCost(cost, others)/pivot.Value
		s.columns[j] = status{-pivot.Value * slack.dual, -slack.side * sideOf(pivot.Value)}
		s.rows[i] = status{dual, sideOf(dual)}
	})
}

// subtract takes factor times an equation from row i.
func (r *lpReducer) subtract(i int, factor float64, equation *modelfmt.Row) {
	r.shift(i, factor*equation.Lower)
	r.mark(equation.Terms)
	row, pending := &r.Rows[i], r.sum.Values
	r.workLeft -= len(row.Terms)
	terms := row.Terms[:0]
	for _, t := range row.Terms {
		if a := pending[t.Var]; a != 0 {
			t.Coef, pending[t.Var] = cancel(t.Coef, -factor*a), 0
			column := sparse.Remove(r.byColumn[t.Var], i)
			if r.workLeft -= len(column); t.Coef != 0 {
				column = append(column, sparse.Entry{Index: i, Value: t.Coef})
			}
			r.byColumn[t.Var] = column
		}
		if t.Coef != 0 {
			terms = append(terms, t)
		}
	}
	for _, t := range equation.Terms {
		if a := -factor * pending[t.Var]; a != 0 {
			terms = append(terms, t.Var.Times(a))
			r.byColumn[t.Var] = r.arena.Append(r.byColumn[t.Var], sparse.Entry{Index: i, Value: a})
		}
	}
	row.Terms = terms
}
