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

const (
	// A repair may try in vain for at least the work leastRepair, and for repairShare of what its tree took.
	leastRepair, repairShare = 4_000_000, 0.15
	// resumeShare is the part of a thread's work that goes into the best plan.
	resumeShare = 0.25
	// A repair saves one slot at a time, at a cost that grows with their number. In a schedule
	// of more than longSchedule it only closes a gap of at most narrowGap.
	longSchedule, narrowGap = 2000, 10
	// repairableShare is the part of its slots that a repair may save by changing a tree.
	repairableShare = 0.03
	// restartChance is that of forgetting what the repair of the best plan has tried.
	restartChance = 0.15
)

// repairs reports whether a first pass of so many slots is followed by a repair, and not by
// repacking. One bottleneck does not need it, and with other rates than 1 it first has to fill all cells.
func (h *heuristic) repairs(slots int) bool {
	return h.severalGateways() && h.UnitRates() && slots <= longSchedule && !h.outOfMemory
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
	// Offering a plan costs about as much as a pass, so one that keeps improving is offered now and then.
	for offerAt := before + patience; ; {
		lower, upper := h.Best.Gap()
		if target = max(target, lower); s.Slots() <= target || target >= upper || !s.Shorten(ctx, target, patience) {
			return h.offer(s)
		}
		if s.Work() >= offerAt {
			offerAt = s.Work() + patience/2
			if err := h.offer(s); err != nil {
				return err
			}
		}
	}
}

func (h *heuristic) offer(s shortener) error {
	if _, upper := h.Best.Gap(); s.Slots() >= upper {
		return nil
	}
	return h.Best.OfferOwn(s.Plan())
}

// resumeIsDue waits until new trees have often packed badly, unless all are repaired. Then it
// also takes the time that is too short for another tree.
func (h *heuristic) resumeIsDue(ctx context.Context) bool {
	if lower, upper := h.Best.Gap(); h.base == nil || upper == h.unrepairable || (upper > longSchedule || h.outOfMemory) && upper-lower > narrowGap {
		return false
	}
	if left, known := h.timeLeft(ctx); known && left < h.lastStep && h.repairs(h.baseSlots) {
		return true
	}
	return (h.repairs(h.baseSlots) || h.pool.read().shortfalls >= h.Budgets.Shortfalls) && float64(h.resumedWork) < resumeShare*float64(h.clock())
}

// resume repairs the best plan further.
func (h *heuristic) resume(ctx context.Context) error {
	before := h.clock()
	_, upper := h.Best.Gap()
	if h.repair == nil || h.repair.Slots() > upper || h.repair.Spent() || h.rng.Float64() < restartChance {
		h.repair = repair.New(h.Instance, h.Best.Plan(), repair.Rules{QueueLimit: h.QueueLimit}, h.rng)
		h.packingWork += h.repair.Work()
	}
	err := h.shorten(ctx, h.repair, 0, max(leastRepair, before/20))
	if h.repair.Slots() < upper {
		h.base, h.baseSlots = h.repair.Tree(), h.repair.Slots()
	} else if h.repair.Spent() {
		h.outOfMemory, h.unrepairable = true, upper
	}
	h.resumedWork += h.clock() - before + 1
	h.Logger.Debug("repaired the best plan", "first", upper, "slots", h.repair.Slots())
	return err
}
