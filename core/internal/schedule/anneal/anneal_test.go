package anneal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
)

func newAnnealer(o generate.Options) (*Annealer, *mesh.Network) {
	net := generate.Must(o)
	g := ideal(net, mesh.Protocol)
	return NewAnnealer(g, cuts.NewSeparator(g, net.Packets), rand.New(rand.NewPCG(1, 1))), net
}

func TestIncrementalLoadsMatchARecount(t *testing.T) {
	for seed := range int64(10) {
		s, net := newAnnealer(generate.Options{Nodes: 50, Gateways: 1 + int(seed%3), MaxPackets: 3, Idle: 0.3, Seed: seed})
		s.Run(t.Context(), net.FewestHopsTree(), Plan{Target: 10, Sweeps: 3, Heat: 1})
		s.sweep(50)

		tree, moved := s.tree(), slices.Clone(s.nodes)
		if err := mesh.Verify(net, mesh.Protocol, tree, list.Schedule(s.g.Instance, tree).Schedule); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if s.reset(tree); !slices.EqualFunc(moved, s.nodes, func(a, b node) bool { return a == b || a.parent == mesh.NoParent }) {
			t.Fatalf("seed %d: the nodes' loads have drifted", seed)
		}
		s.measure()
		for k, c := range s.cuts {
			if got, want := float64(s.state[k].excess), c.Slots(s.load)-10; got != want {
				t.Fatalf("seed %d: cut %d has the excess %v, want %v", seed, k, got, want)
			}
		}
	}
}

// From its centre, a grid has four routes that keep its gateway busy, but its
// fewest-hops tree crowds nearly all packets onto one.
func TestRunBalancesAGrid(t *testing.T) {
	s, net := newAnnealer(generate.Options{Family: generate.Grid, Nodes: 121, Placement: generate.Centre})
	start := net.FewestHopsTree()
	_, before := s.Run(t.Context(), start, Plan{Target: net.Packets()})
	_, after := s.Run(t.Context(), start, Plan{Target: net.Packets(), Sweeps: 100, Heat: 0.02})
	if before <= net.Packets() || after != net.Packets() {
		t.Errorf("the tree needs %d slots before and %d after, want %d", before, after, net.Packets())
	}
	frozen, _ := s.Run(t.Context(), start, Plan{Target: net.Packets(), Sweeps: 5, Heat: 0.02, Frozen: slices.Repeat([]bool{true}, net.Len())})
	if !slices.Equal(frozen, start) {
		t.Error("a frozen node changed its parent")
	}
}

func ideal(net *mesh.Network, rule mesh.Interference) *instance.Graph {
	p, err := mesh.Ideal(net, rule)
	if err != nil {
		panic(err)
	}
	return instance.Compile(p).Graphs[0]
}
