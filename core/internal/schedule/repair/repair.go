// Package repair shortens a plan by local search on its tree and its cells at once.
//
// It squeezes the last slot's cells into the others, where they collide or find no packet,
// and then mends one violation at a time: it moves a cell to the slot where it breaks least
// (min-conflicts; Minton and others, 1992), changes what a cell sends, or gives a small subtree another parent.
// A constraint that stays broken gains weight, until breaking others is cheaper (breakout;
// Morris, 1993). So it sees every kind of conflict, and not just those that a cut describes.
package repair

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/mesh"
)

// Search holds a valid plan, and an attempt at one with a slot fewer.
type Search struct {
	forest.Forest
	timetable
	rules Rules
	rng   *rand.Rand
	best  snapshot
	// unfit is the first plan, if the timetable cannot hold it.
	unfit *mesh.Plan
	// price is about what a cell of each node's link has lately cost.
	price []int
	// rerouteWork is the part of the work that went into changing parents.
	rerouteWork int

	// noise breaks ties, from a random offset. The rest is scratch memory.
	noise, base, sum, sharedSum []int
	path                        []int32
	saved                       savedLoads
	removed, added              []edit
}

const (
	// rerouteShare is the part of the work that goes into changing parents.
	rerouteShare = 0.4
	// For each raise of a collision's weight, rowWeight more goes to all slots of its node together.
	rowWeight = 3 * collisionWeight / 2
	// The noise is below noiseCost, and starts at one of noiseOffsets.
	noiseCost, noiseOffsets = collisionWeight / 16, 1024
	// checkEvery is the work between two looks at the context.
	checkEvery = 1 << 18
)

// Rules restrict a search.
type Rules struct {
	// QueueLimit is 0 for none. It must not exceed the instance's, and the first plan must keep it.
	QueueLimit int
	// KeepTree lets no node change its parent.
	KeepTree bool
}

// New starts from a valid plan, and shares rng with the caller. The search is spent from the
// start if the problem has wires, or the plan is too long, or uses a channel beyond instance.MaxChannels.
func New(inst *instance.Instance, plan mesh.Plan, rules Rules, rng *rand.Rand) *Search {
	slots := len(plan.Schedule)
	s := &Search{Forest: forest.Forest{Instance: inst}, rules: rules, rng: rng, price: make([]int, inst.Net.Len())}
	s.init(inst, slots, rules.QueueLimit)
	if inst.Problem.HasWires() || !s.fits(plan) {
		s.unfit = &plan
		s.best = snapshot{slots: s.slots, tree: plan.Tree}
		s.room = -1
		s.work = slots + len(s.links)
		return s
	}
	s.base, s.sum, s.sharedSum = make([]int, slots), make([]int, slots), make([]int, slots)
	for range noiseOffsets + slots {
		s.noise = append(s.noise, rng.IntN(noiseCost))
	}
	s.Reset(plan.Tree)
	for v, node := range s.Nodes {
		l := &s.links[v]
		if l.to = node.Parent; !l.atGateway() {
			l.load, l.rate, s.queues.own[v] = node.Load, inst.Rate(node.Arc), 2*int32(inst.Net.Node(v).Packets)
			l.cells = make([]cell, 0, l.rate.Cells(int(l.load)))
			s.attach(int32(v))
		}
	}
	for t, slot := range plan.Schedule {
		for k, c := range slot {
			s.links[c.From].cells = append(s.links[c.From].cells, newCell(int32(t), plan.Channel(t, k)))
		}
		s.work += len(slot)
	}
	for v := range s.links {
		slices.Sort(s.links[v].cells)
	}
	if !inst.UnitRates() {
		s.takeAmounts(plan)
	}
	s.best.take(s.links, s.slots)
	return s
}

// Slots is the length of the plan.
func (s *Search) Slots() int { return int(s.best.slots) }

// Plan returns the plan, which is read-only.
func (s *Search) Plan() mesh.Plan {
	if s.unfit != nil {
		return *s.unfit
	}
	return s.best.plan(s.Instance)
}

// Tree returns the plan's tree, which is read-only.
func (s *Search) Tree() mesh.Tree { return s.best.tree }

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (s *Search) Work() int { return s.work }

