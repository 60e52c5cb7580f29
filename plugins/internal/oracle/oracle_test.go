package oracle_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/oracle"
)

var inf = math.Inf(1)

// pair minimises over a continuous x and a whole n, with one row a·x + b·n.
func pair(x, n modelfmt.Column, lower, a, b, upper float64) *modelfmt.Model {
	n.Integer = true
	return &modelfmt.Model{
		Columns: []modelfmt.Column{x, n},
		Rows:    []modelfmt.Row{{Lower: lower, Upper: upper, Terms: []modelfmt.Term{{Var: 0, Coef: a}, {Var: 1, Coef: b}}}},
	}
}

func TestSolve(t *testing.T) {
	type column = modelfmt.Column
	for name, c := range map[string]struct {
		model *modelfmt.Model
		want  oracle.Answer
	}{
		"a top-up":             {pair(column{Cost: 3, Upper: 9}, column{Cost: 2, Upper: inf}, 4.25, 1, 1, inf), oracle.Answer{Status: backend.Optimal, Optimum: 8.75}},
		"a free integer":       {pair(column{Cost: 3, Lower: 1.25, Upper: 2}, column{Lower: -inf, Upper: inf}, 5, 6, -4, 5), oracle.Answer{Status: backend.Optimal, Optimum: 4.5}},
		"no whole value":       {pair(column{Upper: 0.25}, column{Upper: 5}, 1.5, 1, 1, 1.5), oracle.Answer{Status: backend.Infeasible}},
		"a continuous ray":     {pair(column{Cost: -1, Upper: inf}, column{Upper: 5}, 0, 1, 1, inf), oracle.Answer{Status: backend.Unbounded}},
		"an integer ray":       {model: pair(column{Upper: 1}, column{Cost: -1, Upper: inf}, 0, 1, 1, inf)},
		"within the tolerance": {model: pair(column{}, column{Cost: -1, Upper: 5}, 0, 1, 1, 3-1e-7)},
	} {
		if got, ok := oracle.Solve(c.model); ok != (c.want.Status != "") || got.Status != c.want.Status || math.Abs(got.Optimum-c.want.Optimum) > 1e-12 {
			t.Errorf("%s: got %+v and %v, want %+v", name, got, ok, c.want)
		}
	}
}

func TestShrinkKeepsOnlyWhatFails(t *testing.T) {
	m := pair(modelfmt.Column{Cost: 3, Upper: 9}, modelfmt.Column{Cost: 2, Upper: 9}, 4, 7, 1, inf)
	m.Offset, m.Rows = 5, append(m.Rows, modelfmt.Row{Upper: 20, Terms: []modelfmt.Term{{Var: 1, Coef: 1}}})
	small := oracle.Shrink(m, func(m *modelfmt.Model, _ oracle.Answer) bool {
		return slices.ContainsFunc(m.Rows, func(r modelfmt.Row) bool { return len(r.Terms) > 0 && r.Terms[0].Coef == 7 })
	})
	if len(small.Columns) != 1 || len(small.Rows) != 1 || small.Offset != 0 || small.Columns[0].Cost != 0 || m.Nonzeros() != 3 {
		t.Errorf("%+v shrank to %+v", m, small)
	}
}
