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

// heuristic is the state that one thread's searches for schedules share. Most of them anneal a
// tree and pack its slots, and differ only in where they start.
type heuristic struct {
	view
	rng      *rand.Rand
	annealer *anneal.Annealer
	finders  []*conflict.Finder
	// trees counts those tried, and lastTree is how long the last one took.
	trees    int
	lastTree time.Duration
	// packingWork is the work of all its packers and repairs.
	packingWork int
	// repair is the latest, or nil.
	repair *repair.Search
	// outOfMemory says that a repair ran out of memory before it saved much.
	outOfMemory bool
	// unrepairable is the length of the last best plan of which such a repair saved nothing.
	unrepairable int
	// base is the tree near which it searches, and baseSlots the length that it packed to.
	base      mesh.Tree
	baseSlots int
}

func newHeuristic(v view) *heuristic {
	rng := v.newRand(v.index)
	return &heuristic{view: v, rng: rng, finders: conflict.NewFinders(v.Instance), annealer: anneal.New(v.newSeparator(), rng)}
}

func (h *heuristic) share() float64 {
	if !h.Best.Open() {
		return 0
	}
	return 1
}

func (h *heuristic) clock() int { return h.annealer.Work() + h.packingWork }

func (h *heuristic) draw(s span) float64 { return draw.Between(h.rng, s.least, s.most) }

// from returns the step that tries one tree from the given start.
func (h *heuristic) from(start func(shared, *anneal.Settings) mesh.Tree) func(context.Context) (int, error) {
	return func(ctx context.Context) (int, error) {
		began := time.Now()
		before := h.clock()
		h.trees++
		seen := h.pool.read()
		settings := h.usualSettings(seen)
		tree := start(seen, &settings)
		err := h.tryTree(ctx, tree, settings)
		h.lastTree = time.Since(began)
		return h.clock() - before, err
	}
}

// tryTree anneals and packs. If packing shows that the tree breaks cuts that were not known, it anneals again.
func (h *heuristic) tryTree(ctx context.Context, tree mesh.Tree, settings anneal.Settings) error {
	before := h.annealer.Work()
	settings.MaxWork = (h.withinLimit(2*settings.MaxWork) + 1) / 2 // Packing and bounding need their part.
	if settings.Frozen != nil {
		tree, _ = h.annealer.Run(ctx, tree, settings)
		settings.Frozen = nil
		settings.Temperature /= 4
		settings.Priced = false
	}
	for range maxAnneals {
		var loadBound int
		tree, loadBound = h.anneal(ctx, tree, settings)
		if loadBound == 0 {
			return nil
		}
		refuted, err := h.pack(ctx, tree, loadBound, h.annealer.Work()-before)
		if !refuted || err != nil {
			return err
		}
		settings.Target = loadBound
		settings.Thorough = true
		settings.Priced = false
		settings.Sweeps = max(settings.Sweeps, shortestRun) / 2
		settings.MaxWork = (settings.MaxWork + 1) / 2
		settings.Temperature = min(settings.Temperature, hotTemperature.least) / 4
	}
	return nil
}

// anneal returns a tree and the slots that its known cuts need, or 0 if it cannot beat the best schedule.
func (h *heuristic) anneal(ctx context.Context, start mesh.Tree, settings anneal.Settings) (mesh.Tree, int) {
	if left, known := h.timeLeft(); known {
		settings.MaxTime = time.Duration(mostTime * float64(left))
	}
	tree, loadBound := h.annealer.Run(ctx, start, settings)
	h.Logger.Debug("annealed a tree", "target", settings.Target, "load_bound", loadBound, "sweeps", settings.Sweeps,
		"temperature", settings.Temperature, "curvature", settings.PenaltyCurvature, "priced", settings.Priced)
	h.shareWeighted()
	lower, upper := h.Best.Gap()
	if loadBound > lower {
		hardest := h.annealer.Hardest()
		h.pool.update(func(s *shared) { s.hardest = hardest })
	}
	if loadBound < upper+h.repairable(upper) {
		return tree, loadBound
	}
	h.pool.offer(tree, loadBound, h.annealer.Prices())
	// A tree in the pool may have promised more before all its cuts were known.
	h.pool.update(func(s *shared) {
		if s.loadBound < upper {
			s.shortfalls++
		}
	})
	return tree, 0
}

func (h *heuristic) shareWeighted() {
	h.pool.addWeighted(h.annealer.Weighted, weightedPerGateway*(2+len(h.Net.Gateways())))
	h.annealer.Weighted = nil
}

// pack schedules a tree whose known cuts need loadBound slots, for as long as the schedule keeps
// getting shorter. It reports whether it found that the tree needs more.
func (h *heuristic) pack(ctx context.Context, tree mesh.Tree, loadBound, annealingWork int) (refuted bool, err error) {
	target := max(loadBound, h.lower())
	goal := pack.Goal{Slots: target, QueueLimit: h.QueueLimit, Exact: loadBound <= h.lower() && !h.severalGateways()}
	packer := pack.New(ctx, h.finders, tree, goal, h.rng)
	if packer == nil {
		return false, nil
	}
	first := packer.Slots()
	h.packingWork += packer.Work()
	if err := h.offerShorter(packer); err != nil {
		return false, err
	}
	// Weighted cuts matter to the bound, but a repair finds its way without them.
	cutsMatter := !h.repairs(loadBound) || loadBound <= h.lower()+h.repairable(loadBound)
	if first > target+suspectLoss && cutsMatter && h.annealer.Refute(tree, target+(first-target)/3) {
		h.shareWeighted()
		h.Logger.Debug("refuted a tree", "target", target, "slots", first)
		return true, nil
	}
	h.pool.offer(tree, loadBound, h.annealer.Prices())

	patience := packer.Work() * draw.Luby(h.trees)
	s := h.shortenerFor(packer, repair.Rules{QueueLimit: h.QueueLimit})
	r, repairing := s.(*repair.Search)
	switch lower := h.lower(); {
	case repairing:
		h.repair = r // Only the latest is kept, to save memory.
		target = 0
		patience = max(patience, leastRepair*draw.Luby(h.trees), int(repairPatience*float64(annealingWork)))
	case loadBound > lower && !h.severalGateways():
		patience /= closingPatience
	case first <= lower+suspectLoss*len(h.Net.Gateways()):
		patience *= closingPatience
	}
	if err := h.shorten(ctx, s, target, patience); err != nil {
		return false, err
	}
	if s.Slots() > max(loadBound, h.lower()) {
		h.pool.update(func(s *shared) { s.shortfalls++ })
	}
	if repairing {
		tree = r.Tree()
		h.outOfMemory = r.Spent() && r.Slots() > loadBound
	}
	if h.base == nil || s.Slots() <= h.baseSlots || h.rng.Float64() < driftChance {
		h.base = tree
		h.baseSlots = s.Slots()
	}
	h.Logger.Debug("packed its slots", "load_bound", loadBound, "first", first, "slots", s.Slots())
	return false, nil
}
