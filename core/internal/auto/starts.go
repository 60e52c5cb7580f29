package auto

import (
	"slices"

	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/mesh"
)

// Each start has a share, and a method that returns the tree to anneal and adapts the usual settings.

func (h *heuristic) usualSettings(seen shared) anneal.Settings {
	length := draw.Luby(h.trees)
	// Packing such a tree takes seconds, so its run takes no chances.
	costly := h.severalGateways() && h.lower() > longSchedule
	s := anneal.Settings{
		Target: h.leastTarget(seen), Sweeps: shortestRun * length, MaxWork: shortestRunWork * length,
		Cuts: slices.Concat(seen.priced, seen.weighted), Thorough: len(seen.weighted) > 0 || costly,
	}
	// Most runs get multipliers if there are several gateways, and some do once any network stays hard.
	chance := multiplierChanceOfMany
	if !h.severalGateways() {
		chance = multiplierChance * float64(min(1, h.trees/plainSteps))
	}
	if h.rng.Float64() < chance || h.severalGateways() && h.gapIsWide() || costly {
		h.addMultipliers(&s)
	}
	return s
}

// leastTarget is about the fewest slots that any tree's loads may allow.
func (h *heuristic) leastTarget(seen shared) int {
	return max(h.lower(), min(seen.level, seen.loadBound-1))
}

func (h *heuristic) addMultipliers(s *anneal.Settings) {
	if s.PenaltyCurvature > 0 || !h.uses(Multipliers) {
		return
	}
	s.PenaltyCurvature = h.draw(penaltyCurvature)
	s.LeastSlack = h.draw(leastSlack)
	s.CellCost = h.draw(cellCost)
	s.CellCostDecay = h.draw(cellCostDecay)
	s.Sweeps *= multiplierSweeps
}

// relaxTarget aims somewhere between the bound and the best, since the bound may be out of reach.
func (h *heuristic) relaxTarget(seen shared, s *anneal.Settings) {
	r := h.rng.Float64()
	s.Target += int(r * r * float64(max(0, min(seen.loadBound, h.upper())-s.Target)))
}

func (h *heuristic) bestShare() float64 { return bestShare }

// bestStart goes on from the tree with the best loads, or makes the first.
func (h *heuristic) bestStart(seen shared, s *anneal.Settings) mesh.Tree {
	if seen.tree == nil {
		s.Temperature = firstTemperature
		s.Sweeps = shortestRun
		s.MaxWork = shortestRunWork / 2
		if h.Start == nil {
			return h.Problem.CheapestTree()
		}
		s.Temperature = bestTemperature.least
		return h.Start
	}
	h.relaxTarget(seen, s)
	s.Temperature = h.draw(bestTemperature)
	if s.PenaltyCurvature > 0 {
		s.Temperature = h.draw(multiplierTemperature)
		s.Cuts = slices.Concat(seen.treeCuts, seen.weighted)
		s.Priced = true
	}
	return seen.tree
}

// hotShare waits longer where no repair follows. Then only loads well above the bound are worth a hot run.
func (h *heuristic) hotShare() float64 {
	seen := h.pool.read()
	useful := h.trees >= 2*coolSteps && float64(seen.loadBound) > (1+repairableShare)*float64(h.lower())
	if h.repairs(seen.loadBound) {
		useful = h.trees >= coolSteps && seen.loadBound > h.lower()
	}
	if !useful || !h.severalGateways() {
		return 0
	}
	return hotShare
}

// hotStart is so hot that whole trunks move. Where packets must cross the field, the place of each
// trunk among its neighbours decides.
func (h *heuristic) hotStart(seen shared, s *anneal.Settings) mesh.Tree {
	h.addMultipliers(s)
	// Short hot runs are of little use, so they grow with the trees tried.
	length := max(hotLength, h.trees/draw.Luby(h.trees))
	s.Sweeps *= length
	s.MaxWork *= length
	s.Temperature = h.draw(hotTemperature)
	s.Priced = true
	if seen.flow == nil {
		s.Cuts = slices.Concat(seen.treeCuts, seen.weighted)
		return seen.tree
	}
	s.Cuts = slices.Concat(seen.flow.Cuts, seen.weighted)
	return seen.flow.Tree()
}

// nearbyShare is higher the more of the gap lies in the packing, and not in the loads.
func (h *heuristic) nearbyShare() float64 {
	seen := h.pool.read()
	if h.base == nil || seen.loadBound >= h.upper() {
		return 0
	}
	packing := float64(max(1, h.baseSlots-seen.loadBound))
	loads := float64(max(0, seen.loadBound-h.leastTarget(seen)))
	return mostNearbyShare * packing / (packing + 2*loads)
}

// nearbyStart is for loads that fit and slots that did not. It tries a tree nearby, or one with more
// slack. Loads even below the bound are worth having, since they leave room for the first and last slots.
func (h *heuristic) nearbyStart(seen shared, s *anneal.Settings) mesh.Tree {
	s.Target = max(1, seen.loadBound-1+h.rng.IntN(max(0, h.upper()-seen.loadBound)+1))
	s.Sweeps /= 4
	s.Temperature = h.draw(nearbyTemperature)
	s.SlackReward = h.draw(nearbySlackReward)
	return h.base
}

// flowShare is urgent for a routing that may be the answer. One that only ends better can wait
// for another thread.
func (h *heuristic) flowShare() float64 {
	seen := h.pool.read()
	switch {
	case !seen.promising(h.upper()):
		return 0
	case seen.solution.Integral && (seen.solution.Slots < seen.loadBound || h.Threads == 1 || h.index > 0):
		return urgent
	case float64(seen.loadBound) > farAbove*float64(seen.solution.Slots) && h.hotShare() == 0:
		return flowShare * hotShare
	}
	return flowShare
}

// flowStart keeps the flow's trunks, which annealing is poor at finding, and leaves it to share
// the other nodes among them, which it is good at. With multipliers, the flow's prices keep them.
func (h *heuristic) flowStart(seen shared, s *anneal.Settings) mesh.Tree {
	flow := seen.solution
	if flow == nil { // Another thread has just taken it.
		return h.bestStart(seen, s)
	}
	h.pool.dropSolution(flow)
	if s.PenaltyCurvature == 0 || flow.Integral {
		trunk := h.draw(flowTrunk) * float64(h.Net.Packets()) / float64(len(h.Net.Gateways()))
		for _, sent := range flow.Sent {
			s.Frozen = append(s.Frozen, sent >= trunk)
		}
	}
	s.Target = max(h.lower(), flow.Slots)
	s.Temperature = h.draw(flowTemperature)
	s.Cuts = slices.Concat(flow.Cuts, seen.weighted)
	s.Priced = true
	return flow.Tree()
}
