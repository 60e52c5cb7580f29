package modelfmt

import (
	"fmt"
	"math"
)

// Tolerance is the usual argument to [Model.Check]: the default feasibility
// and integrality tolerance of the common MILP solvers.
const Tolerance = 1e-6

// roundoff is the share of a row's largest term that is forgiven as
// floating-point noise, on top of the tolerance.
const roundoff = 1e-9

// Objective returns the objective's value at x, which has one value a column.
func (m *Model) Objective(x []float64) float64 {
	sum := m.Offset
	for j := range m.Columns {
		sum += m.Columns[j].Cost * x[j]
	}
	return sum
}

// Check returns nil if x is a feasible point, and otherwise names the first
// bound, integrality or row that x breaks by more than tolerance. The tolerance
// is absolute, apart from an allowance for round-off in large numbers.
func (m *Model) Check(x []float64, tolerance float64) error {
	if len(x) != len(m.Columns) {
		return fmt.Errorf("the point has %d values for %d columns", len(x), len(m.Columns))
	}
	for j, v := range x {
		c := &m.Columns[j]
		if !finite(v) || outside(v, c.Lower, c.Upper, tolerance) && outside(v, c.Lower, c.Upper, tolerance+roundoff*math.Abs(v)) {
			return fmt.Errorf("%s is %v, outside [%v, %v]", label("column", j, c.Name), v, c.Lower, c.Upper)
		}
		if c.Integer && math.Abs(v-math.Round(v)) > tolerance {
			return fmt.Errorf("%s is %v, not a whole number", label("column", j, c.Name), v)
		}
	}
	for i := range m.Rows {
		r := &m.Rows[i]
		// The allowance costs more than the sum, and is seldom needed.
		sum := activity(r.Terms, x)
		if !finite(sum) || outside(sum, r.Lower, r.Upper, tolerance) && outside(sum, r.Lower, r.Upper, tolerance+roundoff*largestTerm(r.Terms, x)) {
			return fmt.Errorf("%s is %v, outside [%v, %v]", label("row", i, r.Name), sum, r.Lower, r.Upper)
		}
	}
	return nil
}

func activity(terms []Term, x []float64) float64 {
	sum := 0.0
	for _, t := range terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}

func largestTerm(terms []Term, x []float64) float64 {
	largest := 0.0
	for _, t := range terms {
		largest = max(largest, math.Abs(t.Coef*x[t.Var]))
	}
	return largest
}

func outside(v, lower, upper, slack float64) bool { return v < lower-slack || v > upper+slack }
