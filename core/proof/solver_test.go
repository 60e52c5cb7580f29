package proof_test

import (
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/plugins/native"
)

func solve(t testing.TB, p *mesh.Problem) *proof.Certificate {
	t.Helper()
	res, err := core.SolveProblem(t.Context(), p, native.New(), core.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return res.Certificate
}

func TestNoMutantOfTheSolversProvesMoreThanTheOptimum(t *testing.T) {
	schema := compileSchema(t)
	for seed := range uint64(150) {
		p := smallProblem(t, seed, 7)
		text := encode(t, solve(t, p))
		wantError(t, schema.Validate(parseJSON(t, text)), "")
		wantError(t, proof.Check(t.Context(), p, decode(t, text)), "")
		refuseMutants(t, rand.New(rand.NewPCG(seed, 5)), p, decode(t, text), exhaustive.Slots(p))
	}
}

// BenchmarkCheck sets the check beside the solve, which includes one.
func BenchmarkCheck(b *testing.B) {
	for name, opts := range map[string]generate.Options{
		"disk":   {Nodes: 10_000},
		"sparse": {Family: generate.Sparse, Nodes: 10_000},
		"dense":  {Nodes: 1000, Degree: 300},
		"grid":   {Family: generate.Grid, Nodes: 100, Placement: generate.Edge},
	} {
		p, err := mesh.Ideal(generate.Must(opts), mesh.Protocol)
		if err != nil {
			b.Fatal(err)
		}
		c := solve(b, p)
		b.Run(name+"/solve", func(b *testing.B) {
			for b.Loop() {
				solve(b, p)
			}
		})
		b.Run(name+"/check", func(b *testing.B) {
			for b.Loop() {
				if err := proof.Check(b.Context(), p, c); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
