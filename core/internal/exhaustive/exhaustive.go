// Package exhaustive is the tests' oracle: it solves tiny networks by trying
// everything, and shares no logic with the solvers.
package exhaustive

import (
	"fmt"
	"math/rand/v2"

	"github.com/rps/rps/core/mesh"
)

// maxNodes is the size of a state. Networks near it take seconds.
const maxNodes = 12

// state is the queues, and the parents that the transmissions so far have fixed.
type state struct {
	queue  [maxNodes]uint8
	parent [maxNodes]int8
}

// Optimum returns the length of a shortest schedule.
func Optimum(net *mesh.Network, rule mesh.Interference) int {
	_, slots := Best(net, rule)
	return slots
}

// Best returns a tree of a shortest schedule and its length, by breadth-first
// search over the states of the network. A node's parent is fixed when it first sends.
// Parents that close a cycle trap a packet for ever, so they never reach the goal.
func Best(net *mesh.Network, rule mesh.Interference) (mesh.Tree, int) {
	var start state
	for v := range net.Len() {
		start.queue[v], start.parent[v] = uint8(net.Node(v).Packets), mesh.NoParent
	}
	seen := map[state]bool{start: true}
	for slots, layer := 0, []state{start}; ; slots++ {
		var next []state
		for _, s := range layer {
			if s.queue == [maxNodes]uint8{} {
				return s.tree(net), slots
			}
			expand(net, rule, s, 0, nil, func(after state) {
				if !seen[after] {
					seen[after] = true
					next = append(next, after)
				}
			})
		}
		layer = next
	}
}

// tree gives the nodes that never sent a parent with fewer hops. No packet passes
// through them, so that makes no cycle.
func (s state) tree(net *mesh.Network) mesh.Tree {
	tree := net.FewestHopsTree()
	for v := range tree {
		if s.parent[v] != mesh.NoParent {
			tree[v] = int(s.parent[v])
		}
	}
	return tree
}

// expand visits the outcome of every slot that adds senders from v on to sends.
func expand(net *mesh.Network, rule mesh.Interference, s state, v int, sends []mesh.Transmission, visit func(state)) {
	if v == net.Len() {
		visit(play(net, s, sends))
		return
	}
	expand(net, rule, s, v+1, sends, visit)
	if s.queue[v] == 0 {
		return
	}
	for _, p := range net.Neighbours(v) {
		send := mesh.Transmission{From: v, To: p}
		allowed := int(s.parent[v]) == p || s.parent[v] == mesh.NoParent && int(s.parent[p]) != v
		for _, other := range sends {
			allowed = allowed && !net.Conflict(rule, send, other)
		}
		if allowed {
			expand(net, rule, s, v+1, append(sends, send), visit)
		}
	}
}

func play(net *mesh.Network, s state, sends []mesh.Transmission) state {
	for _, send := range sends {
		s.queue[send.From]--
		s.parent[send.From] = int8(send.To)
		if !net.Node(send.To).Gateway {
			s.queue[send.To]++
		}
	}
	return s
}

// Network returns a seeded connected network of 2 to size nodes, small enough
// for Optimum. Across seeds it has idle relays, uneven loads, long chains, dense
// knots and several gateways.
func Network(seed uint64, size int) (*mesh.Network, error) {
	rng := rand.New(rand.NewPCG(seed, 0))
	n := max(2, min(size, maxNodes)-rng.IntN(3))
	gateways := 1 + rng.IntN(4)/3*rng.IntN(3)
	idle, reach := rng.Float64()*0.7, 1+rng.IntN(n)
	nodes := make([]mesh.Node, n)
	var links []mesh.Link
	for v, packets := 0, 0; v < n; v++ {
		nodes[v].ID = fmt.Sprint("n", v)
		if rng.Float64() >= idle && packets < n {
			nodes[v].Packets = 1 + rng.IntN(5)/3*rng.IntN(3)
			packets += nodes[v].Packets
		}
		if v > 0 {
			links = append(links, mesh.Link{A: v, B: v - 1 - rng.IntN(min(v, reach))})
		}
	}
	for range rng.IntN(n) {
		links = append(links, mesh.Link{A: rng.IntN(n), B: rng.IntN(n)})
	}
	nodes[0].Gateway = true
	for range gateways - 1 {
		nodes[rng.IntN(n)].Gateway = true
	}
	return mesh.New(nodes, links)
}
