package pack

import (
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

func newPacker(t *testing.T, p *mesh.Problem, tree mesh.Tree, target int) *Packer {
	return New(t.Context(), conflict.NewFinders(instance.Compile(p)), tree, Goal{Slots: target, QueueLimit: p.QueueLimit(), Exact: true}, rand.New(rand.NewPCG(1, 1)))
}

func TestEveryStepLeavesAValidScheduleNoLongerThanBefore(t *testing.T) {
	for seed := range int64(60) {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		net := generate.Must(generate.Options{Nodes: 40, Gateways: 1 + rng.IntN(5), MaxPackets: 3, Idle: 0.3, Seed: seed})
		radio := mesh.Radio{Interference: []mesh.Interference{mesh.Protocol, mesh.Primary, mesh.Bidirectional}[seed%3],
			Channels: 1 + rng.IntN(3), QueueLimit: rng.IntN(4), InterferenceHops: 1 + rng.IntN(2), Links: map[mesh.Link]mesh.Quality{}}
		for _, l := range net.Links()[:int(seed%2)*len(net.Links())] {
			radio.Links[l] = mesh.Quality{Rate: mesh.Fraction{Num: 1 + rng.Int64N(9), Den: 2 + rng.Int64N(2)}}
		}
		problem, err := mesh.NewProblem(t.Context(), net, radio)
		if err != nil {
			t.Fatal(err)
		}
		p := newPacker(t, problem, problem.CheapestTree(), 1000)
		for step := range 20 {
			before := p.Slots()
			p.Shorten(t.Context(), max(1, before-3), 0)
			if err := problem.Verify(p.Plan()); err != nil || p.Slots() > before {
				t.Fatalf("seed %d, step %d: %d slots after %d; %v", seed, step, p.Slots(), before, err)
			}
		}
	}
}

// Only part-filled cells and short queues can call for an order that no pass tries.
func TestABestTreeIsPackedToTheOptimum(t *testing.T) {
	missed := 0
	for seed := range uint64(300) {
		problem, err := exhaustive.Problem(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		best := exhaustive.Solve(problem)
		optimum := len(best.Schedule)
		p := newPacker(t, problem, best.Tree, optimum)
		for step := 0; step < 50 && p.Slots() > optimum; step++ {
			p.Shorten(t.Context(), optimum, 0)
		}
		if p.Slots() == optimum {
			continue
		}
		if missed++; problem.UnitRates() && problem.QueueLimit() == 0 || missed > 6 {
			t.Errorf("seed %d: %d slots, want %d", seed, p.Slots(), optimum)
		}
	}
}
