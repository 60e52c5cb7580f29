package auto

import (
	"slices"

	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/mesh"
)

// No one setting of the tree search suits every network, so each run draws its own, from
// ranges that anneal.Settings explains.
const (
	// The shortest annealing run has shortestRun sweeps, and at most shortestRunWork.
	shortestRun, shortestRunWork = 40, 200_000_000
	// The chances of varying a tree whose loads already fit, of starting from the
	// latest flow, and of starting afresh rather than from the best tree.
	mostVaryChance, flowChance, freshChance = 0.8, 0.5, 0.3
	// With more than freshGateways, a fresh start would lose too much.
	freshGateways = 10
	// The chances of a run with multipliers: with one gateway, after plainSteps without; and with
	// several. Such a run has balancedSweeps as many sweeps, which are shorter.
	balanceChance, balanceChanceOfMany, plainSteps, balancedSweeps = 0.7, 0.95, 5, 3
	// With several gateways, a run after the first coolSteps is hot with hotChance, and then hotLength times as long.
	coolSteps, hotChance, hotLength = 1, 0.6, 2
	// A hot run starts at a temperature from coolest to hottest.
	coolest, hottest = 0.04, 0.5
	// A flow is always taken if the best tree needs farAbove times its slots.
	farAbove = 1.1
)

// next picks the next run's start and settings.
func (h *heuristic) next() (mesh.Tree, anneal.Settings) {
	seen := h.pool.read()
	lower, upper := h.Best.Gap()
	length := draw.Luby(h.steps)
	s := anneal.Settings{Target: max(lower, min(seen.level, seen.need-1)), Sweeps: shortestRun * length, MaxWork: shortestRunWork * length,
		Cuts: slices.Concat(seen.priced, seen.weighted), Thorough: len(seen.weighted) > 0}
	balanced := h.drawBalance(&s)
	switch whole := seen.promising(upper) && seen.solution.Integral; {
	case balanced && !whole && h.hotIsUseful(seen) && h.rng.Float64() < hotChance:
		return h.hot(seen, s)
	case whole, seen.promising(upper) && (h.rng.Float64() < flowChance || float64(seen.need) > farAbove*float64(seen.solution.Slots)):
		return h.fromFlow(seen, s)
	case seen.tree == nil:
		s.Temperature, s.Sweeps, s.MaxWork = 0.02, shortestRun, shortestRunWork/2
		return h.Problem.CheapestTree(), s
	case h.base != nil && seen.need < upper && h.rng.Float64() < h.varyChance(seen.need, s.Target):
		// The loads fit and the slots did not: try a tree nearby, or one with more slack.
		// Loads even below the bound are worth having, since they leave room for the ends.
		s.Target = max(1, seen.need-1+h.rng.IntN(upper-seen.need+1))
		s.Sweeps, s.Temperature, s.Ease = s.Sweeps/4, h.between(0.001, 0.02), h.between(0.003, 0.5)
		return h.base, s
	}
	// The bound may be out of reach, so aim somewhere between it and the best.
	r := h.rng.Float64()
	s.Target += int(r * r * float64(max(0, min(seen.need, upper)-s.Target)))
	if h.rng.Float64() < freshChance && len(h.Net.Gateways()) <= freshGateways {
		s.Temperature = h.between(0.01, 0.06)
		return h.Problem.CheapestTree(), s
	}
	s.Temperature = h.between(0.0005, 0.01)
	if balanced {
		s.Temperature, s.Cuts, s.Priced = h.between(0.003, 0.02), slices.Concat(seen.treeCuts, seen.weighted), true
	}
	return seen.tree, s
}

// hotIsUseful waits longer where no repair follows. Then only loads well above the bound are worth it.
func (h *heuristic) hotIsUseful(seen shared) bool {
	if !h.severalGateways() || seen.tree == nil {
		return false
	}
	if h.repairs(seen.need) {
		return h.steps > coolSteps && seen.need > h.lower()
	}
	return h.steps > 2*coolSteps && float64(seen.need) > (1+repairableShare)*float64(h.lower())
}

// hot starts so hot that whole trunks move. Where packets must
// cross the field, the place of each trunk among its neighbours decides.
func (h *heuristic) hot(seen shared, s anneal.Settings) (mesh.Tree, anneal.Settings) {
	tree := seen.tree
	s.Cuts, s.Priced = slices.Concat(seen.treeCuts, seen.weighted), true
	if seen.flow != nil {
		tree, s.Cuts = seen.flow.Tree(), slices.Concat(seen.flow.Cuts, seen.weighted)
	}
	// Short hot runs are of little use, so they grow with the steps.
	length := max(hotLength, h.steps/draw.Luby(h.steps))
	s.Temperature, s.Sweeps, s.MaxWork = h.between(coolest, hottest), length*s.Sweeps, length*s.MaxWork
	return tree, s
}

// varyChance is higher the more of the gap lies in the packing, and not in the loads.
func (h *heuristic) varyChance(need, floor int) float64 {
	packing, loads := float64(max(1, h.baseSlots-need)), float64(need-floor)
	return mostVaryChance * packing / (packing + loads)
}

// drawBalance gives multipliers to most runs of a network with several gateways, and to
// some of any that stays hard.
func (h *heuristic) drawBalance(s *anneal.Settings) bool {
	chance := balanceChanceOfMany
	if !h.severalGateways() {
		chance = balanceChance * float64(min(1, h.steps/plainSteps))
	}
	if h.rng.Float64() >= chance && !h.gapIsWide() {
		return false
	}
	s.Balance, s.Slack, s.Thrift, s.Sweeps = h.between(0.05, 0.2), h.between(0.04, 0.3), h.between(0.15, 0.6), balancedSweeps*s.Sweeps
	s.ThriftDecay = h.between(0.05, 0.6)
	return true
}

// fromFlow keeps the flow's trunks, which annealing is poor at finding, and leaves it to share
// the other nodes among them, which it is good at. With multipliers, the flow's prices keep them.
func (h *heuristic) fromFlow(seen shared, s anneal.Settings) (mesh.Tree, anneal.Settings) {
	flow := seen.solution
	h.pool.dropSolution(flow)
	if s.Balance == 0 || flow.Integral {
		trunk := h.between(0.02, 0.15) * float64(h.Net.Packets()) / float64(len(h.Net.Gateways()))
		for _, sent := range flow.Sent {
			s.Frozen = append(s.Frozen, sent >= trunk)
		}
	}
	s.Target, s.Temperature = max(h.lower(), flow.Slots), h.between(0.005, 0.02)
	s.Cuts, s.Priced = slices.Concat(flow.Cuts, seen.weighted), true
	return flow.Tree(), s
}
