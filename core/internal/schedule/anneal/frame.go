package anneal

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/failover"
	"github.com/rps/rps/core/mesh"
)

// Frame anneals one tree for a whole frame: the uplink with its backups and spare cells, the
// downlink, or both. No bound says what to aim at there. So it minimises the sum of each
// subframe's worst cut, by the method of multipliers (Hestenes, 1969).
type Frame struct {
	// subframes has the uplink, and then the downlink if there is one. Their trees are always the same.
	subframes []*Annealer
	// routes is nil without backups.
	routes *failover.Routes
	// fixed marks the nodes that keep their parents.
	fixed []bool
	rng   *rand.Rand
	// exposureCost is the price of an exposed node in this sweep.
	exposureCost float64
}

// Routing is a tree and its backups, with what they need. It is read-only.
type Routing struct {
	Tree mesh.Tree
	// Backups is nil if there are none. Exposed and Spare are those of [failover.Routes].
	Backups mesh.Tree
	Exposed int
	Spare   []instance.Demand
	// LoadBounds are the slots that each subframe's worst known cut needs.
	LoadBounds [2]int
	cells      int
}

// Slots is the sum of the load bounds.
func (r *Routing) Slots() int { return r.LoadBounds[0] + r.LoadBounds[1] }

// Compare ranks routings by their exposed nodes, their slots and their cells.
func (r *Routing) Compare(other *Routing) int {
	return cmp.Or(r.Exposed-other.Exposed, r.Slots()-other.Slots(), r.cells-other.cells)
}

// FrameSettings describe one run.
type FrameSettings struct {
	// Sweeps, MaxWork, MaxTime, Temperature and CellCost are as in [Settings].
	MaxTime               time.Duration
	Sweeps, MaxWork       int
	Temperature, CellCost float64
	// Softness is the sum of the multipliers, as a share of the slots. A higher one spreads them over more cuts.
	Softness float64
	// ExposureCost is the first price of an exposed node, in temperatures. It then rises until nothing outweighs it.
	ExposureCost float64
	// Thorough also looks for weighted cuts.
	Thorough bool
}

const (
	// frameLastTemperature is the last temperature, as a share of the least load that can move.
	frameLastTemperature = 0.03
	// The price of an exposed node ends at lastExposureCost times the slots.
	lastExposureCost = 2
	// A run first gives exposed nodes alone up to one part in exposureWorkShare of its work, and exposureWorkPerSweep for each sweep.
	exposureWorkShare, exposureWorkPerSweep = 10, 20_000
	// Each sweep moves the multipliers this share of the way to the prices.
	damping = 0.3
	// New cuts are looked for among those that need nearWorst of the worst known cut's slots.
	nearWorst = 0.9
)

// NewFrame takes a separator for each subframe, and keeps them and rng to itself. With backups, the
// instances must have an arc for every link.
func NewFrame(separators []*cuts.Separator, rules failover.Rules, rng *rand.Rand) *Frame {
	f := &Frame{fixed: rules.Fixed, rng: rng}
	for _, separator := range separators {
		f.subframes = append(f.subframes, New(separator, rng))
	}
	if rules.Backups {
		f.routes = failover.New(&f.subframes[0].Forest, rules.KeptHeadroom)
	}
	return f
}

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (f *Frame) Work() (work int) {
	for _, s := range f.subframes {
		work += s.Work()
	}
	if f.routes != nil {
		work += f.routes.Work
	}
	return work
}

// Run anneals from a valid tree, and returns the best routing that it met. It first adds to the
// backups, which may be nil, where that helps.
func (f *Frame) Run(ctx context.Context, tree, backups mesh.Tree, settings FrameSettings) *Routing {
	began := f.Work()
	clock := time.Now()
	if f.routes != nil {
		f.routes.Reset(tree, backups)
		f.routes.ChooseBackups()
		f.routes.ReduceExposure(ctx, f.rng, f.fixed, min(settings.MaxWork/exposureWorkShare, settings.Sweeps*exposureWorkPerSweep))
		tree = f.routes.Tree()
	}
	for _, s := range f.subframes {
		s.Reset(tree)
		s.settings = Settings{CellCost: settings.CellCost}
	}
	best := f.review(nil, settings)
	up := f.subframes[0]
	coldest := frameLastTemperature * float64(up.Unit) / float64(up.Graphs[0].Capacity)
	hottest := max(settings.Temperature*float64(best.Slots()), 2*coldest)
	firstCost := settings.ExposureCost * hottest
	lastCost := max(firstCost, lastExposureCost*float64(best.Slots()))
	for sweep := 0; ctx.Err() == nil; sweep++ {
		progress := max(float64(sweep)/float64(settings.Sweeps), float64(f.Work()-began)/float64(settings.MaxWork))
		if settings.MaxTime > 0 {
			progress = max(progress, float64(time.Since(clock))/float64(settings.MaxTime))
		}
		if !(progress < 1) {
			break
		}
		f.exposureCost = firstCost * math.Pow(lastCost/firstCost, progress*progress)
		f.sweep(ctx, hottest*math.Pow(coldest/hottest, progress))
		best = f.review(best, settings)
	}
	return best
}

