// Package search solves mixed-integer minimisations by branch-and-cut.
//
// A search runs in stages. A stage presolves its model, tightens the root
// relaxation with cuts, and then either branches or, if the root has fixed many
// columns, hands what is left to a new stage. Heuristics run small stages of
// their own. All share one incumbent, which is checked against the caller's model.
package search

import (
	"context"
	"math"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// Settings switch parts of the search off, or cut it short.
type Settings struct {
	NoPresolve, NoCuts, NoHeuristics bool
	// NodeLimit is the most nodes to solve, or 0 for any number.
	NodeLimit int
}

// Options steer a search.
type Options struct {
	Settings
	// Threads is the number of workers. With one, the search is repeatable.
	Threads int
	Seed    uint64
	// Starts are points to begin from. Those that are not feasible are ignored.
	Starts [][]float64
	// Basis is where the root relaxation starts, or nil.
	Basis simplex.Basis
	// OnProgress, if set, receives a better point, which it must not change, or
	// nil, and the bound so far. Calls come one at a time.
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
	Status Status
	// Point is the best point, or nil, and Bound is proven, or -Inf.
	Point []float64
	Bound float64
	// Reason says why the search is unfinished, unless the context ended it.
	Reason string
	// Basis is optimal for the root relaxation, or nil.
	Basis             simplex.Basis
	Nodes, Iterations int
}

// Solve minimises the model, which must be valid.
func Solve(ctx context.Context, model *modelfmt.Model, opts Options) Result {
	best := newIncumbent(model, opts.OnProgress)
	for _, start := range opts.Starts {
		best.offerStart(start)
	}
	first := plan{Settings: opts.Settings, threads: max(1, opts.Threads), seed: opts.Seed, best: best}
	out := first.solve(ctx, model, opts.Basis)
	if out.trouble != "" && ctx.Err() == nil && (!opts.NoPresolve || !opts.NoCuts) {
		// Reductions and cuts are what most often strains the arithmetic.
		first.NoPresolve, first.NoCuts = true, true
		spent := out.effort
		out = first.solve(ctx, model, nil)
		out.add(spent)
	}
	if out.unbounded {
		return decideUnbounded(ctx, model, opts, best.point)
	}
	result := Result{Point: best.point, Basis: out.basis, Nodes: out.nodes, Iterations: out.iterations}
	best.raiseBound(out.bound)
	result.Bound = min(best.bound, best.value())
	switch closed := math.IsInf(out.bound, 1) || best.bound >= best.value(); {
	case closed && best.point == nil:
		result.Status = Infeasible
	case closed:
		const fewPivots = 200
		result.Status, result.Point = Optimal, polish(ctx, model, best.point, fewPivots+out.iterations/10)
	case out.trouble != "":
		result.Reason = "numerical trouble: " + out.trouble
	case ctx.Err() == nil:
		result.Reason = "the node limit was reached"
	}
	return result
}

// decideUnbounded decides a model whose relaxation is unbounded. With rational
// data, it is unbounded itself if it has any point at all.
func decideUnbounded(ctx context.Context, model *modelfmt.Model, opts Options, known []float64) Result {
	level := model.Clone()
	for j := range level.Columns {
		level.Columns[j].Cost = 0
	}
	opts.Starts, opts.Basis, opts.OnProgress = [][]float64{known}, nil, nil
	result := Solve(ctx, level, opts)
	if result.Point != nil {
		result.Status = Unbounded
	}
	result.Bound = math.Inf(-1)
	return result
}
