package instance

import (
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Loads returns the packets that pass through each node of a valid tree, its own
// included: for all but a gateway, the load of the link to its parent.
func Loads(net *mesh.Network, tree mesh.Tree) []int {
	load := make([]int, len(tree))
	for _, v := range slices.Backward(TopDown(tree)) {
		load[v] += net.Node(v).Packets
		if tree[v] != mesh.NoParent {
			load[tree[v]] += load[v]
		}
	}
	return load
}

// TopDown lists the nodes of a valid tree by depth, gateways first.
func TopDown(tree mesh.Tree) []int {
	// Children are chained through firstChild and sibling, as index plus one.
	firstChild, sibling := make([]int, len(tree)), make([]int, len(tree))
	order := make([]int, 0, len(tree))
	for v := len(tree) - 1; v >= 0; v-- {
		if p := tree[v]; p == mesh.NoParent {
			order = append(order, v)
		} else {
			firstChild[p], sibling[v] = v+1, firstChild[p]
		}
	}
	for head := 0; head < len(order); head++ {
		for c := firstChild[order[head]]; c != 0; c = sibling[c-1] {
			order = append(order, c-1)
		}
	}
	return order
}

// DepthFirst lists the nodes of a valid tree in preorder. Neighbours in that order are mostly
// neighbours in the network, so a loop that follows it finds its data in the cache.
func DepthFirst(tree mesh.Tree) []int {
	topDown, size := TopDown(tree), make([]int, len(tree))
	for _, v := range slices.Backward(topDown) {
		if size[v]++; tree[v] != mesh.NoParent {
			size[tree[v]] += size[v]
		}
	}
	// free is the next place in each node's subtree, and nextRoot that for a gateway.
	order, free, nextRoot := make([]int, len(tree)), make([]int, len(tree)), 0
	for _, v := range topDown {
		at := &nextRoot
		if tree[v] != mesh.NoParent {
			at = &free[tree[v]]
		}
		order[*at], free[v] = v, *at+1
		*at += size[v]
	}
	return order
}

// ArcCells returns, by arc, the fewest cells in which a valid tree carries all packets.
func (inst *Instance) ArcCells(tree mesh.Tree) []float64 {
	cells := make([]float64, inst.Arcs())
	for v, load := range Loads(inst.Net, tree) {
		if tree[v] != mesh.NoParent {
			a := inst.Arc(v, tree[v])
			cells[a] = float64(inst.Cells(a, load))
		}
	}
	return cells
}

// TreeCells is the sum of ArcCells.
func (inst *Instance) TreeCells(tree mesh.Tree) (total int) {
	for _, cells := range inst.ArcCells(tree) {
		total += int(cells)
	}
	return total
}
