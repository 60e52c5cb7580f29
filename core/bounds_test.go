package core

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// patience ends a solve that should have taken milliseconds, so that it fails and does not hang.
const patience = time.Minute

func tinyProblem(t *testing.T, seed uint64) *mesh.Problem {
	t.Helper()
	p, err := exhaustive.Problem(seed, 7)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// audit checks all that a result claims. A warning is a fault too, since a bound that is
// caught out is withdrawn with one.
func audit(ctx context.Context, res *Result, optimum int) error {
	err := errors.Join(res.Problem.Verify(res.Plan()), proof.Check(ctx, res.Problem, res.Certificate))
	overshot := slices.ContainsFunc(res.History, func(p Progress) bool { return p.LowerBound > optimum })
	if overshot || res.LowerBound > optimum || res.Slots() < optimum || len(res.Warnings) > 0 || res.Optimal() != (res.StoppedBy == "") ||
		res.CertifiedBound != res.Certificate.Bound || res.CertifiedBound > res.LowerBound || res.Method == Auto && !res.Optimal() {
		err = errors.Join(err, fmt.Errorf("the optimum is %d, got %d to %d with %d certified, stopped by %q, by way of %v; %q",
			optimum, res.LowerBound, res.Slots(), res.CertifiedBound, res.StoppedBy, res.History, res.Warnings))
	}
	return err
}

// dualless is the native backend, but does not own up to its duals.
type dualless struct{ backend.Backend }

func (d dualless) Describe(ctx context.Context) (backend.Info, error) {
	info, err := d.Backend.Describe(ctx)
	info.Name, info.Capabilities.Duals = "dualless", false
	return info, err
}

// census counts the means that some solves came to use.
type census struct {
	seen   map[string]int
	params auto.Params
}

func (c *census) count(e *bound.Evidence) {
	for means, used := range map[string]bool{
		"the gateways":           e.Source == bound.Gateways,
		"one cut":                e.Source == bound.Prices && len(e.Cuts()) == 1,
		"several prices":         e.Source == bound.Prices && len(e.Cuts()) > 1,
		"the root":               e.Source == bound.Branching && e.Proof.Multipliers != nil,
		"backtracking":           e.Source == bound.Branching && e.Proof.Split != nil,
		"paths":                  e.Source == bound.Paths,
		"paths with sums":        e.Source == bound.Paths && e.LastSlots > 0,
		"first slots":            e.FirstSlots > 0,
		"last slots":             e.LastSlots > 0,
		"sequencing":             slices.ContainsFunc(e.Leaves(), func(leaf *bound.Step) bool { return leaf.Forest != nil }),
		"the routing MILP":       strings.Contains(e.Verdict, "whole packets"),
		"the time-indexed model": strings.Contains(e.Verdict, tightTitle),
	} {
		if used {
			c.seen[means]++
		}
	}
}

// solve audits one solve, and also every bound that a later one has replaced.
func (c *census) solve(ctx context.Context, p *mesh.Problem, b backend.Backend, opts Options, optimum int) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	opts.Threads = 1
	opts.Polish = -1
	r, err := newRun(p, b, opts)
	if err != nil {
		return err
	}
	r.params = c.params
	res, err := r.solve(ctx)
	if err != nil {
		return err
	}
	err = audit(ctx, res, optimum)
	if e := r.best.Evidence(); e.Source == bound.Backend {
		c.count(e)
	}
	for ; r.best.Certified() > 0; r.best.Withdraw(errors.New("counted")) {
		c.count(r.best.Proof())
		err = errors.Join(err, proof.Check(ctx, p, r.best.Proof().Certificate(r.inst)))
	}
	return err
}

// Each case shrinks the budgets until tiny networks need what only large ones do otherwise.
// If tuning leaves a means unused, change the budgets or the seeds until it is used again.
func TestEveryMeansOfBoundingAgainstExhaustiveSearch(t *testing.T) {
	const never = 1 << 50
	var mixed, rare, withSums []*mesh.Problem
	for seed := range uint64(60) {
		mixed = append(mixed, tinyProblem(t, seed))
	}
	// One in a hundred needs the order of the cells.
	mixed = append(mixed, tinyProblem(t, 65), tinyProblem(t, 156), tinyProblem(t, 162))
	// One network in a hundred comes to the routing MILP, and one in a thousand to the first slots.
	for _, seed := range []uint64{20, 178, 459, 468, 506, 620, 656, 851, 4031, 4277, 5610} {
		net, err := exhaustive.Network(seed, 8)
		if err != nil {
			t.Fatal(err)
		}
		rare = append(rare, ideal(t, net, []mesh.Interference{mesh.Protocol, mesh.Bidirectional}[seed%2]))
	}
	// One in five hundred needs the boundary slots of the trees that the search of paths finds.
	for _, seed := range []uint64{102, 210, 1110, 1122, 3090, 3507} {
		net, err := exhaustive.Network(seed, 10)
		if err != nil {
			t.Fatal(err)
		}
		withSums = append(withSums, ideal(t, net, mesh.Protocol))
	}
	for name, c := range map[string]struct {
		params   auto.Params
		backend  backend.Backend
		opts     Options
		problems []*mesh.Problem
		uses     []string
	}{
		"default": {auto.DefaultParams(), native.New(), Options{}, mixed,
			[]string{"the gateways", "one cut", "the root", "backtracking", "sequencing"}},
		"small regions": {auto.Params{RegionSize: 1, Nodes: 1, Shortfalls: 2, SequenceWork: 100, ExactWork: never, LeastMILP: patience},
			native.New(), Options{}, mixed, []string{"several prices"}},
		"no sequencing": {auto.Params{RegionSize: 100, Nodes: 1, Shortfalls: 1, ExactWork: 500_000, WorkPerByte: 1, LeastMILP: patience},
			native.New(), Options{}, rare, []string{"first slots", "last slots", "the routing MILP"}},
		"paths": {auto.Params{RegionSize: 100, Nodes: 2, Shortfalls: 1, PathWork: 100_000, ExactWork: 5_000_000, WorkPerByte: 1, LeastMILP: patience},
			native.New(), Options{}, slices.Concat(rare, withSums), []string{"paths", "paths with sums"}},
		"no duals": {auto.Params{RegionSize: 100, ExactWork: 1, WorkPerByte: 1, LeastMILP: patience},
			dualless{native.New()}, Options{}, mixed[:30], []string{"several prices", "the time-indexed model"}},
		"clique relaxation": {auto.Params{}, nil, Options{Method: Lagrangian, Relaxation: CliqueRelaxation, MaxIterations: 60}, mixed,
			[]string{"one cut", "several prices"}},
	} {
		t.Run(name, func(t *testing.T) {
			used := &census{seen: map[string]int{}, params: c.params}
			for k, p := range c.problems {
				if err := used.solve(t.Context(), p, c.backend, c.opts, exhaustive.Slots(p)); err != nil {
					t.Fatalf("problem %d: %v", k, err)
				}
			}
			for _, means := range c.uses {
				if used.seen[means] == 0 {
					t.Errorf("no bound came from %s, only from %v", means, used.seen)
				}
			}
		})
	}
}
