// Package instance is a problem compiled for the solvers: the arcs that may be used
// with their rates, the graphs of their conflicts, and what every schedule must spend
// before and after each arc. Nothing that builds on it asks which interference rule applies.
package instance

import (
	"slices"

	"github.com/rps/rps/core/internal/minheap"
	"github.com/rps/rps/core/mesh"
)

// Arc is the index of a directed link that a tree may use.
type Arc int32

// NoArc stands for a gateway's way out.
const NoArc Arc = -1

// Demand is a number of cells on an arc.
type Demand struct {
	Arc   Arc
	Cells int
}

// Never is the Lead of a node that no packet can reach. No schedule is longer.
const Never = mesh.MaxTransmissions

// Instance numbers the arcs by sender, then receiver. It is read-only.
type Instance struct {
	Problem *mesh.Problem
	Net     *mesh.Network
	// From and To are each arc's ends.
	From, To []int32
	// Lead is the slots that must pass before each node can hold a packet, and Tail
	// those that a packet needs from there to a gateway.
	Lead, Tail []int32
	// Least is the packets that pass through each node in every tree: its own, and
	// those of the nodes that have no other way.
	Least []int32
	// Unit divides every node's packets, and so every load. It is at least 1.
	Unit int
	// MaxCells is the most cells that any arc can have, and MaxRate the highest rate, or 1.
	MaxCells int
	MaxRate  float64
	// QueueLimit is the most packets that a node may hold after receiving; 0 means no limit.
	QueueLimit int
	// Graphs are the conflict graphs that bound a slot. The first is that of one channel.
	// With several channels a second follows, of the arcs that share a node.
	Graphs []*Graph

	// rates is nil if every cell moves one packet.
	rates []Rate
	// wired is nil if there are no wires.
	wired []bool
	// radioOut and radioIn leave out the wires.
	out, in, radioOut, radioIn arcLists
}

// arcLists holds a list for each node, without pointers for the collector to follow.
type arcLists struct {
	arcs []Arc
	// The list of v is arcs[starts[v]:starts[v+1]].
	starts []int32
}

// groupArcs lists the arcs by one of their ends, each list ascending.
func groupArcs(ends []int32, nodes int) arcLists {
	l := arcLists{arcs: make([]Arc, len(ends)), starts: make([]int32, nodes+1)}
	for _, v := range ends {
		l.starts[v]++
	}
	for v := range nodes {
		l.starts[v+1] += l.starts[v]
	}
	for a, v := range slices.Backward(ends) {
		l.starts[v]--
		l.arcs[l.starts[v]] = Arc(a)
	}
	return l
}

func (l *arcLists) of(v int) []Arc { return l.arcs[l.starts[v]:l.starts[v+1]:l.starts[v+1]] }

// Compile builds the instance of a problem.
func Compile(p *mesh.Problem) *Instance {
	inst := &Instance{Problem: p, Net: p.Network(), QueueLimit: p.QueueLimit()}
	inst.listArcs()
	var sources []int
	for v := range inst.Net.Len() {
		if packets := inst.Net.Node(v).Packets; packets > 0 {
			sources, inst.Unit = append(sources, v), GCD(inst.Unit, packets)
		}
	}
	inst.Unit = max(inst.Unit, 1)
	inst.Lead, inst.Tail = inst.delays(sources, inst.out, inst.To), inst.delays(inst.Net.Gateways(), inst.in, inst.From)
	inst.countLeast()
	inst.MaxCells, inst.MaxRate = inst.Net.Packets(), 1
	for _, rate := range inst.rates {
		inst.MaxCells, inst.MaxRate = max(inst.MaxCells, inst.Net.Packets()*rate.Cells(1)), max(inst.MaxRate, float64(rate.Num)/float64(rate.Den))
	}

	sharedNode := &Graph{Instance: inst, Capacity: 1}
	if p.Interference() == mesh.Primary {
		inst.Graphs = []*Graph{sharedNode}
		return inst
	}
	inst.Graphs = []*Graph{newChannelGraph(inst, p.Interference() == mesh.Bidirectional)}
	if p.Channels() > 1 {
		inst.Graphs = append(inst.Graphs, sharedNode)
	}
	return inst
}

