// Package replan looks for a plan that differs from an earlier one at few nodes.
//
// A state is a tree and a set of changed nodes. The other nodes keep their cells, and a replay gives
// the changed ones what is free around those. Simulated annealing minimises the changed nodes, with
// a penalty for what the replay leaves undelivered.
package replan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/earlier"
	"github.com/rps/rps/core/internal/schedule/failover"
	"github.com/rps/rps/core/mesh"
)

// Rules say what a plan must meet.
type Rules struct {
	// MaxSlots is the highest limit that a start may have.
	MaxSlots int
	failover.Rules
	// With backups, the plan may have MaxExposed exposed nodes at no cost.
	MaxExposed int
}

// Search holds one state. It shares rng with the caller.
type Search struct {
	// Instance is the uplink's.
	*instance.Instance
	old   *earlier.Plan
	rules Rules
	rng   *rand.Rand
	// subframes has the uplink, and then the downlink if there is one.
	subframes []*subframe
	// routes is nil without backups.
	routes *failover.Routes
	// invalid marks the nodes whose earlier cells cannot stay in any plan.
	invalid []bool

	// released marks the nodes that get new cells although they have enough.
	released []bool
	policies []policy
	// changed marks the nodes that get new cells, for whatever reason.
	changed []bool
	// now is the last state that was accepted.
	now verdict
	// penalty is the price of undelivered packets. It rises for as long as some are.
	penalty float64
	work    int
}

// verdict is what a state comes to.
type verdict struct {
	// changes is the cost of the changed nodes, the exposed ones and the length.
	changes float64
	// shortfall is 0 if everything is delivered, and otherwise grows with what is not.
	shortfall float64
	// changed lists the changed nodes. short lists the unchanged ones that lie in the way of
	// undelivered packets, and starved the arcs of changed nodes that found too few free slots.
	changed, short []int32
	starved        []instance.Arc
}

const (
	// A gateway's downlink cells count as no change, but are still best left alone.
	gatewayCost = 0.1
	// lengthCost is that of using all the slots allowed. It stays below one changed node.
	lengthCost = 0.4
	// exposedCost is that of each exposed node beyond Rules.MaxExposed.
	exposedCost = 5
	// The penalty starts at leastPenalty, and changes by a factor of penaltyStep with each move.
	leastPenalty, mostPenalty, penaltyStep = 0.15, 30, 1.003
	// The chances of each part of the first policy.
	pacedChance, patientChance, greedyChance = 0.8, 0.25, 0.65
	// lastTemperature all but refuses one more changed node.
	lastTemperature = 0.12
)

// New takes an instance for each subframe. With backups, they must have an arc for every link.
func New(instances []*instance.Instance, old *earlier.Plan, rules Rules, rng *rand.Rand) *Search {
	n := instances[0].Net.Len()
	s := &Search{
		Instance: instances[0], old: old, rules: rules, rng: rng, invalid: slices.Clone(old.LostCells),
		released: make([]bool, n), policies: make([]policy, n), changed: make([]bool, n),
	}
	for k, inst := range instances {
		s.subframes = append(s.subframes, newSubframe(s, inst, k > 0))
	}
	if rules.Backups {
		s.routes = failover.New(&s.subframes[0].Forest, rules.KeptHeadroom)
	}
	return s
}

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (s *Search) Work() int {
	if s.routes != nil {
		return s.work + s.routes.Work
	}
	return s.work
}

// StartFromOld takes a valid tree that is near the earlier one, and changes no more nodes than it must.
func (s *Search) StartFromOld(tree mesh.Tree, limit int) {
	s.start(tree, s.old.Backups, s.old.Plan)
	if s.routes != nil && s.routes.Exposed > s.rules.MaxExposed {
		s.routes.ChooseBackups()
	}
	// Which policy suits depends on the bottleneck, so each start draws one for all nodes.
	paced := s.rng.Float64() < pacedChance
	patient := s.rng.Float64() < patientChance
	greedy := s.rng.Float64() < greedyChance
	for v := range s.policies {
		s.policies[v] = policy{rank: s.policies[v].rank, paced: paced, patient: patient, greedy: greedy}
	}
	// The subframes share the slots that are gained or lost in proportion to their lengths.
	lengths := [2]int{len(s.old.Schedule) + 1, len(s.old.Downlink) + 1}
	s.subframes[0].slots = limit
	if len(s.subframes) > 1 {
		s.subframes[1].slots = len(s.old.Downlink) + (limit-s.old.Slots())*lengths[1]/(lengths[0]+lengths[1])
		s.subframes[1].slots = min(max(s.subframes[1].slots, 0), limit)
		s.subframes[0].slots -= s.subframes[1].slots
	}
	s.now, _ = s.evaluate(math.Inf(1))
}

