package branch

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
)

// region is the network as the LP sees it. The nodes near the bottlenecks stay
// as they are. Each connected part of the rest becomes one supernode, within which
// packets move for free. That only relaxes the problem, so bounds stay valid, and
// the LP stays small however large the network is.
type region struct {
	*instance.Instance
	// group is each node's supernode, and supply each supernode's packets. Supernode 0 is all the gateways.
	group  []int32
	supply []int
	// kept marks the nodes that were chosen to stay as they are.
	kept []bool
	// arcs are those between supernodes, and index is each arc's position there, or -1.
	arcs  []instance.Arc
	index []int32
	// senders are the nodes that those arcs leave, and sender is each one's position there.
	senders, sender []int32
	// whole says that every node was kept.
	whole bool
}

// newRegion keeps the ends of the cuts' arcs, in their order, and then the nodes
// nearest to those, up to size nodes in all.
func newRegion(inst *instance.Instance, around []cuts.Priced, size int) *region {
	n := inst.Net.Len()
	r := &region{Instance: inst, group: slices.Repeat([]int32{-1}, n), supply: []int{0}, kept: make([]bool, n), whole: true}
	for _, v := range inst.Net.Gateways() {
		r.group[v] = 0
	}
	var kept []int
	keep := func(nodes ...int) {
		for _, v := range nodes {
			if r.group[v] < 0 && len(kept) < size {
				kept, r.kept[v] = append(kept, v), true
				r.assign(v, r.newGroup())
			}
		}
	}
	for _, c := range around {
		for _, a := range c.Arcs {
			keep(int(inst.From[a]))
		}
	}
	for _, v := range inst.Net.Gateways() {
		if len(kept) == 0 || len(inst.Net.Gateways()) == 1 {
			keep(inst.Net.Neighbours(v)...)
		}
	}
	for head := 0; head < len(kept); head++ { //nolint:intrange // The list grows.
		keep(inst.Net.Neighbours(kept[head])...)
	}
	for v := range n {
		if size >= n {
			keep(v)
		}
		if r.group[v] < 0 {
			r.merge(v)
		}
	}
	r.listArcs()
	return r
}

func (r *region) newGroup() int32 {
	r.supply = append(r.supply, 0)
	return int32(len(r.supply) - 1)
}

func (r *region) assign(v int, group int32) {
	r.group[v] = group
	r.supply[group] += r.Net.Node(v).Packets
}

// merge makes one supernode of all the unassigned nodes that are connected to v.
func (r *region) merge(v int) {
	group := r.newGroup()
	r.whole = false
	r.assign(v, group)
	for stack := []int{v}; len(stack) > 0; {
		v, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, u := range r.Net.Neighbours(v) {
			if r.group[u] < 0 {
				r.assign(u, group)
				stack = append(stack, u)
			}
		}
	}
}

func (r *region) listArcs() {
	r.index = slices.Repeat([]int32{-1}, r.Arcs())
	for a, from := range r.From {
		if r.group[from] != r.group[r.To[a]] {
			r.index[a] = int32(len(r.arcs))
			r.arcs, r.senders = append(r.arcs, instance.Arc(a)), append(r.senders, from)
		}
	}
	r.senders, r.sender = slices.Compact(r.senders), make([]int32, len(r.group))
	for k, v := range r.senders {
		r.sender[v] = int32(k)
	}
}

// rounds reports whether the LP rounds v's cells up.
func (r *region) rounds(v int32) bool { return !r.UnitRates() && r.kept[v] }
