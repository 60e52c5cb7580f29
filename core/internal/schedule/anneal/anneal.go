package anneal

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Annealer changes one parent at a time to bring every cut down to a target.
// It finds the cliques that it needs as it goes.
type Annealer struct {
	forest
	penalties
	separator *cuts.Separator
	rng       *rand.Rand
	settings  Settings
	// hopCost is the price of a longer route, in units of the temperature. It offsets
	// the greater number of long routes, into which the search would otherwise wander.
	hopCost float64

	// cells is indexed by arc, and is set at the arcs in used. total is their sum.
	cells      []float64
	total      int
	used       []instance.Arc
	candidates []instance.Arc
	entry      []int32
	changes    []change
	work       int
}

// New returns an Annealer that keeps separator and rng to itself.
func New(separator *cuts.Separator, rng *rand.Rand) *Annealer {
	inst := separator.Instance
	return &Annealer{
		forest: forest{Instance: inst}, penalties: penalties{Pool: cuts.NewPool[watched](inst)}, separator: separator, rng: rng,
		hopCost: max(0.3, math.Log(float64(inst.Arcs())/float64(inst.Net.Len()))-1.4),
		cells:   make([]float64, inst.Arcs()), entry: make([]int32, inst.Net.Len()),
	}
}

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (s *Annealer) Work() int { return s.work + s.separator.Work() }

// Settings describe one run.
type Settings struct {
	// Target is the slots that no cut should exceed.
	Target int
	Sweeps int
	// Temperature is the first one, as a share of the target.
	Temperature float64
	// Ease, from 0 to 1, is how much slack is worth in cuts that are below the target.
	// Slack makes a tree easier to schedule.
	Ease float64
	// Thrift is the price of a cell, in slots of excess. If it and Ease are 0, the run
	// ends as soon as it meets the target.
	Thrift float64
	// Balance makes the penalties those of an augmented Lagrangian, with this curvature. Their
	// multipliers pass an overload on through cuts that are just full, to gateways far away.
	Balance float64
	// Until, unless 0, is the Work at which the run ends early.
	Until int
	// Frozen, if not nil, marks the nodes that keep their parents.
	Frozen []bool
	// Cuts are watched from the start.
	Cuts []cuts.Priced
}

const (
	// lastTemperature is a share of the least load that can move. A move that costs that
	// much is then all but refused.
	lastTemperature = 0.15
	// A sweep tries each move triesPerArc times, or in a dense network each node triesPerNode times.
	triesPerArc, triesPerNode = 2, 24
	// Each sweep adds weightStep to a broken cut's weight, and takes a share of
	// weightDecay off what any cut has gained.
	weightStep, weightDecay = 0.25, 0.03
	// quietSweeps is how long a cut stays watched while it is below the target.
	quietSweeps = 20
	// Each sweep adds at most cutsPerSweep cliques, and cutsPerGateway for each further gateway.
	cutsPerSweep, cutsPerGateway = 8, 3
	// easeShare is the slack that Settings.Ease rewards, as a share of the target.
	easeShare = 0.1
)

var (
	multiplierStep  = float32(0.3)
	multiplierDecay = float32(0.01)
	tAim            = float32(0.5)
)

// Run anneals from start, and returns the best tree that it met with the slots
// that the tree's worst known cut needs.
func (s *Annealer) Run(ctx context.Context, start mesh.Tree, settings Settings) (mesh.Tree, int) {
	s.reset(start)
	s.settings = settings
	for _, c := range settings.Cuts {
		s.Add(c.Cut, watched{weight: 1})
	}
	s.curvature = float32(settings.Balance + settings.Ease/(2*s.easeMargin()))
	coldest := lastTemperature * float64(s.Unit) / float64(s.Graphs[0].Capacity)
	if settings.Thrift > 0 {
		coldest = min(coldest, settings.Thrift*float64(s.Unit)/2)
	}
	hottest := max(settings.Temperature*float64(settings.Target), 2*coldest)
	best, bestSlots, bestCells := start, math.MaxInt, 0
	for sweep := 0; ; sweep++ {
		slots := s.review()
		if slots < bestSlots || slots == bestSlots && (settings.Thrift == 0 || s.total < bestCells) {
			best, bestSlots, bestCells = s.tree(), slots, s.total
		}
		if sweep == settings.Sweeps || settings.Until > 0 && s.Work() > settings.Until || ctx.Err() != nil || slots <= settings.Target && settings.Ease+settings.Thrift == 0 {
			return best, bestSlots
		}
		s.sweep(ctx, hottest*math.Pow(coldest/hottest, float64(sweep)/float64(settings.Sweeps)))
	}
}

func (s *Annealer) easeMargin() float64 { return max(2, easeShare*float64(s.settings.Target)) }

// Hardest returns the cuts that have lately been broken, the most stubborn first.
func (s *Annealer) Hardest() []cuts.Priced {
	stubborn := make([]cuts.Priced, len(s.Cuts))
	for k, state := range s.States {
		stubborn[k] = cuts.Priced{Cut: s.Cuts[k], Price: float64(state.weight) - 1.01}
	}
	return cuts.ByPrice(stubborn)
}

// Refute looks for a weighted cut by which the tree needs more than the given
// slots. If there is one, it is watched from now on.
func (s *Annealer) Refute(tree mesh.Tree, slots int) *cuts.Cut {
	s.reset(tree)
	s.measure()
	c := s.separator.Weighted(s.used, s.cells, float64(slots))
	if c != nil {
		s.Add(c, watched{weight: 1})
	}
	return c
}

