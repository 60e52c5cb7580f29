package branch

import (
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/mesh"
)

// Solution is an LP's flow, from which a tree search can start.
type Solution struct {
	prices.Routing
	// Integral says that the flow is a tree within the region, and Final that the search can do no more with it.
	Integral, Final bool
	// KnowsEnding says that the LP spelled out the last slots.
	KnowsEnding bool
	// Plan, if not nil, is a schedule within the target.
	Plan *mesh.Plan
}

func (s *Search) solution(slots int, integral bool) *Solution {
	lp := s.lp
	return &Solution{Routing: prices.NewRouting(lp.Instance, lp.used, lp.packets, lp.group, slots, s.dual.Cuts()), Integral: integral, KnowsEnding: lp.last > 0}
}
