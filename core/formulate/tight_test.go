package formulate

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

func TestTightIsExactAtEveryHorizon(t *testing.T) {
	eachProblem(t, 250, 6, func(t *testing.T, problem *mesh.Problem, rng *rand.Rand) {
		optimum := exhaustive.Slots(problem)
		if optimum > 15 {
			return // The backend would take a second to find such a schedule without a start.
		}
		for _, horizon := range []int{0, max(optimum-1, 0), optimum, optimum + 2} {
			p := must(TightProblem(t.Context(), problem, 0, Search{Horizon: horizon, LowerBound: rng.IntN(optimum + 1)}))
			res := solve(t, p.Model)
			if horizon < optimum {
				if res.Status != backend.Infeasible {
					t.Fatalf("horizon %d, optimum %d: %s", horizon, optimum, res.Status)
				}
				continue
			}
			plan, err := p.DecodePlan(res.Values)
			if err != nil || res.Status != backend.Optimal || math.Round(res.Objective) != float64(optimum) || len(plan.Schedule) != optimum {
				t.Fatalf("horizon %d, optimum %d: %s at %v, %d slots, %v", horizon, optimum, res.Status, res.Objective, len(plan.Schedule), err)
			}
		}
	})
}

// A row or window that cut off any plan could make a false proof. The
// horizon is the plan's own length, where they are tightest.
func TestTightKeepsEveryPlan(t *testing.T) {
	eachProblem(t, 600, 12, func(t *testing.T, problem *mesh.Problem, rng *rand.Rand) {
		plan := randomPlan(problem, rng)
		for spare := range 2 {
			search := Search{Horizon: len(plan.Schedule) + 3*spare, LowerBound: rng.IntN(len(plan.Schedule) + 1)}
			p := must(TightProblem(t.Context(), problem, 0, search))
			x, err := p.EncodePlan(plan)
			if err != nil {
				t.Fatalf("%+v: %v", search, err)
			}
			back, err := p.DecodePlan(x)
			if err != nil || !slices.EqualFunc(back.Schedule, plan.Schedule, sameCells) || p.Model.Objective(x) != float64(len(plan.Schedule)) {
				t.Fatalf("%v came back as %v at %v, %v", plan, back, p.Model.Objective(x), err)
			}
		}
	})
}

func sameCells(sorted, cells []mesh.Transmission) bool {
	return slices.Equal(sorted, slices.SortedFunc(slices.Values(cells), func(a, b mesh.Transmission) int { return a.From - b.From }))
}

// Random costs lead the solver to points that no shortest schedule would show. Each must
// be a plan, and its columns must say just what a replay of that plan does.
func TestEveryTightPointIsAPlan(t *testing.T) {
	eachProblem(t, 150, 5, func(t *testing.T, problem *mesh.Problem, rng *rand.Rand) {
		horizon := exhaustive.Slots(problem) + 2
		if horizon > 12 {
			return
		}
		p := must(TightProblem(t.Context(), problem, 0, Search{Horizon: horizon, LowerBound: horizon}))
		for j := range p.Model.Columns {
			p.Model.Columns[j].Cost = float64(rng.IntN(5) - 2)
		}
		x := solve(t, p.Model).Values
		plan := mesh.Plan{Tree: must(p.DecodePlan(x)).Tree, Schedule: make(mesh.Schedule, horizon), Moved: make([][]int, horizon), Channels: make([][]int, horizon)}
		for slot := 1; slot <= horizon; slot++ {
			var arcs []instance.Arc
			for a, l := range p.links {
				if l.open(slot) && x[l.send(slot)] > 0.5 {
					arcs, plan.Schedule[slot-1] = append(arcs, instance.Arc(a)), append(plan.Schedule[slot-1], l.Transmission)
					plan.Moved[slot-1] = append(plan.Moved[slot-1], int(math.Round(x[l.moved(slot)])))
				}
			}
			plan.Channels[slot-1] = p.decodeChannels(x, arcs, slot)
		}
		if err := problem.Verify(plan); err != nil {
			t.Fatal(err)
		}
	})
}

func TestTightSeparatesEveryConflictingPair(t *testing.T) {
	eachNetwork(t, 40, 12, func(t *testing.T, net *mesh.Network, o Options, _ *rand.Rand) {
		p := must(Tight(t.Context(), net, o, Search{Horizon: 6, LowerBound: 3}))
		apart := map[[2]modelfmt.Var]bool{}
		for _, row := range p.Model.Rows {
			for _, a := range row.Terms {
				for _, b := range row.Terms {
					if strings.HasPrefix(row.Name, "clique") {
						apart[[2]modelfmt.Var{a.Var, b.Var}] = true
					}
				}
			}
		}
		for i, a := range p.links {
			for _, b := range p.links[:i] {
				for slot := max(a.first, b.first); slot <= min(a.last, b.last); slot++ {
					if want := net.Conflict(o.Interference, a.Transmission, b.Transmission); apart[[2]modelfmt.Var{a.send(slot), b.send(slot)}] != want {
						t.Fatalf("%v and %v in slot %d: conflict is %v, but the rows say otherwise", a, b, slot, want)
					}
				}
			}
		}
	})
}

