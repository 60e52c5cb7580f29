package mesh

// NoParent is a gateway's entry in a [Tree].
const NoParent = -1

// Tree gives each node's parent, by index. With several gateways it is a forest.
type Tree []int

// Transmission is one packet crossing a link, or that directed link itself.
type Transmission struct{ From, To int }

// Schedule lists the transmissions of each slot. Its length is the objective.
type Schedule [][]Transmission

// FewestHopsTree routes every node through its first neighbour that is one hop
// nearer to a gateway.
func (n *Network) FewestHopsTree() Tree {
	tree := make(Tree, n.Len())
	for i := range tree {
		tree[i] = NoParent
		for _, j := range n.neighbours[i] {
			if n.hops[j] < n.hops[i] {
				tree[i] = j
				break
			}
		}
	}
	return tree
}