// StartFromPlan takes a valid plan, whose changed nodes then keep to its cells where they can.
func (s *Search) StartFromPlan(plan mesh.Plan, changed []int, limit int) {
	s.start(plan.Tree, plan.Backups, plan)
	for v := range s.policies {
		s.policies[v].paced = true
		s.policies[v].greedy = true
		s.released[v] = s.Net.Node(v).Gateway
	}
	for _, v := range changed {
		s.released[v] = true
	}
	s.subframes[0].slots = limit - min(len(plan.Downlink), limit)
	if len(s.subframes) > 1 {
		s.subframes[1].slots = min(len(plan.Downlink), limit)
	}
	s.now, _ = s.evaluate(math.Inf(1))
}

func (s *Search) start(tree, backups mesh.Tree, guide mesh.Plan) {
	for _, f := range s.subframes {
		f.Reset(tree)
		f.setGuide(guide)
	}
	if s.routes != nil {
		s.routes.Reset(tree, backups)
	}
	clear(s.released)
	for v := range s.policies {
		s.policies[v] = policy{rank: float64(s.Net.Hops(v))}
	}
	s.penalty = leastPenalty
}

// Run anneals for about the given work, from a temperature in changed nodes. It returns the best
// plan that it met, if any.
func (s *Search) Run(ctx context.Context, work int, temperature float64) (best mesh.Plan, found bool) {
	least := math.Inf(1)
	for began := s.Work(); ; {
		if s.now.shortfall == 0 && s.now.changes < least {
			least = s.now.changes
			best = s.plan()
			found = true
		}
		progress := float64(s.Work()-began) / float64(work)
		if progress >= 1 || ctx.Err() != nil {
			return best, found
		}
		s.step(temperature * math.Pow(lastTemperature/temperature, progress))
	}
}

// step makes one move, and keeps it if the Metropolis rule accepts it.
func (s *Search) step(temperature float64) {
	s.work += 10
	undo := s.move()
	if undo == nil {
		return
	}
	limit := s.cost(s.now) + temperature*s.rng.ExpFloat64()
	next, played := s.evaluate(limit)
	if played && s.cost(next) <= limit {
		s.now = next
	} else {
		undo()
	}
	switch {
	case !played:
	case s.now.shortfall > 0:
		s.penalty = min(s.penalty*penaltyStep, mostPenalty)
	default:
		s.penalty = max(s.penalty/penaltyStep, leastPenalty)
	}
}

// cost counts a node that is short of cells as changed already, since it will most likely have to be.
func (s *Search) cost(v verdict) float64 {
	return v.changes + float64(len(v.short)) + s.penalty*v.shortfall
}

// evaluate finds the changed nodes and replays the frame. It stops early, and reports false, if the
// changes alone cost more than limit.
func (s *Search) evaluate(limit float64) (v verdict, played bool) {
	for u := range s.changed {
		s.changed[u] = s.released[u] || s.invalid[u] || !s.old.Known[u] && !s.Net.Node(u).Gateway
	}
	for _, f := range s.subframes {
		f.markChanged()
	}
	for u, changed := range s.changed {
		switch {
		case !changed:
			continue
		case s.old.Known[u]:
			v.changes++
		case s.Net.Node(u).Gateway:
			v.changes += gatewayCost
		}
		v.changed = append(v.changed, int32(u))
	}
	s.work += 2 * len(s.changed) * len(s.subframes)
	if s.routes != nil {
		v.changes += exposedCost * float64(max(0, s.routes.Exposed-s.rules.MaxExposed))
	}
	if v.changes > limit {
		return v, false
	}
	length := 0
	for _, f := range s.subframes {
		f.play(nil)
		f.blame(&v)
		length += f.length()
	}
	slices.Sort(v.short)
	v.short = slices.Compact(v.short)
	v.changes += lengthCost * float64(length) / float64(s.rules.MaxSlots+1)
	return v, true
}

// plan writes out the state that was evaluated last.
func (s *Search) plan() mesh.Plan {
	plan := s.subframes[0].plan()
	if len(s.subframes) > 1 {
		plan = plan.WithTurned(s.subframes[1].plan())
	}
	if s.routes != nil {
		plan.Backups = s.routes.BackupTree()
		plan.Exposed = s.routes.Exposed
		// An unchanged node keeps even a backup that no longer helps, since it has cells to it.
		for v, a := range s.routes.Backups {
			if a != instance.NoArc && !s.changed[v] {
				plan.Backups[v] = int(s.To[a])
			}
		}
	}
	return plan
}
