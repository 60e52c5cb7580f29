package formulate

import (
	"fmt"
	"sort"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
	"github.com/rps/rps/modelfmt"
)

// count says how to fill in one column from a schedule.
type count struct {
	column modelfmt.Var
	kind   countKind
	// node and other are nodes, or node and slot, as the kind needs.
	node, other int
}

type countKind uint8

const (
	isParent     countKind = iota // 1 if other is node's parent
	isUsedParent                  // the same, if node sends anything
	linkLoad                      // the packets that node sends to other
	linkCells                     // the cells in which it does
	queueAfter                    // the packets at node after slot other
	queueDuring                   // the packets that stay at node all through slot other
	isEmpty                       // 1 if there are none
	isReceiving                   // 1 if a packet reaches node in slot other
	undelivered                   // the packets at any station after slot other
	isLastSlot                    // 1 if the schedule ends in slot other
	isFirstSlot                   // 1 if other is 1, where a relaxation puts Y
	isUsedSlot                    // 1 if the schedule lasts until slot other
	length                        // the schedule's length, or other if that is more
)

// counter declares an integer column from 0 to upper that [Program.EncodePlan] fills in.
func (w *writer) counter(name string, upper int, kind countKind, node, other int) modelfmt.Var {
	v := w.Integer(name, 0, float64(upper))
	w.program.counts = append(w.program.counts, count{v, kind, node, other})
	return v
}

// EncodePlan returns the point that stands for a valid plan no longer than the
// program's horizon, for use as a start.
func (p *Program) EncodePlan(plan mesh.Plan) ([]float64, error) {
	if err := p.inst.Problem.Verify(plan); err != nil {
		return nil, err
	}
	if len(plan.Schedule) > p.horizon {
		return nil, fmt.Errorf("the schedule has %d slots and the model only %d", len(plan.Schedule), p.horizon)
	}
	x := make([]float64, len(p.Model.Columns))
	h := newHistory(p.inst.Problem, plan)
	for _, l := range p.links {
		if plan.Tree[l.From] == l.To {
			l.encode(x, plan, h)
		}
	}
	for _, l := range p.wires {
		if plan.Tree[l.From] == l.To {
			l.encode(x, h)
		}
	}
	for _, c := range p.counts {
		x[c.column] = float64(h.value(c))
	}
	if err := p.Model.Check(x, 0); err != nil {
		return nil, fmt.Errorf("the schedule does not fit the model: %w", err)
	}
	return x, nil
}

// encode fills in the link's columns from its cells.
func (l link) encode(x []float64, plan mesh.Plan, h *history) {
	cells := h.cells[l.From]
	var partial int64
	for t := l.first; t <= l.last; t++ {
		if len(cells) > 0 && cells[0].Slot+1 == t {
			c := cells[0]
			cells, x[l.send(t)], x[l.moved(t)] = cells[1:], 1, float64(c.Moved)
			partial += l.rate.Num - int64(c.Moved)*l.rate.Den
			if h.queue(l.From, t-1, t) == 0 {
				partial = 0
			}
			if l.channels > 0 {
				x[l.onChannel(t, plan.Channel(c.Slot, c.Index))] = 1
			}
		}
		if l.rate.Den > 1 {
			x[l.partial(t)] = float64(partial)
		}
	}
}

// history is what happens at each node in a plan.
type history struct {
	net            *mesh.Network
	tree           mesh.Tree
	slots          int
	cells          [][]traffic.Cell
	sent, received []tally
	delivered      tally
	// holders is that of [mesh.Problem.Holders]. initial counts the packets that start at a node or reach it at once.
	holders, initial, loads []int
}

// tally has a running total of packets after each slot that adds to it.
type tally []subtotal

type subtotal struct{ slot, packets int }

func (s *tally) add(slot, packets int) { *s = append(*s, subtotal{slot, s.until(slot) + packets}) }

func (s *tally) until(slot int) int {
	if n := sort.Search(len(*s), func(k int) bool { return (*s)[k].slot > slot }); n > 0 {
		return (*s)[n-1].packets
	}
	return 0
}

func newHistory(problem *mesh.Problem, plan mesh.Plan) *history {
	n := len(plan.Tree)
	h := &history{
		net: problem.Network(), tree: plan.Tree, slots: len(plan.Schedule),
		cells: make([][]traffic.Cell, n), sent: make([]tally, n), received: make([]tally, n),
	}
	h.holders = problem.Holders(plan.Tree)
	h.loads = instance.Loads(h.net, plan.Tree)
	h.initial = make([]int, n)
	for v := range n {
		h.alongWires(v, func(u int) { h.initial[u] += h.net.Node(v).Packets })
	}
	for c := range traffic.Play(problem, plan) {
		h.cells[c.From] = append(h.cells[c.From], c)
		h.sent[c.From].add(c.Slot+1, c.Moved)
		h.alongWires(c.To, func(u int) { h.received[u].add(c.Slot+1, c.Moved) })
		if h.net.Node(h.holders[c.To]).Gateway {
			h.delivered.add(c.Slot+1, c.Moved)
		}
	}
	return h
}

// alongWires visits v, and the nodes up to its holder.
func (h *history) alongWires(v int, visit func(int)) {
	visit(v)
	for h.holders[v] != v {
		v = h.tree[v]
		visit(v)
	}
}

// queue is what node v has received by one slot and not sent by another.
func (h *history) queue(v, receivedBy, sentBy int) int {
	if h.holders[v] != v {
		return 0
	}
	return h.initial[v] + h.received[v].until(receivedBy) - h.sent[v].until(sentBy)
}

func (h *history) value(c count) int {
	when := func(condition bool, n int) int {
		if condition {
			return n
		}
		return 0
	}
	switch c.kind {
	case isParent:
		return when(h.tree[c.node] == c.other, 1)
	case isUsedParent:
		return when(h.tree[c.node] == c.other, min(h.loads[c.node], 1))
	case linkLoad:
		return when(h.tree[c.node] == c.other, h.loads[c.node])
	case linkCells:
		return when(h.tree[c.node] == c.other, len(h.cells[c.node]))
	case queueAfter:
		return h.queue(c.node, c.other, c.other)
	case queueDuring:
		return h.queue(c.node, c.other-1, c.other)
	case isEmpty:
		return when(h.queue(c.node, c.other-1, c.other) == 0, 1)
	case isReceiving:
		return min(1, h.received[c.node].until(c.other)-h.received[c.node].until(c.other-1))
	case undelivered:
		return h.net.Packets() - h.delivered.until(c.other)
	case isLastSlot:
		return when(c.other == h.slots, 1)
	case isFirstSlot:
		return when(c.other == 1, 1)
	case isUsedSlot:
		return when(c.other <= h.slots, 1)
	case length:
		return max(h.slots, c.other)
	}
	return 0
}
