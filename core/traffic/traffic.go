// Package traffic replays a valid plan, and measures what it does to the queues
// and the packets. Reports, statistics and exporters all use this one replay.
package traffic

import (
	"iter"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Cell is a transmission and its outcome.
type Cell struct {
	mesh.Transmission
	// Slot and Index are its place in the schedule, both counted from 0.
	Slot, Index int
	// Moved is the number of packets that reach the receiver at the end of the slot.
	Moved int
	// Left and Held are the packets that the sender and the receiver hold afterwards. A gateway
	// keeps what it receives. If the receiver's parent is across a wire, Held is that of its [Queues.Holder].
	Left, Held int
}

// Queues is the state of a replay, for callers that walk a schedule themselves.
type Queues struct {
	problem *mesh.Problem
	held    []int
	// uplinks is nil if every cell moves one packet.
	uplinks []uplink
	// holders is nil without wires.
	holders []int
	moved   []int
}

// uplink is the link on which a node last sent.
type uplink struct {
	to   int
	rate mesh.Fraction
	// sent is how much of its first packet the node has sent, over the rate's denominator.
	sent int64
}

// NewTreeQueues returns the state before the first slot of a plan with this tree.
func NewTreeQueues(p *mesh.Problem, tree mesh.Tree) *Queues {
	net := p.Network()
	q := &Queues{problem: p, held: make([]int, net.Len())}
	if !p.UnitRates() {
		q.uplinks = slices.Repeat([]uplink{{to: mesh.NoParent}}, net.Len())
	}
	if p.HasWires() && tree != nil {
		q.holders = p.Holders(tree)
	}
	for i := range q.held {
		q.held[q.Holder(i)] += net.Node(i).Packets
	}
	return q
}

// Holder is the node at which the packets of i wait: i itself, or the far end of the wires that lead up from it.
func (q *Queues) Holder(i int) int {
	if q.holders == nil {
		return i
	}
	return q.holders[i]
}

// Held is the packets that node i holds. A gateway keeps what it receives.
func (q *Queues) Held(i int) int { return q.held[i] }

// Send plays the next cell of a valid schedule, and returns the packets that it moves. With wires, the
// cells of a slot can affect each other, so use [Queues.SendSlot].
func (q *Queues) Send(s mesh.Transmission) int {
	moved := q.take(s)
	q.held[q.Holder(s.To)] += moved
	return moved
}

// SendSlot plays the next slot of a valid schedule, and returns the packets that each of its cells
// moves. The slice is valid until the next call.
func (q *Queues) SendSlot(slot []mesh.Transmission) []int {
	q.moved = q.moved[:0]
	for _, s := range slot {
		q.moved = append(q.moved, q.take(s))
	}
	for k, s := range slot {
		q.held[q.Holder(s.To)] += q.moved[k]
	}
	return q.moved
}

// take removes what a cell moves from its sender.
func (q *Queues) take(s mesh.Transmission) int {
	moved := 1
	if q.uplinks != nil {
		l := &q.uplinks[s.From]
		if l.to != s.To {
			l.to = s.To
			l.rate = q.problem.Rate(s.From, s.To)
		}
		amount := min(l.sent+l.rate.Num, int64(q.held[s.From])*l.rate.Den)
		l.sent = amount % l.rate.Den
		moved = int(amount / l.rate.Den)
	}
	q.held[s.From] -= moved
	return moved
}

// Play yields, in order, the cells of the schedule of a plan that has passed [mesh.Problem.Verify]. For
// its downlink, play [mesh.Plan.Turned] on [mesh.Problem.Downlink].
func Play(p *mesh.Problem, plan mesh.Plan) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		q := NewTreeQueues(p, plan.Tree)
		for t, slot := range plan.Schedule {
			for k, moved := range q.SendSlot(slot) {
				s := slot[k]
				held := q.held[q.Holder(s.To)]
				if !yield(Cell{Transmission: s, Slot: t, Index: k, Moved: moved, Left: q.held[s.From], Held: held}) {
					return
				}
			}
		}
	}
}

// Stats describes one schedule. Its slices are indexed by node.
type Stats struct {
	// Sent is the number of packets that cross the link to each node's parent, and
	// Cells the number of cells in which they do.
	Sent, Cells []int
	// PeakQueue is the most packets that each node holds at once, its own
	// included. It is 0 for a gateway.
	PeakQueue []int
	// Transmissions is the number of cells in all slots.
	Transmissions int
	// MeanDelay is the mean of the slots, counted from 1, in which the packets
	// reach a gateway. It is 0 if there are no packets.
	MeanDelay float64
}

// MeasurePlan sums up the [Play] of a plan.
func MeasurePlan(p *mesh.Problem, plan mesh.Plan) Stats {
	net := p.Network()
	s := Stats{Sent: make([]int, net.Len()), Cells: make([]int, net.Len()), PeakQueue: make([]int, net.Len())}
	q := NewTreeQueues(p, plan.Tree)
	crossWires := func(i, packets int) {
		for ; q.Holder(i) != i; i = plan.Tree[i] {
			s.Sent[i] += packets
		}
	}
	for i := range s.PeakQueue {
		crossWires(i, net.Node(i).Packets)
		if net.Hops(i) > 0 {
			s.PeakQueue[i] = q.held[i]
		}
	}
	var delay float64
	for t, slot := range plan.Schedule {
		s.Transmissions += len(slot)
		for k, moved := range q.SendSlot(slot) {
			s.Cells[slot[k].From]++
			s.Sent[slot[k].From] += moved
			crossWires(slot[k].To, moved)
			if to := q.Holder(slot[k].To); net.Hops(to) == 0 {
				delay += float64(t+1) * float64(moved)
			} else {
				s.PeakQueue[to] = max(s.PeakQueue[to], q.held[to])
			}
		}
	}
	if net.Packets() > 0 {
		s.MeanDelay = delay / float64(net.Packets())
	}
	return s
}
