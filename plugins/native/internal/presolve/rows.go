package presolve

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

const (
	// maxDerivedBound is the largest bound worth deriving.
	maxDerivedBound = 1e7
	// minShrink is the share of a continuous column's range that a derived bound
	// must remove, and minRange the range that it must leave.
	minShrink, minRange = 0.05, 1e-3
)

func (r *reducer) sweepRows() {
	for j := range r.Columns {
		if c := &r.Columns[j]; !r.removed[j] && c.Lower == c.Upper {
			r.eliminate(j, c.Lower, nil)
		}
	}
	for i := range r.Rows {
		if row := &r.Rows[i]; !deleted(row) && !r.infeasible {
			r.substitute(row)
			r.reduceRow(i)
		}
	}
}

// substitute replaces the removed columns of a row by their definitions.
func (r *reducer) substitute(row *modelfmt.Row) {
	if !slices.ContainsFunc(row.Terms, func(t modelfmt.Term) bool { return r.removed[t.Var] }) {
		return
	}
	r.sum.Clear()
	shift := r.expand(row.Terms, 1)
	row.Lower, row.Upper = cancel(row.Lower, -shift), cancel(row.Upper, -shift)
	row.Terms = row.Terms[:0]
	for _, j := range r.sum.Index {
		if a := r.sum.Values[j]; math.Abs(a) > vanished {
			row.Terms = append(row.Terms, modelfmt.Var(j).Times(a))
		}
	}
}

// vanished is far below any coefficient that is not an exact cancellation.
const vanished = 1e-90

// expand adds factor·terms to r.sum, and returns the constant that comes with them.
func (r *reducer) expand(terms []modelfmt.Term, factor float64) float64 {
	constant := 0.0
	for _, t := range terms {
		j, a := int(t.Var), factor*t.Coef
		if r.removed[j] {
			s := &r.steps[r.pending[j]]
			constant += a*s.constant + r.expand(s.terms, a)
			continue
		}
		if old := r.sum.Values[j]; cancel(old, a) == 0 {
			a = -old
		}
		r.sum.Add(j, a)
	}
	return constant
}

func (r *reducer) reduceRow(i int) {
	row := &r.Rows[i]
	r.roundSides(row)
	a := r.activity(row)
	if a.excludes(row) {
		r.infeasible = true
		return
	}
	// Tolerances shrink with the row, so that a small row is not taken for empty.
	tolerance := epsilon * min(1, largestCoef(row.Terms))
	switch {
	case len(row.Terms) == 0:
	case a.min() >= row.Upper:
		r.force(row, -1)
	case a.max() <= row.Lower:
		r.force(row, 1)
	case len(row.Terms) == 1:
		t := row.Terms[0]
		r.restrictByRow(int(t.Var), t.Coef, min(row.Lower/t.Coef, row.Upper/t.Coef), max(row.Lower/t.Coef, row.Upper/t.Coef))
	default:
		slackBelow, slackAbove := a.min() >= row.Lower-tolerance, a.max() <= row.Upper+tolerance
		if slackBelow && slackAbove {
			break
		}
		if row.Lower != row.Upper && slackBelow {
			row.Lower = math.Inf(-1)
		} else if row.Lower != row.Upper && slackAbove {
			row.Upper = math.Inf(1)
		}
		if !r.tightenCoefficients(row, a) {
			r.tightenBounds(row, a)
		}
		return
	}
	r.deleteRow(i)
}

// restrictByRow is restrict for bounds that come from dividing a row by coef.
// Rounding them must not break the row, however large coef is.
func (r *reducer) restrictByRow(j int, coef, lower, upper float64) {
	if r.Columns[j].Integer {
		slack := feasibility / max(1, math.Abs(coef))
		lower = math.Ceil(lower - slack - roundoff*math.Abs(lower))
		upper = math.Floor(upper + slack + roundoff*math.Abs(upper))
	}
	r.restrict(j, lower, upper)
}

// force fixes every column of a row at the bound that moves it the given way.
func (r *reducer) force(row *modelfmt.Row, way float64) {
	for _, t := range row.Terms {
		c := &r.Columns[t.Var]
		if way*t.Coef > 0 {
			c.Lower = c.Upper
		} else {
			c.Upper = c.Lower
		}
	}
}

// roundSides divides a row of whole multiples of integer columns by their
// greatest common divisor, and rounds its sides inwards.
func (r *reducer) roundSides(row *modelfmt.Row) {
	const maxCoef = 1e12
	var divisor int64
	for _, t := range row.Terms {
		if !r.Columns[t.Var].Integer || t.Coef != math.Round(t.Coef) || math.Abs(t.Coef) > maxCoef {
			return
		}
		for b := int64(math.Abs(t.Coef)); b != 0 && divisor != 1; {
			divisor, b = b, divisor%b
		}
	}
	if divisor == 0 {
		return
	}
	g := float64(divisor)
	for k := range row.Terms {
		row.Terms[k].Coef /= g
	}
	row.Lower = math.Ceil((row.Lower - feasibility - roundoff*math.Abs(row.Lower)) / g)
	row.Upper = math.Floor((row.Upper + feasibility + roundoff*math.Abs(row.Upper)) / g)
	r.infeasible = r.infeasible || row.Lower > row.Upper
}

func (r *reducer) tightenBounds(row *modelfmt.Row, a activity) {
	for _, t := range row.Terms {
		c := &r.Columns[t.Var]
		if !c.Integer && !r.tightenContinuous {
			continue
		}
		lower, upper := a.implied(row, t.Coef, c)
		margin := 0.0
		switch {
		case c.Integer:
			// The other terms' round-off must not tip the rounding.
			noise := (roundoff*min(a.least.size+a.most.size, maxDerivedBound) + epsilon) / math.Abs(t.Coef)
			lower, upper = lower-noise, upper+noise
		case min(upper, c.Upper)-max(lower, c.Lower) < minRange:
			continue
		default:
			margin = minShrink * min(c.Upper-c.Lower, maxDerivedBound)
		}
		if lower <= c.Lower+margin || math.Abs(lower) > maxDerivedBound {
			lower = c.Lower
		}
		if upper >= c.Upper-margin || math.Abs(upper) > maxDerivedBound {
			upper = c.Upper
		}
		r.restrict(int(t.Var), lower, upper)
	}
}

// tightenCoefficients shrinks, in a one-sided row, each integer column's
// coefficient that is so large that one step from its worst bound makes the row
// redundant. The whole points stay the same and the relaxation gets tighter.
func (r *reducer) tightenCoefficients(row *modelfmt.Row, a activity) bool {
	sign, side, excess, size := 1.0, &row.Upper, a.max()-row.Upper, a.most.size
	if math.IsInf(row.Upper, 1) {
		sign, side, excess, size = -1, &row.Lower, row.Lower-a.min(), a.least.size
	} else if !math.IsInf(row.Lower, -1) {
		return false
	}
	// An excess near round-off would give a coefficient made of noise.
	const minExcess, minGain = 1e-4, 1.001
	if excess < minExcess+epsilon*size {
		return false
	}
	changed := false
	for k := range row.Terms {
		t := &row.Terms[k]
		c := &r.Columns[t.Var]
		if !c.Integer || math.Abs(t.Coef) <= minGain*excess {
			continue
		}
		worst := c.Lower
		if sign*t.Coef > 0 {
			worst = c.Upper
		}
		coef := math.Copysign(excess, t.Coef)
		*side = cancel(*side, (coef-t.Coef)*worst)
		t.Coef, changed = coef, true
		r.changes++
	}
	return changed
}
