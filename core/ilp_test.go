package core

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// againstExhaustive calls test for each seed and rule, with the true optimum.
func againstExhaustive(t *testing.T, seeds uint64, test func(seed uint64, net *mesh.Network, rule mesh.Interference, optimum int)) {
	t.Helper()
	for seed := range seeds {
		net, err := exhaustive.Network(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		for _, rule := range []mesh.Interference{mesh.Protocol, mesh.Primary} {
			test(seed, net, rule, exhaustive.Optimum(net, rule))
		}
	}
}

func TestILPFindsTheOptimum(t *testing.T) {
	onEachSolver(t, func(t *testing.T, b backend.Backend) {
		againstExhaustive(t, 12, func(seed uint64, net *mesh.Network, rule mesh.Interference, optimum int) {
			for _, formulation := range []Formulation{TightFormulation, PaperFormulation} {
				if formulation == PaperFormulation && net.Transmissions() > 6 {
					continue
				}
				res := solveOrFail(t, net, b, Options{Method: ILP, Formulation: formulation, Interference: rule})
				if !res.Optimal() || res.Slots() != optimum || res.BackendSolves != 1 || len(res.Warnings) > 0 {
					t.Errorf("seed %d, %s, %s: want %d slots from one solve, got %+v", seed, rule, formulation, optimum, res)
				}
			}
		})
	})
}

// againstExhaustiveRadios calls test for each seed's mixed settings, with the true
// optimum. It leaves out schedules of more than 12 slots, which keeps the solvers quick.
func againstExhaustiveRadios(t *testing.T, seeds uint64, size int, test func(seed uint64, p *mesh.Problem, optimum int)) {
	t.Helper()
	for seed := range seeds {
		p, err := exhaustive.Problem(seed, size)
		if err != nil {
			t.Fatal(err)
		}
		if optimum := exhaustive.Slots(p); optimum <= 12 {
			test(seed, p, optimum)
		}
	}
}

func TestILPFindsTheOptimumOfAnyRadio(t *testing.T) {
	onEachSolver(t, func(t *testing.T, b backend.Backend) {
		againstExhaustiveRadios(t, 30, 5, func(seed uint64, p *mesh.Problem, optimum int) {
			res, err := SolveProblem(t.Context(), p, b, Options{Method: ILP, Threads: 1, TimeLimit: time.Minute})
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if !res.Optimal() || res.Slots() != optimum || len(res.Warnings) > 0 {
				t.Errorf("seed %d: got %d to %d, want %d; %q", seed, res.LowerBound, res.Slots(), optimum, res.Warnings)
			}
		})
	})
}

func TestThePaperRefusesRealRadios(t *testing.T) {
	p, err := mesh.NewProblem(t.Context(), lineOf(3), mesh.Radio{Channels: 2})
	if err != nil {
		t.Fatal(err)
	}
	_, exported := ProblemModel(t.Context(), p, Options{Formulation: PaperFormulation})
	_, solved := SolveProblem(t.Context(), p, nil, Options{Method: ILP, Formulation: PaperFormulation})
	_, relaxed := SolveProblem(t.Context(), p, nil, Options{Method: Lagrangian})
	for err, remedy := range map[error]string{exported: "--formulation tight", solved: "--formulation tight", relaxed: "--relaxation cliques"} {
		if !errors.Is(err, ErrUnsupported) || !strings.HasSuffix(err.Error(), "several channels; use "+remedy) {
			t.Errorf("got %v, want a refusal with %q", err, remedy)
		}
	}
}

func TestCloseGapFindsTheOptimum(t *testing.T) {
	againstExhaustiveRadios(t, 250, 7, func(seed uint64, p *mesh.Problem, optimum int) {
		r, err := newRun(p, native.New(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if seed%2 == 1 {
			err = r.raiseToGatewayBound()
		}
		err = errors.Join(err, r.closeGap(t.Context(), 1, maxModelBytes, [][]instance.Arc{r.inst.In(0)}))
		if lower, upper := r.best.Gap(); err != nil || lower != optimum || upper != optimum {
			t.Errorf("seed %d: got %d to %d, want %d; %v", seed, lower, upper, optimum, err)
		}
	})
}

func TestILPSendsWhatModelReturns(t *testing.T) {
	for formulation, started := range map[Formulation]bool{TightFormulation: true, PaperFormulation: false} {
		net, b, opts := lineOf(3), newSpy(nil), Options{Method: ILP, Formulation: formulation}
		solveOrFail(t, net, b, opts)
		model, err := Model(t.Context(), net, opts)
		if err != nil || len(b.models) != 1 || !reflect.DeepEqual(model, b.models[0]) {
			t.Errorf("%s: Model differs from the %d that were sent; %v", formulation, len(b.models), err)
		}
		if len(b.changes) > 0 || (b.starts[0] != nil) != started {
			t.Errorf("%s: %d changes, start %v", formulation, len(b.changes), b.starts[0])
		}
	}
}

func TestPaperILPSaysWhatProvedIt(t *testing.T) {
	net, opts := drawn(t, []int{1, 2}, [][2]int{{0, 1}, {0, 2}}), Options{Method: ILP, Formulation: PaperFormulation}
	res := solveOrFail(t, net, native.New(), opts)
	if !res.Optimal() || !strings.Contains(res.Proof.Reason, "paper's program") || len(res.Warnings) > 0 {
		t.Errorf("a finished solve gave %+v", res)
	}
	res = solveOrFail(t, net, newSpy(func(res *backend.Result, _ backend.Options) error {
		*res = backend.Result{Status: backend.Unknown, Limit: backend.TimeLimit}
		return nil
	}), opts)
	if !res.Optimal() || !strings.Contains(res.Proof.Reason, "gateway") || len(res.Warnings) != 1 {
		t.Errorf("an unfinished solve gave %+v", res)
	}
}

func TestILPWithAFaultyBackend(t *testing.T) {
	answer := func(given backend.Result) func(*backend.Result, backend.Options) error {
		return func(res *backend.Result, _ backend.Options) error { *res = given; return nil }
	}
	for name, c := range map[string]struct {
		tamper       func(*backend.Result, backend.Options) error
		lower, slots int
		stopped      StopReason
	}{
		"false infeasible": {answer(backend.Result{Status: backend.Infeasible}), 6, 10, StoppedByBackendFailure},
		"unbounded":        {answer(backend.Result{Status: backend.Unbounded}), 6, 10, StoppedByBackendFailure},
		"gives up":         {answer(backend.Result{Status: backend.Unknown, Reason: "numerics"}), 6, 10, StoppedByBackendFailure},
		"short point":      {answer(backend.Result{Status: backend.Optimal, Objective: 9, Values: []float64{1}}), 6, 10, StoppedByBackendFailure},
		"noisy bound":      {answer(backend.Result{Status: backend.Unknown, Limit: backend.TimeLimit, HasBound: true, Bound: 7.0001}), 7, 10, StoppedByTimeLimit},
		"infinite bound":   {answer(backend.Result{Status: backend.Unknown, Limit: backend.TimeLimit, HasBound: true, Bound: math.Inf(1)}), 6, 10, StoppedByTimeLimit},
		"crash after an incumbent": {func(res *backend.Result, opts backend.Options) error {
			opts.OnProgress(backend.Progress{Values: res.Values, Objective: res.Objective, HasBound: true, Bound: 6.5})
			return errors.New("crashed")
		}, 7, 8, StoppedByBackendFailure},
	} {
		res := solveOrFail(t, detour(t), newSpy(c.tamper), Options{Method: ILP})
		if res.LowerBound != c.lower || res.Slots() != c.slots || res.StoppedBy != c.stopped {
			t.Errorf("%s: %d to %d, stopped by %q; want %d to %d, %q", name, res.LowerBound, res.Slots(), res.StoppedBy, c.lower, c.slots, c.stopped)
		}
	}
}

func TestCloseGapDistrustsInfeasibleAtALimit(t *testing.T) {
	r, err := newRun(ideal(t, detour(t), mesh.Protocol), newSpy(func(res *backend.Result, _ backend.Options) error {
		*res = backend.Result{Status: backend.Infeasible, Limit: backend.TimeLimit}
		return nil
	}), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := r.closeGap(t.Context(), 1, maxModelBytes, nil); err != nil || !r.best.Open() {
		t.Errorf("the gap closed, or failed with %v", err)
	}
	if err := r.closeGap(t.Context(), 1, 1, nil); !errors.Is(err, ErrTooLarge) {
		t.Errorf("with one byte: %v", err)
	}
}

func TestLargeModelsAreRefused(t *testing.T) {
	net := generate.Must(generate.Options{Nodes: 3000})
	for _, method := range []Method{ILP, Lagrangian} {
		for _, formulation := range []Formulation{TightFormulation, PaperFormulation} {
			_, err := Solve(t.Context(), net, nil, Options{Method: method, Formulation: formulation})
			if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "rows") || !strings.Contains(err.Error(), "auto") {
				t.Errorf("%s, %s: %v", method, formulation, err)
			}
		}
	}
}

func TestTimeLimitEndsTheBuilding(t *testing.T) {
	for _, method := range []Method{ILP, Lagrangian} {
		b := newSpy(nil)
		res := solveOrFail(t, lineOf(30), b, Options{Method: method, Formulation: PaperFormulation, TimeLimit: time.Nanosecond})
		if res.StoppedBy != StoppedByTimeLimit || len(b.models) > 0 || res.LowerBound != 30 {
			t.Errorf("%s: stopped by %q with the bound %d, after loading %d models", method, res.StoppedBy, res.LowerBound, len(b.models))
		}
	}
}
