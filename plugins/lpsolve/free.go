package lpsolve

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
)

// splitRange is lp_solve's "negrange". It restates a column that reaches this far
// on both sides of 0 as the difference of two. If the column is an integer, its
// search then raises the two in turn, for ever.
const splitRange = 1e6

func isFreeInteger(c modelfmt.Column) bool {
	return c.Integer && c.Lower <= -splitRange && c.Upper >= splitRange
}

// branchOnFreeIntegers keeps such columns from lp_solve, by doing the top of the
// branch-and-bound itself. A free integer is relaxed until one branch has given
// it a bound, so the tree is no deeper than there are such columns.
func branchOnFreeIntegers(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	best := adapter.Claim{Status: backend.Infeasible, Doubtful: true, Objective: math.Inf(1)}
	for open := []*modelfmt.Model{job.Model}; len(open) > 0; {
		node := open[len(open)-1]
		open = open[:len(open)-1]
		j := slices.IndexFunc(node.Columns, isFreeInteger)
		part := &adapter.Job{Model: relaxed(node)}
		if j < 0 {
			part.OnPoint = job.OnPoint
		}
		claim, err := job.Run(ctx, part)
		switch {
		case err != nil || claim.Status != backend.Optimal && claim.Status != backend.Infeasible:
			claim.Values = best.Values
			return claim, err
		case claim.Status == backend.Infeasible || claim.Objective >= best.Objective:
		case j < 0:
			best = claim
		default:
			// The child that holds the nearest whole value is taken first.
			at := min(max(math.Round(claim.Values[j]), -splitRange/2), splitRange/2)
			below, above := node.Clone(), node.Clone()
			below.Columns[j].Upper, above.Columns[j].Lower = at-1, at
			open = append(open, below, above)
		}
	}
	return best, nil
}

// relaxed returns m with its free integers made continuous.
func relaxed(m *modelfmt.Model) *modelfmt.Model {
	m = m.Clone()
	for j, c := range m.Columns {
		m.Columns[j].Integer = c.Integer && !isFreeInteger(c)
	}
	return m
}
