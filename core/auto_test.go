package core

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// needsBranching is a network whose flow LP stays well below the optimum, so its
// proof must come from the backend.
func needsBranching() (net *mesh.Network, optimum int) {
	return generate.Must(generate.Options{Nodes: 60, Degree: 7, Placement: generate.Edge, MinPackets: 1, MaxPackets: 3, Seed: 6}), 133
}

func TestAutoFindsTheOptimum(t *testing.T) {
	againstExhaustive(t, 300, func(seed uint64, net *mesh.Network, rule mesh.Interference, optimum int) {
		res := solveOrFail(t, net, native.New(), Options{Interference: rule, Threads: 1 + int(seed%2)})
		if !res.Optimal() || res.Slots() != optimum || res.StoppedBy != "" || len(res.Warnings) > 0 {
			t.Errorf("seed %d, %s: want %d slots, got %+v", seed, rule, optimum, res)
		}
	})
}

func TestAutoProvesTheSameOnEachSolver(t *testing.T) {
	net, optimum := needsBranching()
	onEachSolver(t, func(t *testing.T, b backend.Backend) {
		res := solveOrFail(t, net, b, Options{Threads: 2})
		if !res.Optimal() || res.Slots() != optimum || res.BackendSolves == 0 || len(res.Proof.Bottleneck) < 2 {
			t.Errorf("got %d to %d slots from %d solves, want %d; %+v %v", res.LowerBound, res.Slots(), res.BackendSolves, optimum, res.Proof, res.Warnings)
		}
	})
}

func TestClosedForms(t *testing.T) {
	want := func(net *mesh.Network, rule mesh.Interference, slots int) {
		t.Helper()
		// Without a backend, which none of these may need.
		if res := solveOrFail(t, net, nil, Options{Interference: rule}); !res.Optimal() || res.Slots() != slots || len(res.Warnings) > 0 {
			t.Errorf("%d nodes, %s: got %d to %d slots, want %d; %v", net.Len(), rule, res.LowerBound, res.Slots(), slots, res.Warnings)
		}
	}
	for _, n := range []int{2, 3, 4, 9, 50} {
		line := generate.Must(generate.Options{Family: generate.Line, Nodes: n + 1})
		want(line, mesh.Primary, 2*n-1)
		want(line, mesh.Protocol, 3*n-3)
	}
	for seed := range int64(30) {
		net := generate.Must(generate.Options{Family: generate.Tree, Nodes: 5 + 3*int(seed), Seed: seed, Placement: []generate.Placement{generate.Centre, generate.Edge}[seed%2]})
		load, branch := instance.Loads(net, net.FewestHopsTree()), 0
		for _, v := range net.Neighbours(net.Gateways()[0]) {
			branch = max(branch, load[v])
		}
		want(net, mesh.Primary, max(net.Len()-1, 2*branch-1))
	}
}

func TestOneThreadRepeatsItself(t *testing.T) {
	net, _ := needsBranching()
	first := solveOrFail(t, net, native.New(), Options{Threads: 1, Seed: 3})
	again := solveOrFail(t, net, native.New(), Options{Threads: 1, Seed: 3})
	if !reflect.DeepEqual(first.Schedule, again.Schedule) || first.BackendSolves != again.BackendSolves {
		t.Error("the same seed gave two different runs")
	}
	if other := solveOrFail(t, net, native.New(), Options{Threads: 1, Seed: 4}); reflect.DeepEqual(first.Schedule, other.Schedule) {
		t.Error("another seed gave the same schedule")
	}
}

func TestAutoOutlivesItsBackend(t *testing.T) {
	net, _ := needsBranching()
	for name, fault := range map[string]func(*backend.Result, backend.Options) error{
		"out of order": func(*backend.Result, backend.Options) error { return errors.New("out of order") },
		"no prices":    func(res *backend.Result, _ backend.Options) error { res.Duals = nil; return nil },
	} {
		res := solveOrFail(t, net, newSpy(fault), Options{Threads: 1})
		if res.StoppedBy != StoppedByBackendFailure || len(res.Warnings) != 1 || !strings.Contains(res.Warnings[0], name) {
			t.Errorf("%s: stopped by %q with the warnings %q", name, res.StoppedBy, res.Warnings)
		}
	}
}

