// Package conflict is the conflict graph of a network: its vertices are the
// directed links, here called arcs, and two are adjacent if they may not share
// a slot. The packets that cross a clique of it need a slot each.
//
// The graph is never stored, since a dense network has 10⁸ conflicting pairs.
// Under the protocol rule, i→j conflicts with k→l exactly when k is j or next to
// it, or l is i or next to it, so neighbourhoods answer every question.
package conflict

import (
	"iter"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Arc is the index of a directed link. No arc leaves a gateway.
type Arc int32

// NoArc stands for a gateway's way out.
const NoArc Arc = -1

// Graph numbers a network's arcs by sender, then receiver. It is read-only.
type Graph struct {
	Net  *mesh.Network
	Rule mesh.Interference
	// From and To are each arc's ends.
	From, To []int32
	// Lead is each node's distance from the nearest packet: the slots that must
	// pass before it can send.
	Lead []int32
	// Unit divides every node's packets, and so every load. It is at least 1.
	Unit int

	out, in [][]Arc
}

// New numbers the arcs of net.
func New(net *mesh.Network, rule mesh.Interference) *Graph {
	n := net.Len()
	g := &Graph{Net: net, Rule: rule, out: make([][]Arc, n), in: make([][]Arc, n)}
	for v := range n {
		g.in[v] = make([]Arc, 0, len(net.Neighbours(v)))
	}
	for v := range n {
		if net.Node(v).Gateway {
			continue
		}
		g.out[v] = make([]Arc, 0, len(net.Neighbours(v)))
		for _, u := range net.Neighbours(v) {
			a := Arc(len(g.From))
			g.From, g.To = append(g.From, int32(v)), append(g.To, int32(u))
			g.out[v], g.in[u] = append(g.out[v], a), append(g.in[u], a)
		}
	}
	g.Lead = g.leads()
	for v := range n {
		for rest := net.Node(v).Packets; rest != 0; {
			g.Unit, rest = rest, g.Unit%rest
		}
	}
	g.Unit = max(g.Unit, 1)
	return g
}

// leads leaves the nodes that no packet can reach at 0, which claims nothing.
func (g *Graph) leads() []int32 {
	lead, seen := make([]int32, len(g.out)), make([]bool, len(g.out))
	var queue []int32
	for v := range g.out {
		if g.Net.Node(v).Packets > 0 {
			queue, seen[v] = append(queue, int32(v)), true
		}
	}
	for head := 0; head < len(queue); head++ {
		for _, a := range g.out[queue[head]] {
			if u := g.To[a]; !seen[u] {
				queue, seen[u], lead[u] = append(queue, u), true, lead[queue[head]]+1
			}
		}
	}
	return lead
}

// Arcs is the number of arcs.
func (g *Graph) Arcs() int { return len(g.From) }

// Out lists the arcs that leave v, in the order of its neighbours.
func (g *Graph) Out(v int) []Arc { return g.out[v] }

// In lists the arcs that enter v.
func (g *Graph) In(v int) []Arc { return g.in[v] }

// Arc returns the arc from one node to another, or NoArc.
func (g *Graph) Arc(from, to int) Arc {
	k, found := slices.BinarySearch(g.Net.Neighbours(from), to)
	if !found || g.out[from] == nil {
		return NoArc
	}
	return g.out[from][k]
}

// Link returns the ends of a.
func (g *Graph) Link(a Arc) mesh.Transmission {
	return mesh.Transmission{From: int(g.From[a]), To: int(g.To[a])}
}

// Conflict reports whether a and b may not share a slot. An arc conflicts with
// itself.
func (g *Graph) Conflict(a, b Arc) bool { return g.Net.Conflict(g.Rule, g.Link(a), g.Link(b)) }

// Muted yields the nodes that may not send while from sends to to.
func (g *Graph) Muted(from, to int) iter.Seq[int] { return g.around(to, from) }

// Deafened yields the nodes that may not receive while from sends to to.
func (g *Graph) Deafened(from, to int) iter.Seq[int] { return g.around(from, to) }

func (g *Graph) around(centre, peer int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if !yield(centre) {
			return
		}
		if g.Rule == mesh.Primary {
			yield(peer)
			return
		}
		for _, v := range g.Net.Neighbours(centre) {
			if !yield(v) {
				return
			}
		}
	}
}
