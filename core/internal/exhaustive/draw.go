package exhaustive

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/rps/rps/core/mesh"
)

// Network returns a seeded connected network of 2 to size nodes, small enough
// for [Solve]. Across seeds it has idle relays, uneven loads, long chains, dense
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

// Problem returns the seed's [Network] on a seeded radio. One in eight is ideal, and
// the others mix all the settings.
func Problem(seed uint64, size int) (*mesh.Problem, error) {
	net, err := Network(seed, size)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 1))
	radio := mesh.Radio{Interference: pick(rng, mesh.Protocol, mesh.Protocol, mesh.Bidirectional, mesh.Bidirectional, mesh.Primary)}
	if rng.IntN(8) == 0 {
		return mesh.Ideal(net, radio.Interference)
	}
	radio.Channels, radio.QueueLimit = pick(rng, 1, 1, 1, 2, 2, 3), pick(rng, 0, 0, 0, 0, 1, 1, 2, 3)
	radio.InterferenceHops = pick(rng, 1, 1, 1, 2, 3)
	for range rng.IntN(2) * rng.IntN(2*net.Len()) {
		radio.Hearing = append(radio.Hearing, mesh.Link{A: rng.IntN(net.Len()), B: rng.IntN(net.Len())})
	}
	if rng.IntN(4) == 0 {
		radio.Headroom = pick(rng, mesh.Fraction{Num: 3, Den: 2}, mesh.Fraction{Num: 6, Den: 5})
	}
	radio.Links = drawQualities(rng, net)
	if rng.IntN(4) == 0 {
		radio.Parents = drawParents(rng, net)
	}
	return mesh.NewProblem(context.Background(), net, radio)
}

// WiredProblem is [Problem] with about a third of the links made wires. Half of those keep their radio link too.
func WiredProblem(seed uint64, size int) (*mesh.Problem, error) {
	p, err := Problem(seed, size)
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 2))
	radio := p.Radio()
	if radio.Links == nil {
		radio.Links = map[mesh.Link]mesh.Quality{}
	}
	for _, link := range p.Network().Links() {
		switch rng.IntN(6) {
		case 0:
			radio.Wires = append(radio.Wires, link)
			delete(radio.Links, link)
		case 1:
			radio.Wires = append(radio.Wires, link)
			radio.Links[link] = mesh.Quality{}
		}
	}
	return mesh.NewProblem(context.Background(), p.Network(), radio)
}

// QueuedTree returns a seeded deep tree whose far links are the slowest, and whose nodes start with queues that are full or
// nearly so. Node 0 is the gateway, and a parent comes before its children. Each clique lists the senders of links that all conflict.
func QueuedTree(seed uint64) (p *mesh.Problem, tree mesh.Tree, cliques [][]int, err error) {
	rng := rand.New(rand.NewPCG(seed, 3))
	radio := mesh.Radio{Interference: mesh.Primary, QueueLimit: pick(rng, 1, 1, 2), Links: map[mesh.Link]mesh.Quality{}}
	cliqueSize := 2
	if rng.IntN(2) == 0 {
		radio.Interference = mesh.Bidirectional
		cliqueSize = 3
	}
	nodes := []mesh.Node{{ID: "0", Gateway: true}}
	tree = mesh.Tree{mesh.NoParent}
	var links []mesh.Link
	for v := 1; v <= 5; v++ {
		tree = append(tree, max(0, v-pick(rng, 1, 1, 1, 1, 1, 2)))
		nodes = append(nodes, mesh.Node{ID: fmt.Sprint(v), Packets: max(1, radio.QueueLimit+rng.IntN(3)-1)})
		links = append(links, mesh.Link{A: tree[v], B: v})
		radio.Links[links[v-1]] = mesh.Quality{Rate: mesh.Fraction{Num: pick[int64](rng, 2, 3, 5), Den: int64(1 + v*v/3 + rng.IntN(3))}}
		var clique []int
		for u := v; u != 0 && len(clique) < cliqueSize; u = tree[u] {
			clique = append(clique, u)
		}
		cliques = append(cliques, clique)
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		return nil, nil, nil, err
	}
	p, err = mesh.NewProblem(context.Background(), net, radio)
	return p, tree, cliques, err
}

func drawQualities(rng *rand.Rand, net *mesh.Network) map[mesh.Link]mesh.Quality {
	rated, lossy := rng.IntN(5) < 2, rng.IntN(3) == 0
	qualities := map[mesh.Link]mesh.Quality{}
	for _, link := range net.Links() {
		var q mesh.Quality
		if rated {
			q.Rate = mesh.Fraction{Num: pick[int64](rng, 3, 4, 6, 6, 9, 12, 18, 27), Den: 6}
		}
		if lossy {
			q.PDR = mesh.Fraction{Num: pick[int64](rng, 50, 67, 75, 90, 100, 100), Den: 100}
		}
		qualities[link] = q
	}
	return qualities
}

// drawParents fixes about half of the parents of a random forest, so that a schedule exists.
func drawParents(rng *rand.Rand, net *mesh.Network) map[int]int {
	parents, joined := map[int]int{}, map[int]bool{}
	for _, g := range net.Gateways() {
		joined[g] = true
	}
	for len(joined) < net.Len() {
		v := rng.IntN(net.Len())
		if parent := pick(rng, net.Neighbours(v)...); !joined[v] && joined[parent] {
			if joined[v] = true; rng.IntN(2) == 0 {
				parents[v] = parent
			}
		}
	}
	return parents
}

func pick[T any](rng *rand.Rand, values ...T) T { return values[rng.IntN(len(values))] }
