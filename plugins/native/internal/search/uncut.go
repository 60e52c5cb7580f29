package search

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// uncutAfter is the size of a worker's tree at which it tries without cuts.
const uncutAfter = 5000

// tryUncut gives the caller's model one short search without cuts. On general
// integer columns, cuts can mislead the branching into passing a fraction from
// column to column, and the plain tree is then far smaller. The attempt may spend
// twice the pivots made so far, and ends the search if it finishes.
func (w *worker) tryUncut(ctx context.Context) {
	w.schedule.triedUncut = true
	general := func(c modelfmt.Column) bool { return c.Integer && c.Upper-c.Lower > 1 }
	if w.NoCuts || w.partial || math.IsInf(w.cutoff(), 1) || !slices.ContainsFunc(w.model.Columns, general) {
		return
	}
	attempt := plan{Settings: w.Settings, threads: 1, seed: w.seed, best: w.best, partial: true, iterationLimit: 2 * w.iterations()}
	attempt.NoCuts = true
	out := attempt.solve(ctx, w.best.model, nil)
	w.outside += out.iterations
	if w.best.raiseBound(out.bound); math.IsInf(out.bound, 1) {
		w.tree.halt()
	}
}
