// Package sequence decides, by depth-first search over the states of the queues, whether
// a small forest has a schedule of a given length. It sees what no bound on loads can: the
// order of the cells, part-filled cells and full queues.
package sequence

import (
	"context"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// MaxLinks is the size of the largest forest: a set of links is a word.
const MaxLinks = 64

// Outcome is what a search found.
type Outcome int

// The outcomes.
const (
	Unknown Outcome = iota // it ran out of work
	Feasible
	Infeasible
)

// link is an arc of the forest.
type link struct {
	arc  instance.Arc
	rate instance.Rate
	// parent is the next link, or -1.
	parent int
	// load is its packets, and tail the slots that must follow its last cell.
	load, tail int
	// held, begun and owed are its state: packets at the sender, and the amounts sent of the first and not yet sent.
	held        int32
	begun, owed int64
	// cells is the fewest that it still needs.
	cells int
}

// deadline is the part of a cut that lies in the forest.
type deadline struct {
	links   []int
	weights []int
	perSlot int
}

// Search is one forest and its state.
type Search struct {
	inst      *instance.Instance
	links     []link
	deadlines []deadline
	limit     int32
	slots     slotSets
	// failed has, for each state's hash, the most slots in which it is known not to finish.
	failed map[uint64]int32
	// path is the sets of links of the schedule so far.
	path []uint64
	// Work is the effort spent, in steps of some ten nanoseconds.
	Work int
}

// New prepares a search of a forest of at most MaxLinks, whose parents come before their
// children. A link carries what reaches it, or its demand if that is more: then the rest
// start at its sender. The queue limit holds only if the forest carries all packets all the
// way. The cuts end hopeless attempts early.
func New(inst *instance.Instance, forest []bound.Demand, pruning []*cuts.Cut) *Search {
	s := &Search{inst: inst, links: make([]link, len(forest)), failed: map[uint64]int32{}}
	for k, d := range forest {
		to, l := inst.To[d.Arc], &s.links[k]
		*l = link{arc: d.Arc, rate: inst.Rate(d.Arc), tail: int(inst.Tail[to])}
		if l.parent = slices.IndexFunc(forest[:k], func(p bound.Demand) bool { return inst.From[p.Arc] == to }); l.parent >= 0 {
			l.tail = s.links[l.parent].tail + s.links[l.parent].rate.Cells(1)
		}
	}
	complete, packets := true, 0
	for k, d := range slices.Backward(forest) {
		l, own := &s.links[k], inst.Net.Node(int(inst.From[d.Arc])).Packets
		l.held = int32(max(own, int(d.Packets)-l.load))
		l.load += int(l.held)
		l.owed, l.cells = int64(l.load)*l.rate.Den, l.rate.Cells(l.load)
		if l.parent >= 0 {
			s.links[l.parent].load += l.load
		}
		complete, packets = complete && int(l.held) == own && (l.parent >= 0 || l.tail == 0), packets+own
	}
	if complete && packets == inst.Net.Packets() && inst.QueueLimit < packets {
		s.limit = int32(inst.QueueLimit)
	}
	s.slots = newSlotSets(inst, s.links, s.limit == 0)
	for _, c := range pruning {
		d := deadline{perSlot: c.PerSlot()}
		for k, l := range s.links {
			if i, in := slices.BinarySearch(c.Arcs, l.arc); in {
				d.links, d.weights = append(d.links, k), append(d.weights, int(c.Weights[i]))
			}
		}
		s.deadlines = append(s.deadlines, d)
	}
	return s
}

// Run looks for a schedule of at most the given slots, for as long as maxWork and ctx allow.
func (s *Search) Run(ctx context.Context, slots, maxWork int) Outcome {
	calls := 0
	s.slots.stop = func(work int) bool {
		calls++
		return work > maxWork || calls%16 == 0 && ctx.Err() != nil
	}
	if !s.inTime(slots) || s.limit > 0 && s.leastSlots() > slots {
		return Infeasible
	}
	return s.explore(slots)
}

func (s *Search) explore(slots int) Outcome {
	ready, hash := uint64(0), uint64(0)
	for k := range s.links {
		if hash = (bits.RotateLeft64(hash, 29) ^ uint64(s.links[k].owed)) * 0x9E3779B97F4A7C15; s.links[k].held > 0 {
			ready |= 1 << k
		}
	}
	switch {
	case ready == 0:
		return Feasible
	case int(s.failed[hash]) >= slots:
		return Infeasible
	case s.slots.stop(s.Work):
		return Unknown
	}
	sets, complete := s.slots.of(ready, &s.Work)
	if !complete {
		return Unknown
	}
	s.Work += 20
	saved := slices.Clone(s.links)
	for _, set := range sets {
		if s.play(set) && s.inTime(slots-1) {
			s.path = append(s.path, set)
			if outcome := s.explore(slots - 1); outcome != Infeasible {
				return outcome
			}
			s.path = s.path[:len(s.path)-1]
		}
		for ; set != 0; set &= set - 1 {
			k := bits.TrailingZeros64(set)
			if s.links[k] = saved[k]; saved[k].parent >= 0 {
				s.links[saved[k].parent].held = saved[saved[k].parent].held
			}
		}
	}
	s.failed[hash] = int32(slots)
	return Infeasible
}

// play gives each link of the set a cell, and reports false if a queue overflows.
func (s *Search) play(set uint64) bool {
	s.Work += 4 + len(s.links)/2
	for ; set != 0; set &= set - 1 {
		l := &s.links[bits.TrailingZeros64(set)]
		moved, begun := l.rate.Send(l.held, l.begun)
		l.owed -= int64(moved)*l.rate.Den + begun - l.begun
		l.held, l.begun, l.cells = l.held-moved, begun, l.rate.CellsFor(l.owed)
		if l.parent >= 0 && moved > 0 {
			if s.links[l.parent].held += moved; s.limit > 0 && s.links[l.parent].held > s.limit {
				return false
			}
		}
	}
	return true
}

// inTime reports whether each link and each cut can still finish within the slots.
func (s *Search) inTime(slots int) bool {
	for k := range s.links {
		if l := &s.links[k]; l.cells > 0 && l.cells+l.tail > slots {
			return false
		}
	}
	for _, d := range s.deadlines {
		weight, tail := 0, slots
		for i, k := range d.links {
			if l := &s.links[k]; l.cells > 0 {
				weight, tail = weight+d.weights[i]*l.cells, min(tail, l.tail)
			}
		}
		if s.Work += 1 + len(d.links)/4; weight > d.perSlot*(slots-tail) {
			return false
		}
	}
	return true
}

// Plan returns the schedule that Run found for a forest that carries all packets, within its tree.
func (s *Search) Plan(tree mesh.Tree) mesh.Plan {
	cells := s.inst.NewCells(0)
	for _, set := range s.path {
		for channel, members := range s.slots.assign(set, nil) {
			for ; members != 0; members &= members - 1 {
				cells.Add(s.inst.Link(s.links[bits.TrailingZeros64(members)].arc), channel)
			}
		}
		cells.EndSlot()
	}
	return cells.Plan(tree)
}
