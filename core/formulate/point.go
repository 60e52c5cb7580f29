package formulate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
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
	queueAfter                    // the packets at node after slot other
	queueDuring                   // the packets that stay at node all through slot other
	undelivered                   // the packets at any station after slot other
	isLastSlot                    // 1 if the schedule ends in slot other
	isFirstSlot                   // 1 if other is 1, where a relaxation puts Y
	isUsedSlot                    // 1 if the schedule lasts until slot other
	length                        // the schedule's length, or other if that is more
)

// counter declares an integer column from 0 to upper that [Program.Encode] fills in.
func (w *writer) counter(name string, upper int, kind countKind, node, other int) modelfmt.Var {
	v := w.Integer(name, 0, float64(upper))
	w.program.counts = append(w.program.counts, count{v, kind, node, other})
	return v
}

// Encode returns the point that stands for a valid schedule no longer than the
// program's horizon, for use as a start.
func (p *Program) Encode(tree mesh.Tree, schedule mesh.Schedule) ([]float64, error) {
	if err := mesh.Verify(p.net, p.rule, tree, schedule); err != nil {
		return nil, err
	}
	if len(schedule) > p.horizon {
		return nil, fmt.Errorf("the schedule has %d slots and the model only %d", len(schedule), p.horizon)
	}
	x := make([]float64, len(p.Model.Columns))
	h := newHistory(p.net, tree, schedule)
	for _, l := range p.links {
		for _, t := range h.sent[l.From] {
			if tree[l.From] == l.To && l.open(t) {
				x[l.send(t)] = 1
			}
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

// history lists the slots in which things happen, ascending.
type history struct {
	net            *mesh.Network
	tree           mesh.Tree
	slots          int
	sent, received [][]int
	delivered      []int
}

func newHistory(net *mesh.Network, tree mesh.Tree, schedule mesh.Schedule) history {
	h := history{net: net, tree: tree, slots: len(schedule), sent: make([][]int, len(tree)), received: make([][]int, len(tree))}
	for t, slot := range schedule {
		for _, s := range slot {
			h.sent[s.From] = append(h.sent[s.From], t+1)
			h.received[s.To] = append(h.received[s.To], t+1)
			if net.Node(s.To).Gateway {
				h.delivered = append(h.delivered, t+1)
			}
		}
	}
	return h
}

func (h history) value(c count) int {
	until := func(times []int, t int) int {
		n, _ := slices.BinarySearch(times, t+1)
		return n
	}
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
		return when(h.tree[c.node] == c.other, min(len(h.sent[c.node]), 1))
	case linkLoad:
		return when(h.tree[c.node] == c.other, len(h.sent[c.node]))
	case queueAfter:
		return h.net.Node(c.node).Packets + until(h.received[c.node], c.other) - until(h.sent[c.node], c.other)
	case queueDuring:
		return h.net.Node(c.node).Packets + until(h.received[c.node], c.other-1) - until(h.sent[c.node], c.other)
	case undelivered:
		return h.net.Packets() - until(h.delivered, c.other)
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

// Decode returns the tree and the complete schedule that a feasible point stands
// for, without its empty slots. A relaxation's point may strand packets or send
// them in circles: those moves are dropped, and a list schedule delivers the rest.
func (p *Program) Decode(x []float64) (mesh.Tree, mesh.Schedule, error) {
	if len(x) != len(p.Model.Columns) {
		return nil, nil, fmt.Errorf("the point has %d values for %d columns", len(x), len(p.Model.Columns))
	}
	tree, sends := p.net.FewestHopsTree(), make(mesh.Schedule, p.horizon)
	for _, l := range p.links {
		for t := l.first; t <= l.last; t++ {
			if x[l.send(t)] > 0.5 {
				tree[l.From] = l.To
				sends[t-1] = append(sends[t-1], l.Transmission)
			}
		}
	}
	breakCycles(p.net, tree)
	schedule := list.Finish(p.inst, mesh.Plan{Tree: tree, Schedule: playable(p.net, tree, sends)}).Schedule
	if err := mesh.Verify(p.net, p.rule, tree, schedule); err != nil {
		return nil, nil, fmt.Errorf("the point is no schedule: %w", err)
	}
	return tree, schedule, nil
}

// breakCycles sends each node that does not reach a gateway to its fewest-hops
// parent. Nearer nodes go first, so that parent already reaches one.
func breakCycles(net *mesh.Network, tree mesh.Tree) {
	nearer, order := net.FewestHopsTree(), stations(net)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(net.Hops(a), net.Hops(b)) })
	rooted := make([]bool, len(tree))
	for _, v := range order {
		end := v
		for steps := 0; steps < len(tree) && tree[end] != mesh.NoParent && !rooted[end]; steps++ {
			end = tree[end]
		}
		if tree[end] != mesh.NoParent && !rooted[end] {
			tree[v] = nearer[v]
		}
		rooted[v] = true
	}
}

// playable keeps the transmissions that follow the tree and have a packet to carry.
func playable(net *mesh.Network, tree mesh.Tree, sends mesh.Schedule) mesh.Schedule {
	queue := make([]int, net.Len())
	for v := range queue {
		queue[v] = net.Node(v).Packets
	}
	var kept mesh.Schedule
	for _, slot := range sends {
		var played []mesh.Transmission
		for _, s := range slot {
			if tree[s.From] == s.To && queue[s.From] > 0 {
				queue[s.From]--
				queue[s.To]++
				played = append(played, s)
			}
		}
		if len(played) > 0 {
			kept = append(kept, played)
		}
	}
	return kept
}
