package core

import (
	"errors"
	"math"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// With packets delivered in slots d₁, d₂, …, Σ Aₜ is Σ (dᵢ − 1).
func TestRelaxationValues(t *testing.T) {
	onEachSolver(t, func(t *testing.T, b backend.Backend) {
		for name, c := range map[string]struct {
			net   *mesh.Network
			s     float64
			slots int
		}{
			"figure 1": {figure1(t), (0 + 1 + 2 + 3 + 4) - 5*(8-1), 5},
			"line":     {lineOf(4), (0 + 2 + 5 + 8) - 4*(10-1), 9},
		} {
			for _, formulation := range []Formulation{TightFormulation, PaperFormulation} {
				res := solveOrFail(t, c.net, b, Options{Method: Lagrangian, Formulation: formulation, Lambda2: PaperLambda2, MaxIterations: 1})
				if len(res.Iterations) != 1 || len(res.Warnings) > 0 {
					t.Fatalf("%s, %s: %+v", name, formulation, res)
				}
				if it := res.Iterations[0]; it.Subgradient != c.s || math.Abs(it.Value-(1+PaperLambda2*c.s)) > 1e-9 || it.Slots != c.slots {
					t.Errorf("%s, %s: %+v, want s = %v and %d slots", name, formulation, it, c.s, c.slots)
				}
			}
		}
	})
}

func TestLeastWaitingIsNotCalledOptimal(t *testing.T) {
	res := solveOrFail(t, detour(t), native.New(), Options{Method: Lagrangian, Lambda2: PaperLambda2, MaxIterations: 1})
	if res.Iterations[0].Slots != 9 || res.Optimal() || res.StoppedBy != StoppedByIterations {
		t.Errorf("got %+v, want an unproven 9 slots", res)
	}
}

func TestMultiplierFallsToZeroOnOneLoadedModel(t *testing.T) {
	for _, formulation := range []Formulation{TightFormulation, PaperFormulation} {
		for _, lambda2 := range []float64{0, PaperLambda2, 50} {
			b := newSpy(nil)
			res := solveOrFail(t, lineOf(3), b, Options{Method: Lagrangian, Formulation: formulation, Lambda2: lambda2})
			first, last := res.Iterations[0], res.Iterations[len(res.Iterations)-1]
			if first.Lambda2 != lambda2 || last.Lambda2 > 1e-4 || math.Abs(last.Value-1) > 1e-3 || res.StoppedBy != StoppedByConvergence {
				t.Errorf("%s from %v: stopped by %q after %+v", formulation, lambda2, res.StoppedBy, res.Iterations)
			}
			if len(b.models) != 1 || res.BackendSolves != len(res.Iterations) {
				t.Errorf("%s: %d loads and %d solves for %d iterations", formulation, len(b.models), res.BackendSolves, len(res.Iterations))
			}
			for k, c := range b.changes {
				if len(c.Columns)+len(c.Rows)+len(c.ColumnBounds)+len(c.RowBounds) > 0 || formulation == PaperFormulation && b.starts[k] != nil {
					t.Errorf("%s: solve %d got more than new costs", formulation, k+1)
				}
			}
		}
	}
}

func TestLagrangianClaimsNothingFalse(t *testing.T) {
	againstExhaustive(t, 25, func(seed uint64, net *mesh.Network, rule mesh.Interference, optimum int) {
		res := solveOrFail(t, net, native.New(), Options{Method: Lagrangian, Interference: rule, Lambda2: PaperLambda2})
		if res.LowerBound > optimum || len(res.Iterations) == 0 || len(res.Warnings) > 0 {
			t.Errorf("seed %d, %s: the optimum is %d, got %+v", seed, rule, optimum, res)
		}
	})
}

func TestStoppedSubproblemContributesItsBound(t *testing.T) {
	const allowance = 3 * (6 - 1) // A₀(U − 1)
	for bound, known := range map[float64]bool{2.5: true, 0: false} {
		res := solveOrFail(t, lineOf(3), newSpy(func(res *backend.Result, _ backend.Options) error {
			res.Status, res.Limit, res.Bound, res.HasBound = backend.Feasible, backend.TimeLimit, bound, known
			return nil
		}), Options{Method: Lagrangian, Lambda2: 1})
		if len(res.Iterations) != 1 || res.Iterations[0].Value != bound-allowance || res.StoppedBy != StoppedByTimeLimit || len(res.Warnings) != 1 {
			t.Errorf("bound %v: %+v", bound, res)
		}
	}
}

func TestSubproblemWithoutAPoint(t *testing.T) {
	for limit, want := range map[backend.Limit]StopReason{backend.TimeLimit: StoppedByTimeLimit, backend.NoLimit: StoppedByBackendFailure} {
		res := solveOrFail(t, lineOf(3), newSpy(func(res *backend.Result, _ backend.Options) error {
			*res = backend.Result{Status: backend.Unknown, Limit: limit}
			return nil
		}), Options{Method: Lagrangian})
		if res.StoppedBy != want || len(res.Iterations) > 0 || len(res.Warnings) != 1 {
			t.Errorf("limit %q: %+v", limit, res)
		}
	}
}

func TestCrashedSubproblemLeavesItsIncumbent(t *testing.T) {
	res := solveOrFail(t, detour(t), newSpy(func(res *backend.Result, opts backend.Options) error {
		opts.OnProgress(backend.Progress{Values: res.Values, Objective: res.Objective})
		return errors.New("crashed")
	}), Options{Method: Lagrangian, Lambda2: 1})
	if res.StoppedBy != StoppedByBackendFailure || res.Slots() != 9 || len(res.Iterations) > 0 {
		t.Errorf("got %+v", res)
	}
}
