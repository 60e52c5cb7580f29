package adapter_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// covering is a feasible model that takes long to preprocess and to solve.
func covering(cols, rows int) *modelfmt.Model {
	r := rand.New(rand.NewPCG(1, 2))
	b := modelfmt.NewBuilder("covering")
	for range cols {
		b.SetCost(b.Binary(""), float64(10+r.IntN(3)))
	}
	for range rows {
		var terms []modelfmt.Term
		for range 6 {
			terms = append(terms, modelfmt.Var(r.IntN(cols)).Times(1))
		}
		b.AtLeast("", 1, terms...)
	}
	m, _ := b.Model()
	return m
}

// needle is a market split, in which no solver finds a point in hours.
func needle() *modelfmt.Model {
	r := rand.New(rand.NewPCG(1, 3))
	m := model(slices.Repeat(columns{integer(1, 0, 1)}, 60))
	for range 7 {
		coefs, total := make([]float64, len(m.Columns)), 0
		for j := range coefs {
			weight := 1 + r.IntN(99)
			coefs[j], total = float64(weight), total+weight
		}
		m.Rows = append(m.Rows, dense(float64(total/2), float64(total/2), coefs...))
	}
	return m
}

// nearMiss minimises by how much the needle is missed, plus 1/divisor. Points
// are everywhere, nodes are quick, and a proof is out of reach.
func nearMiss(divisor float64) *modelfmt.Model {
	m := needle()
	for j := range m.Columns {
		m.Columns[j].Cost = 0
	}
	for i := range m.Rows {
		m.Rows[i].Terms = append(m.Rows[i].Terms, modelfmt.Var(len(m.Columns)).Times(1))
		m.Columns = append(m.Columns, continuous(1, 0, inf))
	}
	plus(m, 1)
	m.Rows[len(m.Rows)-1].Terms[0].Coef = divisor
	return m
}

func TestTimeLimitWithoutAPoint(t *testing.T) {
	lp := covering(3000, 6000)
	for j := range lp.Columns {
		lp.Columns[j].Integer = false
	}
	for name, m := range map[string]*modelfmt.Model{"MILP": needle(), "LP": lp} {
		t.Run(name, func(t *testing.T) {
			eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
				res := solve(t, b, m, backend.Options{TimeLimit: 200 * time.Millisecond})
				if res.Status != backend.Unknown || res.Limit != backend.TimeLimit || res.Values != nil {
					t.Errorf("got %s with the limit %q (%s)", res.Status, res.Limit, res.Reason)
				}
			})
		})
	}
}

// The point has a third in it, which lp_solve does not print in full.
func TestStopsKeepTheIncumbent(t *testing.T) {
	m := nearMiss(3e-3)
	for _, want := range []backend.Limit{backend.TimeLimit, backend.Interrupt} {
		t.Run(string(want), func(t *testing.T) {
			eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
				res := firstWithAPoint(t, b, m, want)
				if err := m.Check(res.Values, 1e-9); err != nil || res.Status != backend.Feasible || res.Limit != want {
					t.Fatalf("got %s with the limit %q (%s): %v", res.Status, res.Limit, res.Reason, err)
				}
				if res.HasBound && (res.Bound < 333 || res.Bound >= res.Objective) {
					t.Errorf("the bound is %v under %v", res.Bound, res.Objective)
				}
			})
		})
	}
}

// firstWithAPoint stops ever later, since a busy machine may need longer.
func firstWithAPoint(t *testing.T, b backend.Backend, m *modelfmt.Model, stop backend.Limit) (res backend.Result) {
	t.Helper()
	session, err := b.Load(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	for wait := 250 * time.Millisecond; wait < 20*time.Second && !res.HasPoint(); wait += wait / 2 {
		ctx, cancel := context.WithCancel(t.Context())
		opts := backend.Options{TimeLimit: wait}
		if stop == backend.Interrupt {
			opts.TimeLimit = 0
			time.AfterFunc(wait, cancel)
		}
		res, err = session.Solve(ctx, opts)
		cancel()
		if err != nil {
			t.Fatal(err)
		}
	}
	return res
}

func TestIncumbentsStream(t *testing.T) {
	for _, name := range []string{"highs", "lp_solve"} { // CBC writes none until it ends
		t.Run(name, func(t *testing.T) {
			m := nearMiss(1e-3)
			session, err := installed(t, name).Load(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			defer session.Close()
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			res, err := session.Solve(ctx, backend.Options{OnProgress: func(p backend.Progress) {
				if p.HasBound && m.Check(p.Values, modelfmt.Tolerance) == nil {
					cancel()
				}
			}})
			if err != nil || res.Status != backend.Feasible || res.Limit != backend.Interrupt || !res.HasBound {
				t.Errorf("got %s with the limit %q and %v", res.Status, res.Limit, err)
			}
		})
	}
}

func TestASolversOwnLimitIsNoProof(t *testing.T) {
	for _, c := range []struct{ solver, option, value string }{
		{"highs", "mip_rel_gap", "0.9"},
		{"highs", "mip_max_nodes", "1"},
		{"cbc", "ratioGap", "0.9"},
		{"cbc", "maxNodes", "1"},
	} {
		t.Run(c.solver+" "+c.option, func(t *testing.T) {
			res := solve(t, installed(t, c.solver), nearMiss(1e-3), backend.Options{Params: map[string]string{c.option: c.value}})
			if res.Status != backend.Feasible || res.Limit != backend.OtherLimit || res.Reason == "" || !res.HasBound || res.Bound >= res.Objective {
				t.Errorf("got %s %v above %v, with the limit %q (%s)", res.Status, res.Objective, res.Bound, res.Limit, res.Reason)
			}
		})
	}
}
