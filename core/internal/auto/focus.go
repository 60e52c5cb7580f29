package auto

import (
	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/sequence"
	"github.com/rps/rps/core/internal/instance"
)

// focus is the part of the problem that one branch-and-bound looks at.
type focus interface {
	// firstScope returns the smallest scope, and whether this network has any use for it.
	firstScope(v view) (scope branch.Scope, applies bool)
	// share is 0 while what the pool has seen gives it no chance.
	share(b *branching, seen shared) float64
	// outgrown reports whether to leave a scope before it has proven all that it can.
	outgrown(b *branching) bool
	// widen enlarges the scope, and reports whether it could. whole says that the region was the whole network.
	widen(b *branching, whole bool) bool
}

// onLoads looks at the loads of the links alone.
type onLoads struct{}

func (onLoads) firstScope(v view) (branch.Scope, bool) {
	return branch.Scope{Nodes: v.Params.RegionSize}, true
}

// share is 0 once some tree's loads fit within the bound. The first root LP gives most of the
// bound, so it comes first if other threads look for schedules.
func (onLoads) share(b *branching, seen shared) float64 {
	switch {
	case seen.loadBound <= b.lower():
		return 0
	case b.Threads > 1 && !b.branched:
		return urgent
	}
	return 1
}

func (onLoads) outgrown(*branching) bool { return false }

func (onLoads) widen(b *branching, whole bool) bool {
	b.growRegion()
	return !whole
}

// onLastSlots also spells out the last slots, and as many first ones where relays start empty.
type onLastSlots struct{}

func (onLastSlots) firstScope(v view) (branch.Scope, bool) {
	return branch.Scope{Nodes: v.Params.RegionSize, LastSlots: firstBoundary}, true
}

// share allows for what boundary slots gain: a slot or two, and seldom that where cells may be part-filled.
func (onLastSlots) share(b *branching, seen shared) float64 {
	lower, upper := b.Best.Gap()
	suspect := seen.shortfalls >= b.Params.Shortfalls || b.loads.restarts >= suspectRestarts
	tooWide := b.severalGateways() && b.gapIsWide()
	worthwhile := b.UnitRates() && !tooWide || upper-lower <= 2 || seen.loadBound <= lower
	switch {
	case !suspect || !worthwhile:
		return 0
	case seen.loadBound >= upper:
		return idleEndsShare
	}
	return endsShare
}

func (onLastSlots) outgrown(*branching) bool { return false }

func (onLastSlots) widen(b *branching, whole bool) bool {
	complete := whole && b.coversSchedule()
	if b.relaysStartEmpty() {
		b.scope.FirstSlots = b.scope.LastSlots
	}
	b.scope.LastSlots = (3*b.scope.LastSlots + 1) / 2
	b.growRegion()
	return !complete && b.scope.LastSlots <= maxBoundary
}

// onFirstSlots spells out the first slots only, and many of them.
type onFirstSlots struct{}

func (onFirstSlots) firstScope(v view) (branch.Scope, bool) {
	return branch.Scope{Nodes: v.Params.RegionSize, FirstSlots: firstBoundary}, v.relaysStartEmpty()
}

func (onFirstSlots) share(b *branching, seen shared) float64 {
	if !b.unpackable(seen) || !b.UnitRates() {
		return 0
	}
	return 1 / float64(max(1, b.scope.FirstSlots))
}

func (onFirstSlots) outgrown(b *branching) bool {
	return b.tree.Nodes > b.Params.Nodes/(openingGrowth*max(1, b.scope.FirstSlots))
}

func (onFirstSlots) widen(b *branching, whole bool) bool {
	complete := whole && b.coversSchedule()
	b.scope.FirstSlots *= openingGrowth
	b.growRegion()
	return !complete && b.scope.FirstSlots > 0 && b.scope.FirstSlots <= maxBoundary
}

// onOrder tries every order of the cells of each tree whose loads fit.
type onOrder struct{}

func (onOrder) firstScope(v view) (branch.Scope, bool) {
	scope := branch.Scope{Nodes: v.Net.Len(), SequenceWork: v.Params.SequenceWork}
	return scope, scope.SequenceWork > 0 && v.Net.Len() <= sequence.MaxLinks && !v.Problem.HasWires()
}

func (onOrder) share(b *branching, seen shared) float64 {
	switch {
	case !b.unpackable(seen):
		return 0
	case b.Net.Len() > fewNodes:
		return largeOrderShare
	}
	return orderShare
}

func (onOrder) outgrown(*branching) bool { return false }

func (onOrder) widen(b *branching, _ bool) bool {
	b.scope.SequenceWork *= sequenceGrowth
	return b.scope.SequenceWork <= maxSequenceWork
}

func (b *branching) growRegion() { b.scope.Nodes = min((3*b.scope.Nodes+1)/2, b.Net.Len()) }

// coversSchedule reports whether every slot is a boundary slot.
func (b *branching) coversSchedule() bool {
	return b.scope.FirstSlots+b.scope.LastSlots >= b.Best.Certified()
}

// unpackable reports whether trees whose loads fit within the bound keep packing longer.
func (v view) unpackable(seen shared) bool {
	return seen.shortfalls >= v.Params.Shortfalls && seen.loadBound <= v.lower()
}

// relaysStartEmpty reports whether the first slots are worth spelling out.
func (v view) relaysStartEmpty() bool {
	for node, lead := range v.Lead {
		if lead > 0 && lead < instance.Never && !v.Net.Node(node).Gateway {
			return true
		}
	}
	return false
}
