package anneal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
)

func newAnnealer(t *testing.T, net *mesh.Network, radio mesh.Radio) *Annealer {
	t.Helper()
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return New(cuts.NewSeparator(instance.Compile(p), func() int { return 5 }), rand.New(rand.NewPCG(1, 1)))
}

func TestIncrementalLoadsMatchARecount(t *testing.T) {
	for seed := range int64(12) {
		net := generate.Must(generate.Options{Nodes: 50, Gateways: 1 + int(seed%3), MaxPackets: 3, Idle: 0.3, Seed: seed})
		s := newAnnealer(t, net, mesh.Radio{Channels: 1 + int(seed%2), Headroom: mesh.Fraction{Num: 2 + seed%4, Den: 3}})
		s.Run(t.Context(), net.FewestHopsTree(), Settings{Target: 10, Sweeps: 3, Temperature: 1})
		s.sweep(t.Context(), 50)

		tree, moved := s.Tree(), slices.Clone(s.Nodes)
		if err := s.Problem.Verify(list.Schedule(s.Instance, tree)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if s.Reset(tree); !slices.EqualFunc(moved, s.Nodes, func(a, b forest.Node) bool { return a == b || a.Parent == mesh.NoParent }) {
			t.Fatalf("seed %d: the nodes' loads have drifted", seed)
		}
		s.measure()
		for k, c := range s.Cuts {
			if got, want := float64(s.States[k].excess), c.Slots(s.cells)-10; got != want {
				t.Fatalf("seed %d: cut %d has the excess %v, want %v", seed, k, got, want)
			}
		}
	}
}

// From its centre, a grid has four routes that keep its gateway busy, but its
// fewest-hops tree crowds nearly all packets onto one.
func TestRunBalancesAGrid(t *testing.T) {
	net := generate.Must(generate.Options{Family: generate.Grid, Nodes: 121, Placement: generate.Centre})
	s := newAnnealer(t, net, mesh.Radio{})
	start := net.FewestHopsTree()
	_, before := s.Run(t.Context(), start, Settings{Target: net.Packets()})
	_, after := s.Run(t.Context(), start, Settings{Target: net.Packets(), Sweeps: 100, Temperature: 0.02})
	if before <= net.Packets() || after != net.Packets() {
		t.Errorf("the tree needs %d slots before and %d after, want %d", before, after, net.Packets())
	}
	frozen, _ := s.Run(t.Context(), start, Settings{Target: net.Packets(), Sweeps: 5, Temperature: 0.02, Frozen: slices.Repeat([]bool{true}, net.Len())})
	if !slices.Equal(frozen, start) {
		t.Error("a frozen node changed its parent")
	}
}
