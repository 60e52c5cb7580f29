package replan

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// policy says how a changed node's link takes free slots. Which one works is a matter of trial.
type policy struct {
	// The link with the lowest rank chooses first.
	rank float64
	// Unless it yields, it comes before all ranks where the guide gives it a cell.
	yields bool
	// A paced link sends no more often than the guide has by then.
	paced bool
	// A patient link waits until it can fill a cell.
	patient bool
	// A greedy link takes room in its receiver's queue that unchanged nodes may need.
	greedy bool
}

// The weights of the kinds of move. Those that mend a replay have none while it delivers everything.
const (
	reparentWeight, backupWeight, lengthWeight = 10, 6, 1
	keepWeight, policyWeight                   = 3, 1
	mendWeight                                 = 3
)

// move changes the state, and returns how to undo that. It returns nil if it changed nothing.
func (s *Search) move() (undo func()) {
	failing := 0
	if s.now.shortfall > 0 {
		failing = 1
	}
	protected := 0
	if s.routes != nil {
		protected = 1
	}
	moves := [...]struct {
		weight int
		make   func() func()
	}{
		{reparentWeight, s.reparent},
		{backupWeight * protected, s.changeBackup},
		{lengthWeight * (len(s.subframes) - 1), s.resize},
		{keepWeight, s.keepOne},
		{policyWeight + mendWeight*failing, s.changePolicy},
		{mendWeight * min(1, len(s.now.short)), s.releaseShort},
		{mendWeight * min(1, len(s.now.starved)), s.releaseRival},
	}
	total := 0
	for _, m := range moves {
		total += m.weight
	}
	drawn := s.rng.IntN(total)
	for _, m := range moves {
		drawn -= m.weight
		if drawn < 0 {
			return m.make()
		}
	}
	return nil
}

func pick[T any](s *Search, items []T) T { return items[s.rng.IntN(len(items))] }

// nearChange draws a changed node, one below it in the tree, or one of its neighbours.
func (s *Search) nearChange() int32 {
	if len(s.now.changed) == 0 {
		return int32(s.rng.IntN(s.Net.Len()))
	}
	v := pick(s, s.now.changed)
	if len(s.now.short) > 0 && s.rng.IntN(4) == 0 {
		v = pick(s, s.now.short)
	}
	switch neighbours := s.Net.Neighbours(int(v)); s.rng.IntN(5) {
	case 0, 1:
		return s.descend(v)
	case 2:
		if len(neighbours) > 0 {
			return int32(pick(s, neighbours))
		}
	}
	return v
}

// descend walks down from v to random children, and stops after each step with the chance 1/3.
func (s *Search) descend(v int32) int32 {
	nodes := s.subframes[0].Nodes
	for {
		next, children := v, 0
		for _, a := range s.In(int(v)) {
			if nodes[s.From[a]].Arc != a {
				continue
			}
			children++
			if s.rng.IntN(children) == 0 {
				next = s.From[a]
			}
		}
		if next == v || s.rng.IntN(3) == 0 {
			return next
		}
		v = next
	}
}

// arcs returns v's arcs to its parent and to its backup.
func (s *Search) arcs(v int32) (parent, backup instance.Arc) {
	if s.routes == nil {
		return s.subframes[0].Nodes[v].Arc, instance.NoArc
	}
	return s.routes.Nodes[v].Arc, s.routes.Backups[v]
}

// setArcs gives v these arcs, and returns how to undo that, or nil if they would make a cycle.
func (s *Search) setArcs(v int32, parent, backup instance.Arc) (undo func()) {
	oldParent, oldBackup := s.arcs(v)
	plain := s.subframes
	if s.routes != nil {
		if _, acyclic := s.routes.Try(v, parent, backup); !acyclic {
			return nil
		}
		s.routes.Commit()
		plain = plain[1:]
	}
	for _, f := range plain {
		if !f.Trace(v, s.To[parent]) {
			return nil
		}
		f.Move(v, parent)
	}
	return func() { s.setArcs(v, oldParent, oldBackup) }
}

