package clique

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// heaviestByRecursion tries every clique.
func heaviestByRecursion(edge [][]bool, weight []float64, candidates []int) float64 {
	best := 0.0
	for k, v := range candidates {
		rest := slices.DeleteFunc(slices.Clone(candidates[k+1:]), func(u int) bool { return !edge[v][u] })
		best = max(best, weight[v]+heaviestByRecursion(edge, weight, rest))
	}
	return best
}

func TestHeaviestMatchesEnumeration(t *testing.T) {
	var s Search
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := rng.IntN(90) // on both sides of one word
		s.Reset(n)
		edge, all := make([][]bool, n), make([]int, n)
		for i := range n {
			s.Weight[i], edge[i], all[i] = float64(1+(n-i)/3), make([]bool, n), i
			for j := range i {
				if edge[i][j] = rng.IntN(3) == 0; !edge[i][j] {
					s.Join(i, j)
				}
				edge[j][i] = edge[i][j]
			}
		}
		s.Complement()
		want := heaviestByRecursion(edge, s.Weight, all)
		vertices, got, _ := s.Heaviest(0, math.MaxInt32)
		if got != want || !s.Exact() || heaviestByRecursion(edge, s.Weight, vertices) != want {
			t.Fatalf("seed %d: got %v weighing %v, want %v", seed, vertices, got, want)
		}
		if _, _, found := s.Heaviest(want, math.MaxInt32); found {
			t.Fatalf("seed %d: found a clique above the heaviest", seed)
		}
		if _, got, _ := s.Heaviest(0, 3-n); got != want && s.Exact() {
			t.Fatalf("seed %d: a search that was cut short claims to be exact", seed)
		}
	}
}
