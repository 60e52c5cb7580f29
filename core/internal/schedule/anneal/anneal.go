// Package anneal searches for a routing tree that breaks no cut, by simulated annealing
// (Kirkpatrick, Gelatt and Vecchi, 1983) under penalties that grow where they are not met.
package anneal

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/mesh"
)

// Annealer changes one parent at a time to bring every cut down to a target.
// It finds the cuts that it needs as it goes.
type Annealer struct {
	forest.Forest
	penalties
	separator *cuts.Separator
	rng       *rand.Rand
	settings  Settings
	best      candidate
	// hopCost is the price of a longer route, in units of the temperature. It offsets
	// the greater number of long routes, into which the search would otherwise wander.
	hopCost float64

	// cells is indexed by arc, and is set at the arcs in used. total is their sum.
	cells []float64
	total int
	used  []instance.Arc
	moves moves
	// work is its own, and weightedWork the separator's on weighted cuts.
	work, weightedWork int

	// Weighted lists the weighted cuts that it has found, for the caller to take.
	Weighted []*cuts.Cut
}

// candidate is a tree, the slots that its worst known cut needs, and its cells.
type candidate struct {
	tree         mesh.Tree
	slots, cells int
}

// New returns an Annealer that keeps separator and rng to itself.
func New(separator *cuts.Separator, rng *rand.Rand) *Annealer {
	inst := separator.Instance
	return &Annealer{
		Forest: forest.Forest{Instance: inst}, penalties: penalties{Pool: cuts.NewPool[watched](inst)}, separator: separator, rng: rng,
		hopCost: max(0.3, math.Log(float64(inst.Arcs())/float64(inst.Net.Len()))-1.4), cells: make([]float64, inst.Arcs()),
	}
}

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (s *Annealer) Work() int { return s.work + s.separator.Work() }

// Settings describe one run.
type Settings struct {
	// Target is the slots that no cut should exceed.
	Target int
	Sweeps int
	// MaxWork and MaxTime, unless 0, make the run cool faster if its sweeps would take more.
	MaxWork int
	MaxTime time.Duration
	// Temperature is the first one, as a share of the target.
	Temperature float64
	// SlackReward, from 0 to 1, is how much slack is worth in cuts that are below the target.
	// Slack makes a tree easier to schedule.
	SlackReward float64
	// CellCost is the price of a cell, in slots of excess. It keeps routes straight. With
	// PenaltyCurvature, it falls to CellCostDecay times as much by the end, unless that is 0.
	CellCost, CellCostDecay float64
	// Lean prefers, among the trees that meet the target, the one with the fewest cells.
	// Without it and SlackReward, the run ends as soon as it meets the target.
	Lean bool
	// PenaltyCurvature, unless 0, makes the penalties those of an augmented Lagrangian with this curvature.
	// Their multipliers pass an overload on through cuts that are just full, to gateways far away.
	PenaltyCurvature float64
	// LeastSlack is their least, as a share of the target or of slackSlots, whichever is less. It
	// spreads the load where that is free, and trees with few full cuts pack better.
	LeastSlack float64
	// Thorough also looks for weighted cuts.
	Thorough bool
	// Frozen, if not nil, marks the nodes that keep their parents.
	Frozen []bool
	// Cuts are watched from the start. With Priced, their prices give the first multipliers.
	Cuts   []cuts.Priced
	Priced bool
}

const (
	// lastTemperature is a share of the least load that can move. A move that costs that
	// much is then all but refused.
	lastTemperature = 0.15
	// Each sweep adds at most cutsPerSweep cliques, and cutsPerGateway for each further gateway.
	cutsPerSweep, cutsPerGateway = 8, 3
	// With multipliers, only one sweep in separateEvery looks for cliques.
	separateEvery = 4
	// With multipliers, the target rises by targetRise of its distance from the best tree.
	targetRise = 0.5
	// A thorough run looks for weighted cuts once the cliques are within a factor closeEnough
	// of the target, with at most weightedShare of its work.
	closeEnough, weightedShare = 1.1, 0.3
	// From this share of its sweeps on, it checks every tree that would be the best.
	checkFrom = 0.5
	// Before that, an unchecked tree is taken to need this share more than its known cuts do.
	uncheckedLoss = 0.05
)

