package kempe

import (
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/internal/schedule/scheduletest"
)

func TestEveryShorterPlanIsValid(t *testing.T) {
	saved := 0
	for seed := range int64(16) {
		p := scheduletest.Problem(t, seed)
		if p.HasWires() {
			continue
		}
		inst := instance.Compile(p)
		s := New(inst, list.Schedule(inst, p.CheapestTree()), rand.New(rand.NewPCG(uint64(seed), 0)))
		for range 4 {
			before := s.Slots()
			shorter := s.Shorten(t.Context(), 0, 200_000)
			if err := p.Verify(s.Plan()); err != nil || shorter != (s.Slots() < before) {
				t.Fatalf("seed %d: from %d slots to %d; %v", seed, before, s.Slots(), err)
			}
			saved += before - s.Slots()
		}
	}
	if saved < 16 {
		t.Errorf("only %d slots of the list schedules were saved", saved)
	}
}
