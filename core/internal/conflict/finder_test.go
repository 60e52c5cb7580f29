package conflict

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
)

func onSmallGraphs(t *testing.T, test func(*instance.Graph, *Finder, *rand.Rand)) {
	t.Helper()
	for seed := range uint64(200) {
		p, err := exhaustive.Problem(seed, 9)
		if err != nil {
			t.Fatal(err)
		}
		for _, g := range instance.Compile(p).Graphs {
			test(g, NewFinder(g), rand.New(rand.NewPCG(seed, 1)))
		}
	}
}

func joins(g *instance.Graph, clique []instance.Arc, a instance.Arc) bool {
	return !slices.ContainsFunc(clique, func(b instance.Arc) bool { return !g.Conflict(a, b) })
}

func TestConflictsFollowTheRule(t *testing.T) {
	onSmallGraphs(t, func(g *instance.Graph, f *Finder, _ *rand.Rand) {
		for a := range instance.Arc(g.Arcs()) {
			var want []instance.Arc
			for b := range instance.Arc(g.Arcs()) {
				if b != a && g.Conflict(a, b) {
					want = append(want, b)
				}
			}
			if got := slices.Sorted(slices.Values(f.Conflicts(nil, a))); !slices.Equal(got, want) {
				t.Fatalf("%s: arc %d conflicts with %v, want %v", g.Problem.Interference(), a, got, want)
			}
		}
	})
}

func TestGrowGivesAMaximalClique(t *testing.T) {
	onSmallGraphs(t, func(g *instance.Graph, f *Finder, rng *rand.Rand) {
		for seed := range instance.Arc(g.Arcs()) {
			grown := f.Grow([]instance.Arc{seed}, func(instance.Arc) float64 { return rng.Float64() })
			for a := range instance.Arc(g.Arcs()) {
				if slices.Contains(grown, a) != joins(g, grown, a) {
					t.Fatalf("%s: %v is no maximal clique, because of arc %d", g.Problem.Interference(), grown, a)
				}
			}
		}
	})
}

func TestHeavyFindsTheWorstClique(t *testing.T) {
	onSmallGraphs(t, func(g *instance.Graph, f *Finder, rng *rand.Rand) {
		var loaded []Loaded
		for _, a := range rng.Perm(g.Arcs())[:min(g.Arcs(), 9)] {
			loaded = append(loaded, Loaded{Arc: instance.Arc(a), Cells: float64(1 + rng.IntN(4)), Tail: rng.Int32N(4)})
		}
		want := 0.0
		for subset := 1; subset < 1<<len(loaded); subset++ {
			var arcs []instance.Arc
			load, tail := 0.0, int32(99)
			for i, l := range loaded {
				if subset>>i&1 == 1 && joins(g, arcs, l.Arc) {
					arcs, load, tail = append(arcs, l.Arc), load+l.Cells, min(tail, l.Tail)
				}
			}
			want = max(want, load/float64(g.Capacity)+float64(tail))
		}
		if found := f.Heavy(loaded, want-0.1); want > 0 && (len(found) == 0 || found[0].Slots != want) {
			t.Fatalf("%s: got %v, want a clique of %v slots", g.Problem.Interference(), found, want)
		}
		if found := f.Heavy(loaded, want+1e-9); len(found) > 0 {
			t.Fatalf("%s: got %v, above the worst, %v", g.Problem.Interference(), found, want)
		}
	})
}
