package branch

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// climb refutes one target after another until one stands, and has the checker look at
// each bound. It returns the search, and the most nodes that a target took.
func climb(t *testing.T, inst *instance.Instance, scope Scope, proven int) (s *Search, nodes int) {
	t.Helper()
	s = NewSearch(native.New(), cuts.NewSeparator(inst, func() int { return proven }), scope, 4*inst.MaxCells*inst.Net.Len())
	for s.Aim(proven); ; {
		solution, err := s.Step(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if s.Best.Slots > s.Target() {
			if err := proof.Check(t.Context(), inst.Problem, s.Best.Certificate(inst)); err != nil {
				t.Fatalf("%+v: the certificate of %d fails: %v", scope, s.Best.Slots, err)
			}
			nodes = max(nodes, s.Nodes)
			s.Aim(s.Best.Slots)
		} else if solution != nil && solution.Final {
			return s, nodes
		}
	}
}

func smallProblem(t *testing.T, seed uint64, size int) (inst *instance.Instance, optimum int) {
	t.Helper()
	p, err := exhaustive.Problem(seed, size)
	if err != nil {
		t.Fatal(err)
	}
	return instance.Compile(p), exhaustive.Slots(p)
}

func TestNoScopeRefutesTheOptimum(t *testing.T) {
	raisedByBoundary, refutedByMILP := 0, 0
	for seed := range uint64(120) {
		inst, optimum := smallProblem(t, seed, 7)
		nodes, proven, plain := []int{2, 4, inst.Net.Len()}[seed%3], optimum*2/3, 0
		for _, ends := range [][2]int{{0, 0}, {0, min(3, proven)}, {min(3, proven), 0}, {min(4, proven/2), min(4, (proven+1)/2)}} {
			s, _ := climb(t, inst, Scope{Nodes: nodes, FirstSlots: ends[0], LastSlots: ends[1]}, proven)
			if s.Best.Slots > optimum {
				t.Errorf("seed %d, %d nodes, boundary %v: the optimum is %d, and the bound %d", seed, nodes, ends, optimum, s.Best.Slots)
			}
			if ends == [2]int{} {
				plain = s.Best.Slots
			} else if s.Best.Slots > plain {
				raisedByBoundary++
			}
			if !inst.UnitRates() {
				continue
			}
			if refuted, err := s.RefuteByMILP(t.Context(), optimum, 0); refuted || err != nil {
				t.Errorf("seed %d, %d nodes, boundary %v: of the optimum the MILP says %v, %v", seed, nodes, ends, refuted, err)
			}
			if refuted, _ := s.RefuteByMILP(t.Context(), max(0, s.Best.Slots-1), 0); refuted {
				refutedByMILP++
			}
		}
	}
	if raisedByBoundary < 3 || refutedByMILP < 50 {
		t.Errorf("boundary slots raised %d bounds, and the MILP refuted %d targets", raisedByBoundary, refutedByMILP)
	}
}

func TestSequencingReachesTheOptimumExactly(t *testing.T) {
	sequenced := 0
	for seed := range uint64(450) {
		inst, optimum := smallProblem(t, seed, 7)
		s, _ := climb(t, inst, Scope{Nodes: inst.Net.Len(), SequenceWork: maxProofWork}, 0)
		if s.Best.Slots != optimum {
			t.Errorf("seed %d: the optimum is %d, and the bound %d", seed, optimum, s.Best.Slots)
		}
		if slices.ContainsFunc(s.Best.Leaves(), func(leaf *bound.Step) bool { return leaf.Forest != nil }) {
			sequenced++
		}
	}
	if sequenced < 20 {
		t.Errorf("only %d proofs searched a tree's schedules", sequenced)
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
	for need := cuts.Whole(worst); need < best; need++ {
		if len(s.Weighted(used, load, float64(need), 10)) == 0 {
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
		want := bestTree(g, cuts.NewSeparator(g.Instance, func() int { return 0 }), nil, math.MaxInt)
		s, nodes := climb(t, g.Instance, Scope{Nodes: net.Len()}, 0)
		if deepest = max(deepest, nodes); s.Best.Slots != want {
			t.Errorf("seed %d: the bound is %d, and the best tree needs %d", seed, s.Best.Slots, want)
		}
	}
	if deepest < 15 {
		t.Errorf("the largest search had only %d nodes", deepest)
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
	s := NewSearch(cutShort{}, cuts.NewSeparator(g.Instance, nil), Scope{Nodes: 10}, 100)
	if refuted, err := s.RefuteByMILP(t.Context(), 50, 0); refuted || err != nil {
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
