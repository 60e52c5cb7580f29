package formulate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
)

const noise = 1e-6

type sample struct{ lambda, z, s float64 }

func evaluate(t *testing.T, r *Relaxation, lambda float64) sample {
	t.Helper()
	if err := r.Model.Apply(r.Price(lambda)); err != nil {
		t.Fatal(err)
	}
	res := solve(t, r.Model)
	if _, _, err := r.Decode(res.Values); err != nil || res.Status != backend.Optimal {
		t.Fatalf("λ₂ = %v: %s, %v", lambda, res.Status, err)
	}
	return sample{lambda, r.Value(lambda, res.Objective), r.Subgradient(res.Values)}
}

func TestTheorems(t *testing.T) {
	eachTinyNetwork(t, 15, func(t *testing.T, net *mesh.Network, o Options, rng *rand.Rand) {
		paper, tight := must(RelaxPaper(t.Context(), net, o)), must(RelaxTight(t.Context(), net, o))
		optimum := float64(exhaustive.Optimum(net, o.Interference))
		var samples []sample
		for lambda := 0.0; len(samples) < 4; lambda += 0.01 + rng.Float64() {
			at := evaluate(t, paper, lambda)
			if other := evaluate(t, tight, lambda); math.Abs(other.z-at.z) > noise || at.z > optimum+noise {
				t.Fatalf("Z(%v) is %v in the paper's form and %v in the tight one; the optimum is %v", lambda, at.z, other.z, optimum)
			}
			samples = append(samples, at)
		}
		for i, b := range samples[1 : len(samples)-1] {
			a, c := samples[i], samples[i+2]
			if chord := a.z + (c.z-a.z)*(b.lambda-a.lambda)/(c.lambda-a.lambda); b.z < chord-noise {
				t.Errorf("Theorem 1: %+v is below the chord from %+v to %+v", b, a, c)
			}
		}
		for _, a := range samples {
			for _, b := range samples {
				if b.z > a.z+a.s*(b.lambda-a.lambda)+noise {
					t.Errorf("Theorem 4: %+v is above the tangent at %+v", b, a)
				}
			}
		}
	})
}

// The subproblem minimises waiting, and here every shortest schedule waits more.
func TestLeastWaitingIsNotShortest(t *testing.T) {
	nodes := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a", Packets: 2}, {ID: "b"}, {ID: "c"}, {ID: "d", Packets: 2}, {ID: "e", Packets: 2}}
	links := []mesh.Link{{A: 0, B: 1}, {A: 0, B: 3}, {A: 1, B: 2}, {A: 2, B: 3}, {A: 2, B: 5}, {A: 3, B: 4}, {A: 4, B: 5}}
	net := must(mesh.New(nodes, links))
	r := must(RelaxTight(t.Context(), net, Options{Interference: mesh.Protocol}))
	free := evaluate(t, r, 1)
	r.Model.Columns[r.undelivered[exhaustive.Optimum(net, mesh.Protocol)-1]].Upper = 0
	if shortest := evaluate(t, r, 1); shortest.s <= free.s {
		t.Errorf("s is %v for the best of the shortest schedules, and %v for the best of all", shortest.s, free.s)
	}
}
