package proof_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

func newProblem(t testing.TB, nodes []mesh.Node, links []mesh.Link, radio mesh.Radio) *mesh.Problem {
	t.Helper()
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// diamond is the network of the proof that docs/certificate.md works by hand. It takes 8 slots.
func diamond(t testing.TB, more ...mesh.Link) *mesh.Problem {
	nodes := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a"}, {ID: "b"}, {ID: "c", Packets: 4}}
	return newProblem(t, nodes, append(more, mesh.Link{A: 0, B: 1}, mesh.Link{A: 0, B: 2}, mesh.Link{A: 1, B: 3}, mesh.Link{A: 2, B: 3}), mesh.Radio{})
}

// tree has the gateway 0 and that many more nodes, each with those packets. Its certificate
// has all arcs to the parents in one cut, and no steps.
func tree(t testing.TB, size, packets int, parent func(v int) int, radio mesh.Radio) (*mesh.Problem, *proof.Certificate) {
	nodes, links := []mesh.Node{{ID: "0", Gateway: true}}, []mesh.Link(nil)
	c := &proof.Certificate{Version: 1, Bound: 1, Nodes: []string{"0"}, Groups: make([]int, size+1), Cuts: []proof.Cut{{Capacity: 1}}}
	for v := 1; v <= size; v++ {
		nodes, links = append(nodes, mesh.Node{ID: fmt.Sprint(v), Packets: packets}), append(links, mesh.Link{A: v, B: parent(v)})
		c.Nodes, c.Cuts[0].Arcs = append(c.Nodes, nodes[v].ID), append(c.Cuts[0].Arcs, proof.Arc{v, parent(v)})
	}
	return newProblem(t, nodes, links, radio), c
}

func line(v int) int { return v - 1 }
func star(int) int   { return 0 }

// forceAndSearch has steps that force the arcs, which must be their senders' only ones, and then search.
func forceAndSearch(arcs []proof.Arc) (steps []proof.Step) {
	for _, a := range arcs {
		steps = append(steps, proof.Step{Split: &proof.Split{Arc: a}}, proof.Step{Prices: &proof.Prices{}})
	}
	return append(steps, proof.Step{Search: &proof.Search{Arcs: arcs, Loads: slices.Repeat([]int{1}, len(arcs))}})
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// version1 has every key of that version, and proves the diamond's optimum. The file must never change.
func version1(t testing.TB) string { return readFile(t, "testdata/version1.json") }

func edit(t *testing.T, text, from, to string) string {
	t.Helper()
	if !strings.Contains(text, from) {
		t.Fatalf("there is no %s to replace", from)
	}
	return strings.Replace(text, from, to, 1)
}

func TestCheckNamesWhatFails(t *testing.T) {
	const (
		forest = `"arcs": [[0, 2], [2, 3]], "loads": [1, 1]`
		last   = `{"prices": {}}`
	)
	for _, tc := range []struct{ from, to, want string }{
		{``, ``, ""},
		{`"bound": 8`, `"bound": 0`, ""},
		{`"bound": 8`, `"bound": 3`, ""},
		{`"bound": 8`, `"bound": 9`, "step 2: its prices do not rule out 8 slots"},
		{`"bound": 8`, `"bound": 2`, "1 first and 1 last slots do not fit in 1 slots"},
		{`"first_slots": 1`, `"first_slots": -1`, "do not fit"},
		{`"last_slots": 1`, `"last_slots": -1`, "do not fit"},
		{`"b", "a"`, `"b", "x"`, `the network has no node "x"`},
		{`"b", "a"`, `"b", "b"`, `node "b" is listed twice`},
		{`[1, 2, 3, 0]`, `[1, 2, 3]`, "there are 4 nodes, but groups for 3"},
		{`[1, 2, 3, 0]`, `[1, 2, 3, 0, 0]`, "there are 4 nodes, but groups for 5"},
		{`[1, 2, 3, 0]`, `[1, 2, 3, 5]`, `node "g" is in group 5`},
		{`[1, 2, 3, 0]`, `[1, 2, 3, -1]`, `node "g" is in group -1`},
		{`[[0, 2], [2, 3]]`, `[]`, "cut 0: it has 0 arcs"},
		{`[[0, 2], [2, 3]]`, `[[0, 2], [0, 2]]`, "cut 0: it has the arc [0 2] twice"},
		{`[[0, 2], [2, 3]]`, `[[0, 2], [1, 3]]`, "cut 0: arcs that can share a slot weigh more than its capacity of 1"},
		{`[[0, 2], [2, 3]]`, `[[0, 3]]`, `cut 0: node "c" cannot send to "g"`},
		{`[[0, 2], [2, 3]]`, `[[3, 2]]`, `cut 0: node "g" cannot send to "a"`},
		{`[[0, 2], [2, 3]]`, `[[0, 4]]`, "cut 0: there is no node 4 among the 4 listed"},
		{`[[0, 2], [2, 3]]`, `[[-1, 2]]`, "cut 0: there is no node -1"},
		{`"capacity": 1`, `"weights": [], "capacity": 1`, ""},
		{`[2, 2]`, `[2]`, "cut 1: it has 2 arcs and 1 weights"},
		{`[2, 2]`, `[2, 0]`, "cut 1: the arc [1 3] weighs 0"},
		{`[2, 2]`, `[2, 3]`, "cut 1: the arc [1 3] weighs 3"},
		{`"at_most": 0, "slot": 1`, `"at_most": 1, "slot": 1`, "step 0: it splits at 1"},
		{`"at_most": 0, "slot": 1`, `"slot": 2`, "step 0: slot 2 is not among the 1 first and 1 last"},
		{`"at_most": 0, "slot": 1`, `"slot": -2`, "step 0: slot -2 is not among"},
		{`"at_most": 0, "slot": 1`, `"slot": -1`, "step 6: its prices do not rule out"},
		{`"at_most": 0}`, `"at_most": -1}`, "step 1: it splits at -1"},
		{`"at_most": 0}`, `"at_most": 100000001}`, "step 1: it splits at 100000001"},
		{`"whole": [[1, 100]]`, `"whole": [[2, 100]]`, "step 2: there is no cut 2 among the 2 listed"},
		{`"cells": [[0, 1, 1]]`, `"cells": [[0, 1, -1]]`, "step 2: the cells row [0 1 -1] has a negative multiplier"},
		{`[[1, -1, 1]]`, `[[1, 0, 1]]`, "step 2: slot 0 is not among"},
		{`[[1, -1, 1]]`, `[[3, -1, 1]]`, `step 2: node "g" is a gateway`},
		{`"cuts": [0]`, `"cuts": [2]`, "step 5: there is no cut 2"},
		{forest, `"arcs": [[0, 2]], "loads": [1]`, "step 5: its 1 arcs have a schedule of 7 slots"},
		{forest, `"arcs": []`, "step 5: it has 0 arcs"},
		{forest, `"arcs": [[0, 2], [0, 2]], "loads": [1, 1]`, `step 5: it has two arcs out of node "c"`},
		{forest, `"arcs": [[0, 1], [1, 3]], "loads": [1, 1]`, "step 5: the arc [0 1] has a load of 1, which is not from 1 to the 0"},
		{`"loads": [1, 1]`, `"loads": [1]`, "step 5: it has 2 arcs and 1 loads"},
		{`"loads": [1, 1]`, `"loads": [1, 0]`, "step 5: the arc [2 3] has a load of 0"},
		{`"loads": [1, 1]`, `"loads": [1, 2]`, "step 5: the arc [2 3] has a load of 2"},
		{`{"search": {` + forest, `{"split": {"arc": [2, 0]}}, {"search": {` + forest + `}}, {"search": {"arcs": [[0, 2], [2, 0]], "loads": [1, 1]`, "step 7: its arcs form a cycle"},
		{last, `{}`, "step 6: it must have exactly one of"},
		{last, `{"prices": {}, "search": {}}`, "step 6: it must have exactly one of"},
		{last, `{"prices": {}, "split": {"arc": [0, 1]}}`, "step 6: it must have exactly one of"},
		{",\n    " + last, ``, "step 6: it is missing"},
		{last, last + `, ` + last, "step 7: it belongs to no case"},
	} {
		t.Run(tc.to, func(t *testing.T) {
			wantError(t, proof.Check(t.Context(), diamond(t), decode(t, edit(t, version1(t), tc.from, tc.to))), tc.want)
		})
	}
	wantError(t, proof.Check(t.Context(), nil, &proof.Certificate{}), "needs a problem")
	wantError(t, proof.Check(t.Context(), diamond(t), nil), "and a certificate")
	c := decode(t, version1(t))
	c.Version = 4
	wantError(t, proof.Check(t.Context(), diamond(t), c), "has version 4")
}

// On a line under the protocol rule, every third arc can share a slot, and every second without interference.
func TestCutsOfManyWords(t *testing.T) {
	p, c := tree(t, 200, 1, line, mesh.Radio{})
	c.Steps = []proof.Step{{Prices: &proof.Prices{Whole: [][2]int64{{0, 100}}}}}
	for _, tc := range []struct {
		perChannel bool
		capacity   int64
		want       string
	}{{true, 67, ""}, {true, 66, "cut 0"}, {false, 100, ""}, {false, 99, "cut 0"}} {
		c.Cuts[0].PerChannel, c.Cuts[0].Capacity = tc.perChannel, tc.capacity
		wantError(t, proof.Check(t.Context(), p, c), tc.want)
	}
}

// The hubs 0 and 2 hear each other, and nothing else joins the arcs of either cut.
func TestCutsAtHubs(t *testing.T) {
	parent := func(v int) int {
		if v > 100 {
			return 2
		}
		return map[int]int{3: 4, 2: 5}[v]
	}
	p, c := tree(t, 200, 1, parent, mesh.Radio{Hearing: []mesh.Link{{A: 0, B: 2}}})
	c.Cuts = []proof.Cut{
		{Arcs: []proof.Arc{{1, 0}, {2, 5}}, Capacity: 1, PerChannel: true},
		{Arcs: []proof.Arc{{1, 0}, {3, 4}}, Capacity: 1, PerChannel: true},
	}
	wantError(t, proof.Check(t.Context(), p, c), "cut 1: arcs that can share a slot")
}