// GCD is the greatest common divisor.
func GCD(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (inst *Instance) listArcs() {
	net, ends := inst.Net, 0
	for v := range net.Len() {
		ends += len(net.Neighbours(v))
	}
	inst.From, inst.To = make([]int32, 0, ends), make([]int32, 0, ends)
	for v := range net.Len() {
		parents := net.Neighbours(v)
		if parent, fixed := inst.Problem.FixedParent(v); fixed {
			parents = []int{parent}
		} else if net.Node(v).Gateway {
			continue
		}
		for _, u := range parents {
			inst.From, inst.To = append(inst.From, int32(v)), append(inst.To, int32(u))
			if inst.Problem.HasWires() {
				inst.wired = append(inst.wired, inst.Problem.Wired(v, u))
			}
			if !inst.Problem.UnitRates() {
				inst.rates = append(inst.rates, Rate(inst.Problem.Rate(v, u)))
			}
		}
	}
	inst.out = groupArcs(inst.From, net.Len())
	inst.in = groupArcs(inst.To, net.Len())
	inst.radioOut = inst.withoutWires(inst.out)
	inst.radioIn = inst.withoutWires(inst.in)
}

func (inst *Instance) withoutWires(all arcLists) arcLists {
	if inst.wired == nil {
		return all
	}
	radio := arcLists{starts: make([]int32, len(all.starts))}
	for v := range inst.Net.Len() {
		radio.arcs = append(radio.arcs, slices.DeleteFunc(slices.Clone(all.of(v)), inst.Wired)...)
		radio.starts[v+1] = int32(len(radio.arcs))
	}
	return radio
}

// delays returns the slots that a lone packet needs between the starts and each node, by
// Dijkstra's algorithm. Nodes that are not reached get Never.
func (inst *Instance) delays(starts []int, onward arcLists, head []int32) []int32 {
	delay := slices.Repeat([]int32{Never}, inst.Net.Len())
	// Nodes that were reached by an arc of one slot come in order, and need no heap.
	var later minheap.Heap
	inOrder := make([]int32, 0, len(delay))
	for _, v := range starts {
		delay[v], inOrder = 0, append(inOrder, int32(v))
	}
	for len(inOrder)+len(later) > 0 {
		var v int32
		if len(later) == 0 || len(inOrder) > 0 && float64(delay[inOrder[0]]) <= later[0].Cost {
			v, inOrder = inOrder[0], inOrder[1:]
		} else if at := later.Pop(); at.Cost == float64(delay[at.Node]) {
			v = at.Node
		} else {
			continue
		}
		for _, a := range onward.of(int(v)) {
			switch u, slots := head[a], delay[v]+int32(inst.Cells(a, 1)); {
			case slots >= delay[u]:
			case slots == delay[v]+1:
				delay[u], inOrder = slots, append(inOrder, u)
			default:
				delay[u] = slots
				later.Push(minheap.Entry{Cost: float64(slots), Node: u})
			}
		}
	}
	return delay
}

// countLeast works up the cheapest tree, which like every tree has each node's only arc.
func (inst *Instance) countLeast() {
	tree := inst.Problem.CheapestTree()
	inst.Least = make([]int32, len(tree))
	for _, v := range slices.Backward(TopDown(tree)) {
		if inst.Least[v] += int32(inst.Net.Node(v).Packets); len(inst.Out(v)) == 1 {
			inst.Least[tree[v]] += inst.Least[v]
		}
	}
}

// Arcs is the number of arcs.
func (inst *Instance) Arcs() int { return len(inst.From) }

// Out lists the arcs that leave v, by receiver. A gateway has none.
func (inst *Instance) Out(v int) []Arc { return inst.out.of(v) }

// In lists the arcs that enter v.
func (inst *Instance) In(v int) []Arc { return inst.in.of(v) }

// RadioOut lists the arcs that leave v and are no wires.
func (inst *Instance) RadioOut(v int) []Arc { return inst.radioOut.of(v) }

// RadioIn lists the arcs that enter v and are no wires.
func (inst *Instance) RadioIn(v int) []Arc { return inst.radioIn.of(v) }

// Wired reports whether a is a wire. It then takes no cell, and is in no conflict graph and no cut.
func (inst *Instance) Wired(a Arc) bool { return inst.wired != nil && inst.wired[a] }

// Arc returns the arc from one node to another, or NoArc.
func (inst *Instance) Arc(from, to int) Arc {
	first, end := inst.out.starts[from], inst.out.starts[from+1]
	if k, found := slices.BinarySearch(inst.To[first:end], int32(to)); found {
		return Arc(first) + Arc(k)
	}
	return NoArc
}

// Link returns the ends of a.
func (inst *Instance) Link(a Arc) mesh.Transmission {
	return mesh.Transmission{From: int(inst.From[a]), To: int(inst.To[a])}
}
