// Package list turns a routing tree into a schedule by list scheduling, in time
// linear in its cells.
package list

import (
	"github.com/rps/rps/core/internal/bitset"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Schedule fills each slot greedily: every node that holds a packet sends if it can,
// those nearest a gateway first. The tree must be valid.
func Schedule(inst *instance.Instance, tree mesh.Tree) mesh.Plan {
	return Finish(inst, mesh.Plan{Tree: tree})
}

// Finish returns the valid first slots of a plan, followed by a list schedule of the
// packets that they leave undelivered.
func Finish(inst *instance.Instance, begun mesh.Plan) mesh.Plan {
	s := newScheduler(inst, begun.Tree)
	for t, slot := range begun.Schedule {
		for k, cell := range slot {
			s.cells.Add(cell, begun.Channel(t, k))
			s.send(int(s.rank[cell.From]))
		}
		s.cells.EndSlot()
	}
	for s.open.Next(0) >= 0 {
		s.fillSlot()
	}
	return s.cells.Plan(begun.Tree)
}

// station is a node, known by its rank: its place in the tree's top-down order.
type station struct {
	node, parent int32
	// Its children have the ranks from firstChild up to, but without, endChild.
	firstChild, endChild int32
	// It holds held packets, and waiting of its children hold any.
	held, waiting int32
	begun         int64
	rate          instance.Rate
}

type scheduler struct {
	*instance.Instance
	stations []station
	rank     []int32
	// waiting are the ranks that hold a packet, and open their parents that have room for one.
	waiting, open bitset.Sparse
	filler        *instance.Filler
	senders       []int
	cells         *instance.Cells
}

func newScheduler(inst *instance.Instance, tree mesh.Tree) *scheduler {
	n, g := len(tree), inst.Graphs[0]
	s := &scheduler{Instance: inst, stations: make([]station, n), rank: make([]int32, n),
		waiting: bitset.NewSparse(n), open: bitset.NewSparse(n), filler: instance.NewFiller(g, g.Capacity)}
	load, cells := instance.Loads(inst.Net, tree), 0
	for r, v := range instance.TopDown(tree) {
		s.rank[v], s.stations[r] = int32(r), station{node: int32(v), parent: mesh.NoParent}
		if tree[v] == mesh.NoParent {
			continue
		}
		at, parent := &s.stations[r], &s.stations[s.rank[tree[v]]]
		at.parent, at.rate = s.rank[tree[v]], inst.Rate(inst.Arc(v, tree[v]))
		if parent.endChild == 0 {
			parent.firstChild = int32(r)
		}
		parent.endChild = int32(r + 1)
		cells += at.rate.Cells(load[v])
		s.add(r, int32(inst.Net.Node(v).Packets))
	}
	s.cells = inst.NewCells(cells)
	return s
}

// add changes the packets that r holds.
func (s *scheduler) add(r int, packets int32) {
	at := &s.stations[r]
	if at.parent == mesh.NoParent || packets == 0 {
		return
	}
	switch at.held += packets; at.held {
	case 0:
		s.waiting.Remove(r)
		s.stations[at.parent].waiting--
		s.reopen(int(at.parent))
	case packets:
		s.waiting.Add(r)
		s.stations[at.parent].waiting++
		s.reopen(int(at.parent))
	}
	if s.QueueLimit > 0 {
		s.reopen(r)
	}
}

func (s *scheduler) reopen(r int) {
	if s.stations[r].waiting > 0 && s.room(r) > 0 {
		s.open.Add(r)
	} else {
		s.open.Remove(r)
	}
}

// nextChild returns the first waiting child of r whose rank is at least from, or -1.
func (s *scheduler) nextChild(r, from int) int {
	at := &s.stations[r]
	if child := s.waiting.Next(max(from, int(at.firstChild))); child < int(at.endChild) {
		return child
	}
	return -1
}

func (s *scheduler) room(r int) int32 {
	if s.QueueLimit == 0 || s.stations[r].parent == mesh.NoParent {
		return mesh.MaxTransmissions
	}
	return int32(min(s.QueueLimit, mesh.MaxTransmissions)) - s.stations[r].held
}

// triesPerCell is how many senders and receivers a slot may try in vain for each cell that
// it gets. Only the crowd around a hub reaches it, and would otherwise cost quadratic time.
const triesPerCell = 256

// fillSlot always finds a cell: the first open receiver is a gateway or holds nothing.
func (s *scheduler) fillSlot() {
	s.filler.NextSlot()
	s.senders = s.senders[:0]
	tries := 0
	for r := s.open.Next(0); r >= 0 && tries < triesPerCell*(len(s.senders)+1); r = s.open.Next(r + 1) {
		to := s.stations[r].node
		if tries++; s.filler.Receivable(to) == 0 {
			continue
		}
		for child, last := s.nextChild(r, 0), tries+triesPerCell/2; child >= 0 && tries < last; child = s.nextChild(r, child+1) {
			tries++
			at := &s.stations[child]
			if moved, _ := at.rate.Send(at.held, at.begun); moved > s.room(r) {
				continue
			}
			if channel := s.filler.Fit(at.node, to); channel >= 0 {
				s.senders = append(s.senders, child)
				s.cells.Add(mesh.Transmission{From: int(at.node), To: int(to)}, channel)
				break
			}
		}
	}
	for _, r := range s.senders {
		s.send(r)
	}
	s.cells.EndSlot()
}

func (s *scheduler) send(r int) {
	at := &s.stations[r]
	var moved int32
	moved, at.begun = at.rate.Send(at.held, at.begun)
	s.add(r, -moved)
	s.add(int(at.parent), moved)
}