// The linear relaxation alone proves the closed forms of a line.
func TestTightRelaxesWell(t *testing.T) {
	const stations = 6
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: stations + 1})
	for rule, want := range map[mesh.Interference]float64{mesh.Primary: 2*stations - 1, mesh.Protocol: 3*stations - 3} {
		model := must(Tight(t.Context(), net, Options{Interference: rule}, Search{Horizon: net.Transmissions()})).Model
		for j := range model.Columns {
			model.Columns[j].Integer = false
		}
		if got := solve(t, model).Objective; math.Abs(got-want) > 1e-6 {
			t.Errorf("%s: the relaxation gives %v, want %v", rule, got, want)
		}
	}
}

func TestWindowsFollowTheHops(t *testing.T) {
	// The gateway, two relays, a source, and an idle leaf behind it.
	nodes := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a"}, {ID: "b"}, {ID: "c", Packets: 1}, {ID: "d"}}
	net := must(mesh.New(nodes, []mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}, {A: 3, B: 4}}))
	var got [][4]int
	for _, l := range must(Tight(t.Context(), net, Options{Interference: mesh.Primary}, Search{Horizon: 4})).links {
		if l.slots() > 0 {
			got = append(got, [4]int{l.From, l.To, l.first, l.last})
		}
	}
	if want := [][4]int{{1, 0, 3, 4}, {2, 1, 2, 3}, {3, 2, 1, 2}}; !slices.Equal(got, want) {
		t.Errorf("from, to, first, last = %v, want %v", got, want)
	}
}

func TestTightTakesOnlyTrueCliques(t *testing.T) {
	net, o := generate.Must(generate.Options{Nodes: 20, Seed: 3}), Options{Interference: mesh.Protocol}
	g, rng := instance.Compile(must(mesh.Ideal(net, o.Interference))).Graphs[0], rand.New(rand.NewPCG(1, 1))
	var clique []mesh.Transmission
	for _, a := range conflict.NewFinder(g).Grow([]instance.Arc{7}, func(instance.Arc) float64 { return rng.Float64() }) {
		clique = append(clique, g.Link(a))
	}
	p := must(Tight(t.Context(), net, o, Search{Horizon: 30, Cliques: [][]mesh.Transmission{nil, clique}}))
	row := p.Model.Rows[slices.IndexFunc(p.Model.Rows, func(r modelfmt.Row) bool { return r.Name == "clique_0_10" })]
	for _, s := range clique {
		if l := p.links[g.Arc(s.From, s.To)]; l.open(10) && !slices.Contains(row.Terms, l.send(10).Times(1)) {
			t.Errorf("the first clique row lacks %v", s)
		}
	}

	line := generate.Must(generate.Options{Family: generate.Line, Nodes: 6})
	for want, search := range map[string]Search{
		"do not conflict": {Horizon: 9, Cliques: [][]mesh.Transmission{{{From: 1, To: 0}, {From: 5, To: 4}}}},
		"lacks":           {Horizon: 9, Cliques: [][]mesh.Transmission{{{From: 9, To: 0}}}},
		"horizon":         {Horizon: -1},
	} {
		if _, err := Tight(t.Context(), line, o, search); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", search, err, want)
		}
	}
}

func TestModelsAreBoundedIntegerAndPlainlyNamed(t *testing.T) {
	nodes := []mesh.Node{{ID: "<g>", Gateway: true}, {ID: "=1+1", Packets: 2}, {ID: "é ", Packets: 1}, {ID: "$"}}
	net := must(mesh.New(nodes, []mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}, {A: 3, B: 0}}))
	o, plain := Options{Interference: mesh.Protocol}, regexp.MustCompile(`^[A-Za-z]+\d*(_\d+)*$`)
	for _, p := range []*Program{
		must(Paper(t.Context(), net, o)), must(Tight(t.Context(), net, o, Search{Horizon: 5})),
		must(RelaxPaper(t.Context(), net, o)).Program, must(RelaxTight(t.Context(), net, o)).Program,
	} {
		seen := map[string]bool{}
		check := func(name string) {
			if seen[name] || !plain.MatchString(name) {
				t.Errorf("%s: the name %q is repeated or not plain", p.Model.Name, name)
			}
			seen[name] = true
		}
		for _, c := range p.Model.Columns {
			if check(c.Name); !c.Integer || math.IsInf(c.Upper-c.Lower, 0) {
				t.Errorf("%s: column %+v", p.Model.Name, c)
			}
		}
		for _, r := range p.Model.Rows {
			check(r.Name)
		}
	}
}
