package mesh

import "fmt"

// Verify replays a schedule and returns the first broken rule, with its slot
// (counted from 1) and nodes, or nil if every packet is delivered.
//
// It works from the rules alone, as each receiver would hear them, and shares no
// logic with the schedulers: it does not even call [Network.Conflict].
func Verify(n *Network, rule Interference, tree Tree, schedule Schedule) error {
	if err := rule.Validate(); err != nil {
		return err
	}
	if err := verifyTree(n, tree); err != nil {
		return err
	}
	r := replay{net: n, tree: tree, queue: make([]int, n.Len()), active: make([]int, n.Len()), sending: make([]int, n.Len())}
	for i, node := range n.nodes {
		r.queue[i] = node.Packets
	}
	for t, slot := range schedule {
		err := r.send(t+1, slot)
		if err == nil && rule == Protocol {
			err = r.listen(t+1, slot)
		}
		if err != nil {
			return fmt.Errorf("slot %d: %w", t+1, err)
		}
	}
	for i, node := range n.nodes {
		if !node.Gateway && r.queue[i] > 0 {
			return fmt.Errorf("after slot %d, the last, node %q still holds %d of the packets", len(schedule), node.ID, r.queue[i])
		}
	}
	return nil
}

func verifyTree(n *Network, tree Tree) error {
	if len(tree) != n.Len() {
		return fmt.Errorf("the tree has %d nodes and the network has %d", len(tree), n.Len())
	}
	for i, p := range tree {
		switch node := n.nodes[i]; {
		case node.Gateway && p != NoParent:
			return fmt.Errorf("gateway %q has a parent", node.ID)
		case node.Gateway:
		case p < 0 || p >= n.Len():
			return fmt.Errorf("node %q has no parent", node.ID)
		case !n.Linked(i, p):
			return fmt.Errorf("node %q has the parent %q, which is not its neighbour", node.ID, n.nodes[p].ID)
		}
	}
	// A walk that meets an earlier one ends at a gateway, as that one did.
	walk := make([]int, len(tree))
	for start := range tree {
		i := start
		for i != NoParent && walk[i] == 0 {
			walk[i] = start + 1
			i = tree[i]
		}
		if i != NoParent && walk[i] == start+1 {
			return fmt.Errorf("the parents form a cycle through node %q", n.nodes[i].ID)
		}
	}
	return nil
}

// replay is the state of the network between slots.
type replay struct {
	net   *Network
	tree  Tree
	queue []int
	// active and sending hold the last slot in which each node did so.
	active, sending []int
}

func (r *replay) send(t int, slot []Transmission) error {
	for _, s := range slot {
		if min(s.From, s.To) < 0 || max(s.From, s.To) >= len(r.tree) {
			return fmt.Errorf("a transmission from node %d to node %d is outside the network", s.From, s.To)
		}
		if r.tree[s.From] != s.To {
			return fmt.Errorf("node %q sends to %q, which is not its parent", r.id(s.From), r.id(s.To))
		}
		for _, i := range [2]int{s.From, s.To} {
			if r.active[i] == t {
				return fmt.Errorf("node %q takes part in two transmissions, one of them from %q to %q", r.id(i), r.id(s.From), r.id(s.To))
			}
			r.active[i] = t
		}
		if r.queue[s.From] == 0 {
			return fmt.Errorf("node %q sends to %q but holds no packet", r.id(s.From), r.id(s.To))
		}
		r.sending[s.From] = t
		r.queue[s.From]--
		r.queue[s.To]++
	}
	return nil
}

func (r *replay) listen(t int, slot []Transmission) error {
	for _, s := range slot {
		for _, other := range r.net.neighbours[s.To] {
			if other != s.From && r.sending[other] == t {
				return fmt.Errorf("node %q hears both %q and %q", r.id(s.To), r.id(s.From), r.id(other))
			}
		}
	}
	return nil
}

func (r *replay) id(i int) string { return r.net.nodes[i].ID }
