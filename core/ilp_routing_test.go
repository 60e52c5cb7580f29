package core

import (
	"errors"
	"testing"
	"time"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

var routingOptions = Options{Method: ILP, Formulation: RoutingFormulation, Threads: 1, TimeLimit: time.Minute}

func TestRoutingBoundsTheOptimumOfAnyRadio(t *testing.T) {
	onEachSolver(t, func(t *testing.T, b backend.Backend) {
		var cases, closed int
		againstExhaustiveRadios(t, 40, 6, func(seed uint64, p *mesh.Problem, optimum int) {
			res, err := SolveProblem(t.Context(), p, b, routingOptions)
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			ended := res.Optimal() || res.StoppedBy == StoppedByConvergence
			if res.LowerBound > optimum || !ended || res.BackendSolves == 0 || len(res.Warnings) > 0 {
				t.Errorf("seed %d: the optimum is %d, got %+v", seed, optimum, res)
			}
			cases++
			if res.Optimal() {
				closed++
			}
		})
		if 4*closed < 3*cases {
			t.Errorf("only %d of %d were proven", closed, cases)
		}
	})
}

// crowdedDisk has a fewest-hops tree that is far from the best.
func crowdedDisk(t *testing.T, nodes int) *mesh.Problem {
	t.Helper()
	net, err := generate.New(generate.Options{Family: generate.Disk, Nodes: nodes, Placement: generate.Edge, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.Ideal(net, mesh.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTreeMethodsEndNearTheOptimum(t *testing.T) {
	for nodes, opts := range map[int]Options{30: routingOptions, 100: {Method: Lagrangian, Relaxation: CliqueRelaxation}} {
		p := crowdedDisk(t, nodes)
		optimum := proven(t, p, Options{Threads: 1}).Slots()
		res, err := SolveProblem(t.Context(), p, native.New(), opts)
		if err != nil {
			t.Fatal(err)
		}
		if res.Slots() > optimum+2 || res.FewestHopsSlots < optimum+10 || res.LowerBound > optimum {
			t.Errorf("%s went from %d slots to %d..%d; the optimum is %d",
				opts.Method, res.FewestHopsSlots, res.LowerBound, res.Slots(), optimum)
		}
	}
}

func TestRoutingPacksTheTreeOfABackendThatCrashes(t *testing.T) {
	crashing := newSpy(func(res *backend.Result, opts backend.Options) error {
		opts.OnProgress(backend.Progress{Values: res.Values, Objective: res.Objective})
		return errors.New("crashed")
	})
	res, err := SolveProblem(t.Context(), crowdedDisk(t, 30), crashing, routingOptions)
	if err != nil || res.StoppedBy != StoppedByBackendFailure || res.Slots() >= res.FewestHopsSlots {
		t.Errorf("got %+v, %v", res, err)
	}
}