func (s *Annealer) measure() {
	for _, a := range s.used {
		s.cells[a] = 0
	}
	s.used, s.total = s.used[:0], 0
	for _, n := range s.nodes {
		if n.parent != mesh.NoParent && n.load > 0 {
			cells := s.Cells(n.arc, int(n.load))
			s.used, s.cells[n.arc], s.total = append(s.used, n.arc), float64(cells), s.total+cells
		}
	}
}

// review adds the cliques that the tree overloads, raises the penalties of broken cuts and
// lowers those of the others, and returns the slots that the worst cut needs. A run with
// Thrift never reports fewer than its target.
func (s *Annealer) review() int {
	s.measure()
	target, worst := float64(s.settings.Target), 0.0
	for k, c := range s.Cuts {
		slots := c.Slots(s.cells)
		worst, s.work = max(worst, slots), s.work+len(c.Arcs)/8
		s.update(&s.States[k], float32(slots-target))
	}
	s.work += 5*len(s.used) + s.Arcs()/2
	s.Prune(func(w watched) bool { return w.quiet > quietSweeps })
	threshold := max(target, (target+worst)/2)
	if len(s.Net.Gateways()) > 1 {
		threshold = target
	}
	found, heaviest := s.separator.Cliques(s.used, s.cells, threshold, cutsPerSweep+cutsPerGateway*(len(s.Net.Gateways())-1))
	for _, c := range found {
		if known := len(s.Cuts); s.Add(c, watched{weight: 1}) == known {
			s.update(&s.States[known], float32(c.Slots(s.cells)-target))
		}
	}
	return cuts.Whole(max(worst, heaviest))
}

func (s *Annealer) update(w *watched, excess float32) {
	w.excess = excess
	if excess > 1e-4 {
		w.weight += weightStep
	}
	w.weight += weightDecay * (1 - w.weight)
	if s.settings.Balance == 0 {
		w.margin = float32(s.easeMargin())
	} else {
		w.margin = positive((1-multiplierDecay)*w.margin + multiplierStep*(excess+tAim))
	}
	if w.quiet++; excess > -1 || s.settings.Balance > 0 && w.margin > 0 {
		w.quiet = 0
	}
}

// sweep tries each move that matters a few times, in random order.
func (s *Annealer) sweep(ctx context.Context, temperature float64) {
	s.listCandidates()
	for try := range min(triesPerArc*len(s.candidates), triesPerNode*len(s.nodes)) {
		if try%1024 == 1023 && ctx.Err() != nil {
			return
		}
		a := s.candidates[s.rng.IntN(len(s.candidates))]
		v := s.From[a]
		if s.nodes[v].arc == a {
			continue
		}
		acyclic := s.trace(v, s.To[a])
		if s.work += 5 + len(s.joining) + len(s.leaving); !acyclic {
			continue
		}
		detour := s.hopCost * float64(len(s.joining)-len(s.leaving))
		if cost := s.cost(v, a); cost/temperature+detour < s.rng.ExpFloat64() {
			s.move(v, a)
			for _, c := range s.changes {
				s.States[c.cut].excess = c.excess
			}
		}
	}
}

func (s *Annealer) cost(v int32, a instance.Arc) float64 {
	s.changes = s.changes[:0]
	packets := int(s.nodes[v].load)
	if packets == 0 {
		return 0
	}
	total := s.shift(s.nodes[v].arc, packets, 0)
	for _, u := range s.leaving {
		total += s.shift(s.nodes[u].arc, int(s.nodes[u].load), int(s.nodes[u].load)-packets)
	}
	total += s.shift(a, 0, packets)
	for _, u := range s.joining {
		total += s.shift(s.nodes[u].arc, int(s.nodes[u].load), int(s.nodes[u].load)+packets)
	}
	s.work += len(s.touched)
	var cost float32
	cost, s.changes = s.price(s.changes)
	return float64(cost) + s.settings.Thrift*float64(total)
}

// shift notes that a's load changes, and returns by how much its cells do.
func (s *Annealer) shift(a instance.Arc, before, after int) int {
	cells := after - before
	if !s.UnitRates() {
		cells = s.Cells(a, after) - s.Cells(a, before)
	}
	if cells != 0 {
		s.note(a, cells)
	}
	return cells
}

// listCandidates lists the arcs that would change the cost. Far from the
// bottleneck, those are only the arcs that cross a watershed.
func (s *Annealer) listCandidates() {
	for v := range s.entry {
		s.entry[v] = -1
	}
	for v := range s.entry {
		s.findEntry(int32(v))
	}
	s.candidates = s.candidates[:0]
	for a, from := range s.From {
		if s.settings.Frozen != nil && s.settings.Frozen[from] {
			continue
		}
		if s.entry[from] != s.entry[s.To[a]] || len(s.ByArc[a]) > 0 || s.settings.Thrift > 0 {
			s.candidates = append(s.candidates, instance.Arc(a))
		}
	}
}

// findEntry returns the first node on v's route that is a gateway or sends on a watched arc.
func (s *Annealer) findEntry(v int32) int32 {
	if s.entry[v] < 0 {
		s.entry[v] = v
		if n := s.nodes[v]; n.parent != mesh.NoParent && len(s.ByArc[n.arc]) == 0 {
			s.entry[v] = s.findEntry(n.parent)
		}
	}
	return s.entry[v]
}
