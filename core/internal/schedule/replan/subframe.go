package replan

import (
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/mesh"
)

// cell is an arc's use. Its slot is an index into the subframe as the plan has it, so that it stays
// the same when the subframe grows.
type cell struct {
	arc           instance.Arc
	slot, channel int32
}

// subframe is the uplink, or the downlink turned round.
type subframe struct {
	forest.Forest
	search *Search
	turned bool
	// slots is the most that it may have.
	slots int
	// oldCells lists the earlier cells by arc, and oldSlots by slot.
	oldCells, oldSlots [][]cell
	// The guide is the plan whose cells the changed nodes prefer. These list by arc those that move packets and
	// the spare ones, in the order in which the replay meets them.
	guide, guideSpare [][]cell
	// oldArcs are the arcs that have cells in oldCells.
	oldArcs []instance.Arc
	finder  *conflict.Finder
	// knownGaps holds what gaps has worked out.
	knownGaps map[instance.Arc]*gaps
	replay
}

func newSubframe(s *Search, inst *instance.Instance, turned bool) *subframe {
	f := &subframe{
		Forest: forest.Forest{Instance: inst}, search: s, turned: turned, finder: conflict.NewFinder(inst.Graphs[0]),
		knownGaps: map[instance.Arc]*gaps{}, replay: newReplay(inst),
	}
	old := f.part(s.old.Plan)
	f.oldSlots = make([][]cell, len(old.Schedule))
	for c := range old.Cells() {
		if a := f.arcOf(c); f.allows(a, c.Channel) {
			f.oldSlots[c.Slot] = append(f.oldSlots[c.Slot], cell{a, int32(c.Slot), int32(c.Channel)})
		} else {
			s.invalid[c.From] = true
		}
	}
	f.oldCells = make([][]cell, inst.Arcs())
	for _, slot := range f.oldSlots {
		f.filler.NextSlot()
		for _, c := range slot {
			f.keep(c)
		}
	}
	return f
}

// part returns the cells of this subframe as a plan's uplink, with their slots as they are.
func (f *subframe) part(plan mesh.Plan) mesh.Plan {
	if f.turned {
		return mesh.Plan{Schedule: plan.Downlink, Channels: plan.DownlinkChannels}
	}
	return plan
}

func (f *subframe) arcOf(c mesh.Cell) instance.Arc {
	if f.turned {
		return f.Arc(c.To, c.From)
	}
	return f.Arc(c.From, c.To)
}

// sender is the node that sends on an arc, and so is changed if its cells are.
func (f *subframe) sender(a instance.Arc) int32 {
	if f.turned {
		return f.To[a]
	}
	return f.From[a]
}

func (f *subframe) allows(a instance.Arc, channel int) bool {
	return a != instance.NoArc && f.Cells(a, 1) > 0 && channel >= 0 && channel < min(f.Problem.Channels(), instance.MaxChannels)
}

// keep lists an earlier cell, unless it now conflicts with one before it in its slot. Its sender must then change.
func (f *subframe) keep(c cell) {
	invalid := &f.search.invalid[f.sender(c.arc)]
	channel := int(c.channel)
	if !f.Graphs[0].PerChannel {
		channel = 0
	}
	*invalid = *invalid || f.filler.Free(f.From[c.arc], f.To[c.arc])>>channel&1 == 0
	if *invalid {
		return
	}
	f.filler.Take(f.From[c.arc], f.To[c.arc], channel)
	if len(f.oldCells[c.arc]) == 0 {
		f.oldArcs = append(f.oldArcs, c.arc)
	}
	f.oldCells[c.arc] = append(f.oldCells[c.arc], c)
}

func (f *subframe) setGuide(plan mesh.Plan) {
	part := f.part(plan)
	f.guideSpare = f.cellsByArc(mesh.Plan{Spare: part.Spare})
	part.Spare = nil
	f.guide = f.cellsByArc(part)
}

func (f *subframe) cellsByArc(plan mesh.Plan) [][]cell {
	byArc := make([][]cell, f.Arcs())
	for c := range plan.Cells() {
		if a := f.arcOf(c); f.allows(a, c.Channel) {
			byArc[a] = append(byArc[a], cell{a, int32(c.Slot), int32(c.Channel)})
		}
	}
	for _, cells := range byArc {
		slices.SortFunc(cells, func(a, b cell) int { return int(a.slot - b.slot) })
		if f.turned {
			slices.Reverse(cells)
		}
	}
	return byArc
}

