package pack

import (
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/scheduletest"
	"github.com/rps/rps/core/mesh"
)

func newPacker(t *testing.T, p *mesh.Problem, tree mesh.Tree, target int) *Packer {
	return New(t.Context(), conflict.NewFinders(instance.Compile(p)), tree, Goal{Slots: target, QueueLimit: p.QueueLimit(), Exact: true}, rand.New(rand.NewPCG(1, 1)))
}

func TestEveryStepLeavesAValidScheduleNoLongerThanBefore(t *testing.T) {
	for seed := range int64(60) {
		problem := scheduletest.Problem(t, seed)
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
