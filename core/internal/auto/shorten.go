package auto

import (
	"context"

	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/internal/schedule/repair"
	"github.com/rps/rps/core/mesh"
)

// shortener holds a valid plan, and tries to save slots of it.
type shortener interface {
	Shorten(ctx context.Context, target, work int) bool
	Slots() int
	Plan() mesh.Plan
	Work() int
}

// repairs reports whether a first pass of so many slots is followed by a repair, and not by repacking.
// Repacking is quicker at one bottleneck, and on lossy links. But if any link is fast, a short schedule is
// repaired anyway: the waits to fill cells decide which tree is good, and only a repair sees them.
func (h *heuristic) repairs(slots int) bool {
	suits := h.severalGateways() && h.UnitRates() && slots <= longSchedule || h.MaxRate > 1 && slots <= shortSchedule
	return suits && !h.outOfMemory && h.uses(Repair) && !h.Problem.HasWires()
}

// repairable is by how many slots that repair may get below what the tree needs.
func (h *heuristic) repairable(need int) int {
	if !h.repairs(need) {
		return 0
	}
	return int(repairableShare * float64(need))
}

func (h *heuristic) shortenerFor(packer *pack.Packer, rules repair.Rules) shortener {
	if !h.repairs(packer.Slots()) || packer.Slots() <= h.lower() {
		return packer
	}
	return repair.New(h.Instance, packer.Plan(), rules, h.rng)
}

// shorten goes on until s reaches target or the bound, or has tried in vain for the given work.
func (h *heuristic) shorten(ctx context.Context, s shortener, target, patience int) error {
	before := s.Work()
	defer func() { h.packingWork += s.Work() - before }()
	patience = h.withinLimit(patience)
	// Offering a plan costs about as much as a pass, so one that keeps improving is offered now and then.
	offerAt := before + patience
	for {
		lower, upper := h.Best.Gap()
		target = max(target, lower)
		if s.Slots() <= target || target >= upper || !s.Shorten(ctx, target, patience) {
			return h.offerShorter(s)
		}
		if s.Work() >= offerAt {
			offerAt = s.Work() + patience/2
			if err := h.offerShorter(s); err != nil {
				return err
			}
		}
	}
}

func (h *heuristic) offerShorter(s shortener) error {
	if s.Slots() >= h.upper() {
		return nil
	}
	return h.offer(s.Plan())
}

// resumeShare waits until new trees have packed badly, unless all are repaired. Then it
// also takes the time that is too short for another tree.
func (h *heuristic) resumeShare() float64 {
	lower, upper := h.Best.Gap()
	tooLong := (upper > longSchedule || h.outOfMemory) && upper-lower > narrowGap
	left, known := h.timeLeft()
	shortfalls := h.pool.read().shortfalls
	others := h.bestShare() + h.hotShare() + h.nearbyShare()
	switch {
	case h.base == nil || upper == h.unrepairable || tooLong || h.Problem.HasWires():
		return 0
	case known && left < h.lastTree && h.repairs(h.baseSlots):
		return urgent
	case !h.UnitRates() && upper <= shortSchedule && shortfalls > 0:
		return mixedResumeShare * others
	case h.repairs(h.baseSlots) || shortfalls >= h.Params.Shortfalls:
		return resumeShare * others
	}
	return 0
}

// resume repairs the best plan further.
func (h *heuristic) resume(ctx context.Context) (int, error) {
	before := h.clock()
	upper := h.upper()
	if h.repair == nil || h.repair.Slots() > upper || h.repair.Spent() || h.rng.Float64() < restartChance {
		h.repair = repair.New(h.Instance, h.Best.Plan(), repair.Rules{QueueLimit: h.QueueLimit}, h.rng)
		h.packingWork += h.repair.Work()
	}
	err := h.shorten(ctx, h.repair, 0, max(leastRepair, int(resumePatience*float64(before))))
	if h.repair.Slots() < upper {
		h.base = h.repair.Tree()
		h.baseSlots = h.repair.Slots()
	} else if h.repair.Spent() {
		h.outOfMemory = true
		h.unrepairable = upper
	}
	h.Logger.Debug("repaired the best plan", "first", upper, "slots", h.repair.Slots())
	return h.clock() - before, err
}
