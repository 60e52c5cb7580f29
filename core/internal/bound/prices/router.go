// Package prices turns prices on cuts into a lower bound and a routing tree.
//
// Every schedule of T slots satisfies each cut, and so any average of cuts:
// T·Σλ ≥ Σ λ·(idle + Σ weight·load). The right side is least when each packet
// takes its cheapest path, where an arc costs Σ λ·weight. So any prices λ ≥ 0
// give a bound, and checking one needs nothing but Dijkstra's algorithm.
package prices

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Router finds each node's cheapest path to a gateway.
type Router struct {
	g *instance.Graph
	// next is each node's arc in the last tree, and order lists parents before children.
	next  []instance.Arc
	order []int32

	labels []label
	queue  []label
}

// label is a path's cost, with ties broken by fewer hops.
type label struct {
	cost       float64
	hops, node int32
}

func (a label) before(b label) bool { return a.cost < b.cost || a.cost == b.cost && a.hops < b.hops }

// NewRouter returns a Router for g.
func NewRouter(g *instance.Graph) *Router {
	return &Router{g: g, next: make([]instance.Arc, g.Net.Len()), labels: make([]label, g.Net.Len())}
}

// Route builds a cheapest-path tree under finite, non-negative arc prices, and
// returns the cost of all packets.
func (r *Router) Route(price []float64) float64 {
	for v := range r.labels {
		r.labels[v], r.next[v] = label{cost: math.Inf(1)}, instance.NoArc
	}
	r.order, r.queue = r.order[:0], r.queue[:0]
	for _, v := range r.g.Net.Gateways() {
		r.labels[v] = label{node: int32(v)}
		r.push(r.labels[v])
	}
	total := 0.0
	for len(r.queue) > 0 {
		at := r.pop()
		if at != r.labels[at.node] {
			continue
		}
		r.order = append(r.order, at.node)
		total += at.cost * r.packets(at.node)
		for _, a := range r.g.In(int(at.node)) {
			if via := (label{at.cost + price[a], at.hops + 1, r.g.From[a]}); via.before(r.labels[via.node]) {
				r.labels[via.node], r.next[via.node] = via, a
				r.push(via)
			}
		}
	}
	return total
}

func (r *Router) packets(v int32) float64 { return float64(r.g.Net.Node(int(v)).Packets) }

// Tree returns the last tree.
func (r *Router) Tree() mesh.Tree {
	tree := make(mesh.Tree, len(r.next))
	for v, a := range r.next {
		if tree[v] = mesh.NoParent; a != instance.NoArc {
			tree[v] = int(r.g.To[a])
		}
	}
	return tree
}

// loads sets each arc's entry to the packets that cross it in the last tree.
func (r *Router) loads(load []float64) {
	clear(load)
	for _, v := range slices.Backward(r.order) {
		if a := r.next[v]; a != instance.NoArc {
			load[a] += r.packets(v)
			if above := r.next[r.g.To[a]]; above != instance.NoArc {
				load[above] += load[a]
			}
		}
	}
}

// push and pop keep queue a binary heap. container/heap would allocate for each label.
func (r *Router) push(l label) {
	i := len(r.queue)
	r.queue = append(r.queue, l)
	for ; i > 0 && l.before(r.queue[(i-1)/2]); i = (i - 1) / 2 {
		r.queue[i] = r.queue[(i-1)/2]
	}
	r.queue[i] = l
}

func (r *Router) pop() label {
	q := r.queue
	top, last := q[0], q[len(q)-1]
	q = q[:len(q)-1]
	i := 0
	for child := 1; child < len(q); i, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1].before(q[child]) {
			child++
		}
		if !q[child].before(last) {
			break
		}
		q[i] = q[child]
	}
	r.queue[i] = last
	r.queue = q
	return top
}

// roundoff is far above the floating-point error of a bound, which is a sum of
// non-negative terms, and far below a slot.
const roundoff = 1e-9

// Slots rounds a bound up to whole slots. An infinite bound gives math.MaxInt32.
func Slots(bound float64) int {
	return int(min(math.Ceil(bound*(1-roundoff)), math.MaxInt32))
}
