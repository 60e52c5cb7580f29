package mesh

import (
	"container/heap"
	"fmt"
	"maps"
	"slices"
)

// CheapestTree keeps the fixed parents, and otherwise routes each node by the fewest
// expected cells (least ETX). On the ideal radio it is the fewest-hops tree.
func (p *Problem) CheapestTree() Tree { return slices.Clone(p.cheapest) }

func (p *Problem) checkParents() error {
	if len(p.radio.Parents) == 0 {
		return nil
	}
	fixed := slices.Repeat(Tree{NoParent}, p.net.Len())
	for _, i := range slices.Sorted(maps.Keys(p.radio.Parents)) {
		switch parent := p.radio.Parents[i]; {
		case !p.has(Link{A: i, B: parent}):
			return fmt.Errorf("node %d has the fixed parent %d, but there are %d nodes", i, parent, p.net.Len())
		case p.net.nodes[i].Gateway:
			return fmt.Errorf("gateway %q has the fixed parent %q, but a gateway never sends; remove its parent", p.id(i), p.id(parent))
		case !p.net.Linked(i, parent):
			return fmt.Errorf("node %q has the fixed parent %q, but no usable link joins them; give it a neighbour as parent, or none", p.id(i), p.id(parent))
		default:
			fixed[i] = parent
		}
	}
	if i, found := fixed.cycle(); found {
		return fmt.Errorf("the fixed parents form a cycle through node %q and its parent %q; change or remove one of them", p.id(i), p.id(fixed[i]))
	}
	return nil
}

// route finds the cheapest tree by Dijkstra's algorithm, and holds it to the limit on cells.
func (p *Problem) route() error {
	if p.unitRates && len(p.radio.Parents) == 0 && !p.HasWires() {
		p.cheapest = p.net.FewestHopsTree()
		return nil
	}
	p.cheapest = slices.Repeat(Tree{NoParent}, p.net.Len())
	var queue routeQueue
	for _, g := range p.net.gateways {
		heap.Push(&queue, route{node: g, parent: NoParent})
	}
	done, cells := make([]bool, p.net.Len()), 0.0
	for len(queue) > 0 {
		r, _ := heap.Pop(&queue).(route)
		if done[r.node] {
			continue
		}
		done[r.node], p.cheapest[r.node] = true, r.parent
		if cells += r.alone * float64(p.net.nodes[r.node].Packets); cells > MaxTransmissions {
			return fmt.Errorf("the packets need more than %d cells, counted up to node %q; scale the loads or the headroom down",
				MaxTransmissions, p.id(r.node))
		}
		for _, i := range p.net.neighbours[r.node] {
			if parent, fixed := p.radio.Parents[i]; !done[i] && !p.net.nodes[i].Gateway && (!fixed || parent == r.node) {
				heap.Push(&queue, p.extend(r, i))
			}
		}
	}
	if i := slices.Index(done, false); i >= 0 {
		return fmt.Errorf("node %q cannot reach a gateway, because fixed parents lead away from every one; change or remove them", p.id(i))
	}
	return nil
}

// route is a path to a gateway. cost is its expected cells a packet, and alone those
// of a packet that travels alone.
type route struct {
	node, parent int
	cost, alone  float64
}

// extend returns the route on which i sends to r's node.
func (p *Problem) extend(r route, i int) route {
	longer := route{node: i, parent: r.node, cost: r.cost, alone: r.alone}
	if !p.Wired(i, r.node) {
		rate := p.Rate(i, r.node)
		longer.cost += 1 / rate.Float()
		longer.alone += float64((rate.Den + rate.Num - 1) / rate.Num)
	}
	return longer
}

type routeQueue []route

func (q routeQueue) Len() int           { return len(q) }
func (q routeQueue) Less(i, j int) bool { return q[i].cost < q[j].cost }
func (q routeQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *routeQueue) Push(x any)        { *q = append(*q, x.(route)) }

func (q *routeQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// Holders gives, for each node of a valid tree, the node at which its packets wait: the node
// itself, or the far end of the wires that lead up from it.
func (p *Problem) Holders(tree Tree) []int {
	holders := make([]int, len(tree))
	for i := range holders {
		holders[i] = i
	}
	if !p.HasWires() {
		return holders
	}
	for _, i := range tree.preorder() {
		if parent := tree[i]; parent != NoParent && p.Wired(i, parent) {
			holders[i] = holders[parent]
		}
	}
	return holders
}
