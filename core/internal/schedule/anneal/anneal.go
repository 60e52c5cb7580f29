package anneal

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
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
	// hopCost is the price of a longer route, in units of the temperature. It offsets
	// the greater number of long routes, into which heat would otherwise wander.
	hopCost float64

	// load is indexed by arc, and is set at the arcs in used.
	load       []float64
	used       []instance.Arc
	candidates []instance.Arc
	frozen     []bool
	entry      []int32
	changes    []change
	// Work is the effort spent so far, in steps of some ten nanoseconds.
	Work int
}

// NewAnnealer returns an Annealer that keeps separator and rng to itself.
func NewAnnealer(g *instance.Graph, separator *cuts.Separator, rng *rand.Rand) *Annealer {
	return &Annealer{
		forest:    forest{g: g},
		penalties: penalties{known: map[uint64]bool{}, byArc: make([][]membership, g.Arcs())},
		separator: separator, rng: rng, hopCost: max(0.3, math.Log(float64(g.Arcs())/float64(g.Net.Len()))-1.4),
		load: make([]float64, g.Arcs()), entry: make([]int32, g.Net.Len()),
	}
}

// Plan describes one run.
type Plan struct {
	// Target is the slots that no cut should exceed.
	Target int
	Sweeps int
	// Heat is the first temperature, as a share of the target.
	Heat float64
	// Ease, from 0 to 1, is how much slack is worth in cuts that are below the
	// target. At 0, the run ends as soon as it meets the target.
	Ease float64
	// Frozen, if not nil, marks the nodes that keep their parents.
	Frozen []bool
	// Cuts are watched from the start.
	Cuts []*cuts.Cut
}

const (
	// lastHeat is the last temperature, as a share of the least load that can move.
	// A move that costs that much is then all but refused.
	lastHeat = 0.15
	// A sweep tries each move triesPerArc times, or in a dense network each node triesPerNode times.
	triesPerArc, triesPerNode = 2, 24
	// Each sweep adds weightStep to a broken cut's weight, and takes a share of
	// weightDecay off what any cut has gained.
	weightStep, weightDecay = 0.25, 0.03
	// quietSweeps is how long a cut stays watched while it is below the target.
	quietSweeps = 20
	// cutsPerSweep is the most cliques added at once.
	cutsPerSweep = 8
	// marginShare is the slack that Plan.Ease rewards, as a share of the target.
	marginShare = 0.1
)

// Run anneals from start, and returns the best tree that it met with the slots
// that the tree's worst known cut needs.
func (s *Annealer) Run(ctx context.Context, start mesh.Tree, plan Plan) (mesh.Tree, int) {
	s.reset(start)
	s.frozen = plan.Frozen
	for _, c := range plan.Cuts {
		s.watch(c, watched{weight: 1})
	}
	target := float64(plan.Target)
	s.margin = float32(max(2, marginShare*target))
	s.gentle = float32(plan.Ease) / (2 * s.margin)
	coldest := lastHeat * float64(s.g.Unit)
	hottest := max(plan.Heat*target, 2*coldest)
	best, bestSlots := start, math.MaxInt
	for sweep := 0; ; sweep++ {
		slots := s.review(target)
		if slots <= bestSlots {
			best, bestSlots = s.tree(), slots
		}
		if sweep == plan.Sweeps || ctx.Err() != nil || slots <= plan.Target && plan.Ease == 0 {
			return best, bestSlots
		}
		s.sweep(hottest * math.Pow(coldest/hottest, float64(sweep)/float64(plan.Sweeps)))
	}
}

// Hardest returns the cuts that have lately been broken, the most stubborn first.
func (s *Annealer) Hardest() []*cuts.Cut {
	stubborn := make([]float64, len(s.cuts))
	for k, state := range s.state {
		stubborn[k] = float64(state.weight) - 1.01
	}
	return prices.Dearest(s.cuts, stubborn)
}

