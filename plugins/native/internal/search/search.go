// Package search solves mixed-integer programs by branch-and-cut.
package search

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// Settings switch parts of the search off, or cut it short.
type Settings struct {
	NoPresolve, NoCuts, NoHeuristics bool
	NodeLimit                        int
}

// Options steer a search.
type Options struct {
	Settings
	Threads    int
	Seed       uint64
	Starts     [][]float64
	Basis      simplex.Basis
	OnProgress func(point []float64, bound float64)
}

// Status is what a search proved.
type Status int

// The outcomes of a search.
const (
	Unfinished Status = iota
	Optimal
	Infeasible
	Unbounded
)

// Result is the answer of a search.
type Result struct {
	Status            Status
	Point             []float64
	Bound             float64
	Reason            string
	Basis             simplex.Basis
	Nodes, Iterations int
}

type tree struct {
	model    *modelfmt.Model
	lp       *simplex.Solver
	opts     Options
	integral bool
	cutoff   float64
	open     float64
	result   Result
}

// Solve minimises the model.
func Solve(ctx context.Context, model *modelfmt.Model, opts Options) Result {
	t := &tree{model: model.Clone(), lp: simplex.New(model), opts: opts, cutoff: math.Inf(1), open: math.Inf(1)}
	t.integral = !slices.ContainsFunc(model.Columns, func(c modelfmt.Column) bool {
		return c.Cost != 0 && (!c.Integer || c.Cost != math.Round(c.Cost))
	})
	for _, x := range opts.Starts {
		t.offer(slices.Clone(x))
	}
	t.branch(ctx, math.Inf(-1))
	t.result.Bound, t.result.Iterations = t.open, t.lp.Iterations()
	if math.IsInf(t.open, 1) {
		t.result.Status = Infeasible
		if t.result.Point != nil {
			t.result.Status = Optimal
		}
	}
	return t.result
}

func (t *tree) offer(x []float64) bool {
	if t.model.Check(x, modelfmt.Tolerance) != nil {
		return false
	}
	if value := t.model.Objective(x); value < t.cutoff {
		t.result.Point, t.cutoff = x, value-1e-6
		if t.integral {
			t.cutoff = value - 0.999
		}
		if t.opts.OnProgress != nil {
			t.opts.OnProgress(x, math.Inf(-1))
		}
	}
	return true
}

func (t *tree) branch(ctx context.Context, bound float64) {
	if bound > t.cutoff {
		return
	}
	t.result.Nodes++
	status := t.lp.Solve(ctx, simplex.Limits{Cutoff: t.cutoff})
	if status == simplex.Infeasible || t.lp.Bound() > t.cutoff {
		return
	}
	if status != simplex.Optimal || ctx.Err() != nil {
		t.open = min(t.open, bound)
		if ctx.Err() == nil {
			t.result.Reason = "a relaxation could not be solved"
		}
		return
	}
	x, bound := t.lp.Values(nil), t.lp.Bound()
	best, most := -1, 1e-6
	for j, c := range t.model.Columns {
		if f := math.Abs(x[j] - math.Round(x[j])); c.Integer && f > most {
			best, most = j, f
		}
	}
	if best < 0 {
		if !t.offer(x) {
			t.open, t.result.Reason = min(t.open, bound), "a relaxation's point is not feasible"
		}
		return
	}
	c := &t.model.Columns[best]
	lower, upper := c.Lower, c.Upper
	for _, side := range [][2]float64{{math.Ceil(x[best]), upper}, {lower, math.Floor(x[best])}} {
		c.Lower, c.Upper = side[0], side[1]
		t.lp.SetBounds(best, c.Lower, c.Upper)
		t.branch(ctx, bound)
	}
	c.Lower, c.Upper = lower, upper
	t.lp.SetBounds(best, lower, upper)
}
