package mesh

// NoParent is a gateway's entry in a [Tree].
const NoParent = -1

// Tree gives each node's parent, by index. With several gateways it is a forest.
type Tree []int

// Transmission is a link's use in one slot, or that directed link itself.
type Transmission struct{ From, To int }

// Schedule lists the transmissions of each slot. Its length is the objective.
type Schedule [][]Transmission

// Plan is an answer to a [Problem]. A transmission with its slot and channel is a cell.
type Plan struct {
	Tree     Tree
	Schedule Schedule
	// Channels has the shape of Schedule, and gives each cell's channel. Nil means channel 0.
	Channels [][]int
	// Moved has that shape too, and claims the packets that each cell moves. They follow
	// from the schedule, so it may be nil.
	Moved [][]int
}

// Channel returns the channel of the k-th cell of slot t, both counted from 0.
func (p Plan) Channel(t, k int) int {
	if p.Channels == nil {
		return 0
	}
	return p.Channels[t][k]
}

// cycle returns a node on a cycle of parents, if there is one.
func (t Tree) cycle() (node int, found bool) {
	// A walk that meets an earlier one ends as that one did.
	walk := make([]int, len(t))
	for start := range t {
		i := start
		for i != NoParent && walk[i] == 0 {
			walk[i] = start + 1
			i = t[i]
		}
		if i != NoParent && walk[i] == start+1 {
			return i, true
		}
	}
	return 0, false
}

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
