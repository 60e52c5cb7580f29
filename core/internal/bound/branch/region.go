package branch

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
)

// region is the network as the LP sees it. The nodes near the bottleneck stay
// as they are. Each connected part of the rest becomes one place, within which
// packets move for free. That only relaxes the problem, so bounds stay valid, and
// the LP stays small however large the network is.
type region struct {
	g *instance.Graph
	// place is each node's place, and supply each place's packets, in the graph's units.
	// Place 0 is all the gateways.
	place  []int32
	supply []float64
	// kept marks the nodes that were chosen to stay as they are.
	kept []bool
	// arcs are those between places, and column is each arc's position there, or -1.
	arcs   []instance.Arc
	column []int32
	// from and to are the places at the ends of each column.
	from, to []int32
	// senders are the nodes that those arcs leave.
	senders []int32
	// whole says that every node was kept.
	whole bool
}

// newRegion keeps the senders of the cuts, in their order, and then the nodes
// nearest to those, up to size nodes in all.
func newRegion(g *instance.Graph, around []*cuts.Cut, size int) *region {
	n := g.Net.Len()
	r := &region{g: g, place: slices.Repeat([]int32{-1}, n), supply: []float64{0}, kept: make([]bool, n), whole: true}
	for _, v := range g.Net.Gateways() {
		r.place[v] = 0
	}
	var kept []int
	keep := func(v int) {
		if r.place[v] < 0 && len(kept) < size {
			kept, r.kept[v] = append(kept, v), true
			r.settle(v, r.newPlace())
		}
	}
	for _, c := range around {
		for _, a := range c.Arcs {
			keep(int(g.From[a]))
		}
	}
	for _, v := range g.Net.Gateways() {
		for _, u := range g.Net.Neighbours(v) {
			keep(u)
		}
	}
	for head := 0; head < len(kept); head++ { //nolint:intrange // The list grows.
		for _, u := range g.Net.Neighbours(kept[head]) {
			keep(u)
		}
	}
	for v := range n {
		if r.place[v] < 0 {
			r.merge(v)
		}
	}
	r.listArcs()
	return r
}

func (r *region) newPlace() int32 {
	r.supply = append(r.supply, 0)
	return int32(len(r.supply) - 1)
}

func (r *region) settle(v int, place int32) {
	r.place[v] = place
	r.supply[place] += float64(r.g.Net.Node(v).Packets / r.g.Unit)
}

// merge makes one place of all the unplaced nodes that are connected to v.
func (r *region) merge(v int) {
	place := r.newPlace()
	r.whole = false
	r.settle(v, place)
	for stack := []int{v}; len(stack) > 0; {
		v, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, u := range r.g.Net.Neighbours(v) {
			if r.place[u] < 0 {
				r.settle(u, place)
				stack = append(stack, u)
			}
		}
	}
}

func (r *region) listArcs() {
	r.column = slices.Repeat([]int32{-1}, r.g.Arcs())
	for a, from := range r.g.From {
		if r.place[from] != r.place[r.g.To[a]] {
			r.column[a] = int32(len(r.arcs))
			r.arcs = append(r.arcs, instance.Arc(a))
			r.from, r.to = append(r.from, r.place[from]), append(r.to, r.place[r.g.To[a]])
			r.senders = append(r.senders, from)
		}
	}
	r.senders = slices.Compact(r.senders)
}
