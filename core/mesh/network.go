// Package mesh defines the routing and packet scheduling problem: a network,
// its radio, a routing tree, a slot schedule, and the verifier that
// decides whether they fit together.
package mesh

import (
	"errors"
	"fmt"
	"slices"
)

// MaxTransmissions is the most transmissions that a network's packets may need
// on their fewest-hops routes. A schedule lists each one, so this bounds memory.
const MaxTransmissions = 100_000_000

// Node is a station. A gateway never sends, and its Packets count as 0.
type Node struct {
	ID      string
	Packets int
	Gateway bool
	// Position is for drawing only; nil if unknown.
	Position *Position
}

// Position is a place in the plane, with Y pointing up, and a height.
type Position struct{ X, Y, Z float64 }

// Link joins two nodes, given by their indices, in both directions.
type Link struct{ A, B int }

// Network is an immutable undirected graph in which every node can reach a
// gateway. Nodes are known by their index, from 0 to Len()-1.
type Network struct {
	nodes         []Node
	index         map[string]int
	neighbours    [][]int
	gateways      []int
	hops          []int
	packets       int
	transmissions int
}

// ErrNoGateway is returned by [New] when no node is a gateway.
var ErrNoGateway = errors.New("no node is a gateway")

// UnreachableError is returned by [New] when nodes have no path to a gateway.
type UnreachableError struct {
	// Nodes are their indices, ascending.
	Nodes []int
	first string
}

func (e *UnreachableError) Error() string {
	if len(e.Nodes) == 1 {
		return fmt.Sprintf("node %q cannot reach a gateway", e.first)
	}
	return fmt.Sprintf("node %q and %d more cannot reach a gateway", e.first, len(e.Nodes)-1)
}

// New builds a network. Repeated links merge and self-links are ignored.
func New(nodes []Node, links []Link) (*Network, error) {
	n := &Network{nodes: slices.Clone(nodes), index: make(map[string]int, len(nodes))}
	for _, step := range []func() error{n.indexNodes, func() error { return n.connect(links) }, n.countHops, n.countLoad} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (n *Network) indexNodes() error {
	for i, node := range n.nodes {
		if _, repeated := n.index[node.ID]; repeated {
			return fmt.Errorf("two nodes have the id %q; give each its own", node.ID)
		}
		if node.Packets < 0 {
			return fmt.Errorf("node %q has %d packets; use 0 or more", node.ID, node.Packets)
		}
		n.index[node.ID] = i
		if node.Gateway {
			n.nodes[i].Packets = 0
			n.gateways = append(n.gateways, i)
		}
	}
	if len(n.gateways) == 0 {
		return ErrNoGateway
	}
	return nil
}

func (n *Network) connect(links []Link) error {
	// All lists share one array. That of node i begins at starts[i], and has been filled up to next[i].
	starts := make([]int, len(n.nodes)+1)
	for k, l := range links {
		if min(l.A, l.B) < 0 || max(l.A, l.B) >= len(n.nodes) {
			return fmt.Errorf("link %d joins nodes %d and %d, but there are %d nodes", k, l.A, l.B, len(n.nodes))
		}
		starts[l.A+1]++
		starts[l.B+1]++
	}
	for i := range n.nodes {
		starts[i+1] += starts[i]
	}
	all, next := make([]int, 2*len(links)), slices.Clone(starts)
	for _, l := range links {
		if l.A != l.B {
			all[next[l.A]], all[next[l.B]] = l.B, l.A
			next[l.A]++
			next[l.B]++
		}
	}
	n.neighbours = make([][]int, len(n.nodes))
	for i := range n.neighbours {
		list := all[starts[i]:next[i]]
		slices.Sort(list)
		n.neighbours[i] = slices.Clip(slices.Compact(list))
	}
	return nil
}

func (n *Network) countHops() error {
	n.hops = slices.Repeat([]int{-1}, len(n.nodes))
	queue := slices.Clone(n.gateways)
	for _, g := range queue {
		n.hops[g] = 0
	}
	for head := 0; head < len(queue); head++ {
		for _, v := range n.neighbours[queue[head]] {
			if n.hops[v] < 0 {
				n.hops[v] = n.hops[queue[head]] + 1
				queue = append(queue, v)
			}
		}
	}
	var lost []int
	for i, h := range n.hops {
		if h < 0 {
			lost = append(lost, i)
		}
	}
	if len(lost) > 0 {
		return &UnreachableError{Nodes: lost, first: n.nodes[lost[0]].ID}
	}
	return nil
}

func (n *Network) countLoad() error {
	for i, node := range n.nodes {
		if node.Packets > 0 && node.Packets > (MaxTransmissions-n.transmissions)/n.hops[i] {
			return fmt.Errorf("the packets need more than %d transmissions, counted up to node %q; scale the loads down",
				MaxTransmissions, node.ID)
		}
		n.packets += node.Packets
		n.transmissions += node.Packets * n.hops[i]
	}
	return nil
}

// Len is the number of nodes, gateways included.
func (n *Network) Len() int { return len(n.nodes) }

// Node returns node i.
func (n *Network) Node(i int) Node { return n.nodes[i] }

// Index finds a node by its id.
func (n *Network) Index(id string) (int, bool) {
	i, ok := n.index[id]
	return i, ok
}

// Neighbours lists the nodes linked to i, ascending. The slice is read-only.
func (n *Network) Neighbours(i int) []int { return n.neighbours[i] }

// Linked reports whether i and j are neighbours.
func (n *Network) Linked(i, j int) bool {
	_, found := slices.BinarySearch(n.neighbours[i], j)
	return found
}

// Links lists each link once, with A < B, in ascending order.
func (n *Network) Links() []Link {
	ends := 0
	for _, list := range n.neighbours {
		ends += len(list)
	}
	links := slices.Grow([]Link(nil), ends/2)
	for a, list := range n.neighbours {
		for _, b := range list {
			if a < b {
				links = append(links, Link{A: a, B: b})
			}
		}
	}
	return links
}

// Gateways lists the gateways, ascending. The slice is read-only.
func (n *Network) Gateways() []int { return n.gateways }

// Hops is the length of the shortest path from i to a gateway.
func (n *Network) Hops(i int) int { return n.hops[i] }

// Packets is the number of packets to deliver: the paper's A₀.
func (n *Network) Packets() int { return n.packets }

// Transmissions is the sum of packets times fewest hops: the paper's U, the
// length of a schedule that sends one packet a slot.
func (n *Network) Transmissions() int { return n.transmissions }
