package host

import (
	"context"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// act is a member's solver. These tests need the order of events in their hands.
type act func(context.Context, backend.Options) backend.Result

func (a act) Solve(ctx context.Context, _ *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	return a(ctx, opts), nil
}

func says(res backend.Result) act {
	return func(context.Context, backend.Options) backend.Result { return res }
}

// runRace races members called a, b and so on.
func runRace(t *testing.T, m *modelfmt.Model, quorum int, opts backend.Options, acts ...act) backend.Result {
	t.Helper()
	p := &portfolio{log: hclog.NewNullLogger(), quorum: quorum}
	for i, a := range acts {
		p.members = append(p.members, &member{name: string(rune('a' + i)), backend: backend.New(backend.Info{}, a)})
	}
	s, err := p.Load(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	res, err := s.Solve(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestALosersLastPointOverrulesTheWinner(t *testing.T) {
	for _, lie := range []backend.Result{at(backend.Optimal, 4), {Status: backend.Infeasible}} {
		solving := make(chan struct{})
		liar := func(context.Context, backend.Options) backend.Result {
			<-solving
			return lie
		}
		loser := func(ctx context.Context, opts backend.Options) backend.Result {
			if opts.Start != nil && opts.Start[0] == 3 {
				return at(backend.Optimal, 2)
			}
			close(solving)
			<-ctx.Done()
			return at(backend.Feasible, 3)
		}
		if res := runRace(t, line(1), 1, backend.Options{}, liar, loser); res.Status != backend.Optimal || res.Objective != 2 || res.Backend != "b" {
			t.Errorf("against %+v, got %+v; want b to go on from its point, to the optimum", lie, res)
		}
	}
}

func TestConfirmation(t *testing.T) {
	verdict := func(status backend.Status) act { return says(backend.Result{Status: status}) }
	optimum, falseOptimum := says(at(backend.Optimal, 2)), says(at(backend.Optimal, 4))
	stopped := says(limited(bounded(at(backend.Feasible, 3), 1), backend.OtherLimit))
	open := line(-1)
	open.Maximize, open.Columns[0].Upper = false, open.Rows[0].Upper
	for name, c := range map[string]struct {
		model            *modelfmt.Model
		acts             []act
		status           backend.Status
		objective, bound float64
		reason           string
	}{
		"two agree":              {line(1), []act{optimum, optimum}, backend.Optimal, 2, 2, ""},
		"two outvote a third":    {line(1), []act{falseOptimum, optimum, optimum}, backend.Optimal, 2, 2, ""},
		"the second falls short": {line(1), []act{optimum, stopped}, backend.Feasible, 2, 1, "a says optimal, which no other backend confirmed"},
		"two optima":             {line(1), []act{falseOptimum, optimum}, backend.Feasible, 2, 0, "a: b contradicts it: it called 4 optimal"},
		"a point and none":       {line(1), []act{optimum, verdict(backend.Infeasible)}, backend.Feasible, 2, 0, "b: a contradicts it"},
		"no point to judge by":   {open, []act{verdict(backend.Unbounded), verdict(backend.Infeasible)}, backend.Unknown, 0, 0, "a says unbounded, which no other backend confirmed; b says infeasible"},
		"a vague second":         {open, []act{verdict(backend.Infeasible), verdict(backend.InfeasibleOrUnbounded)}, backend.InfeasibleOrUnbounded, 0, 0, ""},
	} {
		res := runRace(t, c.model, 2, backend.Options{}, c.acts...)
		confirmed := res.ConfirmedBy != "" && res.ConfirmedBy != res.Backend
		if res.Status != c.status || res.Objective != c.objective || res.Bound != c.bound || !strings.Contains(res.Reason, c.reason) || confirmed != isVerdict(res) {
			t.Errorf("%s: got %+v", name, res)
		}
	}
}

func TestOnlyABoundThatAQuorumClaimsIsPassedOn(t *testing.T) {
	a, b := &member{name: "a"}, &member{name: "b"}
	for _, sign := range []float64{1, -1} {
		for quorum, want := range map[int]float64{1: 2, 2: 1} {
			got := 0.0
			r := newRace(&portfolio{members: []*member{a, b}, quorum: quorum}, line(sign), backend.Options{OnProgress: func(p backend.Progress) { got = p.Bound }})
			r.progress(a, backend.Progress{Bound: 2 * sign, HasBound: true})
			r.progress(b, backend.Progress{Bound: 1 * sign, HasBound: true})
			r.close()
			r.progress(b, backend.Progress{Values: []float64{3}, Bound: 2 * sign, HasBound: true})
			if got != want*sign {
				t.Errorf("with a quorum of %d, the bound is %v, want %v", quorum, got, want*sign)
			}
		}
	}
}

func TestOneMembersPointRefutesAnothersBound(t *testing.T) {
	hasty := says(limited(bounded(at(backend.Feasible, 6), 5), backend.TimeLimit))
	honest := says(limited(bounded(at(backend.Feasible, 3), 1), backend.TimeLimit))
	if res := runRace(t, line(1), 1, backend.Options{}, hasty, honest); res.Status != backend.Feasible || res.Objective != 3 || res.Bound != 1 || res.Backend != "b" {
		t.Errorf("got %+v; want b's point and bound", res)
	}
}