// review updates the cuts and their prices, and returns the better of the routing in hand and best, which may be nil.
func (f *Frame) review(best *Routing, settings FrameSettings) *Routing {
	now := &Routing{}
	for k, s := range f.subframes {
		s.measure()
		if k == 0 && f.routes != nil {
			now.Exposed = f.routes.Exposed
			now.Spare = f.routes.Spare()
			s.addCells(now.Spare)
		}
		now.LoadBounds[k] = s.reprice(settings)
		now.cells += s.total
	}
	if best != nil && now.Compare(best) > 0 {
		return best
	}
	now.Tree = f.subframes[0].Tree()
	if f.routes != nil {
		now.Backups = f.routes.BackupTree()
	}
	return now
}

func (s *Annealer) addCells(demands []instance.Demand) {
	for _, d := range demands {
		if s.cells[d.Arc] == 0 {
			s.used = append(s.used, d.Arc)
		}
		s.cells[d.Arc] += float64(d.Cells)
		s.total += d.Cells
	}
}

// reprice takes in the cuts that the measured cells load most, moves the multipliers, and returns the
// slots that the worst cut needs. The target floats, so that a slot of this subframe always costs the same.
func (s *Annealer) reprice(settings FrameSettings) int {
	s.forget()
	worst := 0.0
	for _, c := range s.Cuts {
		worst = max(worst, c.Slots(s.cells))
		s.work += len(c.Arcs) / 4
	}
	s.work += 5*len(s.used) + s.Arcs()/2
	gateways := len(s.Net.Gateways())
	found, _ := s.separator.Cliques(s.used, s.cells, nearWorst*worst, cutsPerSweep+cutsPerGateway*(gateways-1))
	if before := s.separator.Work(); settings.Thorough && float64(s.weightedWork) < weightedShare*float64(s.Work()) {
		found = append(found, s.separator.Weighted(s.used, s.cells, worst, 2*gateways-1)...)
		s.weightedWork += s.separator.Work() - before
	}
	for _, c := range found {
		s.Add(c, watched{})
	}
	if len(s.Cuts) == 0 {
		return 0
	}

	heights := make([]float64, len(s.Cuts))
	for k, c := range s.Cuts {
		slots := c.Slots(s.cells)
		worst = max(worst, slots)
		w := &s.States[k]
		w.margin += damping * (positive(w.excess+w.margin) - w.margin)
		w.excess = float32(slots)
		heights[k] = slots + float64(w.margin)
	}
	sum := settings.Softness * max(worst, 1) * float64(2+gateways) / 3
	s.target = float32(cuts.WaterLevel(heights, sum))
	s.curvature = float32(float64(gateways) / (2 * sum))
	for k := range s.States {
		w := &s.States[k]
		w.quiet++
		if float64(w.excess+w.margin) > nearWorst*float64(s.target) {
			w.quiet = 0
		}
		w.excess -= s.target
	}
	return cuts.Whole(worst)
}

// sweep tries random arcs as their senders' ways to a parent or a backup.
func (f *Frame) sweep(ctx context.Context, temperature float64) {
	up := f.subframes[0]
	for try := range min(triesPerArc*up.Arcs(), triesPerNode*len(up.Nodes)) {
		if try%256 == 255 && ctx.Err() != nil {
			return
		}
		a := instance.Arc(f.rng.IntN(up.Arcs()))
		if v := up.From[a]; a != up.Nodes[v].Arc {
			f.try(v, a, temperature)
		}
		up.work += 3
	}
}

// try makes a move that uses a, if the Metropolis rule accepts it.
func (f *Frame) try(v int32, a instance.Arc, temperature float64) {
	up := f.subframes[0]
	newParent := true
	cost := 0.0
	// The subframes in plain have no spare cells, so only a new parent changes them.
	plain := f.subframes
	if f.routes != nil {
		parent, backup := f.routes.Propose(f.rng, v, a, f.fixed)
		newParent = parent != up.Nodes[v].Arc
		effect, acyclic := f.routes.Try(v, parent, backup)
		if !acyclic {
			return
		}
		cost = f.exposureCost*float64(effect.Exposed) + up.costOf(effect)
		plain = plain[1:]
	}
	if !newParent {
		plain = nil
	}
	for _, s := range plain {
		acyclic := s.Trace(v, s.To[a])
		s.work += 2 + len(s.Joining) + len(s.Leaving)
		if !acyclic {
			return
		}
		cost += s.cost(v, a)
	}
	detour := 0.0
	if newParent {
		detour = up.hopCost * float64(len(up.Joining)-len(up.Leaving))
	}
	if cost/temperature+detour >= f.rng.ExpFloat64() {
		if f.routes != nil {
			f.routes.Undo()
		}
		return
	}
	if f.routes != nil {
		f.routes.Commit()
		up.commitExcess()
	}
	for _, s := range plain {
		s.Move(v, a)
		s.commitExcess()
	}
}

// costOf prices a change of the cells.
func (s *Annealer) costOf(effect failover.Effect) float64 {
	for _, d := range effect.ByArc {
		s.note(d.Arc, d.Cells)
		s.work += len(s.ByArc[d.Arc]) / 8
	}
	s.work += len(s.touched) / 2
	var cost float32
	cost, s.moves.changes = s.price(s.moves.changes[:0])
	return float64(cost) + s.settings.CellCost*float64(effect.Cells)
}
