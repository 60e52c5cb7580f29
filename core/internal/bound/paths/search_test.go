package paths

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/plugins/native"
)

const ampleWork = 100_000_000

func newSeparator(t *testing.T, net *mesh.Network, radio mesh.Radio, proven int) *cuts.Separator {
	t.Helper()
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return cuts.NewSeparator(instance.Compile(p), func() int { return proven })
}

// lpPrices returns the prices of the first few nodes of a branch-and-bound, and its bound.
func lpPrices(t *testing.T, separator *cuts.Separator) ([][]cuts.Priced, int) {
	t.Helper()
	upper := separator.Net.Len() * separator.Net.Packets()
	s := branch.NewSearch(native.New(), separator, branch.Scope{Nodes: separator.Net.Len()}, upper)
	defer s.Close()
	for s.Aim(upper); s.Nodes < 8; {
		solution, err := s.Step(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if solution != nil && solution.Final {
			break
		}
	}
	return s.Prices(), s.Best.Slots
}

// climb raises the target until a tree fits, and returns that and the last proof. Each answer is
// checked: a proof by the checker, and a tree against all cliques.
func climb(t *testing.T, separator *cuts.Separator, mixes [][]cuts.Priced, target int) (int, *bound.Evidence) {
	t.Helper()
	inst, last := separator.Instance, &bound.Evidence{}
	for ; ; target++ {
		found := Search(t.Context(), separator, Knowledge{Prices: mixes}, target, ampleWork)
		if found.Evidence != nil {
			last = found.Evidence
			if err := proof.Check(t.Context(), inst.Problem, last.Certificate(inst)); err != nil || last.Slots != target+1 {
				t.Fatalf("refuting %d gives a bound of %d: %v", target, last.Slots, err)
			}
			continue
		}
		if found.Routing == nil {
			t.Fatalf("%d is left open", target)
		}
		cells := inst.ArcCells(found.Routing.Tree())
		var used []instance.Arc
		for a, n := range cells {
			if n > 0 {
				used = append(used, instance.Arc(a))
			}
		}
		if _, need := separator.Cliques(used, cells, 0, 0); cuts.Whole(need) > target {
			t.Fatalf("the tree for %d slots needs %v", target, need)
		}
		return target, last
	}
}

func TestNoSearchRefutesTheOptimum(t *testing.T) {
	reached := 0
	for seed := range uint64(300) {
		net, err := exhaustive.Network(seed, 8)
		if err != nil {
			t.Fatal(err)
		}
		rule := []mesh.Interference{mesh.Protocol, mesh.Bidirectional, mesh.Primary}[seed%3]
		optimum := exhaustive.Optimum(net, rule)
		slots, _ := climb(t, newSeparator(t, net, mesh.Radio{Interference: rule}, optimum/2), nil, optimum/2)
		if slots > optimum {
			t.Errorf("seed %d: the optimum is %d, and the bound %d", seed, optimum, slots)
		} else if slots == optimum {
			reached++
		}
	}
	if reached < 250 {
		t.Errorf("only %d bounds reached the optimum", reached)
	}
}

func TestHeavySourcesEndInAProofAndATree(t *testing.T) {
	var forked, divided, mixed, weighted int
	for seed := range int64(120) {
		net := generate.Must(generate.Options{Nodes: 24, Degree: 6, Gateways: 1 + int(seed%4/3), Placement: generate.Edge, Idle: 0.65, MinPackets: 2, MaxPackets: 9, Seed: seed})
		separator := newSeparator(t, net, mesh.Radio{Channels: 1 + int(seed%5/4)}, 2)
		mixes, lower := lpPrices(t, separator)
		_, last := climb(t, separator, mixes, lower)
		count := func(n *int, test func(leaf *bound.Step) bool) {
			if slices.ContainsFunc(last.Leaves(), test) {
				*n++
			}
		}
		count(&forked, func(leaf *bound.Step) bool { return leaf != last.Proof })
		count(&divided, func(leaf *bound.Step) bool { return len(leaf.Packing.Splits) > 1 })
		count(&mixed, func(leaf *bound.Step) bool { return len(leaf.Packing.Mixes) > 0 })
		count(&weighted, func(leaf *bound.Step) bool {
			return slices.ContainsFunc(leaf.Packing.Limits, func(l *bound.Limit) bool { return l.PerSlot > 1 })
		})
	}
	if min(forked, divided, mixed, weighted) < 5 {
		t.Errorf("%d proofs split at a fork and %d at a source; %d had mixes and %d wide cuts", forked, divided, mixed, weighted)
	}
}

// Wherever the work runs out, what is left of the search must not pass for a proof.
func TestASearchThatIsCutShortClaimsNothing(t *testing.T) {
	net := generate.Must(generate.Options{Nodes: 40, Placement: generate.Edge, Idle: 0.7, MinPackets: 2, MaxPackets: 9, Seed: 2})
	separator := newSeparator(t, net, mesh.Radio{}, 2)
	mixes, lower := lpPrices(t, separator)
	slots, _ := climb(t, separator, mixes, lower)
	whole := Search(t.Context(), separator, Knowledge{Prices: mixes}, slots, ampleWork).Work
	for work := 0; work < whole; work += whole / 100 {
		if found := Search(t.Context(), separator, Knowledge{Prices: mixes}, slots, work); found.Evidence != nil {
			t.Errorf("with %d of %d units of work, it refutes %d slots", work, whole, slots)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if found := Search(ctx, separator, Knowledge{Prices: mixes}, slots, ampleWork); found.Evidence != nil || found.Routing != nil {
		t.Errorf("after its context ended, it found %+v", found)
	}
}

// A cut that holds only from the target on would mislead a search for fewer slots.
func TestATreesCutsHoldForEverySchedule(t *testing.T) {
	// The source 1 is next to the gateway, and the arcs at the end of the line behind it are long idle.
	nodes, links := []mesh.Node{{ID: "0", Gateway: true}}, []mesh.Link(nil)
	for v := 1; v <= 5; v++ {
		nodes, links = append(nodes, mesh.Node{ID: fmt.Sprint(v), Packets: 1 / v}), append(links, mesh.Link{A: v - 1, B: v})
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	const optimum = 1
	separator := newSeparator(t, net, mesh.Radio{}, optimum)
	near, _ := separator.Cliques(separator.Out(5), slices.Repeat([]float64{1}, separator.Arcs()), 0, 1)
	far := cuts.NewClique(near[0].Graph, separator.Out(5), optimum)
	found := Search(t.Context(), separator, Knowledge{Prices: [][]cuts.Priced{{{Cut: far, Price: 1}}}}, 9, ampleWork)
	if found.Routing == nil || len(found.Routing.Cuts) == 0 {
		t.Fatalf("got %+v, want a tree and its cuts", found)
	}
	for _, c := range found.Routing.Cuts {
		if c.Idle > optimum {
			t.Errorf("the cut of %v claims %d slots, and the optimum is %d", c.Arcs, c.Idle, optimum)
		}
	}
}

// The tables take a shortest-path search for each limit and source, which is long in a large network.
func TestASearchStopsWhileItBuildsItsTables(t *testing.T) {
	net := generate.Must(generate.Options{Nodes: 40, Placement: generate.Edge, Idle: 0.7, MinPackets: 2, MaxPackets: 9, Seed: 2})
	separator := newSeparator(t, net, mesh.Radio{}, 2)
	prices, lower := lpPrices(t, separator)
	oneColumn := Search(t.Context(), separator, Knowledge{Prices: [][]cuts.Priced{prices[0][:1]}}, lower, 0).Work
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for ctx, work := range map[context.Context]int{t.Context(): 0, ended: ampleWork} {
		if found := Search(ctx, separator, Knowledge{Prices: prices}, lower, work); found.Work > oneColumn || found.Evidence != nil || found.Routing != nil {
			t.Errorf("allowed %d, it gives %+v, and one column takes %d", work, found, oneColumn)
		}
	}
}

// checkAsWritten checks a proof as a user would get it: as JSON.
func checkAsWritten(ctx context.Context, schema *jsonschema.Schema, inst *instance.Instance, e *bound.Evidence) error {
	text, err := json.Marshal(e.Certificate(inst))
	if err != nil {
		return err
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		return err
	}
	c, err := proof.Decode(text)
	return errors.Join(err, schema.Validate(value), proof.Check(ctx, inst.Problem, c))
}

// Each limit must cut off the tree that it was made for, or the rounds would never end.
func TestBoundarySlotsRefuteLoadsThatFit(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("../../../../docs/certificate.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	raised := 0
	for seed := range int64(100) {
		net := generate.Must(generate.Options{Nodes: 16, Degree: 5, Placement: generate.Edge, Idle: 0.6, MinPackets: 2, MaxPackets: 9, Seed: seed})
		separator := newSeparator(t, net, mesh.Radio{}, 8)
		known := Knowledge{FirstSlots: 3, LastSlots: 5}
		known.Prices, _ = lpPrices(t, separator)
		target, _ := climb(t, separator, known.Prices, 8)
		subproblem := branch.NewSubproblem(native.New(), separator, known.FirstSlots, known.LastSlots, target+1)
		for len(known.Limits) < 30 {
			found := Search(t.Context(), separator, known, target, ampleWork)
			if found.Evidence != nil {
				if err := checkAsWritten(t.Context(), schema, separator.Instance, found.Evidence); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
				raised++
				break
			}
			limit, _, err := subproblem.Limit(t.Context(), found.Routing.Tree(), found.Routing.Cuts, target)
			if err != nil {
				t.Fatal(err)
			}
			if limit == nil {
				break
			}
			known.Limits = append(known.Limits, limit)
		}
		if err := subproblem.Close(); err != nil || len(known.Limits) == 30 {
			t.Errorf("seed %d: after %d limits: %v", seed, len(known.Limits), err)
		}
	}
	if raised < 3 {
		t.Errorf("boundary slots raised only %d bounds", raised)
	}
}
