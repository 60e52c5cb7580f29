package replan

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// replay is the state of one pass through a subframe.
type replay struct {
	filler *instance.Filler
	// holders gives the node at which each node's packets wait, by [mesh.Problem.Holders].
	holders []int
	// held is each node's packets, begun the amount that it has sent of the first, and arriving the
	// packets that reach it at the end of this slot. arrivals lists the nodes with some.
	held, arriving []int32
	begun          []int64
	arrivals       []int32
	// links are those of the changed nodes, by rank, and spares the spare cells that they still lack.
	links, spares []link
	// idle lists the unchanged nodes with a downlink cell that moved nothing.
	idle []int32
	// used is the slots up to the last cell.
	used int
	// reserves is the storage of the links' reserves, of which reserved are in use.
	reserves [][]float32
	reserved int
}

// link is an arc that gets new cells.
type link struct {
	arc instance.Arc
	policy
	// free is that of its gaps.
	free []uint32
	// left is the packets that it has yet to move, or for spare cells their number.
	left int32
	// due are the guide's cells from this slot on, and credit those before it that it has not matched.
	due    []cell
	credit int
	// reserve, unless nil, is the room that unchanged nodes need at its receiver after each slot.
	reserve []float32
}

// recorder is told of each cell in order of time, and whether it is a spare one.
type recorder func(c cell, spare bool)

func newReplay(inst *instance.Instance) replay {
	n, g := inst.Net.Len(), inst.Graphs[0]
	return replay{
		filler: instance.NewFiller(g, g.Capacity),
		held:   make([]int32, n), arriving: make([]int32, n), begun: make([]int64, n),
	}
}

// slotAt is the index of the slot that is played t-th.
func (f *subframe) slotAt(t int) int {
	if f.turned {
		return f.slots - 1 - t
	}
	return t
}

func (f *subframe) kept(a instance.Arc) bool { return !f.search.changed[f.sender(a)] }

// play goes through the slots. The unchanged nodes use their cells where they can, and the changed
// ones take what is free. record may be nil.
func (f *subframe) play(record recorder) {
	f.begin()
	for t := range f.slots {
		slot := f.slotAt(t)
		if slot < len(f.oldSlots) {
			f.playKept(f.oldSlots[slot], record)
		} else if !f.turned && len(f.links)+len(f.spares) == 0 {
			break
		}
		f.filler.NextSlot()
		f.followGuide(slot, record)
		f.playChanged(slot, record)
		f.placeSpares(slot, record)
		for _, v := range f.arrivals {
			f.held[v] += f.arriving[v]
			f.arriving[v] = 0
		}
		f.arrivals = f.arrivals[:0]
		f.search.work += 1 + (len(f.links)+len(f.spares))*2/3
	}
}

func (f *subframe) begin() {
	if f.holders == nil || f.Problem.HasWires() {
		f.holders = f.Problem.Holders(f.Tree())
	}
	clear(f.held)
	clear(f.begun)
	f.links = f.links[:0]
	f.spares = f.spares[:0]
	f.idle = f.idle[:0]
	f.used = 0
	f.reserved = 0
	for v, node := range f.Nodes {
		f.held[f.holders[v]] += int32(f.Net.Node(v).Packets)
		if node.Arc == instance.NoArc || f.kept(node.Arc) {
			continue
		}
		needs := f.needs(v)
		if cells := f.Cells(node.Arc, int(node.Load)); cells > 0 {
			needs[0].Cells -= cells
			f.links = append(f.links, link{
				arc: node.Arc, policy: f.search.policies[v], free: f.gaps(node.Arc).free, left: node.Load, due: f.guide[node.Arc],
			})
		}
		for _, need := range needs {
			if need.Cells > 0 {
				f.spares = append(f.spares, link{
					arc: need.Arc, policy: f.search.policies[v], free: f.gaps(need.Arc).free, left: int32(need.Cells), due: f.guideSpare[need.Arc],
				})
			}
		}
	}
	for k := range f.links {
		if l := &f.links[k]; f.QueueLimit > 0 && !l.greedy {
			l.reserve = f.reserveAt(f.holders[f.To[l.arc]])
		}
	}
	slices.SortStableFunc(f.links, func(a, b link) int { return cmp.Compare(a.rank, b.rank) })
	slices.SortStableFunc(f.spares, func(a, b link) int { return int(b.left - a.left) })
	f.search.work += len(f.Nodes) + 10*len(f.links)
}

