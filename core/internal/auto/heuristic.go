package auto

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/internal/schedule/repair"
	"github.com/rps/rps/core/mesh"
)

// heuristic finds schedules. A step anneals a tree and packs its slots, or goes on repairing the best plan.
type heuristic struct {
	*search
	rng      *rand.Rand
	annealer *anneal.Annealer
	finders  []*conflict.Finder
	steps    int
	// lastStep is how long the last tree took.
	lastStep time.Duration
	// packingWork is the work of all its packers and repairs, and resumedWork the part that resume did.
	packingWork, resumedWork int
	// repair is the latest, or nil.
	repair *repair.Search
	// outOfMemory says that a repair ran out of memory before it saved much.
	outOfMemory bool
	// unrepairable is the length of the last best plan of which such a repair saved nothing.
	unrepairable int
	// base is the tree that it varies, and baseSlots the length that it packed to.
	base      mesh.Tree
	baseSlots int
}

const (
	// driftChance is that of varying a tree next although it packed worse than the last.
	driftChance = 0.05
	// suspectLoss is how many slots a first packing may lose before the tree is
	// suspected of conflicts that are not cliques.
	suspectLoss = 2
	// A packing that nearly closes the gap is given closingPatience times as long, and one that cannot as much less.
	closingPatience = 3
	// annealingShare is the most of the remaining time that one run may take, since one that is cut off hot is lost.
	annealingShare = 0.6
	// maxAnneals is how often one step anneals.
	maxAnneals = 3
	// weightedPerGateway is how many weighted cuts stay in the pool.
	weightedPerGateway = 10
)

func newHeuristic(s *search, thread int) *heuristic {
	rng := s.newRand(thread)
	return &heuristic{search: s, rng: rng, finders: conflict.NewFinders(s.Instance), annealer: anneal.New(s.newSeparator(), rng)}
}

func (h *heuristic) clock() int { return h.annealer.Work() + h.packingWork }

// step tries one tree. If packing shows that it breaks cuts that were not known, it anneals again.
func (h *heuristic) step(ctx context.Context) error {
	if h.resumeIsDue(ctx) {
		return h.resume(ctx)
	}
	h.steps++
	began, before := time.Now(), h.annealer.Work()
	defer func() { h.lastStep = time.Since(began) }()
	tree, settings := h.next()
	if settings.Frozen != nil {
		tree, _ = h.annealer.Run(ctx, tree, settings)
		settings.Frozen, settings.Temperature, settings.Priced = nil, settings.Temperature/4, false
	}
	for range maxAnneals {
		var need int
		if tree, need = h.anneal(ctx, tree, settings); need == 0 {
			return nil
		}
		if refuted, err := h.pack(ctx, tree, need, h.annealer.Work()-before); !refuted || err != nil {
			return err
		}
		settings.Target, settings.Thorough, settings.Priced = need, true, false
		settings.Sweeps, settings.MaxWork, settings.Temperature = max(settings.Sweeps/2, shortestRun/2), settings.MaxWork/2, min(settings.Temperature, coolest)/4
	}
	return nil
}

// anneal returns a tree and the slots that its known cuts need, or 0 if it cannot beat the best schedule.
func (h *heuristic) anneal(ctx context.Context, start mesh.Tree, settings anneal.Settings) (mesh.Tree, int) {
	if left, known := h.timeLeft(ctx); known {
		settings.MaxTime = time.Duration(annealingShare * float64(left))
	}
	tree, need := h.annealer.Run(ctx, start, settings)
	h.Logger.Debug("annealed a tree", "target", settings.Target, "needs", need, "sweeps", settings.Sweeps,
		"temperature", settings.Temperature, "ease", settings.Ease, "balance", settings.Balance, "thrift", settings.Thrift, "priced", settings.Priced)
	h.shareWeighted()
	lower, upper := h.Best.Gap()
	if need > lower {
		hardest := h.annealer.Hardest()
		h.pool.update(func(s *shared) { s.hardest = hardest })
	}
	if need >= upper+h.repairable(upper) {
		h.pool.offer(tree, need, h.annealer.Prices())
		// A tree in the pool may have promised more before all its cuts were known.
		h.pool.update(func(s *shared) {
			if s.need < upper {
				s.shortfalls++
			}
		})
		return tree, 0
	}
	return tree, need
}

// timeLeft is unknown to a single thread, which must not go by the clock.
func (h *heuristic) timeLeft(ctx context.Context) (left time.Duration, known bool) {
	deadline, limited := ctx.Deadline()
	return time.Until(deadline), limited && h.Threads > 1
}

func (h *heuristic) shareWeighted() {
	h.pool.addWeighted(h.annealer.Weighted, weightedPerGateway*(2+len(h.Net.Gateways())))
	h.annealer.Weighted = nil
}

func (h *heuristic) between(least, most float64) float64 { return draw.Between(h.rng, least, most) }

// pack schedules a tree whose known cuts need the given slots, for as long as
// the schedule keeps getting shorter. It reports whether it found that the tree needs more.
func (h *heuristic) pack(ctx context.Context, tree mesh.Tree, need, annealingWork int) (refuted bool, err error) {
	target := max(need, h.lower())
	packer := pack.New(ctx, h.finders, tree, pack.Goal{Slots: target, QueueLimit: h.QueueLimit, Exact: need <= h.lower() && !h.severalGateways()}, h.rng)
	if packer == nil {
		return false, nil
	}
	first, passWork := packer.Slots(), packer.Work()
	h.packingWork += passWork
	if err := h.offer(packer); err != nil {
		return false, err
	}
	// Weighted cuts matter to the bound, but a repair finds its way without them.
	if first > target+suspectLoss && (!h.repairs(need) || need <= h.lower()+h.repairable(need)) && h.annealer.Refute(tree, target+(first-target)/3) {
		h.shareWeighted()
		h.Logger.Debug("refuted a tree", "target", target, "slots", first)
		return true, nil
	}
	h.pool.offer(tree, need, h.annealer.Prices())

	s, patience := h.shortenerFor(packer, repair.Rules{QueueLimit: h.QueueLimit}), passWork*draw.Luby(h.steps)
	r, repairing := s.(*repair.Search)
	switch lower := h.lower(); {
	case repairing:
		// Only the latest repair is kept, to save memory.
		h.repair, target, patience = r, 0, max(patience, leastRepair*draw.Luby(h.steps), int(repairShare*float64(annealingWork)))
	case need > lower && !h.severalGateways():
		patience /= closingPatience
	case first <= lower+suspectLoss*len(h.Net.Gateways()):
		patience *= closingPatience
	}
	if err := h.shorten(ctx, s, target, patience); err != nil {
		return false, err
	}
	if s.Slots() > max(need, h.lower()) {
		h.pool.update(func(s *shared) { s.shortfalls++ })
	}
	if repairing {
		tree = r.Tree()
		h.outOfMemory = r.Spent() && r.Slots() > need
	}
	if h.base == nil || s.Slots() <= h.baseSlots || h.rng.Float64() < driftChance {
		h.base, h.baseSlots = tree, s.Slots()
	}
	h.Logger.Debug("packed its slots", "needs", need, "first", first, "slots", s.Slots())
	return false, nil
}
