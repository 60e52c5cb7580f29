package instance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

// A delay is shortest if no arc betters it, and one arc meets it.
func TestTailsAreShortestOverMixedRates(t *testing.T) {
	for seed := range 20 {
		net, rng := generate.Must(generate.Options{Nodes: 60, Gateways: 1 + seed%3, Seed: int64(seed)}), rand.New(rand.NewPCG(uint64(seed), 0))
		radio := mesh.Radio{Links: map[mesh.Link]mesh.Quality{}}
		for _, l := range net.Links() {
			radio.Links[l] = mesh.Quality{Rate: mesh.Fraction{Num: 2, Den: 1 + rng.Int64N(9)}}
		}
		p, err := mesh.NewProblem(t.Context(), net, radio)
		if err != nil {
			t.Fatal(err)
		}
		inst := Compile(p)
		for v, tail := range inst.Tail {
			want := 0
			for k, a := range inst.Out(v) {
				if via := int(inst.Tail[inst.To[a]]) + inst.Cells(a, 1); k == 0 || via < want {
					want = via
				}
			}
			if int(tail) != want {
				t.Errorf("seed %d: node %d has the tail %d, want %d", seed, v, tail, want)
			}
		}
	}
}

func TestDepthFirstListsEachSubtreeInOnePiece(t *testing.T) {
	tree := mesh.Tree{3, mesh.NoParent, 1, mesh.NoParent, 1, 2, 0, 3}
	if got, want := DepthFirst(tree), []int{3, 0, 6, 7, 1, 2, 5, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
