package mesh

// cutOffCounts says how many nodes lose every path to a gateway with each node and each link.
type cutOffCounts struct {
	byNode []int
	// bridge is the node across the bridge by which the search reached each node, or NoParent if that
	// link is no bridge. size counts the nodes that the search reached through each node, itself included.
	bridge, size []int
}

func (c cutOffCounts) byLink(i, j int) int {
	switch {
	case c.bridge[i] == j:
		return c.size[i]
	case c.bridge[j] == i:
		return c.size[j]
	}
	return 0
}

// cutOff is Hopcroft and Tarjan's depth-first search (1973), with all gateways as one root.
func (n *Network) cutOff() cutOffCounts {
	c := cutOffCounts{byNode: make([]int, n.Len()), bridge: make([]int, n.Len()), size: make([]int, n.Len())}
	// found is the time at which the search reached a node, 0 for a gateway, and -1 until then. low is the
	// earliest such time that one more link reaches from the node's descendants.
	found := make([]int, n.Len())
	low := make([]int, n.Len())
	for i := range found {
		c.bridge[i] = NoParent
		if n.hops[i] > 0 {
			found[i] = -1
		}
	}
	clock := 0
	var visit func(i, parent int)
	visit = func(i, parent int) {
		for _, j := range n.neighbours[i] {
			if j == parent {
				continue
			}
			if found[j] >= 0 {
				low[i] = min(low[i], found[j])
				continue
			}
			clock++
			found[j] = clock
			low[j] = clock
			c.size[j] = 1
			visit(j, i)
			c.size[i] += c.size[j]
			low[i] = min(low[i], low[j])
			if low[j] >= found[i] {
				c.byNode[i] += c.size[j]
			}
			if low[j] > found[i] {
				c.bridge[j] = i
			}
		}
	}
	for _, gateway := range n.gateways {
		visit(gateway, NoParent)
	}
	return c
}
