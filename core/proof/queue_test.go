package proof_test

import (
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// On the line 2 – 1 – 0 at a rate of 2/3, each node's two packets take 3 cells. The two that node 1
// relays take 3 more if they can wait for each other, and otherwise 4.
func TestAQueueOfOneLeavesCellsPartEmpty(t *testing.T) {
	for limit, optimum := range map[int]int{1: 10, 2: 9} {
		slow := mesh.Quality{Rate: mesh.Fraction{Num: 2, Den: 3}}
		p, c := tree(t, 2, 2, line, mesh.Radio{QueueLimit: limit, Links: map[mesh.Link]mesh.Quality{{A: 0, B: 1}: slow, {A: 1, B: 2}: slow}})
		if got := exhaustive.Slots(p); got != optimum {
			t.Fatalf("under a limit of %d the optimum is %d", limit, got)
		}
		c.Groups = []int{0, 1, 2}
		proves := func(version, bound int) bool {
			c.Version = version
			c.Bound = bound
			// A slot costs 2, and a hop 3 or 4.
			return slices.ContainsFunc([][]int64{{0, 3, 6}, {0, 4, 8}}, func(potentials []int64) bool {
				c.Steps = []proof.Step{{Prices: &proof.Prices{Potentials: potentials, Whole: [][2]int64{{0, 2}}}}}
				return proof.Check(t.Context(), p, c) == nil
			})
		}
		if !proves(2, 9) || proves(2, 10) || !proves(3, optimum) || proves(3, optimum+1) {
			t.Errorf("under a limit of %d, version 2 must prove just 9, and version 3 just %d", limit, optimum)
		}
	}
}

// The waits settle a claim before any state is visited, so they alone could make a false one pass.
func TestWaitsProveNoMoreThanTheOptimum(t *testing.T) {
	for seed := range uint64(150) {
		p, parents, cliques, err := exhaustive.QueuedTree(seed)
		if err != nil {
			t.Fatal(err)
		}
		c := &proof.Certificate{Version: 1, Bound: exhaustive.Slots(p), Groups: make([]int, len(parents))}
		var arcs []proof.Arc
		for v, parent := range parents {
			c.Nodes = append(c.Nodes, p.Network().Node(v).ID)
			if parent != mesh.NoParent {
				arcs = slices.Insert(arcs, 0, proof.Arc{v, parent})
			}
		}
		c.Steps = forceAndSearch(arcs)
		search := c.Steps[len(c.Steps)-1].Search
		for k, clique := range cliques {
			cut := proof.Cut{Capacity: 1, PerChannel: true}
			for _, v := range clique {
				cut.Arcs = append(cut.Arcs, proof.Arc{v, parents[v]})
			}
			c.Cuts = append(c.Cuts, cut)
			search.Cuts = append(search.Cuts, k)
		}
		wantError(t, proof.Check(t.Context(), p, c), "")
		c.Bound++
		wantError(t, proof.Check(t.Context(), p, c), "have a schedule")
		if t.Failed() {
			t.Fatal("on seed", seed)
		}
	}
}
