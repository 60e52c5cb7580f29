package adapter_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/cbc"
	"github.com/rps/rps/plugins/highs"
	"github.com/rps/rps/plugins/lpsolve"
)

var inf = math.Inf(1)

var solvers = map[string]func() backend.Backend{"highs": highs.New, "cbc": cbc.New, "lp_solve": lpsolve.New}

func variable(solver string) string { return "RPS_" + strings.ToUpper(solver) }

func installed(t *testing.T, solver string) backend.Backend {
	t.Helper()
	testenv.Program(t, solver, variable(solver))
	return solvers[solver]()
}

// eachSolver runs test on each real solver.
func eachSolver(t *testing.T, test func(t *testing.T, name string, b backend.Backend)) {
	t.Helper()
	for name := range solvers {
		t.Run(name, func(t *testing.T) { test(t, name, installed(t, name)) })
	}
}

func try(t *testing.T, b backend.Backend, m *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	t.Helper()
	session, err := b.Load(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	if opts.TimeLimit == 0 {
		opts.TimeLimit = time.Minute
	}
	return session.Solve(t.Context(), opts)
}

// solve also checks the point, if there is one.
func solve(t *testing.T, b backend.Backend, m *modelfmt.Model, opts backend.Options) backend.Result {
	t.Helper()
	res, err := try(t, b, m, opts)
	if err == nil && res.HasPoint() {
		err = m.Check(res.Values, modelfmt.Tolerance)
	}
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func wantOptimum(t *testing.T, res backend.Result, want float64) {
	t.Helper()
	if res.Status != backend.Optimal || math.Abs(res.Objective-want) > 1e-10*math.Abs(want) {
		t.Errorf("got %s %v (%s), want the optimum %v", res.Status, res.Objective, res.Reason, want)
	}
}

type columns = []modelfmt.Column

func continuous(cost, lower, upper float64) modelfmt.Column {
	return modelfmt.Column{Cost: cost, Lower: lower, Upper: upper}
}

func integer(cost, lower, upper float64) modelfmt.Column {
	return modelfmt.Column{Cost: cost, Lower: lower, Upper: upper, Integer: true}
}

// dense returns a row with one coefficient a column.
func dense(lower, upper float64, coefs ...float64) modelfmt.Row {
	row := modelfmt.Row{Lower: lower, Upper: upper, Terms: make([]modelfmt.Term, len(coefs))}
	for j, coef := range coefs {
		row.Terms[j] = modelfmt.Var(j).Times(coef)
	}
	return row
}

func model(c columns, rows ...modelfmt.Row) *modelfmt.Model {
	return &modelfmt.Model{Columns: c, Rows: rows}
}