// reserveAt estimates, for each slot, how far v's queue will rise after it from the cells of its
// unchanged children. It returns nil if there are none.
func (f *subframe) reserveAt(v int) []float32 {
	own := f.Nodes[v].Arc
	unchanged := func(a instance.Arc) bool { return f.Nodes[f.From[a]].Arc == a && f.kept(a) }
	if own == instance.NoArc || !slices.ContainsFunc(f.In(v), unchanged) {
		return nil
	}
	if f.reserved == len(f.reserves) {
		f.reserves = append(f.reserves, make([]float32, max(f.search.rules.MaxSlots, len(f.oldSlots))))
	}
	// It first holds the gain in each slot.
	reserve := f.reserves[f.reserved]
	f.reserved++
	clear(reserve)
	for _, a := range f.In(v) {
		if unchanged(a) {
			f.addMoved(reserve, a, 1)
		}
	}
	if f.kept(own) {
		f.addMoved(reserve, own, -1)
	} else {
		// A changed node is taken to send in every other slot that is free.
		for slot, free := range f.gaps(own).free {
			reserve[slot] -= float32(min(free, 1)) / float32(2*f.Rate(own).Cost())
		}
	}
	rise := float32(0)
	for t := f.slots - 1; t >= 0; t-- {
		gain := reserve[f.slotAt(t)]
		reserve[f.slotAt(t)] = rise
		rise = max(0, rise+gain)
	}
	f.search.work += f.slots / 3
	return reserve
}

// addMoved adds to each slot what an unchanged link moves in it if all its cells are full.
func (f *subframe) addMoved(bySlot []float32, a instance.Arc, sign float32) {
	cells, rate := f.oldCells[a], f.Rate(a)
	load := int(f.Nodes[f.From[a]].Load)
	for k := range cells {
		c := cells[k]
		if f.turned {
			c = cells[len(cells)-1-k]
		}
		bySlot[c.slot] += sign * float32(min(rate.Packets(k+1), load)-min(rate.Packets(k), load))
	}
}

// send plays a cell on a, if its sender holds a packet and its receiver has room for what it moves and
// for reserve more. It returns the packets moved.
func (f *subframe) send(a instance.Arc, reserve float32) (moved int32, sent bool) {
	from := f.From[a]
	if f.held[from] == 0 {
		return 0, false
	}
	moved, begun := f.Rate(a).Send(f.held[from], f.begun[from])
	to := int32(f.holders[f.To[a]])
	limited := f.QueueLimit > 0 && moved > 0 && f.Nodes[to].Parent != mesh.NoParent
	if limited && float32(f.held[to]+f.arriving[to]+moved)+reserve > float32(f.QueueLimit) {
		return 0, false
	}
	f.held[from] -= moved
	f.begun[from] = begun
	f.arriving[to] += moved
	f.arrivals = append(f.arrivals, to)
	return moved, true
}

func (f *subframe) playKept(cells []cell, record recorder) {
	for _, c := range cells {
		if !f.kept(c.arc) {
			continue
		}
		sent := false
		if f.Nodes[f.From[c.arc]].Arc == c.arc {
			_, sent = f.send(c.arc, 0)
		}
		if f.turned && !sent {
			f.idle = append(f.idle, f.sender(c.arc))
		}
		f.note(c, !sent, record)
	}
	f.search.work += 3 * len(cells) / 2
}

func (f *subframe) note(c cell, spare bool, record recorder) {
	f.used = max(f.used, int(c.slot)+1)
	if record != nil {
		record(c, spare)
	}
}

// followGuide gives the changed nodes the cells that the guide has in this slot, unless they yield.
func (f *subframe) followGuide(slot int, record recorder) {
	for k := range f.links {
		if l := &f.links[k]; len(l.due) > 0 {
			f.take(l, slot, f.advance(l, slot), record)
		}
	}
	for k := range f.spares {
		if l := &f.spares[k]; len(l.due) > 0 {
			f.takeSpare(l, slot, f.advance(l, slot), record)
		}
	}
}

// advance moves past a link's cells in the guide up to this slot, and returns the channel that it claims here, as a bit.
func (f *subframe) advance(l *link, slot int) (claimed uint32) {
	for len(l.due) > 0 && f.passed(l.due[0], slot) {
		if c := l.due[0]; int(c.slot) == slot && !l.yields {
			claimed = 1 << c.channel
		}
		l.due = l.due[1:]
		l.credit++
	}
	return claimed
}

// playChanged gives the changed nodes what is still free in the slot, by rank.
func (f *subframe) playChanged(slot int, record recorder) {
	finished := false
	for k := range f.links {
		l := &f.links[k]
		if l.free[slot] != 0 && (!l.paced || l.credit > 0 || len(l.due) == 0) {
			f.take(l, slot, ^uint32(0), record)
		}
		finished = finished || l.left == 0
	}
	if finished {
		f.links = slices.DeleteFunc(f.links, func(l link) bool { return l.left == 0 })
	}
}

