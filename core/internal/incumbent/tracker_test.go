package incumbent

import (
	"context"
	"errors"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
)

// slowStart returns a tracker whose schedule is two idle slots longer than plan, which has 9.
func slowStart(t *testing.T) (tracker *Tracker, plan mesh.Plan) {
	t.Helper()
	p, err := mesh.Ideal(generate.Must(generate.Options{Family: generate.Line, Nodes: 5}), mesh.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	inst := instance.Compile(p)
	tracker, plan = New(inst, func(int, int) {}), list.Schedule(inst, p.CheapestTree())
	if err := tracker.Offer(mesh.Plan{Tree: plan.Tree, Schedule: append(mesh.Schedule{nil, nil}, plan.Schedule...)}); err != nil || len(plan.Schedule) != 9 {
		t.Fatal(len(plan.Schedule), err)
	}
	return tracker, plan
}

func TestFaultsAreBlamedOnTheirSource(t *testing.T) {
	tracker, plan := slowStart(t)
	plan.Schedule = plan.Schedule[1:]
	for _, err := range []error{tracker.Offer(plan), tracker.RaiseByVerdict(12, "")} {
		if err == nil || errors.Is(err, ErrInternal) {
			t.Errorf("a backend's fault gave %v", err)
		}
	}
	for _, err := range []error{tracker.OfferOwn(plan), tracker.OfferLeaner(plan), tracker.Raise(&bound.Evidence{Slots: 12})} {
		if !errors.Is(err, ErrInternal) {
			t.Errorf("our own fault gave %v", err)
		}
	}
	if lower, upper := tracker.Gap(); lower != 0 || upper != 11 {
		t.Errorf("the gap is %d to %d, want 0 to 11", lower, upper)
	}
}

func TestOneRefutedVerdictTakesAllOthersWithIt(t *testing.T) {
	tracker, plan := slowStart(t)
	err := errors.Join(tracker.Raise(&bound.Evidence{Slots: 4}), tracker.RaiseByVerdict(8, ""), tracker.RaiseByVerdict(10, ""),
		tracker.Offer(plan), tracker.RaiseByVerdict(9, ""))
	if lower, _ := tracker.Gap(); err != nil || lower != 4 || len(tracker.Warnings()) != 1 {
		t.Errorf("the bound is %d, with the warnings %q; %v", lower, tracker.Warnings(), err)
	}
}

func TestARefutedProofIsWithdrawn(t *testing.T) {
	tracker, plan := slowStart(t)
	err := errors.Join(tracker.Raise(&bound.Evidence{Slots: 4}), tracker.Raise(&bound.Evidence{Slots: 10}), tracker.Offer(plan))
	if lower, _ := tracker.Gap(); err != nil || lower != 4 || len(tracker.Warnings()) != 1 {
		t.Errorf("the bound is %d, with the warnings %q; %v", lower, tracker.Warnings(), err)
	}
}

func TestOnlyLargePlansArePassedOverAfterTheLimit(t *testing.T) {
	const cells = 10
	for _, c := range []struct {
		ended            bool
		quickCells, want int
	}{{false, cells - 1, 9}, {true, cells, 9}, {true, cells - 1, 11}} {
		tracker, plan := slowStart(t)
		ctx, cancel := context.WithCancel(t.Context())
		tracker.LimitTo(ctx)
		if tracker.quickCells = c.quickCells; c.ended {
			cancel()
		}
		err := tracker.OfferOwn(plan)
		cancel()
		if _, upper := tracker.Gap(); err != nil || upper != c.want {
			t.Errorf("%+v: the best schedule has %d slots; %v", c, upper, err)
		}
	}
}
