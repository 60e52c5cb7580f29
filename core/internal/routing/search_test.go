package routing

import (
	"math"
	"testing"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/prices"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/internal/generate"
	"github.com/rps/rps/plugins/native"
)

// climb refutes one target after another until one stands, and returns the bound
// and the deepest search.
func climb(t *testing.T, g *conflict.Graph, size, proven int) (bound, cases int) {
	t.Helper()
	s := NewSearch(g, native.New(), cuts.NewSeparator(g, func() int { return proven }), nil, size, g.Net.Transmissions())
	defer s.Close() //nolint:errcheck // The answer is already in.
	for {
		if s.Bound > s.Target() {
			s.Aim(s.Bound)
		}
		sketch, err := s.Step(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if sketch != nil && sketch.Settled {
			return s.Bound, cases
		}
		if s.Bound > s.Target() {
			cases = max(cases, s.Cases)
		}
	}
}

func TestTheBoundIsNeverAboveTheOptimum(t *testing.T) {
	for seed := range uint64(200) {
		net, err := exhaustive.Network(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		g := conflict.New(net, []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2])
		optimum := exhaustive.Optimum(net, g.Rule)
		for _, size := range []int{2, 4, net.Len()} {
			if bound, _ := climb(t, g, size, optimum); bound > optimum {
				t.Errorf("seed %d, region of %d: the bound is %d and the optimum %d", seed, size, bound, optimum)
			}
		}
	}
}

// bestTree tries every tree from node v on, and returns the least that the cuts of any need.
func bestTree(g *conflict.Graph, s *cuts.Separator, arcs []conflict.Arc, best int) int {
	if v := len(arcs); v < g.Net.Len() {
		if g.Net.Node(v).Gateway {
			return bestTree(g, s, append(arcs, conflict.NoArc), best)
		}
		for _, a := range g.Out(v) {
			if to := int(g.To[a]); to > v || arcs[to] == conflict.NoArc || int(g.To[arcs[to]]) != v {
				best = bestTree(g, s, append(arcs, a), best)
			}
		}
		return best
	}
	load := make([]float64, g.Arcs())
	var used []conflict.Arc
	for v := range arcs {
		for at, hops := v, 0; arcs[at] != conflict.NoArc; at, hops = int(g.To[arcs[at]]), hops+1 {
			if hops > len(arcs) {
				return best
			}
			load[arcs[at]] += float64(g.Net.Node(v).Packets)
		}
	}
	for _, a := range arcs {
		if a != conflict.NoArc && load[a] > 0 {
			used = append(used, a)
		}
	}
	_, worst := s.Cliques(used, load, 0, 0)
	for need := prices.Slots(worst); need < best; need++ {
		if s.Weighted(used, load, float64(need)) == nil {
			return need
		}
	}
	return best
}

// Heavy, uneven loads make the search branch deeply. Jumping back over a decision
// that mattered would show here as a bound above the best tree.
func TestTheSearchFindsTheBestTreesLoad(t *testing.T) {
	deepest := 0
	for seed := range int64(120) {
		net := generate.Must(generate.Options{
			Family: generate.Sparse, Nodes: 10, Degree: 3.2, Gateways: 1 + int(seed%3), MinPackets: 1, MaxPackets: 40, Idle: 0.2, Seed: seed,
		})
		g := conflict.New(net, []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2])
		want := bestTree(g, cuts.NewSeparator(g, func() int { return 0 }), nil, math.MaxInt)
		got, cases := climb(t, g, net.Len(), 0)
		if deepest = max(deepest, cases); got != want {
			t.Errorf("seed %d: the bound is %d, and the best tree needs %d", seed, got, want)
		}
	}
	if deepest < 15 {
		t.Errorf("the largest search had only %d cases", deepest)
	}
}
