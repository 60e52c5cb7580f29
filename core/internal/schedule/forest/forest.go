// Package forest keeps a routing tree and its loads up to date while nodes change parents.
package forest

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Node is a node's place in the tree, in one cache line's reach.
type Node struct {
	Parent int32 // mesh.NoParent at a gateway
	Arc    instance.Arc
	Load   int32 // packets in its subtree
	size   int32 // nodes in its subtree; rootSize at a gateway
}

// rootSize is above any subtree, so that walks by size end at the gateways.
const rootSize = 1 << 30

// Forest is a routing tree. Reset gives it its first shape.
type Forest struct {
	*instance.Instance
	Nodes []Node
	// Leaving and Joining are the nodes whose arcs the traced move unloads and loads, upstream first.
	Leaving, Joining []int32
}

// Reset takes the shape of a valid tree.
func (f *Forest) Reset(tree mesh.Tree) {
	f.Nodes = append(f.Nodes[:0], make([]Node, len(tree))...)
	for _, v := range slices.Backward(instance.TopDown(tree)) {
		n := &f.Nodes[v]
		n.Parent, n.Arc = int32(tree[v]), instance.NoArc
		if tree[v] == mesh.NoParent {
			n.size = rootSize
			continue
		}
		n.Arc = f.Arc(v, tree[v])
		n.Load += int32(f.Net.Node(v).Packets)
		n.size++
		f.Nodes[tree[v]].Load += n.Load
		f.Nodes[tree[v]].size += n.size
	}
}

// Tree returns a copy of the parents.
func (f *Forest) Tree() mesh.Tree {
	tree := make(mesh.Tree, len(f.Nodes))
	for v, n := range f.Nodes {
		tree[v] = int(n.Parent)
	}
	return tree
}

// Trace finds the two paths that differ if v takes the parent to: from its old
// parent and from the new one, up to where they meet. Sizes grow towards the
// gateways, so the smaller side always climbs. It reports false for a cycle.
func (f *Forest) Trace(v, to int32) bool {
	f.Leaving, f.Joining = f.Leaving[:0], f.Joining[:0]
	old := f.Nodes[v].Parent
	for old != to {
		switch oldSize, toSize := f.Nodes[old].size, f.Nodes[to].size; {
		case to == v:
			return false
		case oldSize < toSize:
			f.Leaving = append(f.Leaving, old)
			old = f.Nodes[old].Parent
		case toSize == rootSize:
			return true
		default:
			f.Joining = append(f.Joining, to)
			to = f.Nodes[to].Parent
		}
	}
	return true
}

// Size is the nodes in the subtree of v, which is no gateway.
func (f *Forest) Size(v int32) int32 { return f.Nodes[v].size }

// Climb appends the nodes on the route from v up to where it meets the route from u, or to a gateway. It leaves
// out that last node, and reports whether it is u itself. As in Trace, the smaller side always climbs.
func (f *Forest) Climb(path []int32, v, u int32) (longer []int32, belowU bool) {
	for other := u; v != other; {
		switch size := f.Nodes[v].size; {
		case f.Nodes[other].size < size:
			other = f.Nodes[other].Parent
		case size == rootSize:
			return path, false
		default:
			path = append(path, v)
			v = f.Nodes[v].Parent
		}
	}
	return path, v == u
}

// Move carries out the traced change: v now sends along a.
func (f *Forest) Move(v int32, a instance.Arc) {
	n := &f.Nodes[v]
	n.Parent, n.Arc = f.To[a], a
	for _, u := range f.Leaving {
		f.Nodes[u].Load -= n.Load
		f.Nodes[u].size -= n.size
	}
	for _, u := range f.Joining {
		f.Nodes[u].Load += n.Load
		f.Nodes[u].size += n.size
	}
}
