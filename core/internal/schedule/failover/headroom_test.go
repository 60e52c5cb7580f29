package failover

import (
	"testing"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/forest"
	"github.com/rps/rps/core/mesh"
)

// triangle has a gateway, 0, and two nodes that send to it and back each other up.
func triangle(t *testing.T, headroom int64) (inst *instance.Instance, tree, backups mesh.Tree) {
	t.Helper()
	net, err := mesh.New(
		[]mesh.Node{{ID: "gw", Gateway: true}, {ID: "a", Packets: 1}, {ID: "b", Packets: 1}},
		[]mesh.Link{{A: 0, B: 1}, {A: 0, B: 2}, {A: 1, B: 2}})
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.NewProblem(t.Context(), net, mesh.Radio{Headroom: mesh.Fraction{Num: headroom, Den: 1}})
	if err != nil {
		t.Fatal(err)
	}
	return instance.Compile(p), mesh.Tree{mesh.NoParent, 0, 0}, mesh.Tree{mesh.NoParent, 2, 1}
}

func TestNoLinkWithHeadroomRunsExactlyFull(t *testing.T) {
	for headroom, want := range map[int64][2]int{1: {2, 1}, 2: {3, 2}} {
		inst, tree, backups := triangle(t, headroom)
		r := New(&forest.Forest{Instance: inst})
		r.Reset(tree, backups)
		if parent, backup := r.Cells(1); [2]int{parent, backup} != want {
			t.Errorf("headroom %d: got %d and %d cells, want %v", headroom, parent, backup, want)
		}
	}
}

func TestHeadroomIsRestoredWhereItFits(t *testing.T) {
	inst, tree, backups := triangle(t, 2)
	// Each node needs 4 cells to the gateway and 2 to the other, and no two cells can share a slot.
	for slots, wantSpare := range map[int]int{7: 3, 12: 8, 20: 8} {
		plan := mesh.Plan{Tree: tree, Backups: backups, Schedule: make(mesh.Schedule, slots)}
		for slot := range 4 {
			plan.Schedule[slots-1-slot] = []mesh.Transmission{{From: 1 + slot%2, To: 0}}
		}
		plan = RestoreHeadroom(inst, plan)
		if err := inst.Problem.VerifyCells(plan); err != nil || len(plan.Spare) != wantSpare || plan.Slots() != slots {
			t.Errorf("%d slots: got %d spare cells in %d, want %d; %v", slots, len(plan.Spare), plan.Slots(), wantSpare, err)
		}
	}
}
