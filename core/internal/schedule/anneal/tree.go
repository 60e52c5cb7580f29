// Package anneal searches for a routing tree that breaks no cut, by simulated annealing
// (Kirkpatrick, Gelatt and Vecchi, 1983) under penalties that grow where they are not met.
package anneal

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// node is a node's place in the tree, in one cache line's reach.
type node struct {
	parent int32 // mesh.NoParent at a gateway
	arc    instance.Arc
	load   int32 // packets in its subtree
	size   int32 // nodes in its subtree; rootSize at a gateway
}

// rootSize is above any subtree, so that walks by size end at the gateways.
const rootSize = 1 << 30

// forest is a routing tree that supports changes of parent.
type forest struct {
	*instance.Instance
	nodes []node
	// leaving and joining are the nodes that the traced move unloads and loads.
	leaving, joining []int32
}

func (f *forest) reset(tree mesh.Tree) {
	f.nodes = append(f.nodes[:0], make([]node, len(tree))...)
	for _, v := range slices.Backward(instance.TopDown(tree)) {
		n := &f.nodes[v]
		n.parent, n.arc = int32(tree[v]), instance.NoArc
		if tree[v] == mesh.NoParent {
			n.size = rootSize
			continue
		}
		n.arc = f.Arc(v, tree[v])
		n.load += int32(f.Net.Node(v).Packets)
		n.size++
		f.nodes[tree[v]].load += n.load
		f.nodes[tree[v]].size += n.size
	}
}

func (f *forest) tree() mesh.Tree {
	tree := make(mesh.Tree, len(f.nodes))
	for v, n := range f.nodes {
		tree[v] = int(n.parent)
	}
	return tree
}

// trace finds the two paths that differ if v takes the parent to: from its old
// parent and from the new one, up to where they meet. Sizes grow towards the
// gateways, so the smaller side always climbs. It reports false for a cycle.
func (f *forest) trace(v, to int32) bool {
	f.leaving, f.joining = f.leaving[:0], f.joining[:0]
	old := f.nodes[v].parent
	for old != to {
		switch oldSize, toSize := f.nodes[old].size, f.nodes[to].size; {
		case to == v:
			return false
		case oldSize < toSize:
			f.leaving = append(f.leaving, old)
			old = f.nodes[old].parent
		case toSize == rootSize:
			return true
		default:
			f.joining = append(f.joining, to)
			to = f.nodes[to].parent
		}
	}
	return true
}

// move carries out the traced change: v now sends along a.
func (f *forest) move(v int32, a instance.Arc) {
	n := &f.nodes[v]
	n.parent, n.arc = f.To[a], a
	for _, u := range f.leaving {
		f.nodes[u].load -= n.load
		f.nodes[u].size -= n.size
	}
	for _, u := range f.joining {
		f.nodes[u].load += n.load
		f.nodes[u].size += n.size
	}
}
