package proof

import (
	"container/heap"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// facts are what holds in every schedule of a problem, whatever a certificate says.
type facts struct {
	*mesh.Problem
	net *mesh.Network
	// unit divides every load.
	unit int64
	// least has the packets that each node sends under any routing.
	least []int64
	// leads and tails are nil until they are needed, which in most proofs is never.
	leads, tails []int64
}

// never is the lead of a node that no packet can reach. It exceeds every bound.
const never = maxBound + 1

func newFacts(p *mesh.Problem) facts {
	n := p.Network().Len()
	f := facts{Problem: p, net: p.Network(), least: make([]int64, n)}
	waiting := make([]int32, n) // how many of the nodes that must send to it are not yet counted
	for v := range n {
		f.least[v] = f.packets(v)
		for rest := f.least[v]; rest != 0 && f.unit != 1; {
			f.unit, rest = rest, f.unit%rest
		}
		if parents := f.parents(v); len(parents) == 1 {
			waiting[parents[0]]++
		}
	}
	f.unit = max(f.unit, 1)
	for first := range n {
		for v := first; waiting[v] == 0; {
			waiting[v]--
			if parents := f.parents(v); len(parents) == 1 {
				f.least[parents[0]] += f.least[v]
				v = parents[0]
				waiting[v]--
			}
		}
	}
	return f
}

func (f *facts) packets(v int) int64 { return int64(f.net.Node(v).Packets) }

func (f *facts) gateway(v int) bool { return f.net.Hops(v) == 0 }

// parents lists the nodes that v has an arc to, ascending.
func (f *facts) parents(v int) []int {
	if f.gateway(v) {
		return nil
	}
	neighbours := f.net.Neighbours(v)
	if parent, fixed := f.FixedParent(v); fixed {
		k, _ := slices.BinarySearch(neighbours, parent)
		return neighbours[k : k+1]
	}
	return neighbours
}

// isArc reports whether v may send to its neighbour u.
func (f *facts) isArc(v, u int) bool {
	parent, fixed := f.FixedParent(v)
	return !f.gateway(v) && (!fixed || parent == u)
}

// cellsPerPacket is the number of cells that a lone packet takes, and the most that any does.
func cellsPerPacket(rate mesh.Fraction) int64 { return ceilDiv(rate.Den, rate.Num) }

// lead is the number of slots that must pass before v holds a packet.
func (f *facts) lead(v int) int64 {
	if f.packets(v) > 0 {
		return 0
	}
	if f.leads == nil {
		f.leads = f.distances(func(v int) bool { return f.packets(v) > 0 }, f.isArc)
	}
	return f.leads[v]
}

// tail is the number of slots that must follow a cell into v.
func (f *facts) tail(v int) int64 {
	if f.gateway(v) {
		return 0
	}
	if f.tails == nil {
		f.tails = f.distances(f.gateway, func(v, u int) bool { return f.isArc(u, v) })
	}
	return f.tails[v]
}

// distances is Dijkstra's algorithm from the sources, in cells per packet.
func (f *facts) distances(source func(v int) bool, follows func(v, u int) bool) []int64 {
	distance := slices.Repeat([]int64{never}, f.net.Len())
	var queue nearestFirst
	relax := func(v int) {
		for _, u := range f.net.Neighbours(v) {
			if distance[u] <= distance[v] || !follows(v, u) {
				continue
			}
			if d := distance[v] + cellsPerPacket(f.Rate(v, u)); d < distance[u] {
				distance[u] = d
				heap.Push(&queue, reached{u, d})
			}
		}
	}
	for v := range distance {
		if source(v) {
			distance[v] = 0
		}
	}
	for v := range distance {
		if distance[v] == 0 {
			relax(v)
		}
	}
	for len(queue) > 0 {
		if next := heap.Pop(&queue).(reached); next.distance == distance[next.node] {
			relax(next.node)
		}
	}
	return distance
}

type reached struct {
	node     int
	distance int64
}

type nearestFirst []reached

func (q nearestFirst) Len() int           { return len(q) }
func (q nearestFirst) Less(i, j int) bool { return q[i].distance < q[j].distance }
func (q nearestFirst) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *nearestFirst) Push(x any)        { *q = append(*q, x.(reached)) }

func (q *nearestFirst) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
