package formulate

import (
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
)

func TestPaperIsExact(t *testing.T) {
	eachTinyNetwork(t, 40, func(t *testing.T, net *mesh.Network, o Options, _ *rand.Rand) {
		p, optimum := must(Paper(t.Context(), net, o)), exhaustive.Optimum(net, o.Interference)
		res := solve(t, p.Model)
		_, schedule, err := p.Decode(res.Values)
		if err != nil || res.Status != backend.Optimal || math.Round(res.Objective) != float64(optimum) || len(schedule) != optimum {
			t.Fatalf("optimum %d: %s at %v, %d slots, %v", optimum, res.Status, res.Objective, len(schedule), err)
		}
	})
}

// A line of 3 stations has U = 6 and 5 arcs: 1→0, 1→2, 2→1, 2→3 and 3→2.
func TestPaperRowsByEquation(t *testing.T) {
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: 4})
	equation := regexp.MustCompile(`^eq(5_)?\d`)
	want := map[string]int{"eq2": 3 * 4, "eq3": 3, "eq4": 5 * 6, "eq5_1": 6, "eq5_2": 5 * 6, "eq6": 3 * 6, "eq7": 6, "eq8": 1, "eq9": 6}
	for _, rule := range []mesh.Interference{mesh.Primary, mesh.Protocol} {
		if rule == mesh.Protocol {
			want["eq5_3"] = 3 * 6 // two pairs with one sender, and 1→0 with 3→2
		}
		got := map[string]int{}
		for _, row := range must(Paper(t.Context(), net, Options{Interference: rule})).Model.Rows {
			got[equation.FindString(row.Name)]++
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s: rows %v, want %v", rule, got, want)
		}
	}
}

// Section II-B of the paper describes this network and schedule.
func TestFigure1(t *testing.T) {
	nodes := []mesh.Node{{ID: "BS", Gateway: true}}
	for _, id := range []string{"SS1", "SS2", "SS3", "SS4", "SS5"} {
		nodes = append(nodes, mesh.Node{ID: id, Packets: 1})
	}
	tree := mesh.Tree{mesh.NoParent, 0, 1, 1, 0, 4}
	var links []mesh.Link
	for v := 1; v < len(tree); v++ {
		links = append(links, mesh.Link{A: v, B: tree[v]})
	}
	var schedule mesh.Schedule
	for _, senders := range [][]int{{1}, {3, 4}, {1, 5}, {2, 4}, {1}} {
		var slot []mesh.Transmission
		for _, v := range senders {
			slot = append(slot, mesh.Transmission{From: v, To: tree[v]})
		}
		schedule = append(schedule, slot)
	}
	net := must(mesh.New(nodes, links))
	for _, rule := range []mesh.Interference{mesh.Primary, mesh.Protocol} {
		if err := mesh.Verify(net, rule, tree, schedule); err != nil {
			t.Fatalf("%s: %v", rule, err)
		}
		p := must(Paper(t.Context(), net, Options{Interference: rule}))
		if x, err := p.Encode(tree, schedule); err != nil || p.Model.Objective(x) != 5 {
			t.Errorf("%s: the schedule is no point of objective 5: %v", rule, err)
		}
	}
}
