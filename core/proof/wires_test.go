package proof_test

import (
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// On the line 2 – 1 – 0 with a packet each, the two links need 3 slots. With a wire from 2 to 1 they need 2.
func TestNoRuleCountsCellsOnAWire(t *testing.T) {
	radio, c := tree(t, 2, 1, line, mesh.Radio{})
	c.Bound = 3
	c.Groups = []int{0, 1, 2}
	c.Steps = []proof.Step{{Prices: &proof.Prices{Potentials: []int64{0, 1, 2}, Whole: [][2]int64{{0, 1}}}}}
	wantError(t, proof.Check(t.Context(), radio, c), "")

	wired, _ := tree(t, 2, 1, line, mesh.Radio{Wires: []mesh.Link{{A: 1, B: 2}}})
	wantError(t, proof.Check(t.Context(), wired, c), `cut 0: a wire joins "2" and "1"`)
	c.Cuts = nil
	c.FirstSlots = 1
	for _, step := range []proof.Step{
		{Prices: &proof.Prices{Cells: [][3]int64{{2, 1, 1}}}},
		{Prices: &proof.Prices{Packets: [][3]int64{{2, 1, 1}}}},
		{Prices: &proof.Prices{Queue: [][3]int64{{1, 1, 1}}}},
		{Split: &proof.Split{Arc: proof.Arc{2, 1}, Slot: 1}},
		{Search: &proof.Search{Arcs: []proof.Arc{{2, 1}}, Loads: []int{1}}},
	} {
		c.Steps = []proof.Step{step}
		wantError(t, proof.Check(t.Context(), wired, c), "a wire")
	}
}

// Packets that wait at the far end of a wire can leave its near end in the first slot.
func TestAWireTakesNoTime(t *testing.T) {
	nodes := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a"}, {ID: "b", Packets: 1}}
	links := []mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}}
	c := &proof.Certificate{
		Version: 1, Bound: 2, Nodes: []string{"g", "a", "b"}, Groups: []int{0, 1, 1},
		Cuts:  []proof.Cut{{Arcs: []proof.Arc{{1, 0}}, Capacity: 1}},
		Steps: []proof.Step{{Prices: &proof.Prices{Potentials: []int64{0, 1}, Whole: [][2]int64{{0, 1}}}}},
	}
	wantError(t, proof.Check(t.Context(), newProblem(t, nodes, links, mesh.Radio{}), c), "")
	wantError(t, proof.Check(t.Context(), newProblem(t, nodes, links, mesh.Radio{Wires: links[1:]}), c), "do not rule out 1 slots")
}