// Spent reports whether the search can do no more, for want of memory or of slots.
func (s *Search) Spent() bool { return s.full() || s.best.slots <= 1 }

// Shorten tries to save a slot, unless it has reached target, for about the given work or until ctx ends, and reports
// whether it did. The next call takes up where this one stopped.
func (s *Search) Shorten(ctx context.Context, target, work int) bool {
	if s.Slots() <= target || ctx.Err() != nil {
		return false
	}
	until, checked := s.work+work, s.work
	if s.slots == s.best.slots && !s.Spent() {
		s.dropLastSlot()
	}
	for s.work < until && !s.Spent() {
		if s.work-checked >= checkEvery {
			if checked = s.work; ctx.Err() != nil {
				break
			}
		}
		c, found := s.pick(s.rng)
		if !found && !s.UnitRates() {
			s.fillAll()
			c, found = s.pick(s.rng)
		}
		if s.Spent() {
			break
		}
		if !found {
			s.work += s.best.take(s.links, s.slots)
			return true
		}
		s.mend(c)
	}
	return false
}

func (s *Search) dropLastSlot() {
	last := s.slots - 1
	for v := range s.links {
		for l := &s.links[v]; l.before(last) < len(l.cells) && s.surround(int32(v)); {
			s.relocate(int32(v), len(l.cells)-1, last)
		}
	}
	s.slots, s.work = last, s.work+len(s.links)
}

// mend makes one move for a broken constraint.
func (s *Search) mend(c constraint) {
	v, k := s.culprit(c)
	if before := s.work; !s.rules.KeepTree && float64(s.rerouteWork) < rerouteShare*float64(before) {
		if a := s.detour(v); a != instance.NoArc {
			s.reroute(a)
		}
		s.rerouteWork += s.work - before
		return
	}
	if !s.surround(v) {
		return
	}
	if !s.links[v].unitRate() && c.layer == s.queues && s.queues.short(c.node, c.slot) {
		s.mendShortage(c, v, k)
		if !c.broken() {
			return
		}
	}
	moved := s.relocate(v, k, s.slots)
	if c.broken() && s.links[v].extra() > 0 {
		s.dropExtraCell(v, moved)
	}
	if !c.broken() {
		return
	}
	s.raise(c)
	// A node that is overloaded is so in every slot. Raising them all prices its packets away sooner.
	if c.layer != s.queues && s.rng.IntN(int(s.slots)) < int(rowWeight/s.step) {
		for c.slot = range s.slots {
			s.raise(c)
		}
	}
}

// culprit draws one of the cells whose move could mend c: the k-th of v's link.
func (s *Search) culprit(c constraint) (v int32, k int) {
	count := 0
	draw := func(u int32, at int) {
		if at < 0 || at == len(s.links[u].cells) {
			return
		}
		if count++; count == 1 || s.rng.IntN(count) == 0 {
			v, k = u, at
		}
	}
	children := func(u int32) []int32 {
		s.work += len(s.links[u].children)
		return s.links[u].children
	}
	m, collision := c.layer.(*medium)
	if !collision {
		// A node that is short must send later or receive earlier, and one that overflows the reverse.
		own, other := 0, -1
		if s.queues.short(c.node, c.slot) {
			own, other = -1, 0
		}
		for _, child := range children(c.node) {
			draw(child, s.links[child].before(c.slot+1)+other)
		}
		count = min(count, 1) // The node is as likely as all its children.
		draw(c.node, s.links[c.node].before(c.slot+1)+own)
		return v, k
	}
	sender := func(u int32) {
		l := &s.links[u]
		for at := l.before(c.slot); at < len(l.cells) && l.cells[at].slot() == c.slot; at++ {
			if m.has(l.cells[at]) {
				draw(u, at)
			}
		}
	}
	emitter := func(u int32) {
		if sender(u); m.twoWay && (m.rows[u] == nil || m.rows[u][c.slot].listeners > 0) {
			for _, child := range children(u) {
				sender(child)
			}
		}
	}
	emitter(c.node)
	for _, u := range m.graph.Heard(c.node) {
		emitter(int32(u))
	}
	s.work += 5 + len(m.graph.Heard(c.node))
	return v, k
}
