package hopping

import (
	"reflect"
	"testing"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/internal/schedule/scheduletest"
	"github.com/rps/rps/core/mesh"
)

// repeats counts the cells that fall on the same frequency as their link's last.
func repeats(plan mesh.Plan, channels int) (count int) {
	last := map[int]int{}
	for c := range plan.Cells() {
		frequency := (c.Slot + c.Channel) % channels
		if before, found := last[c.From]; found && before == frequency {
			count++
		}
		last[c.From] = frequency
	}
	return count
}

func TestSuccessiveCellsFallOnOtherFrequencies(t *testing.T) {
	before, after := 0, 0
	for seed := range int64(40) {
		p := scheduletest.Problem(t, seed)
		schedule := func() mesh.Plan { return list.Schedule(instance.Compile(p), p.CheapestTree()) }
		plan := schedule()
		diverse := Diversify(p, plan)
		if err := p.Verify(diverse); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if !reflect.DeepEqual(plan, schedule()) {
			t.Fatalf("seed %d: the given plan has changed", seed)
		}
		if p.Channels() > 1 {
			before += repeats(plan, p.Channels())
			after += repeats(diverse, p.Channels())
		}
	}
	if 2*after > before {
		t.Errorf("%d cells repeat a frequency, against %d before", after, before)
	}
}
