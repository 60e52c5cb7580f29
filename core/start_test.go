package core

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

func solveProblem(t testing.TB, p *mesh.Problem, opts Options) *Result {
	t.Helper()
	res, err := SolveProblem(t.Context(), p, native.New(), opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Verify(res.Plan()); err != nil || len(res.Warnings) > 0 {
		t.Fatalf("%v; warnings %q", err, res.Warnings)
	}
	return res
}

func TestAValidStartIsNeverBeatenByALongerPlan(t *testing.T) {
	ended, stop := context.WithCancel(t.Context())
	stop()
	for seed := range uint64(60) {
		p := tinyProblem(t, seed)
		start := p.Network().Name(exhaustive.Solve(p))
		res, err := SolveProblem(ended, p, nil, Options{Start: start})
		if err != nil || res.Slots() != start.Slots() {
			t.Fatalf("seed %d: the start has %d slots; got %+v, %v", seed, start.Slots(), res, err)
		}
	}
}

func TestAStartFromAnotherNetworkIsRepaired(t *testing.T) {
	for seed := range uint64(150) {
		// Tiny networks share their ids, and little else.
		other, p := tinyProblem(t, seed+1), tinyProblem(t, seed)
		res := solveProblem(t, p, Options{Start: other.Network().Name(exhaustive.Solve(other)), Threads: 1, Polish: -1})
		if err := audit(t.Context(), res, exhaustive.Slots(p)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestARepairedStartKeepsItsParents(t *testing.T) {
	net, _ := needsBranching()
	p := ideal(t, net, mesh.Protocol)
	old := solveProblem(t, p, Options{Threads: 1})
	for v, parent := range old.Tree {
		if parent == mesh.NoParent {
			continue
		}
		cut, err := p.With(t.Context(), mesh.WithoutLink(v, parent))
		if err != nil {
			continue
		}
		r, err := newRun(cut, nil, Options{Start: old.NamedPlan()})
		if err != nil {
			t.Fatal(err)
		}
		for u, now := range r.startTree {
			// Only a descendant that now carries v's packets may have to turn round.
			onRoute := false
			for x := v; x != mesh.NoParent; x = r.startTree[x] {
				onRoute = onRoute || x == u
			}
			if now != old.Tree[u] && !onRoute {
				t.Errorf("without the link of node %d, node %d changed its parent", v, u)
			}
		}
	}
}

func TestAWorkLimitRepeatsARun(t *testing.T) {
	net, _ := needsBranching()
	opts := Options{WorkLimit: 0.01, Polish: -1}
	first := solveProblem(t, ideal(t, net, mesh.Protocol), opts)
	again := solveProblem(t, ideal(t, net, mesh.Protocol), opts)
	if first.StoppedBy != StoppedByWorkLimit || !reflect.DeepEqual(first.Plan(), again.Plan()) || first.LowerBound != again.LowerBound {
		t.Errorf("got %d to %d slots and then %d to %d, stopped by %q",
			first.LowerBound, first.Slots(), again.LowerBound, again.Slots(), first.StoppedBy)
	}
	saved, work := 0, 0.0
	for _, task := range first.Tasks {
		saved += task.SlotsSaved
		work += task.Work
	}
	if saved != first.FewestHopsSlots-first.Slots() || work < opts.WorkLimit {
		t.Errorf("the tasks do not add up: %+v", first.Tasks)
	}
}

func TestMaxSlots(t *testing.T) {
	net, optimum := needsBranching()
	p := ideal(t, net, mesh.Protocol)
	solveProblem(t, p, Options{MaxSlots: optimum})
	_, err := SolveProblem(t.Context(), p, native.New(), Options{MaxSlots: optimum - 1})
	if tooLong, ok := errors.AsType[*TooLongError](err); !ok || tooLong.LowerBound != optimum || tooLong.Shortest < optimum {
		t.Errorf("got %v", err)
	}
}

func TestOptionsThatCannotHoldAreRefused(t *testing.T) {
	p := ideal(t, detour(t), mesh.Protocol)
	for want, opts := range map[string]Options{
		"the problem has protocol": {Interference: mesh.Primary},
		"needs one thread":         {WorkLimit: 1, Threads: 2},
		"is for --method auto":     {WorkLimit: 1, Method: ILP},
		"has 1 ids":                {Start: &mesh.NamedPlan{IDs: []string{"a"}}},
		"lies outside the plan": {Start: &mesh.NamedPlan{
			IDs: []string{"a"}, Plan: mesh.Plan{Tree: mesh.Tree{mesh.NoParent}, Schedule: mesh.Schedule{{{From: 0, To: 1}}}},
		}},
	} {
		if _, err := SolveProblem(t.Context(), p, nil, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
