package search

import (
	"context"
	"math"
)

const (
	// diveShare and neighbourhoodShare are the shares of the tree's pivots that
	// each kind of heuristic may spend. Every success adds as much again.
	diveShare, neighbourhoodShare = 0.05, 0.1
	maxReward                     = 4
	// A neighbourhood is searched only when it can have this many pivots.
	minNeighbourhoodBudget = 1000
)

// schedule is a worker's account of its heuristics.
type schedule struct {
	dives, neighbourhoods       int
	diveWins, neighbourhoodWins int
	fixedShare                  float64
	triedUncut                  bool
	blindSplits                 int
}

// runHeuristics looks for points near a node's relaxation, as far as their
// budgets allow. It reports whether the relaxation must be solved again.
func (w *worker) runHeuristics(ctx context.Context) bool {
	before := w.cutoff()
	w.roundByLocks()
	ordinary := float64(w.lp.Iterations() - w.diving)
	reward := func(wins int) float64 {
		if math.IsInf(before, 1) {
			return maxReward
		}
		return float64(min(1+wins, maxReward))
	}
	if budget := int(neighbourhoodShare*reward(w.schedule.neighbourhoodWins)*ordinary) - w.outside; !w.partial && budget > minNeighbourhoodBudget {
		w.searchNeighbourhood(ctx, 2*budget)
		return true
	}
	if int(diveShare*reward(w.schedule.diveWins)*ordinary) > w.diving {
		w.dive(ctx, w.rootBudget())
		return true
	}
	return w.cutoff() < before
}
