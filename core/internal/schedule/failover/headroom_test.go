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

// In a failure, a node's link carries 2 packets and its backup 1.
func TestLinksKeepTheHeadroomThatIsAskedFor(t *testing.T) {
	for _, tc := range []struct {
		headroom       int64
		kept           float64
		parent, backup int
	}{{1, 1, 2, 1}, {1, 1.5, 2, 1}, {2, 0, 2, 1}, {2, 1, 2, 1}, {2, 1.1, 3, 2}, {2, 2, 4, 2}, {2, 9, 4, 2}} {
		inst, tree, backups := triangle(t, tc.headroom)
		r := New(&forest.Forest{Instance: inst}, tc.kept)
		r.Reset(tree, backups)
		if parent, backup := r.Cells(1); parent != tc.parent || backup != tc.backup {
			t.Errorf("%+v: got %d and %d cells", tc, parent, backup)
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