// Refute looks for a weighted cut by which the tree needs more than the given
// slots. If there is one, it is watched from now on.
func (s *Annealer) Refute(tree mesh.Tree, slots int) *cuts.Cut {
	s.reset(tree)
	s.measure()
	c := s.separator.Weighted(s.used, s.load, float64(slots))
	if c != nil {
		s.watch(c, watched{weight: 1})
	}
	return c
}

func (s *Annealer) measure() {
	for _, a := range s.used {
		s.load[a] = 0
	}
	s.used = s.used[:0]
	for _, n := range s.nodes {
		if n.parent != mesh.NoParent && n.load > 0 {
			s.used, s.load[n.arc] = append(s.used, n.arc), float64(n.load)
		}
	}
}

// review adds the cliques that the tree overloads, makes broken cuts dearer and
// satisfied ones cheaper, and returns the slots that the worst cut needs.
func (s *Annealer) review(target float64) int {
	s.measure()
	worst := 0.0
	for k, c := range s.cuts {
		slots, state := c.Slots(s.load), &s.state[k]
		worst = max(worst, slots)
		state.excess = float32(slots - target)
		if state.quiet++; slots > target-1 {
			state.quiet = 0
		}
		if prices.Slots(slots) > int(target) {
			state.weight += weightStep
		}
		state.weight += weightDecay * (1 - state.weight)
	}
	s.Work += 30*len(s.used) + s.g.Arcs()/2
	s.forget(quietSweeps)
	found, heaviest := s.separator.Cliques(s.used, s.load, max(target, (target+worst)/2), cutsPerSweep)
	for _, c := range found {
		s.watch(c, watched{excess: float32(c.Slots(s.load) - target), weight: 1})
	}
	return prices.Slots(max(worst, heaviest))
}

// sweep tries each move that matters a few times, in random order.
func (s *Annealer) sweep(temperature float64) {
	s.listCandidates()
	for range min(triesPerArc*len(s.candidates), triesPerNode*len(s.nodes)) {
		a := s.candidates[s.rng.IntN(len(s.candidates))]
		v := s.g.From[a]
		if s.nodes[v].arc == a || !s.trace(v, s.g.To[a]) {
			continue
		}
		s.Work += 5 + len(s.joining) + len(s.leaving)
		detour := s.hopCost * float64(len(s.joining)-len(s.leaving))
		if cost := s.cost(v, a); cost/temperature+detour < s.rng.ExpFloat64() {
			s.move(v, a)
			for _, c := range s.changes {
				s.state[c.cut].excess = c.excess
			}
		}
	}
}

func (s *Annealer) cost(v int32, a instance.Arc) float64 {
	s.changes = s.changes[:0]
	packets := s.nodes[v].load
	if packets == 0 {
		return 0
	}
	s.note(s.nodes[v].arc, -1)
	for _, u := range s.leaving {
		s.note(s.nodes[u].arc, -1)
	}
	s.note(a, 1)
	for _, u := range s.joining {
		s.note(s.nodes[u].arc, 1)
	}
	s.Work += len(s.touched)
	var cost float32
	cost, s.changes = s.price(float32(packets), s.changes)
	return float64(cost)
}

// listCandidates lists the arcs that would change a watched load. Far from the
// bottleneck, those are only the arcs that cross a watershed.
func (s *Annealer) listCandidates() {
	for v := range s.entry {
		s.entry[v] = -1
	}
	for v := range s.entry {
		s.findEntry(int32(v))
	}
	s.candidates = s.candidates[:0]
	for a, from := range s.g.From {
		if s.frozen != nil && s.frozen[from] {
			continue
		}
		if s.entry[from] != s.entry[s.g.To[a]] || len(s.byArc[a]) > 0 {
			s.candidates = append(s.candidates, instance.Arc(a))
		}
	}
}

// findEntry returns the first node on v's route that is a gateway or sends on a watched arc.
func (s *Annealer) findEntry(v int32) int32 {
	if s.entry[v] < 0 {
		s.entry[v] = v
		if n := s.nodes[v]; n.parent != mesh.NoParent && len(s.byArc[n.arc]) == 0 {
			s.entry[v] = s.findEntry(n.parent)
		}
	}
	return s.entry[v]
}