// The LP's answers are only hints, so even wild ones must not yield a false bound.
func TestWrongDualsProveNothingFalse(t *testing.T) {
	net, optimum := needsBranching()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	rng, solves := rand.New(rand.NewPCG(1, 1)), 0
	liar := newSpy(func(res *backend.Result, _ backend.Options) error {
		for i := range res.Duals {
			res.Duals[i] *= 1 + float64(solves%3)*rng.Float64()
		}
		res.Objective, res.Bound = 2*res.Objective, 2*res.Bound
		if solves++; solves == 40 {
			stop()
		}
		return nil
	})
	res, err := Solve(ctx, net, liar, Options{Threads: 1, TimeLimit: 3 * time.Second})
	if err != nil || solves == 0 || res.LowerBound > optimum || len(res.Warnings) > 0 {
		t.Errorf("after %d solves: %v, %+v", solves, err, res)
	}
}

func TestAnInterruptKeepsTheFirstSchedule(t *testing.T) {
	net, _ := needsBranching()
	ctx, stop := context.WithCancel(t.Context())
	stop()
	res, err := Solve(ctx, net, native.New(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := mesh.Verify(net, mesh.Protocol, res.Tree, res.Schedule); err != nil || res.StoppedBy != StoppedByInterrupt {
		t.Errorf("stopped by %q; %v", res.StoppedBy, err)
	}
}

func TestCliqueRelaxationBracketsTheOptimum(t *testing.T) {
	closed := 0
	againstExhaustive(t, 100, func(seed uint64, net *mesh.Network, rule mesh.Interference, optimum int) {
		res := solveOrFail(t, net, nil, Options{Method: Lagrangian, Relaxation: CliqueRelaxation, Interference: rule, MaxIterations: 100})
		if res.LowerBound > optimum || len(res.Iterations) == 0 || len(res.Warnings) > 0 || res.Optimal() == (res.StoppedBy != "") {
			t.Errorf("seed %d, %s: the optimum is %d, got %+v", seed, rule, optimum, res)
		}
		for _, it := range res.Iterations {
			if it.Value > float64(optimum)+1e-9 {
				t.Errorf("seed %d, %s: Z = %v is above the optimum, %d", seed, rule, it.Value, optimum)
			}
		}
		if res.Optimal() {
			closed++
		}
	})
	if closed < 150 {
		t.Errorf("only %d of 200 were proven", closed)
	}
}

// Here the loads alone seem to allow 400 slots, and are too heavy for the time-indexed model.
func TestHeavyLoadsAreProvenByTheOrderOfTheCells(t *testing.T) {
	nodes := []mesh.Node{{ID: "0", Gateway: true}, {ID: "1"}, {ID: "2", Packets: 100}, {ID: "3"}, {ID: "4"}, {ID: "5"}, {ID: "6", Packets: 100}}
	var links []mesh.Link
	for _, ends := range [][2]int{{0, 1}, {1, 2}, {1, 4}, {2, 3}, {2, 6}, {3, 4}, {3, 6}, {4, 5}, {5, 6}} {
		links = append(links, mesh.Link{A: ends[0], B: ends[1]})
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	res := solveOrFail(t, net, native.New(), Options{Threads: 1})
	if !res.Optimal() || res.Slots() != 401 || res.CertifiedBound != 401 {
		t.Errorf("got %d to %d slots, want 401: %s", res.LowerBound, res.Slots(), res.Proof.Reason)
	}
}

func ideal(t testing.TB, net *mesh.Network, rule mesh.Interference) *mesh.Problem {
	t.Helper()
	p, err := mesh.Ideal(net, rule)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Under a queue limit, one pass over the hundreds of links at a hub costs far more than a short polish may.
func TestPolishingKeepsToItsWorkAroundHubs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	nodes := []mesh.Node{{ID: "0", Gateway: true}}
	var links []mesh.Link
	for v := 1; v < 900; v++ {
		nodes = append(nodes, mesh.Node{ID: strconv.Itoa(v), Packets: 1})
		links = append(links, mesh.Link{A: v, B: rng.IntN(min(v, 8))})
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	const polish = 10 * time.Millisecond
	for _, task := range solveProblem(t, ideal(t, net, mesh.Protocol), Options{WorkLimit: 0.01, Polish: polish}).Tasks {
		if task.Name == "shorten queues" {
			if task.Work > 3*polish.Seconds() {
				t.Errorf("it took the work %v", task.Work)
			}
			return
		}
	}
	t.Error("no queue was shortened")
}
