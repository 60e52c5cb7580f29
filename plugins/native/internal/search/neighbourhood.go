package search

import (
	"context"
	"math"
)

const (
	// minFixedShare is the share of the integer columns that a neighbourhood
	// must fix to be much easier than the model.
	minFixedShare = 0.4
	// neighbourhoodNodes is the most nodes for one neighbourhood.
	neighbourhoodNodes = 300
)

// searchNeighbourhood solves a small model around the relaxation's point. It
// fixes the columns on which the point agrees with the incumbent (RINS) or, every
// other time, those that are whole (RENS).
func (w *worker) searchNeighbourhood(ctx context.Context, budget int) {
	var guide []float64
	if w.schedule.neighbourhoods++; w.schedule.neighbourhoods%3 != 1 {
		guide = w.guide()
	}
	// Setting up costs about a pivot for every few rows and columns.
	w.outside += 100 + (len(w.model.Columns)+w.baseRows)/4
	model := w.within(w.domain)
	fixed := 0
	for _, j := range w.integers {
		c, x := &model.Columns[j], w.x[j]
		if guide != nil {
			c.Lower, c.Upper = w.model.Columns[j].Lower, w.model.Columns[j].Upper
		}
		if guide == nil || math.Abs(guide[j]-x) <= integrality {
			c.Lower, c.Upper = math.Floor(x+integrality), math.Ceil(x-integrality)
		}
		if c.Lower == c.Upper {
			fixed++
		}
	}
	if float64(fixed) < minFixedShare*float64(len(w.integers)) {
		return
	}
	sub := w.plan
	sub.partial, sub.threads, sub.seed = true, 1, w.random.Uint64()
	sub.NodeLimit, sub.iterationLimit, sub.restarts = neighbourhoodNodes, budget, 0
	before := w.cutoff()
	w.outside += sub.solve(ctx, model, nil).iterations
	if w.cutoff() < before {
		w.schedule.neighbourhoodWins++
	}
}
