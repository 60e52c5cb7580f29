// Package prices turns prices on cuts into a lower bound and a routing tree.
//
// Every schedule of T slots satisfies each cut, and so any average of cuts:
// T·Σλ ≥ Σ λ·(idle + Σ share·cells). The right side is least when each packet takes its
// cheapest path, where an arc costs Σ λ·share for each cell that the packet needs there.
// So any prices λ ≥ 0 give a bound, by one run of Dijkstra's algorithm.
package prices

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/minheap"
	"github.com/rps/rps/core/mesh"
)

// Router finds each node's cheapest path to a gateway.
type Router struct {
	*instance.Instance
	// next is each node's arc in the last tree, and order lists parents before children.
	next  []instance.Arc
	order []int32

	labels []minheap.Entry
	queue  minheap.Heap
}

// NewRouter returns a Router for inst.
func NewRouter(inst *instance.Instance) *Router {
	return &Router{Instance: inst, next: make([]instance.Arc, inst.Net.Len()), labels: make([]minheap.Entry, inst.Net.Len())}
}

// Route builds a cheapest-path tree under finite, non-negative prices for a packet on
// each arc, and returns the cost of all packets. Fewer hops break ties.
func (r *Router) Route(price []float64) float64 {
	for v := range r.labels {
		r.labels[v], r.next[v] = minheap.Entry{Cost: math.Inf(1)}, instance.NoArc
	}
	r.order = r.order[:0]
	for _, v := range r.Net.Gateways() {
		r.labels[v] = minheap.Entry{Node: int32(v)}
		r.queue.Push(r.labels[v])
	}
	total := 0.0
	for len(r.queue) > 0 {
		at := r.queue.Pop()
		if at != r.labels[at.Node] {
			continue
		}
		r.order = append(r.order, at.Node)
		total += at.Cost * r.packets(at.Node)
		for _, a := range r.In(int(at.Node)) {
			if via := (minheap.Entry{Cost: at.Cost + price[a], Hops: at.Hops + 1, Node: r.From[a]}); via.Before(r.labels[via.Node]) {
				r.labels[via.Node], r.next[via.Node] = via, a
				r.queue.Push(via)
			}
		}
	}
	return total
}

func (r *Router) packets(v int32) float64 { return float64(r.Net.Node(int(v)).Packets) }

// Tree returns the last tree.
func (r *Router) Tree() mesh.Tree {
	tree := make(mesh.Tree, len(r.next))
	for v, a := range r.next {
		if tree[v] = mesh.NoParent; a != instance.NoArc {
			tree[v] = int(r.To[a])
		}
	}
	return tree
}

// treeLoads sets each arc's entry to its packets in the last tree.
func (r *Router) treeLoads(loads []float64) {
	clear(loads)
	for _, v := range slices.Backward(r.order) {
		if a := r.next[v]; a != instance.NoArc {
			loads[a] += r.packets(v)
			if above := r.next[r.To[a]]; above != instance.NoArc {
				loads[above] += loads[a]
			}
		}
	}
}
