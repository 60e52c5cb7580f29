package host

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// line optimises sign·x over the whole numbers from 2 to 9. Its best point is 2,
// whether it minimises (sign 1) or maximises (sign -1).
func line(sign float64) *modelfmt.Model {
	return &modelfmt.Model{
		Maximize: sign < 0,
		Columns:  []modelfmt.Column{{Cost: sign, Upper: 9, Integer: true}},
		Rows:     []modelfmt.Row{{Lower: 2, Upper: math.Inf(1), Terms: []modelfmt.Term{{Var: 0, Coef: 1}}}},
	}
}

func at(status backend.Status, x float64) backend.Result {
	return backend.Result{Status: status, Values: []float64{x}, Objective: x}
}

func bounded(res backend.Result, bound float64) backend.Result {
	res.Bound, res.HasBound = bound, true
	return res
}

func limited(res backend.Result, limit backend.Limit) backend.Result {
	res.Limit = limit
	return res
}

func TestAudit(t *testing.T) {
	type result = backend.Result
	point := func(x float64) backend.Progress { return backend.Progress{Values: []float64{x}} }
	bound := func(b float64) backend.Progress { return backend.Progress{Bound: b, HasBound: true} }
	salvaged := func(x float64) result { return limited(at(backend.Feasible, x), backend.OtherLimit) }
	unknown, proven := result{Status: backend.Unknown}, bounded(at(backend.Optimal, 2), 2)

	for name, c := range map[string]struct {
		earlier     []float64
		reports     []backend.Progress
		claim, want result
		reason      string
	}{
		"true optimum":        {claim: at(backend.Optimal, 2), want: proven},
		"gap below one":       {claim: bounded(at(backend.Optimal, 2), 1.2), want: proven},
		"proof at the limit":  {claim: limited(proven, backend.TimeLimit), want: proven},
		"bound off by a hair": {claim: bounded(at(backend.Feasible, 2), 2+1e-8), want: bounded(at(backend.Feasible, 2), 2)},
		"bad incumbent":       {reports: []backend.Progress{point(1)}, claim: at(backend.Optimal, 2), want: proven},
		"stale earlier point": {earlier: []float64{2 - 1e-4}, claim: at(backend.Optimal, 2), want: proven},
		"infinite bound":      {claim: bounded(unknown, math.Inf(-1)), want: unknown},
		"stop keeps the best": {
			reports: []backend.Progress{point(4), bound(1), point(6), bound(0)}, claim: limited(at(backend.Feasible, 5), backend.Interrupt),
			want: limited(bounded(at(backend.Feasible, 4), 1), backend.Interrupt),
		},

		"broken row":       {claim: at(backend.Optimal, 1), want: unknown, reason: "row 0"},
		"fraction":         {claim: at(backend.Feasible, 2.5), want: unknown, reason: "whole number"},
		"NaN value":        {claim: at(backend.Optimal, math.NaN()), want: unknown, reason: "NaN"},
		"no values":        {claim: result{Status: backend.Optimal}, want: unknown, reason: "0 values"},
		"NaN bound":        {claim: bounded(at(backend.Optimal, 2), math.NaN()), want: salvaged(2), reason: "NaN"},
		"other objective":  {claim: result{Status: backend.Optimal, Values: []float64{3}, Objective: 8}, want: salvaged(3), reason: "its point has"},
		"bad duals":        {claim: result{Status: backend.Optimal, Values: []float64{2}, Objective: 2, Duals: []float64{1, 1}}, want: salvaged(2), reason: "duals"},
		"bound past point": {claim: bounded(at(backend.Feasible, 3), 4), want: salvaged(3), reason: "claimed a bound"},
		"bound refuted later": {
			reports: []backend.Progress{bound(4), point(3)}, claim: at(backend.Optimal, 3), want: salvaged(3), reason: "claimed a bound",
		},
		"optimum beaten":          {reports: []backend.Progress{point(3)}, claim: at(backend.Optimal, 4), want: salvaged(3), reason: "optimal, but a solution"},
		"optimum beaten earlier":  {earlier: []float64{3}, claim: at(backend.Optimal, 4), want: salvaged(3), reason: "optimal, but a solution"},
		"infeasible with a point": {reports: []backend.Progress{point(3)}, claim: result{Status: backend.Infeasible}, want: salvaged(3), reason: "infeasible, but"},
		"solved before":           {earlier: []float64{3}, claim: result{Status: backend.InfeasibleOrUnbounded}, want: salvaged(3), reason: "but a solution"},
		"unbounded in a box":      {claim: result{Status: backend.Unbounded}, want: unknown, reason: "has a bound"},

		"optimal with a gap":    {claim: bounded(at(backend.Optimal, 3), 2), want: bounded(at(backend.Feasible, 3), 2), reason: "bound is only"},
		"optimal at a limit":    {claim: limited(at(backend.Optimal, 3), backend.TimeLimit), want: limited(at(backend.Feasible, 3), backend.TimeLimit), reason: "cut short"},
		"infeasible at a limit": {claim: result{Status: backend.Infeasible, Limit: backend.TimeLimit}, want: limited(unknown, backend.TimeLimit), reason: "cut short"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, sign := range []float64{1, -1} {
				signed := func(res result) result {
					res.Objective, res.Bound = sign*res.Objective, sign*res.Bound
					return res
				}
				a := newAudit(line(sign), c.earlier, nil)
				for _, p := range c.reports {
					p.Bound *= sign
					a.progress(p)
				}
				got := a.verdict(signed(c.claim))
				if !strings.Contains(got.Reason, c.reason) || c.reason == "" && got.Reason != "" {
					t.Errorf("sign %v: the reason is %q, want %q", sign, got.Reason, c.reason)
				}
				got.Reason = ""
				if diff := cmp.Diff(signed(c.want), got); diff != "" {
					t.Errorf("sign %v: (-want +got)\n%s", sign, diff)
				}
			}
		})
	}
}

func TestAuditBelievesUnboundedOnlyAlongAnOpenColumn(t *testing.T) {
	for cost, want := range map[float64]backend.Status{-1: backend.Unbounded, 1: backend.Unknown} {
		model := &modelfmt.Model{Columns: []modelfmt.Column{{Cost: cost, Upper: math.Inf(1)}}}
		if got := newAudit(model, nil, nil).verdict(backend.Result{Status: backend.Unbounded}); got.Status != want {
			t.Errorf("cost %v: got %+v, want %s", cost, got, want)
		}
	}
}

func TestAuditIsNotBlindedByALargeConstant(t *testing.T) {
	model := line(1)
	model.Offset = 1e9
	claim := backend.Result{Status: backend.Optimal, Values: []float64{3}, Objective: 1e9 + 3}
	if got := newAudit(model, []float64{2}, nil).verdict(claim); got.Status == backend.Optimal {
		t.Errorf("got %+v", got)
	}
}

func TestAuditPassesOnOnlySoundNews(t *testing.T) {
	var got []backend.Progress
	a := newAudit(line(1), nil, func(p backend.Progress) { got = append(got, p) })
	for _, p := range []backend.Progress{
		{Values: []float64{1}},
		{Values: []float64{5}, Objective: -100, Bound: 0, HasBound: true},
		{Values: []float64{6}, Bound: -1, HasBound: true},
		{Bound: 7, HasBound: true},
		{Values: []float64{4}, Bound: 1, HasBound: true},
	} {
		a.progress(p)
	}
	want := []backend.Progress{{Values: []float64{5}, Objective: 5, HasBound: true}, {Values: []float64{4}, Objective: 4}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
