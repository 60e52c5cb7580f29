// Package traffic replays a valid schedule, and measures what it does to the queues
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
	// Left and Held are the packets that the sender and the receiver hold afterwards.
	// A gateway keeps what it receives.
	Left, Held int
}

// Queues is the state of a replay, for callers that walk a schedule themselves.
type Queues struct {
	problem *mesh.Problem
	held    []int
	// uplinks is nil if every cell moves one packet.
	uplinks []uplink
}

// uplink is the link on which a node last sent.
type uplink struct {
	to   int
	rate mesh.Fraction
	// sent is how much of its first packet the node has sent, over the rate's denominator.
	sent int64
}

// NewQueues returns the state before the first slot.
func NewQueues(p *mesh.Problem) *Queues {
	net := p.Network()
	q := &Queues{problem: p, held: make([]int, net.Len())}
	if !p.UnitRates() {
		q.uplinks = slices.Repeat([]uplink{{to: mesh.NoParent}}, net.Len())
	}
	for i := range q.held {
		q.held[i] = net.Node(i).Packets
	}
	return q
}

// Held is the packets that node i holds. A gateway keeps what it receives.
func (q *Queues) Held(i int) int { return q.held[i] }

// Send plays the next cell of a valid schedule, and returns the packets that it moves.
func (q *Queues) Send(s mesh.Transmission) int {
	moved := 1
	if q.uplinks != nil {
		moved = q.sendAtRate(s)
	}
	q.held[s.From] -= moved
	q.held[s.To] += moved
	return moved
}

func (q *Queues) sendAtRate(s mesh.Transmission) int {
	l := &q.uplinks[s.From]
	if l.to != s.To {
		l.to, l.rate = s.To, q.problem.Rate(s.From, s.To)
	}
	amount := min(l.sent+l.rate.Num, int64(q.held[s.From])*l.rate.Den)
	l.sent = amount % l.rate.Den
	return int(amount / l.rate.Den)
}

// Replay yields, in order, the cells of a schedule that has passed [mesh.Problem.Verify].
func Replay(p *mesh.Problem, schedule mesh.Schedule) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		q := NewQueues(p)
		for t, slot := range schedule {
			for k, s := range slot {
				moved := q.Send(s)
				if !yield(Cell{Transmission: s, Slot: t, Index: k, Moved: moved, Left: q.held[s.From], Held: q.held[s.To]}) {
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

// Measure sums up the [Replay] of a schedule.
func Measure(p *mesh.Problem, schedule mesh.Schedule) Stats {
	net := p.Network()
	s := Stats{Sent: make([]int, net.Len()), Cells: make([]int, net.Len()), PeakQueue: make([]int, net.Len())}
	for i := range s.PeakQueue {
		s.PeakQueue[i] = net.Node(i).Packets
	}
	var delay float64
	q := NewQueues(p)
	for t, slot := range schedule {
		s.Transmissions += len(slot)
		for _, send := range slot {
			moved := q.Send(send)
			s.Cells[send.From]++
			s.Sent[send.From] += moved
			if net.Hops(send.To) == 0 {
				delay += float64(t+1) * float64(moved)
			} else {
				s.PeakQueue[send.To] = max(s.PeakQueue[send.To], q.held[send.To])
			}
		}
	}
	if net.Packets() > 0 {
		s.MeanDelay = delay / float64(net.Packets())
	}
	return s
}
