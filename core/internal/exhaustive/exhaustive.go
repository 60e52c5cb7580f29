// Package exhaustive is the tests' oracle: it solves tiny problems by trying every
// tree and every slot, and shares no logic with the solvers or the verifier.
package exhaustive

import (
	"slices"

	"github.com/rps/rps/core/mesh"
)

// maxNodes is the size of a state. Up to 9 nodes take milliseconds; beyond that, a few
// problems with slow links take minutes.
const maxNodes = 12

// Optimum is [Slots] on the ideal radio.
func Optimum(net *mesh.Network, rule mesh.Interference) int {
	_, slots := Best(net, rule)
	return slots
}

// Best returns the tree and the length of a shortest plan on the ideal radio.
func Best(net *mesh.Network, rule mesh.Interference) (mesh.Tree, int) {
	p, err := mesh.Ideal(net, rule)
	if err != nil {
		panic(err)
	}
	plan := Solve(p)
	return plan.Tree, len(plan.Schedule)
}

// Slots returns the length of a shortest plan.
func Slots(p *mesh.Problem) int { return len(Solve(p).Schedule) }

// Solve returns a shortest plan, with its channels. It tries each length in turn on
// every tree.
func Solve(p *mesh.Problem) mesh.Plan {
	var searches []*search
	eachTree(p, slices.Repeat(mesh.Tree{mesh.NoParent}, p.Network().Len()), func(tree mesh.Tree) {
		searches = append(searches, newSearch(p, tree))
	})
	for slots := 0; ; slots++ {
		for _, s := range searches {
			if plan, found := s.within(slots); found {
				return plan
			}
		}
	}
}

// eachTree visits every way to give parents to the nodes that packets start at or pass
// through. The other nodes keep NoParent.
func eachTree(p *mesh.Problem, tree mesh.Tree, visit func(mesh.Tree)) {
	net := p.Network()
	for v := range tree {
		if node := net.Node(v); node.Gateway || tree[v] != mesh.NoParent || node.Packets == 0 && !slices.Contains(tree, v) {
			continue
		}
		given, fixed := p.FixedParent(v)
		for _, parent := range net.Neighbours(v) {
			root := parent
			for tree[root] != mesh.NoParent {
				root = tree[root]
			}
			if root != v && (!fixed || parent == given) {
				tree[v] = parent
				eachTree(p, tree, visit)
				tree[v] = mesh.NoParent
			}
		}
		return
	}
	visit(slices.Clone(tree))
}
