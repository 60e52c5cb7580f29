package highs

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
)

// wideBound is the size from which a bound on an integer column can stall HiGHS.
// Its reduced-cost fixing steps through the column's range in 32-bit integers,
// which then overflow. Modellers write 2,147,483,647 for "no bound".
const wideBound = 1e9

func isWide(bound float64) bool { return math.Abs(bound) >= wideBound && !math.IsInf(bound, 0) }

func isWideInteger(c modelfmt.Column) bool { return c.Integer && (isWide(c.Lower) || isWide(c.Upper)) }

// runWithoutWideBounds solves a relaxation that has no wide bounds on integers.
// Each such column is measured from the LP's optimum, and loses the bounds that
// are far from there. An optimum that keeps those bounds anyway is the job's too.
// If it breaks one, HiGHS gets the job as it is.
func runWithoutWideBounds(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	lp := job.Model.Clone()
	for j := range lp.Columns {
		lp.Columns[j].Integer = false
	}
	claim, err := job.Run(ctx, &adapter.Job{Model: lp})
	if err != nil {
		return claim, err
	}
	if claim.Status != backend.Optimal {
		return execute(ctx, job)
	}
	origin := make([]float64, len(lp.Columns))
	for j, c := range job.Model.Columns {
		if isWideInteger(c) {
			origin[j] = math.Round(claim.Values[j])
		}
	}
	offset := job.Model.Objective(origin)
	claim, err = job.Run(ctx, &adapter.Job{
		Model:   measuredFrom(job.Model, origin),
		Start:   moved(job.Start, origin, -1),
		OnPoint: func(x []float64) { job.OnPoint(moved(x, origin, 1)) },
		OnBound: func(bound float64) { job.OnBound(bound + offset) },
	})
	claim.Values = moved(claim.Values, origin, 1)
	claim.Objective += offset
	if err == nil && claim.Status == backend.Optimal && breaksWideBound(job.Model, claim.Values) {
		return execute(ctx, job)
	}
	return claim, err
}

// measuredFrom returns m in terms of x − origin, without the integer bounds that
// are wide in those terms.
func measuredFrom(m *modelfmt.Model, origin []float64) *modelfmt.Model {
	m = m.Clone()
	for j := range m.Columns {
		c := &m.Columns[j]
		c.Lower -= origin[j]
		c.Upper -= origin[j]
		if c.Integer && isWide(c.Lower) {
			c.Lower = math.Inf(-1)
		}
		if c.Integer && isWide(c.Upper) {
			c.Upper = math.Inf(1)
		}
	}
	for i, row := range m.Rows {
		activity := 0.0
		for _, t := range row.Terms {
			activity += t.Coef * origin[t.Var]
		}
		m.Rows[i].Lower -= activity
		m.Rows[i].Upper -= activity
	}
	return m
}

// moved returns x + sign·origin, or nil if x is not a whole point.
func moved(x, origin []float64, sign float64) []float64 {
	if len(x) != len(origin) {
		return nil
	}
	x = slices.Clone(x)
	for j := range x {
		x[j] += sign * origin[j]
	}
	return x
}

func breaksWideBound(m *modelfmt.Model, x []float64) bool {
	for j, value := range x {
		c := m.Columns[j]
		if isWideInteger(c) && (math.Round(value) < c.Lower || math.Round(value) > c.Upper) {
			return true
		}
	}
	return false
}