// needs returns v's arcs, each with the cells that it must have.
func (f *subframe) needs(v int) [2]instance.Demand {
	node := f.Nodes[v]
	needs := [2]instance.Demand{{Arc: node.Arc}, {Arc: instance.NoArc}}
	switch routes := f.search.routes; {
	case node.Arc == instance.NoArc:
	case routes != nil && !f.turned:
		needs[1].Arc = routes.Backups[v]
		needs[0].Cells, needs[1].Cells = routes.Cells(v)
	default:
		needs[0].Cells = f.Cells(node.Arc, int(node.Load))
	}
	return needs
}

// markChanged marks the nodes that cannot keep their cells in the tree as it is.
func (f *subframe) markChanged() {
	changed := f.search.changed
	for v, node := range f.Nodes {
		if node.Arc != instance.NoArc && int(node.Parent) != f.search.old.Tree[v] {
			changed[v] = true
		}
		for _, need := range f.needs(v) {
			if need.Cells > 0 && need.Cells > len(f.oldCells[need.Arc]) {
				changed[f.sender(need.Arc)] = true
			}
		}
	}
	routes := f.search.routes
	for _, a := range f.oldArcs {
		cells := f.oldCells[a]
		node := f.Nodes[f.From[a]]
		inUse := a == node.Arc || routes != nil && a == routes.Backups[f.From[a]]
		if f.turned {
			// The downlink has no spare cells, so each cell must move something.
			inUse = a == node.Arc && len(cells) <= int(node.Load)*f.Cells(a, 1)
		}
		if !inUse || int(cells[len(cells)-1].slot) >= f.slots {
			changed[f.sender(a)] = true
		}
	}
}

// gaps are the channels that the unchanged nodes' cells leave free for one arc, in each slot.
type gaps struct {
	rivals []rival
	free   []uint32
}

// rival is an arc with earlier cells that conflicts with another.
type rival struct {
	arc        instance.Arc
	sharesNode bool
	// counted says that free allows for its cells.
	counted bool
}

// maxKnownGaps is the most slots of all arcs together that are remembered.
const maxKnownGaps = 8 << 20

// gaps returns those of an arc, up to date with the changed nodes.
func (f *subframe) gaps(a instance.Arc) *gaps {
	g, known := f.knownGaps[a]
	if !known {
		g = f.newGaps(a)
	}
	stale := !known
	for k := range g.rivals {
		r := &g.rivals[k]
		kept := !f.search.changed[f.sender(r.arc)]
		stale = stale || kept != r.counted
		r.counted = kept
	}
	f.search.work += 3 + len(g.rivals)/4
	if !stale {
		return g
	}
	for slot := range g.free {
		g.free[slot] = ^uint32(0)
	}
	for _, r := range g.rivals {
		if r.counted {
			g.block(f.oldCells[r.arc], r.sharesNode)
			f.search.work += len(f.oldCells[r.arc]) / 8
		}
	}
	f.search.work += len(g.free) / 16
	return g
}

func (g *gaps) block(cells []cell, allChannels bool) {
	for _, c := range cells {
		if allChannels {
			g.free[c.slot] = 0
		} else {
			g.free[c.slot] &^= 1 << c.channel
		}
	}
}

func (f *subframe) newGaps(a instance.Arc) *gaps {
	g := &gaps{free: make([]uint32, max(f.search.rules.MaxSlots, len(f.oldSlots)))}
	if len(f.knownGaps)*len(g.free) > maxKnownGaps {
		clear(f.knownGaps)
	}
	ends := []int32{f.From[a], f.To[a]}
	conflicts := f.finder.Conflicts(nil, a)
	for _, b := range conflicts {
		if len(f.oldCells[b]) > 0 {
			g.rivals = append(g.rivals, rival{arc: b, sharesNode: slices.Contains(ends, f.From[b]) || slices.Contains(ends, f.To[b])})
		}
	}
	f.search.work += len(conflicts)
	f.knownGaps[a] = g
	return g
}
