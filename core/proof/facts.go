package proof

import (
	"slices"

	"github.com/rps/rps/core/mesh"
)

// facts are what holds in every schedule of a problem, whatever a certificate says.
type facts struct {
	*mesh.Problem
	meter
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

func (f *facts) countLoads() {
	f.least = make([]int64, f.net.Len())
	waiting := make([]int32, f.net.Len()) // the nodes that must send to it and are not yet counted
	for v := range f.least {
		f.least[v] = f.packets(v)
		for rest := f.least[v]; rest != 0 && f.unit != 1; {
			f.unit, rest = rest, f.unit%rest
		}
		if parents := f.parents(v); len(parents) == 1 {
			waiting[parents[0]]++
		}
	}
	for first := range f.least {
		for v := first; waiting[v] == 0 && len(f.parents(v)) == 1; {
			parent := f.parents(v)[0]
			f.least[parent] += f.least[v]
			waiting[v], waiting[parent], v = -1, waiting[parent]-1, parent
		}
	}
}

func (f *facts) id(v int) string     { return f.net.Node(v).ID }
func (f *facts) packets(v int) int64 { return int64(f.net.Node(v).Packets) }
func (f *facts) gateway(v int) bool  { return f.net.Hops(v) == 0 }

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
	parents := f.parents(v)
	return len(parents) > 1 || slices.Contains(parents, u)
}

// cellsPerPacket is the number of cells that a lone packet takes, and the most that any does.
func cellsPerPacket(rate mesh.Fraction) int64 { return ceilDiv(rate.Den, rate.Num) }

func (f *facts) hasWire(v int) bool {
	if !f.HasWires() {
		return false
	}
	f.spend(arcWork * len(f.net.Neighbours(v)))
	return slices.ContainsFunc(f.net.Neighbours(v), func(u int) bool { return f.Wired(v, u) })
}

// crossing is the slots that a lone packet takes from v to its neighbour u.
func (f *facts) crossing(v, u int) int64 {
	if f.Wired(v, u) {
		return 0
	}
	return cellsPerPacket(f.Rate(v, u))
}

// lead is the number of slots that must pass before v holds a packet.
func (f *facts) lead(v int) int64 {
	return f.distance(&f.leads, v, func(v int) bool { return f.packets(v) > 0 }, f.isArc)
}

// tail is the number of slots that must follow a cell into v.
func (f *facts) tail(v int) int64 {
	return f.distance(&f.tails, v, f.gateway, func(v, u int) bool { return f.isArc(u, v) })
}

// distance is the way from the nearest source to a node, in cells per packet. On first
// need it fills known, by Bellman and Ford's algorithm with a queue.
func (f *facts) distance(known *[]int64, node int, source func(v int) bool, follows func(v, u int) bool) int64 {
	if source(node) {
		return 0
	}
	if *known != nil {
		return (*known)[node]
	}
	distance, queued := slices.Repeat([]int64{never}, f.net.Len()), make([]bool, f.net.Len())
	var queue []int
	for v := range distance {
		if source(v) {
			distance[v], queue = 0, append(queue, v)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		queued[v] = false
		f.spend(arcWork * len(f.net.Neighbours(v)))
		for _, u := range f.net.Neighbours(v) {
			if distance[v] < distance[u] && follows(v, u) {
				if d := distance[v] + f.crossing(v, u); d < distance[u] {
					if distance[u] = d; !queued[u] {
						queued[u], queue = true, append(queue, u)
					}
				}
			}
		}
	}
	*known = distance
	return distance[node]
}
