package core

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// described calls then whenever the backend has been described.
type described struct {
	backend.Backend
	then func()
}

func (d described) Describe(ctx context.Context) (backend.Info, error) {
	defer d.then()
	return d.Backend.Describe(ctx)
}

func TestABackendWithoutDualsIsNamedAsTheCause(t *testing.T) {
	net, _ := needsBranching()
	ctx, stop := context.WithTimeout(t.Context(), patience)
	defer stop()
	res, err := Solve(ctx, net, described{dualless{native.New()}, stop}, Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if res.Optimal() || len(res.Warnings) != 1 || !strings.Contains(res.Warnings[0], "the backend dualless gives no LP duals") {
		t.Errorf("got %d to %d slots, with the warnings %q", res.LowerBound, res.Slots(), res.Warnings)
	}
}

func TestAnInternalFaultIsNoBackendFailure(t *testing.T) {
	for _, opts := range []Options{{Threads: 1}, {Threads: 2}, {Method: Lagrangian, Relaxation: CliqueRelaxation}} {
		opts.Polish = -1
		r, err := newRun(ideal(t, detour(t), mesh.Protocol), native.New(), opts)
		if err != nil {
			t.Fatal(err)
		}
		// The solver now overlooks interference, and the verifier does not.
		r.inst.Graphs[0] = instance.Compile(ideal(t, r.net, mesh.Primary)).Graphs[0]
		res, err := r.solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if err := r.problem.Verify(res.Plan()); err != nil || res.StoppedBy != StoppedByInternalError ||
			!strings.Contains(strings.Join(res.Warnings, ""), incumbent.ErrInternal.Error()) {
			t.Errorf("%+v: stopped by %q with the warnings %q; %v", opts, res.StoppedBy, res.Warnings, err)
		}
	}
}

func TestABoundWhoseCertificateFailsIsNotClaimed(t *testing.T) {
	r, err := newRun(ideal(t, detour(t), mesh.Protocol), nil, Options{Threads: 1, Polish: -1})
	if err != nil {
		t.Fatal(err)
	}
	sound, inflated := prices.CountAtGateways(r.inst), prices.CountAtGateways(r.inst)
	inflated.Slots = r.firstSlots
	if err := errors.Join(r.best.Raise(sound), r.best.Raise(inflated)); err != nil {
		t.Fatal(err)
	}
	res, err := r.solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := proof.Check(t.Context(), r.problem, res.Certificate); err != nil || res.LowerBound != sound.Slots || res.CertifiedBound != sound.Slots ||
		res.StoppedBy != StoppedByInternalError || len(res.Warnings) != 1 {
		t.Errorf("got the bound %d, want %d; stopped by %q with the warnings %q; %v", res.LowerBound, sound.Slots, res.StoppedBy, res.Warnings, err)
	}
}

// stalled has no duals, and works on every model for as long as it is let.
type stalled struct {
	dualless
	loaded func()
}

func (s stalled) Load(ctx context.Context, _ *modelfmt.Model) (backend.Session, error) {
	s.loaded()
	<-ctx.Done()
	return nil, ctx.Err()
}

func TestASlowExactStepLeavesOneThreadTimeForSchedules(t *testing.T) {
	ctx, stop := context.WithTimeout(t.Context(), patience)
	defer stop()
	var r *run
	// trees has the number of trees that had been tried at each try of the model.
	var trees []int
	slow := stalled{dualless{native.New()}, func() {
		tried := 0
		for _, task := range r.taskStats() {
			if strings.Contains(task.Name, "tree") {
				tried += task.Steps
			}
		}
		trees = append(trees, tried)
		if len(trees) == 3 {
			stop()
		}
	}}
	// No prices close this problem's gap.
	r, err := newRun(tinyProblem(t, 4), slow, Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	r.params.ExactWork = 1
	r.params.WorkPerByte = 1
	res, err := r.solve(ctx)
	if err != nil {
		t.Fatal(err)
	}
	if len(trees) != 3 || trees[0] == 0 || len(slices.Compact(slices.Clone(trees))) < 3 || res.StoppedBy != StoppedByInterrupt {
		t.Errorf("stopped by %q, with %v trees before the tries of the model; %q", res.StoppedBy, trees, res.Warnings)
	}
}
