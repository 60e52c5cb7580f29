package cuts

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// separate returns the cuts of both kinds for random loads on the used arcs.
func separate(g *instance.Graph, used []instance.Arc, proven int, rng *rand.Rand) []*Cut {
	s, load := NewSeparator(g.Instance, func() int { return proven }), make([]float64, g.Arcs())
	for _, a := range used {
		load[a] = float64(200 + rng.IntN(4))
	}
	found, worst := s.Cliques(used, load, 0, 10)
	return append(found, s.Weighted(used, load, worst, 2)...)
}

// heaviestSet tries every set of the cut's arcs that can share a slot.
func heaviestSet(g *instance.Graph, c *Cut, candidates []int) float64 {
	best := 0.0
	for k, i := range candidates {
		var rest []int
		for _, j := range candidates[k+1:] {
			if !g.Conflict(c.Arcs[i], c.Arcs[j]) {
				rest = append(rest, j)
			}
		}
		best = max(best, float64(c.Weights[i])+heaviestSet(g, c, rest))
	}
	return best
}

// ringWithSpurs is a ring, whose conflicts are no cliques, and random nodes
// attached to it, the last of them the gateway.
func ringWithSpurs(t *testing.T, ring int, rng *rand.Rand) *mesh.Network {
	t.Helper()
	nodes := make([]mesh.Node, ring+4)
	var links []mesh.Link
	for v := range nodes {
		nodes[v] = mesh.Node{ID: strconv.Itoa(v), Gateway: v == len(nodes)-1}
		if v < ring {
			links = append(links, mesh.Link{A: v, B: (v + 1) % ring})
		} else {
			links = append(links, mesh.Link{A: v, B: rng.IntN(ring)}, mesh.Link{A: v, B: rng.IntN(v)})
		}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestNoIndependentSetExceedsTheCapacity(t *testing.T) {
	lifted := 0
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		ring := []int{5, 7, 11, 13}[rng.IntN(4)]
		g := ideal(ringWithSpurs(t, ring, rng), []mesh.Interference{mesh.Protocol, mesh.Primary, mesh.Bidirectional}[seed%3])
		var around []instance.Arc
		for v := range ring {
			around = append(around, g.Arc(v, (v+1)%ring))
		}
		for _, c := range separate(g, around, 0, rng) {
			if weight := heaviestSet(g, c, rng.Perm(len(c.Arcs))); weight > float64(c.Capacity) {
				t.Fatalf("seed %d: an independent set of %+v weighs %v", seed, c, weight)
			}
			if !c.IsClique() && len(c.Arcs) > ring {
				lifted++
			}
		}
	}
	if lifted < 30 {
		t.Errorf("only %d weighted cuts were found and lifted", lifted)
	}
}

// A cut must hold for a shortest schedule, which leaves its idle slots least room.
func TestCutsHoldForAShortestSchedule(t *testing.T) {
	idle := 0
	for seed := range uint64(300) {
		p, err := exhaustive.Problem(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		g, rng, plan := instance.Compile(p).Graphs[0], rand.New(rand.NewPCG(seed, 0)), exhaustive.Solve(p)
		load, optimum := make([]float64, g.Arcs()), len(plan.Schedule)
		for _, cell := range slices.Concat(plan.Schedule...) {
			load[g.Arc(cell.From, cell.To)]++
		}
		for range 5 {
			var used []instance.Arc
			for _, a := range rng.Perm(g.Arcs())[:g.Arcs()/3] {
				used = append(used, instance.Arc(a))
			}
			for _, c := range separate(g, used, optimum, rng) {
				if idle += c.Idle; c.Slots(load) > float64(optimum)+1e-9 {
					t.Fatalf("seed %d: %+v needs %v slots, but %d are enough", seed, c, c.Slots(load), optimum)
				}
			}
		}
	}
	if idle == 0 {
		t.Error("no cut had idle slots")
	}
}

func ideal(net *mesh.Network, rule mesh.Interference) *instance.Graph {
	p, err := mesh.Ideal(net, rule)
	if err != nil {
		panic(err)
	}
	return instance.Compile(p).Graphs[0]
}
