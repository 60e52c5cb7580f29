package adapter

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

const (
	// farBound is the distance from 0 at which a column's range is moved back.
	farBound = 1e3
	// smallCost is the cost below which the solvers' absolute tolerances, of
	// 1e-6 or so, begin to hide differences between points.
	smallCost = 1e-2
	// tinyCoefficient is the largest that HiGHS drops from the matrix.
	tinyCoefficient = 1e-9
	// safeCoefficient is what a tiny one is raised to.
	safeCoefficient = 1e-4
	// largestScaled is how large scaling may make a cost or coefficient.
	largestScaled = 1e7
)

// shiftColumns measures each column whose whole range is far from 0 from the
// near end. On such columns HiGHS cuts off optima and lp_solve loses digits.
func (r *reduction) shiftColumns() {
	shifted := false
	for k, j := range r.columns {
		c := &r.model.Columns[k]
		if near := math.Trunc(min(max(0, c.Lower), c.Upper)); math.Abs(near) >= farBound {
			r.origin[j], shifted = near, true
			r.offset += r.original.Columns[j].Cost * near
			c.Lower, c.Upper = c.Lower-near, c.Upper-near
		}
	}
	if !shifted {
		return
	}
	for i := range r.model.Rows {
		row, activity := &r.model.Rows[i], 0.0
		for _, t := range row.Terms {
			activity += t.Coef * r.origin[r.columns[t.Var]]
		}
		row.Lower, row.Upper = row.Lower-activity, row.Upper-activity
	}
}

// extent is the range of some non-zero magnitudes.
type extent struct{ smallest, largest float64 }

func (e *extent) add(v float64) {
	if v = math.Abs(v); v != 0 && (e.smallest == 0 || v < e.smallest) {
		e.smallest = v
	}
	e.largest = max(e.largest, v)
}

// lift returns the factor that brings the smallest magnitude up to target, as
// far as the largest allows. It is a power of two, so scaling by it is exact.
func (e *extent) lift(target float64) float64 {
	exponent := min(math.Ceil(math.Log2(target/e.smallest)), math.Floor(math.Log2(largestScaled/e.largest)))
	return math.Ldexp(1, int(min(max(0, exponent), math.MaxInt8)))
}

func (r *reduction) scaleObjective() {
	var costs extent
	for _, c := range r.model.Columns {
		costs.add(c.Cost)
	}
	if costs.largest == 0 || costs.smallest >= smallCost {
		return
	}
	factor := costs.lift(1)
	r.scale *= factor
	for j := range r.model.Columns {
		r.model.Columns[j].Cost *= factor
	}
}

// scaleRows multiplies up each row that would otherwise lose a term that matters.
func (r *reduction) scaleRows() {
	endangered := func(t modelfmt.Term) bool {
		if math.Abs(t.Coef) > tinyCoefficient {
			return false
		}
		c := r.model.Columns[t.Var]
		return math.Abs(t.Coef)*max(-c.Lower, c.Upper) > noise
	}
	r.rowScale = slices.Repeat([]float64{1}, len(r.rows))
	for i := range r.model.Rows {
		row := &r.model.Rows[i]
		if !slices.ContainsFunc(row.Terms, endangered) {
			continue
		}
		var coefficients extent
		for _, t := range row.Terms {
			coefficients.add(t.Coef)
		}
		factor := coefficients.lift(safeCoefficient)
		row.Lower, row.Upper = r.relax(row.Lower*factor, row.Upper*factor)
		row.Terms, r.rowScale[i] = slices.Clone(row.Terms), factor
		for k := range row.Terms {
			row.Terms[k].Coef *= factor
		}
		r.distorted = r.distorted || slices.ContainsFunc(row.Terms, endangered)
	}
}
