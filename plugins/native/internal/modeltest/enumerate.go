package modeltest

import (
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// Points returns, for each feasible choice of the integer columns, a point with
// the best continuous ones. It reports false if the model is unbounded.
func Points(tb testing.TB, m *modelfmt.Model) (points [][]float64, bounded bool) {
	tb.Helper()
	var lp *simplex.Solver
	if slices.ContainsFunc(m.Columns, func(c modelfmt.Column) bool { return !c.Integer }) {
		lp = simplex.New(m)
	}
	x := make([]float64, len(m.Columns))
	for j, c := range m.Columns {
		x[j] = c.Lower
	}
	for more := true; more; more = advance(m, x) {
		if lp == nil {
			if m.Check(x, modelfmt.Tolerance) == nil {
				points = append(points, slices.Clone(x))
			}
			continue
		}
		for j, c := range m.Columns {
			if c.Integer {
				lp.SetBounds(j, x[j], x[j])
			}
		}
		switch status := lp.Solve(tb.Context(), simplex.NoLimits()); status {
		case simplex.Optimal:
			points = append(points, lp.Values(nil))
		case simplex.Unbounded:
			return nil, false
		case simplex.Infeasible:
		default:
			tb.Fatalf("the enumeration's simplex ended with status %d", status)
		}
	}
	return points, true
}

// advance counts through the values of the integer columns like an odometer.
func advance(m *modelfmt.Model, x []float64) bool {
	for j, c := range m.Columns {
		if !c.Integer {
			continue
		}
		if x[j]++; x[j] <= c.Upper {
			return true
		}
		x[j] = c.Lower
	}
	return false
}

// Optimum returns the least objective: +Inf if the model is infeasible, and -Inf
// if it is unbounded.
func Optimum(tb testing.TB, m *modelfmt.Model) float64 {
	tb.Helper()
	points, bounded := Points(tb, m)
	if !bounded {
		return math.Inf(-1)
	}
	best := math.Inf(1)
	for _, x := range points {
		best = min(best, m.Objective(x))
	}
	return best
}

// Close reports whether two objective values agree within the usual tolerance.
func Close(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 2*modelfmt.Tolerance*max(1, min(math.Abs(a), math.Abs(b)))
}

// DualBound returns what the duals prove by weak duality, from the model alone.
// A rate that is only round-off is taken at the point x.
func DualBound(m *modelfmt.Model, x, duals []float64) float64 {
	least := func(rate, lower, upper, value float64) float64 {
		if math.Abs(rate) < 1e-7 {
			return rate * value
		}
		return min(rate*lower, rate*upper)
	}
	bound, reduced := m.Offset, make([]float64, len(x))
	for i, row := range m.Rows {
		activity := 0.0
		for _, t := range row.Terms {
			reduced[t.Var] -= duals[i] * t.Coef
			activity += t.Coef * x[t.Var]
		}
		bound += least(duals[i], row.Lower, row.Upper, activity)
	}
	for j, c := range m.Columns {
		bound += least(c.Cost+reduced[j], c.Lower, c.Upper, x[j])
	}
	return bound
}
