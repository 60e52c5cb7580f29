package core

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/scheduletest"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// briefly keeps a search on a small network short, and the same in every run.
const briefly = 0.01

func vary(t testing.TB, p *mesh.Problem, edits ...mesh.Edit) *mesh.Problem {
	t.Helper()
	variant, err := p.With(t.Context(), edits...)
	if err != nil {
		t.Fatal(err)
	}
	return variant
}

func randomLoads(p *mesh.Problem, rng *rand.Rand) []int {
	loads := make([]int, p.Network().Len())
	for v := range loads {
		loads[v] = rng.IntN(3)
	}
	return loads
}

func wantProof(t *testing.T, res *Result) {
	t.Helper()
	err := proof.Check(t.Context(), res.Problem, res.Certificate)
	if err != nil || res.CertifiedBound != res.LowerBound || res.LowerBound > res.Slots() || res.Optimal() != (res.StoppedBy == "") {
		t.Errorf("%d to %d slots with %d certified, stopped by %q; %v", res.LowerBound, res.Slots(), res.CertifiedBound, res.StoppedBy, err)
	}
}

// eachTree calls visit with every tree of a tiny problem.
func eachTree(p *mesh.Problem, visit func(mesh.Tree)) {
	net := p.Network()
	tree := slices.Repeat(mesh.Tree{mesh.NoParent}, net.Len())
	var choose func(v int)
	choose = func(v int) {
		switch {
		case v == net.Len():
			if p.Uplink().VerifyCells(mesh.Plan{Tree: tree}) == nil {
				visit(tree)
			}
		case net.Node(v).Gateway:
			choose(v + 1)
		default:
			for _, tree[v] = range net.Neighbours(v) {
				choose(v + 1)
			}
		}
	}
	choose(0)
}

func fewestExposed(p *mesh.Problem) int {
	net := p.Network()
	least := 1 << 30
	eachTree(p, func(tree mesh.Tree) {
		backups := slices.Repeat(mesh.Tree{mesh.NoParent}, net.Len())
		var choose func(v int)
		choose = func(v int) {
			switch {
			case least == 0:
			case v == net.Len():
				least = min(least, p.Exposed(mesh.Plan{Tree: tree, Backups: backups}))
			case tree[v] == mesh.NoParent || len(net.Neighbours(v)) == 1:
				choose(v + 1)
			default:
				for _, backups[v] = range net.Neighbours(v) {
					if backups[v] != tree[v] {
						choose(v + 1)
					}
				}
			}
		}
		choose(0)
	})
	return least
}

func TestBackupsExposeTheFewestOnTinyNetworks(t *testing.T) {
	for seed := range uint64(60) {
		p := tinyProblem(t, seed)
		res := solveProblem(t, p, Options{Backups: true, Threads: 1})
		wantProof(t, res)
		if least := fewestExposed(p); res.Exposed != least || res.Backups == nil || res.ShortestSlots < exhaustive.Slots(p) {
			t.Errorf("seed %d: %d are exposed, and the fewest is %d; %d slots without backups", seed, res.Exposed, least, res.ShortestSlots)
		}
	}
}

func TestTheDownlinkSharesTheBestTreeOnTinyNetworks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	longer := 0
	for seed := range uint64(40) {
		up, err := exhaustive.Problem(seed, 6)
		if err != nil {
			t.Fatal(err)
		}
		p := vary(t, up, mesh.WithDownlink(randomLoads(up, rng)))
		optimum := 1 << 30
		eachTree(p, func(tree mesh.Tree) {
			radio := p.Radio()
			radio.Parents = map[int]int{}
			for v, parent := range tree {
				if parent != mesh.NoParent {
					radio.Parents[v] = parent
				}
			}
			fixed := vary(t, p, mesh.WithRadio(radio))
			optimum = min(optimum, exhaustive.Slots(fixed.Uplink())+exhaustive.Slots(fixed.Downlink()))
		})
		res := solveProblem(t, p, Options{WorkLimit: 5 * briefly})
		wantProof(t, res)
		if res.LowerBound > optimum || res.Slots() < optimum {
			t.Errorf("seed %d: the optimum is %d, got %d to %d", seed, optimum, res.LowerBound, res.Slots())
		}
		longer += min(1, res.Slots()-optimum)
	}
	if longer > 1 {
		t.Errorf("%d of 40 plans are longer than the optimum", longer)
	}
}

// changeAtRandom takes a node or a link away, or changes some loads.
func changeAtRandom(t *testing.T, old *Result, rng *rand.Rand) *mesh.Problem {
	net := old.Problem.Network()
	for {
		v := rng.IntN(net.Len())
		if old.Tree[v] == mesh.NoParent {
			continue
		}
		loads := make([]int, net.Len())
		for u := range loads {
			loads[u] = net.Node(u).Packets
		}
		loads[v] += 2
		edits := []mesh.Edit{mesh.WithoutNodes(v), mesh.WithoutLink(v, old.Tree[v]), mesh.WithLoads(loads)}
		if changed, err := old.Problem.With(t.Context(), edits[rng.IntN(len(edits))]); err == nil {
			return changed
		}
	}
}