// drawArc returns one of v's arcs, often that to its entry in the earlier tree.
func (s *Search) drawArc(v int32, earlier mesh.Tree) instance.Arc {
	if earlier != nil && earlier[v] != mesh.NoParent && s.rng.IntN(4) == 0 {
		return s.Arc(int(v), earlier[v])
	}
	if out := s.Out(int(v)); len(out) > 0 {
		return pick(s, out)
	}
	return instance.NoArc
}

func (s *Search) reparent() func() {
	v := s.nearChange()
	a := s.drawArc(v, s.old.Tree)
	parent, backup := s.arcs(v)
	if a == instance.NoArc || a == parent || s.rules.Fixed != nil && s.rules.Fixed[v] {
		return nil
	}
	if a == backup {
		backup = parent
	}
	return s.setArcs(v, a, backup)
}

func (s *Search) changeBackup() func() {
	v := s.nearChange()
	if other := int32(s.rng.IntN(s.Net.Len())); s.routes.Exposes(other) {
		v = other
	}
	a := s.drawArc(v, s.old.Backups)
	parent, backup := s.arcs(v)
	if a == instance.NoArc || a == parent || a == backup {
		return nil
	}
	return s.setArcs(v, parent, a)
}

// resize moves the border between the subframes. The uplink may use all that the downlink leaves.
func (s *Search) resize() func() {
	up, down := s.subframes[0], s.subframes[1]
	shift := (1 - 2*s.rng.IntN(2)) << s.rng.IntN(4)
	if s.rng.IntN(4) == 0 {
		shift = len(s.old.Downlink) - down.slots
	}
	if shift == 0 || down.slots+shift < 0 || up.slots-shift < 0 {
		return nil
	}
	apply := func(shift int) {
		down.slots += shift
		up.slots -= shift
	}
	apply(shift)
	return func() { apply(-shift) }
}

// setReleased sets the mark of some nodes.
func (s *Search) setReleased(released bool, nodes ...int32) func() {
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return s.released[v] == released })
	if len(nodes) == 0 {
		return nil
	}
	set := func(released bool) {
		for _, v := range nodes {
			s.released[v] = released
		}
	}
	set(released)
	return func() { set(!released) }
}

// keepOne gives a released node its earlier cells back.
func (s *Search) keepOne() func() {
	if len(s.now.changed) == 0 {
		return nil
	}
	return s.setReleased(false, pick(s, s.now.changed))
}

// releaseShort gives new cells to one of the nodes that lie in the way of undelivered packets, or to all.
func (s *Search) releaseShort() func() {
	if s.rng.IntN(2) == 0 {
		return s.setReleased(true, s.now.short...)
	}
	return s.setReleased(true, pick(s, s.now.short))
}

// releaseRival gives new cells to a node whose cells keep a starved link from sending.
func (s *Search) releaseRival() func() {
	f := pick(s, s.subframes)
	rivals := f.gaps(pick(s, s.now.starved)).rivals
	if len(rivals) == 0 {
		return nil
	}
	// Of two rivals, the one with more cells is more likely in the way.
	a, b := pick(s, rivals).arc, pick(s, rivals).arc
	if len(f.oldCells[b]) > len(f.oldCells[a]) {
		a = b
	}
	return s.setReleased(true, f.sender(a))
}

func (s *Search) changePolicy() func() {
	if len(s.now.changed) == 0 {
		return nil
	}
	v := pick(s, s.now.changed)
	if len(s.subframes) > 1 && s.rng.IntN(2) == 0 {
		v = s.descend(v) // A downlink belongs to the child, although the parent sends.
	}
	before := s.policies[v]
	switch p := &s.policies[v]; s.rng.IntN(6) {
	case 0:
		p.yields = !p.yields
	case 1:
		p.paced = !p.paced
	case 2:
		p.patient = !p.patient
	case 3:
		p.greedy = !p.greedy
	default:
		p.rank = float64(s.Net.Hops(int(v))) + 3*s.rng.NormFloat64()
	}
	return func() { s.policies[v] = before }
}
