// Package list turns a routing tree into a schedule by list scheduling, in time
// linear in its cells.
package list

import (
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/bitset"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Schedule fills each slot greedily: every node that holds a packet sends if it can,
// those nearest a gateway first. The tree must be valid.
func Schedule(inst *instance.Instance, tree mesh.Tree) mesh.Plan {
	return Repair(inst, mesh.Plan{Tree: tree})
}

// Repair plays a plan whose tree is valid, and keeps each cell that breaks no rule. A list schedule of the
// packets that are left follows. So the valid first slots of a plan are kept, but for empty ones.
func Repair(inst *instance.Instance, begun mesh.Plan) mesh.Plan {
	s := newScheduler(inst, begun.Tree)
	for t, slot := range begun.Schedule {
		s.filler.NextSlot()
		s.senders = s.senders[:0]
		for k, cell := range slot {
			r := int(s.rank[cell.From])
			if begun.Tree[cell.From] == cell.To && s.stations[r].held > 0 && s.fits(r) {
				s.takeAgain(r, begun.Channel(t, k))
			}
		}
		if len(s.senders) > 0 {
			s.endSlot()
		}
	}
	for s.waiting.Next(0) >= 0 {
		s.fillSlot()
	}
	return s.cells.Plan(begun.Tree)
}

// takeAgain gives r a cell on the channel that it had, or else on any that is free.
func (s *scheduler) takeAgain(r, channel int) {
	free := s.filler.Free(s.stations[r].node, s.stations[r].receiver)
	switch {
	case channel >= 0 && free>>channel&1 == 1:
		s.take(r, channel)
	case free != 0:
		s.take(r, bits.TrailingZeros32(free))
	}
}

func (s *scheduler) take(r, channel int) {
	at := &s.stations[r]
	s.filler.Take(at.node, at.receiver, channel)
	s.cells.Add(mesh.Transmission{From: int(at.node), To: int(at.receiver)}, channel)
	s.senders = append(s.senders, r)
	if s.QueueLimit > 0 {
		moved, _ := s.play(r)
		s.stations[s.next(r)].arriving += moved
	}
}

// station is a node, known by its rank: its place in the tree's top-down order.
type station struct {
	// It sends from node to receiver, whose rank is parent.
	node, receiver, parent int32
	// The children of its parent have consecutive ranks, and the last is endSibling − 1.
	endSibling int32
	// holder is the rank at which its packets wait. That is its own, unless a wire leads to its parent.
	holder int32
	// arriving is the packets that the slot in hand brings it.
	held, arriving int32
}

// link is a station's rate, and the amount that it has sent of its first packet.
type link struct {
	rate  instance.Rate
	begun int64
}

// family is a station's first child, and the number of its children that hold a packet.
type family struct{ firstChild, waiting int32 }

type scheduler struct {
	*instance.Instance
	stations []station
	rank     []int32
	// links is nil if every cell moves one packet, and families unless there is a queue limit and no wire.
	links    []link
	families []family
	// waiting are the ranks that hold a packet. Under a queue limit, open are their parents that have room for one.
	waiting, open bitset.Sparse
	filler        *instance.Filler
	senders       []int
	cells         *instance.Cells
}

func newScheduler(inst *instance.Instance, tree mesh.Tree) *scheduler {
	n, g := len(tree), inst.Graphs[0]
	s := &scheduler{Instance: inst, stations: make([]station, n), rank: make([]int32, n),
		waiting: bitset.NewSparse(n), open: bitset.NewSparse(n), filler: instance.NewFiller(g, g.Capacity)}
	order := instance.TopDown(tree)
	for r, v := range order {
		s.rank[v] = int32(r)
		s.stations[r] = station{node: int32(v), receiver: int32(tree[v]), parent: mesh.NoParent, holder: int32(r)}
		if tree[v] != mesh.NoParent {
			s.stations[r].parent = s.rank[tree[v]]
			if inst.Problem.Wired(v, tree[v]) {
				s.stations[r].holder = s.stations[s.rank[tree[v]]].holder
			}
		}
	}
	if !inst.UnitRates() {
		s.links = make([]link, n)
	}
	if inst.QueueLimit > 0 && !inst.Problem.HasWires() {
		s.families = make([]family, n)
	}
	load, cells := make([]int, n), 0
	for r := n - 1; s.stations[r].parent != mesh.NoParent; r-- {
		at, packets, rate := &s.stations[r], inst.Net.Node(order[r]).Packets, instance.Rate{Num: 1, Den: 1}
		if at.endSibling = int32(r + 1); r+1 < n && s.stations[r+1].parent == at.parent {
			at.endSibling = s.stations[r+1].endSibling
		}
		if s.links != nil {
			rate = inst.Rate(inst.Arc(int(at.node), int(at.receiver)))
			s.links[r].rate = rate
		}
		if s.families != nil {
			s.families[at.parent].firstChild = int32(r)
		}
		load[r] += packets
		load[at.parent] += load[r]
		cells += rate.Cells(load[r])
		s.give(int(at.holder), int32(packets))
		if s.families != nil {
			s.recount(r, 0)
		}
	}
	s.cells = inst.NewCells(cells)
	return s
}

// give adds to the packets that r holds.
func (s *scheduler) give(r int, packets int32) {
	if at := &s.stations[r]; at.parent != mesh.NoParent && packets > 0 {
		at.held += packets
		s.waiting.Add(r)
	}
}

// recount notes, under a queue limit, that what r holds has changed from before.
func (s *scheduler) recount(r int, before int32) {
	if at := &s.stations[r]; at.parent != mesh.NoParent {
		s.families[at.parent].waiting += min(at.held, 1) - min(before, 1)
		s.reopen(int(at.parent))
		s.reopen(r)
	}
}

func (s *scheduler) reopen(r int) {
	if s.families[r].waiting > 0 && s.room(r) > 0 {
		s.open.Add(r)
	} else {
		s.open.Remove(r)
	}
}

// skipFull returns the first waiting rank, from child on, whose parent has room, or -1.
// child is the first that waits among its siblings.
func (s *scheduler) skipFull(child int) int {
	parent := s.open.Next(int(s.stations[child].parent))
	if parent < 0 {
		return -1
	}
	return s.waiting.Next(int(s.families[parent].firstChild))
}

// room is the packets that r may still receive under the queue limit.
func (s *scheduler) room(r int) int32 {
	if s.stations[r].parent == mesh.NoParent {
		return mesh.MaxTransmissions
	}
	return int32(min(s.QueueLimit, mesh.MaxTransmissions)) - s.stations[r].held - s.stations[r].arriving
}

// next is the rank that holds what r sends.
func (s *scheduler) next(r int) int { return int(s.stations[s.stations[r].parent].holder) }

// play returns the packets that a cell of r would move, and what it would have sent of the next.
func (s *scheduler) play(r int) (moved int32, begun int64) {
	if s.links == nil {
		return 1, 0
	}
	return s.links[r].rate.Send(s.stations[r].held, s.links[r].begun)
}

// fits reports whether the parent has room for what a cell of r would move.
func (s *scheduler) fits(r int) bool {
	if s.QueueLimit == 0 {
		return true
	}
	moved, _ := s.play(r)
	return moved <= s.room(s.next(r))
}

// triesPerCell is how many senders and receivers a slot may try in vain for each cell that
// it gets. Only the crowd around a hub reaches it, and would otherwise cost quadratic time.
const triesPerCell = 256

// fillSlot always finds a cell: the first waiting node's parent is a gateway or holds nothing.
func (s *scheduler) fillSlot() {
	s.filler.NextSlot()
	s.senders = s.senders[:0]
	// The receiver in hand has the children below the rank end, and tries them until lastTry.
	tries, end, lastTry := 0, 0, 0
	for child := s.waiting.Next(0); child >= 0; {
		if child >= end {
			if s.families != nil {
				child = s.skipFull(child)
			}
			if child < 0 || tries >= triesPerCell*(len(s.senders)+1) {
				break
			}
			tries++
			end, lastTry = int(s.stations[child].endSibling), tries+triesPerCell/2
		}
		at := &s.stations[child]
		receivable := s.filler.Receivable(at.receiver)
		if receivable != 0 {
			tries++
		}
		done := receivable == 0 || tries == lastTry
		if free := receivable & s.filler.Sendable(at.node); free != 0 && s.fits(child) {
			s.take(child, bits.TrailingZeros32(free))
			done = true
		}
		if child++; done {
			child = end
		}
		child = s.waiting.Next(child)
	}
	s.endSlot()
}

func (s *scheduler) endSlot() {
	if s.Problem.HasWires() {
		slices.Sort(s.senders) // A node must send before it gets this slot's packets over a wire.
	}
	for _, r := range s.senders {
		s.send(r)
	}
	s.cells.EndSlot()
}

func (s *scheduler) send(r int) {
	moved, begun := s.play(r)
	if s.links != nil {
		s.links[r].begun = begun
	}
	at := &s.stations[r]
	if at.held -= moved; at.held == 0 {
		s.waiting.Remove(r)
	}
	s.stations[s.next(r)].arriving = 0
	s.give(s.next(r), moved)
	if s.families != nil {
		s.recount(r, at.held+moved)
		s.recount(int(at.parent), s.stations[at.parent].held-moved)
	}
}