// Run anneals from start, and returns the best tree that it met with the slots
// that the tree's worst known cut needs, or the target if that is more.
func (s *Annealer) Run(ctx context.Context, start mesh.Tree, settings Settings) (mesh.Tree, int) {
	s.Reset(start)
	s.settings, s.best = settings, candidate{tree: start, slots: math.MaxInt}
	s.begin(settings, len(s.Net.Gateways()))
	coldest := lastTemperature * float64(s.Unit) / float64(s.Graphs[0].Capacity)
	if settings.Lean {
		coldest = min(coldest, settings.CellCost*float64(s.Unit)/2)
	}
	hottest := max(settings.Temperature*float64(settings.Target), 2*coldest)
	for sweep, began, clock := 0, s.Work(), time.Now(); ; sweep++ {
		progress := float64(sweep) / float64(max(1, settings.Sweeps))
		if settings.MaxWork > 0 {
			progress = min(1, max(progress, float64(s.Work()-began)/float64(settings.MaxWork)))
		}
		if settings.MaxTime > 0 {
			progress = min(1, max(progress, float64(time.Since(clock))/float64(settings.MaxTime)))
		}
		if settings.PenaltyCurvature > 0 && sweep > 0 {
			// A target that is out of reach would trade the worst cut for the sum of all.
			s.target = float32(settings.Target + int(targetRise*progress*float64(max(0, s.best.slots-1-settings.Target))))
			s.settings.CellCost = settings.CellCost * math.Pow(cmp.Or(settings.CellCostDecay, 1), progress)
		}
		if met := s.assess(sweep, progress); met || progress == 1 || settings.Sweeps == 0 || ctx.Err() != nil {
			return s.best.tree, s.best.slots
		}
		s.sweep(ctx, hottest*math.Pow(coldest/hottest, progress))
	}
}

// assess keeps the tree if it is the best, and reports whether it ends the run.
func (s *Annealer) assess(sweep int, progress float64) (met bool) {
	settings := &s.settings
	slots, checked := s.review(settings.PenaltyCurvature == 0 || sweep%separateEvery == 0), !settings.Thorough
	enough := func() bool { return slots <= settings.Target && settings.SlackReward == 0 && !settings.Lean }
	due := float64(slots) < closeEnough*float64(s.target) && float64(s.weightedWork) < weightedShare*float64(s.Work())
	switch {
	case checked:
	case enough() || due || progress > checkFrom && slots < s.best.slots:
		slots, checked = max(slots, s.separateWeighted(max(settings.Target, min(slots, s.best.slots)-1))), true
	case progress <= checkFrom && sweep > 0:
		slots += int(uncheckedLoss * float64(slots))
	}
	if slots < s.best.slots || slots == s.best.slots && checked && (!settings.Lean || s.total < s.best.cells) {
		s.best = candidate{s.Tree(), slots, s.total}
	}
	return enough()
}

// Refute looks for weighted cuts by which the tree needs more than the given slots, and
// reports whether there are any.
func (s *Annealer) Refute(tree mesh.Tree, slots int) bool {
	s.Reset(tree)
	s.measure()
	return s.separateWeighted(slots) > slots
}

// separateWeighted watches the weighted cuts by which the tree needs more than the given
// slots, and returns the most that one needs. They may also hold against the best tree.
func (s *Annealer) separateWeighted(slots int) (need int) {
	before := s.separator.Work()
	found := s.separator.Weighted(s.used, s.cells, float64(slots), 2*len(s.Net.Gateways())-1)
	if s.weightedWork += s.separator.Work() - before; len(found) == 0 {
		return 0
	}
	bestCells := s.ArcCells(s.best.tree)
	for _, c := range found {
		need, s.best.slots = max(need, cuts.Whole(c.Slots(s.cells))), max(s.best.slots, cuts.Whole(c.Slots(bestCells)))
		if s.watch(c, c.Slots(s.cells)) {
			s.Weighted = append(s.Weighted, c)
		}
	}
	return need
}

func (s *Annealer) measure() {
	for _, a := range s.used {
		s.cells[a] = 0
	}
	s.used, s.total = s.used[:0], 0
	for _, n := range s.Nodes {
		if n.Parent != mesh.NoParent && n.Load > 0 {
			cells := s.Cells(n.Arc, int(n.Load))
			s.used, s.cells[n.Arc], s.total = append(s.used, n.Arc), float64(cells), s.total+cells
		}
	}
}

// review adds the cliques that the tree overloads, updates the penalties, and returns
// the slots that the worst cut needs, or the target. Unless separate, it looks for cliques
// only in a tree that may be the best.
func (s *Annealer) review(separate bool) int {
	s.measure()
	target, gateways := float64(s.target), len(s.Net.Gateways())
	worst := target
	for k, c := range s.Cuts {
		slots := c.Slots(s.cells)
		worst, s.work = max(worst, slots), s.work+len(c.Arcs)/8
		s.update(k, slots)
	}
	s.work += 5*len(s.used) + s.Arcs()/2
	if s.forget(); !separate && cuts.Whole(worst) > s.best.slots {
		return cuts.Whole(worst)
	}
	threshold := (target + worst) / 2
	if s.settings.PenaltyCurvature > 0 {
		threshold = target
	}
	found, heaviest := s.separator.Cliques(s.used, s.cells, threshold, cutsPerSweep+cutsPerGateway*(gateways-1))
	for _, c := range found {
		s.watch(c, c.Slots(s.cells))
	}
	return cuts.Whole(max(worst, heaviest))
}
