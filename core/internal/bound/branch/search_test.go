package branch

import (
	"context"
	"math"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// climb refutes one target after another until one stands. It returns the search,
// and the most cases that a target took.
func climb(t *testing.T, g *instance.Graph, scope Scope, proven int) (s *Search, cases int) {
	t.Helper()
	s, err := NewSearch(g, native.New(), cuts.NewSeparator(g, func() int { return proven }), scope, g.Net.Transmissions())
	if err != nil {
		t.Fatal(err)
	}
	for {
		if s.Bound > s.Target() {
			s.Aim(s.Bound)
		}
		sketch, err := s.Step(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if sketch != nil && sketch.Settled {
			return s, cases
		}
		if s.Bound > s.Target() {
			cases = max(cases, s.Cases)
		}
	}
}

func TestNoScopeRefutesTheOptimum(t *testing.T) {
	const seeds = 90
	raisedByMargins, refutedWhole := 0, 0
	for seed := range uint64(seeds) {
		net, err := exhaustive.Network(seed, 8)
		if err != nil {
			t.Fatal(err)
		}
		g := ideal(net, []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2])
		optimum := exhaustive.Optimum(net, g.Problem.Interference())
		nodes := []int{2, 4, net.Len()}[seed%3]
		var plain int
		for _, margins := range [][2]int{{0, 0}, {0, min(3, optimum)}, {min(3, optimum), 0}, {optimum / 2, (optimum + 1) / 2}} {
			s, _ := climb(t, g, Scope{Nodes: nodes, FirstSlots: margins[0], LastSlots: margins[1]}, optimum)
			if refuted, err := s.RefuteWhole(t.Context(), optimum, 0); s.Bound > optimum || refuted || err != nil {
				t.Errorf("seed %d, %d nodes, margins %v: the optimum is %d, the bound %d, and the MILP says %v, %v", seed, nodes, margins, optimum, s.Bound, refuted, err)
			}
			if margins == [2]int{} {
				plain = s.Bound
			} else if s.Bound > plain {
				raisedByMargins++
			}
			if refuted, _ := s.RefuteWhole(t.Context(), max(0, s.Bound-1), 0); refuted {
				refutedWhole++
			}
		}
	}
	if raisedByMargins == 0 || refutedWhole < seeds {
		t.Errorf("margins raised %d bounds, and the MILP refuted %d targets", raisedByMargins, refutedWhole)
	}
}

// bestTree tries every tree from node v on, and returns the least that the cuts of any need.
func bestTree(g *instance.Graph, s *cuts.Separator, arcs []instance.Arc, best int) int {
	if v := len(arcs); v < g.Net.Len() {
		if g.Net.Node(v).Gateway {
			return bestTree(g, s, append(arcs, instance.NoArc), best)
		}
		for _, a := range g.Out(v) {
			if to := int(g.To[a]); to > v || arcs[to] == instance.NoArc || int(g.To[arcs[to]]) != v {
				best = bestTree(g, s, append(arcs, a), best)
			}
		}
		return best
	}
	load := make([]float64, g.Arcs())
	var used []instance.Arc
	for v := range arcs {
		for at, hops := v, 0; arcs[at] != instance.NoArc; at, hops = int(g.To[arcs[at]]), hops+1 {
			if hops > len(arcs) {
				return best
			}
			load[arcs[at]] += float64(g.Net.Node(v).Packets)
		}
	}
	for _, a := range arcs {
		if a != instance.NoArc && load[a] > 0 {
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
	for seed := range int64(60) {
		net := generate.Must(generate.Options{
			Family: generate.Sparse, Nodes: 10, Degree: 3.2, Gateways: 1 + int(seed%3), MinPackets: 1, MaxPackets: 40, Idle: 0.2, Seed: seed,
		})
		if seed%5 == 0 {
			net = generate.Must(generate.Options{Family: generate.Sparse, Nodes: 10, Degree: 3.2, Gateways: 2, MinPackets: 6, Seed: seed})
		}
		g := ideal(net, []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2])
		want := bestTree(g, cuts.NewSeparator(g, func() int { return 0 }), nil, math.MaxInt)
		s, cases := climb(t, g, Scope{Nodes: net.Len()}, 0)
		if deepest = max(deepest, cases); s.Bound != want {
			t.Errorf("seed %d: the bound is %d, and the best tree needs %d", seed, s.Bound, want)
		}
	}
	if deepest < 15 {
		t.Errorf("the largest search had only %d cases", deepest)
	}
}

// cutShort is a backend that says "infeasible" at a time limit, as some solvers do.
type cutShort struct {
	backend.Backend
	backend.Session
}

func (c cutShort) Load(context.Context, *modelfmt.Model) (backend.Session, error) { return c, nil }
func (cutShort) Close() error                                                     { return nil }

func (cutShort) Solve(context.Context, backend.Options) (backend.Result, error) {
	return backend.Result{Status: backend.Infeasible, Limit: backend.TimeLimit}, nil
}

func TestAVerdictAtALimitRefutesNothing(t *testing.T) {
	g := ideal(generate.Must(generate.Options{Nodes: 10}), mesh.Protocol)
	s, err := NewSearch(g, cutShort{}, nil, Scope{Nodes: 10}, 100)
	if err != nil {
		t.Fatal(err)
	}
	if refuted, err := s.RefuteWhole(t.Context(), 50, 0); refuted || err != nil {
		t.Errorf("got %v, %v", refuted, err)
	}
}

func ideal(net *mesh.Network, rule mesh.Interference) *instance.Graph {
	p, err := mesh.Ideal(net, rule)
	if err != nil {
		panic(err)
	}
	return instance.Compile(p).Graphs[0]
}
