package lpsolve

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSolveRecoversAKnownSolution(t *testing.T) {
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 0))
		size := r.IntN(60)
		s := newSystem(size)
		// One dominant entry in each row and column keeps the system regular.
		for i, strong := range r.Perm(size) {
			for j := range size {
				coef := r.Float64() - 0.5
				if j == strong {
					coef += float64(size)
				} else if r.IntN(size) > 3 {
					continue
				}
				s.set(i, j, coef)
				s.rhs[i] += coef * float64(j) / 3
			}
		}
		x := s.solve(t.Context())
		for j := range size {
			if x == nil || math.Abs(x[j]-float64(j)/3) > 1e-11 {
				t.Fatalf("seed %d: got %v", seed, x)
			}
		}
	}
}

func TestSolveRejectsASingularSystem(t *testing.T) {
	s := newSystem(2)
	s.set(0, 0, 0.1)
	s.set(0, 1, 0.3)
	s.set(1, 0, 1)
	s.set(1, 1, 3)
	if x := s.solve(t.Context()); x != nil {
		t.Errorf("got %v", x)
	}
}
