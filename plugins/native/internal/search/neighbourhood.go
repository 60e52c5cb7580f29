package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/domain"
)

const (
	// A neighbourhood fixes a share of the integer columns that starts at
	// firstFixedShare, and moves by fixedShareStep towards the largest model that
	// the budget can finish. Below minFixedShare it is hardly easier than the whole.
	firstFixedShare, fixedShareStep = 0.8, 0.1
	minFixedShare, maxFixedShare    = 0.3, 0.95
	// neighbourhoodNodes is the most nodes for one neighbourhood.
	neighbourhoodNodes = 300
)

// searchNeighbourhood solves a small model around the relaxation's point. It
// fixes columns on which the point agrees with the incumbent (RINS) or, every
// third time, columns that are whole (RENS).
func (w *worker) searchNeighbourhood(ctx context.Context, budget int) {
	var guide []float64
	if w.schedule.neighbourhoods++; w.schedule.neighbourhoods%3 != 1 {
		guide = w.guide()
	}
	// Setting up costs about a pivot for every few rows and columns.
	w.outside += 100 + (len(w.model.Columns)+w.baseRows)/4
	d := domain.New(w.model)
	if !d.Propagate() || w.fixAround(ctx, d, guide) < minFixedShare {
		return
	}
	sub := w.successor()
	sub.partial, sub.threads, sub.seed = true, 1, w.random.Uint64()
	sub.NodeLimit, sub.iterationLimit, sub.restarts = neighbourhoodNodes, budget, 0
	before := w.cutoff()
	out := sub.solve(ctx, w.within(d), nil)
	w.outside += out.iterations
	share := &w.schedule.fixedShare
	switch {
	case w.cutoff() < before:
		w.schedule.neighbourhoodWins++
	case math.IsInf(out.bound, 1):
		*share = max(minFixedShare, *share-fixedShareStep)
	default:
		*share = min(maxFixedShare, *share+fixedShareStep)
	}
}

// fixAround fixes columns in d, first those that are costliest to move, until the
// share is reached. It returns the share that is fixed.
func (w *worker) fixAround(ctx context.Context, d *domain.Domain, guide []float64) float64 {
	var integral []int
	moveCost := make([]float64, len(w.x))
	for _, j := range w.integers {
		x := math.Round(w.x[j])
		if math.Abs(w.x[j]-x) <= integrality && (guide == nil || guide[j] == x) {
			integral = append(integral, j)
			moveCost[j] = (math.Abs(w.lp.ReducedCost(j)) + integrality) * w.random.Float64()
		}
	}
	slices.SortFunc(integral, func(a, b int) int { return cmp.Compare(moveCost[b], moveCost[a]) })
	fixed, free := 0, 0
	for _, j := range w.integers {
		if !d.Fixed(j) {
			free++
		}
	}
	for _, j := range integral {
		if float64(fixed) >= w.schedule.fixedShare*float64(free) || ctx.Err() != nil {
			break
		}
		d.Moved.Clear()
		d.Push()
		d.Tighten(domain.AtLeast(j, math.Round(w.x[j])))
		d.Tighten(domain.AtMost(j, math.Round(w.x[j])))
		if !d.Propagate() {
			d.Backtrack(d.Depth() - 1)
			continue
		}
		for _, k := range d.Moved.Members {
			if d.Fixed(k) {
				fixed++
			}
		}
	}
	return float64(fixed) / float64(max(1, free))
}