func TestEveryGoalUnderEveryRadio(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	changed, nodes := 0, 0
	for seed := range int64(24) {
		p := scheduletest.Problem(t, seed)
		if seed%3 == 0 {
			radio := p.Radio()
			radio.Headroom = mesh.Fraction{Num: 2 + seed%2*3, Den: 3}
			radio.Parents = map[int]int{}
			for v, parent := range p.CheapestTree() {
				if parent != mesh.NoParent && v%2 == 0 {
					radio.Parents[v] = parent
				}
			}
			p = vary(t, p, mesh.WithRadio(radio))
		}
		if seed/2%2 == 1 {
			p = vary(t, p, mesh.WithDownlink(randomLoads(p, rng)))
		}
		opts := Options{Backups: seed/4%2 == 1, WorkLimit: briefly, Polish: -1}
		old := solveProblem(t, p, opts)
		wantProof(t, old)

		opts.Start = old.NamedPlan()
		if again := solveProblem(t, p, opts); again.Exposed == old.Exposed && again.Slots() > old.Slots() || again.Exposed > old.Exposed {
			t.Errorf("seed %d: a start of %d slots gave %d", seed, old.Slots(), again.Slots())
		}
		opts.FewestChanges = true
		if same := solveProblem(t, p, opts); len(same.Changed) > 0 || same.Slots() != old.Slots() || len(same.Tasks) > 0 {
			t.Errorf("seed %d: the old plan holds, but %v changed after %v", seed, same.Changed, same.Tasks)
		}
		opts.MaxSlots = 2 * old.Slots()
		opts.WorkLimit = 5 * briefly
		next := solveProblem(t, changeAtRandom(t, old, rng), opts)
		wantProof(t, next)
		changed += len(next.Changed)
		nodes += len(next.Tree)
	}
	if changed == 0 || changed > nodes/6 {
		t.Errorf("%d of %d nodes changed", changed, nodes)
	}
}

func TestANodeThatLeavesChangesNoOther(t *testing.T) {
	net, _ := needsBranching()
	p := ideal(t, net, mesh.Protocol)
	old := solveProblem(t, p, Options{Threads: 1})
	for leaf := range old.Tree {
		if slices.Contains(old.Tree, leaf) || leaf%4 != 0 {
			continue
		}
		next := solveProblem(t, vary(t, p, mesh.WithoutNodes(leaf)), Options{Start: old.NamedPlan(), FewestChanges: true, WorkLimit: briefly})
		if next.Changed == nil || len(next.Changed) > 0 || next.Slots() != old.Slots() {
			t.Errorf("without node %d, %v changed, in %d slots", leaf, next.Changed, next.Slots())
		}
	}
}

func TestTheLimitOnSlotsDecidesHowManyChange(t *testing.T) {
	// On a line, two more packets at the far end need six more slots, and new cells at every node.
	p := ideal(t, generate.Must(generate.Options{Family: generate.Line, Nodes: 6}), mesh.Protocol)
	old := solveProblem(t, p, Options{})
	far := slices.IndexFunc(old.Tree, func(v int) bool { return v != mesh.NoParent && p.Network().Hops(v) == 4 })
	loads := slices.Repeat([]int{1}, 6)
	loads[far] = 3
	p = vary(t, p, mesh.WithLoads(loads))
	opts := Options{Start: old.NamedPlan(), FewestChanges: true, Threads: 1}
	if next := solveProblem(t, p, opts); next.Slots() != old.Slots()+6 || len(next.Changed) != 5 || !next.Optimal() {
		t.Errorf("got %d slots after %d, and %v changed", next.Slots(), old.Slots(), next.Changed)
	}
	opts.MaxSlots = old.Slots()
	_, err := SolveProblem(t.Context(), p, nil, opts)
	if !reflect.DeepEqual(err, &TooLongError{MaxSlots: old.Slots(), LowerBound: old.Slots() + 6, Shortest: old.Slots() + 6}) {
		t.Errorf("got %v", err)
	}
}

// The gateway is busy in every slot of the shortest plan, so at that length the loss of a relay changes nearly every node.
func TestATightLimitNamesALongerPlanWithFewerChanges(t *testing.T) {
	p := ideal(t, generate.Must(generate.Options{Nodes: 60, Degree: 10, Seed: 3}), mesh.Protocol)
	old := solveProblem(t, p, Options{Threads: 1})
	loads := instance.Loads(p.Network(), old.Tree)
	busiest := slices.MaxFunc(p.Network().Neighbours(0), func(u, v int) int { return loads[u] - loads[v] })
	p = vary(t, p, mesh.WithoutNodes(busiest))
	opts := Options{Start: old.NamedPlan(), FewestChanges: true, WorkLimit: 30 * briefly}
	tight := solveProblem(t, p, opts)
	longer := tight.FewerChanges
	if longer == nil || longer.Slots <= tight.Slots() || 2*longer.Changed > len(tight.Changed) {
		t.Fatalf("%d nodes changed in %d slots, and the other plan is %+v", len(tight.Changed), tight.Slots(), longer)
	}
	opts.MaxSlots = longer.Slots
	if next := solveProblem(t, p, opts); 2*len(next.Changed) > len(tight.Changed) {
		t.Errorf("%+v was promised, and %d nodes changed", longer, len(next.Changed))
	}
}

func TestAnInterruptLeavesAWholePlan(t *testing.T) {
	ended, stop := context.WithCancel(t.Context())
	stop()
	p := scheduletest.Problem(t, 1)
	p = vary(t, p, mesh.WithDownlink(randomLoads(p, rand.New(rand.NewPCG(1, 1)))))
	start := solveProblem(t, scheduletest.Problem(t, 2), Options{WorkLimit: briefly}).NamedPlan()
	for _, opts := range []Options{{}, {Backups: true}, {Backups: true, Start: start, FewestChanges: true}} {
		res, err := SolveProblem(ended, p, nil, opts)
		if err != nil || p.Verify(res.Plan()) != nil || res.StoppedBy != StoppedByInterrupt || (res.Backups != nil) != opts.Backups {
			t.Errorf("%+v: got %+v, %v", opts, res, err)
		}
	}
	if _, err := SolveProblem(ended, p, nil, Options{Method: ILP}); !errors.Is(err, ErrUnsupported) {
		t.Errorf("the integer program took a downlink: %v", err)
	}
}