// passed reports whether the replay has come to a cell's slot.
func (f *subframe) passed(c cell, slot int) bool {
	if f.turned {
		return int(c.slot) >= slot
	}
	return int(c.slot) <= slot
}

// take gives a link a cell on one of the channels, if one is free and its policy wants it.
func (f *subframe) take(l *link, slot int, channels uint32, record recorder) {
	from, to := f.From[l.arc], f.To[l.arc]
	if f.held[from] == 0 || channels == 0 {
		return
	}
	rate := f.Rate(l.arc)
	partial := int64(f.held[from])*rate.Den-f.begun[from] < rate.Num && f.held[from] < l.left
	free := channels & l.free[slot] & f.filler.Free(from, to)
	if free == 0 || l.patient && partial {
		return
	}
	reserve := float32(0)
	if l.reserve != nil {
		reserve = l.reserve[slot]
	}
	if moved, sent := f.send(l.arc, reserve); sent {
		l.left -= moved
		l.credit--
		f.occupy(l.arc, slot, free, false, record)
	}
}

func (f *subframe) occupy(a instance.Arc, slot int, free uint32, spare bool, record recorder) {
	channel := bits.TrailingZeros32(free)
	f.filler.Take(f.From[a], f.To[a], channel)
	f.note(cell{a, int32(slot), int32(channel)}, spare, record)
	f.search.work += 6
}

func (f *subframe) takeSpare(l *link, slot int, channels uint32, record recorder) {
	channels &= l.free[slot]
	if channels == 0 {
		return
	}
	if free := channels & f.filler.Free(f.From[l.arc], f.To[l.arc]); free != 0 {
		f.occupy(l.arc, slot, free, true, record)
		l.left--
	}
}

func (f *subframe) placeSpares(slot int, record recorder) {
	finished := false
	for k := range f.spares {
		l := &f.spares[k]
		if int(l.left) > len(l.due) || !l.paced {
			f.takeSpare(l, slot, ^uint32(0), record)
		}
		finished = finished || l.left == 0
	}
	if finished {
		f.spares = slices.DeleteFunc(f.spares, func(l link) bool { return l.left == 0 })
	}
}

// length is the slots of the subframe as last played. An uplink keeps its earlier length if it may, so
// that the frame stays the same.
func (f *subframe) length() int {
	if f.turned {
		return f.slots
	}
	return max(f.used, min(len(f.oldSlots), f.slots))
}

// blame adds to the verdict what the last pass left undone, and which nodes and links are the cause.
func (f *subframe) blame(v *verdict) {
	missing := len(f.idle)
	v.short = append(v.short, f.idle...)
	for _, l := range f.spares {
		missing += int(l.left)
		v.starved = append(v.starved, l.arc)
	}
	for u, held := range f.held {
		a := f.Nodes[u].Arc
		if held == 0 || a == instance.NoArc {
			continue
		}
		missing += int(held)
		if !f.kept(a) {
			v.starved = append(v.starved, a)
			continue
		}
		for ; a != instance.NoArc && f.kept(a); a = f.Nodes[f.To[a]].Arc {
			v.short = append(v.short, f.sender(a))
		}
		// A changed node above may have sent too late to make room.
		if a != instance.NoArc && f.QueueLimit > 0 {
			v.starved = append(v.starved, a)
		}
	}
	if missing > 0 {
		v.shortfall += 1 + math.Sqrt(float64(missing))
	}
}

// plan plays the subframe again, and returns it as an uplink.
func (f *subframe) plan() mesh.Plan {
	plan := mesh.Plan{Tree: f.Tree(), Schedule: make(mesh.Schedule, f.slots), Channels: make([][]int, f.slots)}
	f.play(func(c cell, spare bool) {
		t, send := f.slotAt(int(c.slot)), f.Link(c.arc)
		if spare {
			plan.Spare = append(plan.Spare, mesh.Cell{Slot: t, From: send.From, To: send.To, Channel: int(c.channel)})
			return
		}
		plan.Schedule[t] = append(plan.Schedule[t], send)
		plan.Channels[t] = append(plan.Channels[t], int(c.channel))
	})
	plan.Schedule = plan.Schedule[:f.length()]
	plan.Channels = plan.Channels[:f.length()]
	if f.Problem.Channels() == 1 {
		plan.Channels = nil
	}
	return plan
}
