package presolve

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// minPivotShare is how small a substituted column's coefficient may be beside
	// the largest in its equation. Smaller ones magnify errors.
	minPivotShare = 1e-2
	// maxFill is how many non-zeros one substitution may add.
	maxFill = 4
)

func (r *reducer) sweepColumns() {
	r.transpose()
	for j := range r.Columns {
		c := &r.Columns[j]
		if r.infeasible {
			return
		}
		if r.removed[j] || r.frozen[j] || c.Lower == c.Upper || r.fixDominated(j) {
			continue
		}
		r.detectInteger(j)
		if !r.substituteColumn(j) {
			r.tightenToEquation(j)
		}
	}
}

func (r *reducer) transpose() {
	counts := make([]int, len(r.Columns))
	r.activities = sparse.Resize(r.activities, len(r.Rows))
	r.stale = sparse.Resize(r.stale[:0], len(r.Rows))
	clear(r.frozen)
	for i := range r.Rows {
		r.activities[i] = r.activity(&r.Rows[i])
		for _, t := range r.Rows[i].Terms {
			counts[t.Var]++
		}
	}
	r.arena.Reset()
	for j, count := range counts {
		r.byColumn[j] = r.arena.Take(count)
	}
	for i := range r.Rows {
		for _, t := range r.Rows[i].Terms {
			r.byColumn[t.Var] = append(r.byColumn[t.Var], sparse.Entry{Index: i, Value: t.Coef})
		}
	}
}

// blocks reports whether the row of e can stop its column moving the given way.
func (r *reducer) blocks(e sparse.Entry, way float64) bool {
	if way*e.Value > 0 {
		return !math.IsInf(r.Rows[e.Index].Upper, 1)
	}
	return !math.IsInf(r.Rows[e.Index].Lower, -1)
}

// fixDominated fixes a column that neither its cost nor any row keeps from one
// of its bounds.
func (r *reducer) fixDominated(j int) bool {
	c := &r.Columns[j]
	for _, way := range [...]float64{-1, 1} {
		bound := c.Lower
		if way > 0 {
			bound = c.Upper
		}
		if len(r.byColumn[j]) == 0 && c.Cost == 0 {
			bound = min(max(0, c.Lower), c.Upper)
		}
		if way*c.Cost <= 0 && !math.IsInf(bound, 0) &&
			!slices.ContainsFunc(r.byColumn[j], func(e sparse.Entry) bool { return r.blocks(e, way) }) {
			c.Lower, c.Upper = bound, bound
			r.changes++
			return true
		}
	}
	return false
}

// detectInteger marks a continuous column as integer if an equation makes it
// whole, or if all its rows and bounds are whole once the integer columns are.
func (r *reducer) detectInteger(j int) {
	c := &r.Columns[j]
	if c.Integer || len(r.byColumn[j]) == 0 {
		return
	}
	all := c.Lower == math.Round(c.Lower) && c.Upper == math.Round(c.Upper)
	for _, e := range r.byColumn[j] {
		row := &r.Rows[e.Index]
		if row.Lower != row.Upper && !all {
			continue
		}
		wholeRow := !r.stale[e.Index] && r.keepsWhole(row, j, e.Value)
		if wholeRow && row.Lower == row.Upper {
			all = true
			break
		}
		all = all && wholeRow
	}
	if all {
		c.Integer = true
		r.changes++
		r.markStale(j)
		r.restrict(j, c.Lower, c.Upper)
	}
}

// keepsWhole reports whether column j is whole whenever the row is tight.
func (r *reducer) keepsWhole(row *modelfmt.Row, j int, coef float64) bool {
	for _, side := range [...]float64{row.Lower, row.Upper} {
		if !math.IsInf(side, 0) && !whole(side/coef) {
			return false
		}
	}
	return !slices.ContainsFunc(row.Terms, func(t modelfmt.Term) bool {
		return int(t.Var) != j && (!r.Columns[t.Var].Integer || !whole(t.Coef/coef))
	})
}

func (r *reducer) markStale(j int) {
	for _, e := range r.byColumn[j] {
		r.stale[e.Index] = true
	}
}

// impliedBounds reports which of a column's bounds its rows make needless.
func (r *reducer) impliedBounds(j int, entries []sparse.Entry) (lowerImplied, upperImplied bool) {
	c := &r.Columns[j]
	lowerImplied, upperImplied = math.IsInf(c.Lower, -1), math.IsInf(c.Upper, 1)
	for _, e := range entries {
		if !r.stale[e.Index] {
			lower, upper := r.activities[e.Index].implied(&r.Rows[e.Index], e.Value, c)
			lowerImplied = lowerImplied || lower >= c.Lower-epsilon
			upperImplied = upperImplied || upper <= c.Upper+epsilon
		}
	}
	return lowerImplied, upperImplied
}

// substituteColumn solves an equation for column j. The column's bounds must
// survive: either other rows imply them, or the equation takes them over.
func (r *reducer) substituteColumn(j int) bool {
	entries, c := r.byColumn[j], &r.Columns[j]
	lowerImplied, upperImplied := r.impliedBounds(j, entries)
	free := lowerImplied && upperImplied
	var pivot sparse.Entry
	shortest := math.MaxInt
	for _, e := range entries {
		row := &r.Rows[e.Index]
		n := len(row.Terms)
		if r.stale[e.Index] || row.Lower != row.Upper || n >= shortest {
			continue
		}
		cheap := n == 2 || len(entries) == 1 && !c.Integer || free && (n-1)*(len(entries)-1) <= n+len(entries)-1+maxFill
		if cheap && (!c.Integer || r.keepsWhole(row, j, e.Value)) &&
			!slices.ContainsFunc(row.Terms, func(t modelfmt.Term) bool { return minPivotShare*math.Abs(t.Coef) > math.Abs(e.Value) }) {
			pivot, shortest = e, n
		}
	}
	if shortest == math.MaxInt {
		return false
	}
	row := &r.Rows[pivot.Index]
	constant, terms := row.Lower/pivot.Value, make([]modelfmt.Term, 0, shortest-1)
	for _, t := range row.Terms {
		if int(t.Var) != j {
			terms = append(terms, t.Var.Times(-t.Coef/pivot.Value))
		}
	}
	r.markStale(j)
	r.eliminate(j, constant, terms)
	if free {
		r.deleteRow(pivot.Index)
	} else {
		*row = modelfmt.Row{Lower: c.Lower - constant, Upper: c.Upper - constant, Terms: slices.Clone(terms)}
	}
	return true
}

// tightenToEquation finds a continuous column whose cost pushes it against one
// row, and never against its own bound. That row is tight at every optimum.
func (r *reducer) tightenToEquation(j int) {
	c := &r.Columns[j]
	if c.Integer || c.Cost == 0 || len(r.byColumn[j]) != 1 {
		return
	}
	e, way := r.byColumn[j][0], -math.Copysign(1, c.Cost)
	row := &r.Rows[e.Index]
	lowerImplied, upperImplied := r.impliedBounds(j, r.byColumn[j])
	if r.stale[e.Index] || row.Lower == row.Upper || !r.blocks(e, way) || way < 0 && !lowerImplied || way > 0 && !upperImplied {
		return
	}
	if way*e.Value > 0 {
		row.Lower = row.Upper
	} else {
		row.Upper = row.Lower
	}
	r.stale[e.Index] = true
	r.changes++
}
