package adapter_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// Each model here makes one of the solvers give a wrong answer when it is run
// on a plain MPS file with its default settings.

// knapsack returns a seeded minimisation whose values, in the given unit, are
// close to the weights, and its optimum by dynamic programming.
func knapsack(seed uint64, unit float64) (*modelfmt.Model, float64) {
	const items, capacity = 12, 200
	r := rand.New(rand.NewPCG(seed, 1))
	var c columns
	var weights []float64
	best := make([]int, capacity+1)
	for range items {
		weight := 20 + r.IntN(40)
		value := weight + r.IntN(10)
		c, weights = append(c, integer(-float64(value)*unit, 0, 1)), append(weights, float64(weight))
		for room := capacity; room >= weight; room-- {
			best[room] = max(best[room], best[room-weight]+value)
		}
	}
	return model(c, dense(-inf, capacity, weights...)), -float64(best[capacity]) * unit
}

func binaries(costs ...float64) (c columns) {
	for _, cost := range costs {
		c = append(c, integer(cost, 0, 1))
	}
	return c
}

// plus adds a column that a row holds at 1 or more.
func plus(m *modelfmt.Model, cost float64) {
	m.Rows = append(m.Rows, modelfmt.Row{Lower: 1, Upper: inf, Terms: []modelfmt.Term{modelfmt.Var(len(m.Columns)).Times(1)}})
	m.Columns = append(m.Columns, continuous(cost, 0, inf))
}

func TestKnapsackTraps(t *testing.T) {
	for name, c := range map[string]struct {
		solver         string
		unit, constant float64
	}{
		"an increment that acts as a gap":     {"cbc", 1e-6, 1},
		"a relative gap beside a large cost":  {"highs", 1, 1e7},
		"costs below the tolerances of cbc":   {"cbc", 1e-7, 0},
		"costs below the tolerances of highs": {"highs", 1e-8, 0},
	} {
		t.Run(name, func(t *testing.T) {
			b := installed(t, c.solver)
			for seed := range uint64(5) {
				m, optimum := knapsack(seed, c.unit)
				plus(m, c.constant)
				wantOptimum(t, solve(t, b, m, backend.Options{}), optimum+c.constant)
			}
		})
	}
}

func TestOptimumTraps(t *testing.T) {
	for name, c := range map[string]struct {
		model   *modelfmt.Model
		optimum float64
	}{
		"a costed column in no row":              {model(append(binaries(-44, -24, -40, -48), continuous(1, 0, inf)), dense(-inf, 52, 37, 21, 22, 24)), -88},
		"whole and fractional costs":             {model(binaries(-7, -40.25, -11, -49.5), dense(-inf, 43, 20, 17, 14, 36)), -51.25},
		"a search deeper than the default limit": {model(columns{integer(1, 0, inf), integer(1, 0, inf)}, dense(1, 1, 300, -301)), 599},
		"a large value that is half whole":       {model(columns{integer(-1, 0, inf)}, dense(-inf, 8000001, 2)), -4000000},
		"a large value that is nearly whole":     {model(columns{integer(-1, 0, inf)}, dense(-inf, 20000001, 20)), -1000000},
		"an integer of nine digits":              {model(columns{integer(1, 0, inf), continuous(3, 0, inf)}, dense(370370368, inf, 3, 7)), 123456789 + 3.0/7},
		"a fraction of many digits":              {model(columns{continuous(1, 0, inf)}, dense(1e9, inf, 7)), 1e9 / 7},
		"a tiny coefficient":                     {model(columns{continuous(1, 0, inf)}, dense(1e-7, inf, 1e-13)), 1e6},
		"a huge bound":                           {model(columns{continuous(-1, -1e30, 1e21)}, dense(-1e25, 5, 1)), -5},
		"a nearly whole switch":                  {model(columns{integer(100, 0, 1), continuous(0, 1, inf)}, dense(-inf, 0, -1e7, 1)), 100},
		"free integers with no implied bound":    {model(columns{continuous(1, 0, inf), integer(0, -inf, inf), integer(0, -inf, inf)}, dense(-7.25, inf, 1, -1, 0), dense(7.25, inf, 1, 1, 0), dense(0, 0.5, 0, 1, 2)), 0.75},
		"an integer of a wide range":             {model(columns{continuous(3, 1.25, 2), integer(0, -1e9, 1e9)}, dense(5, 5, 6, -4)), 4.5},
		"a row met only within the tolerance":    {model(columns{continuous(3, 0, 30), integer(7, 0, 30)}, dense(9.75, inf, 1, 1)), 29.25},
		"no rows":                                {model(columns{continuous(2, -3, 4), integer(-1, 0, 2.5)}), -8},
		"no columns":                             {model(nil, dense(-1, 1)), 0},
	} {
		t.Run(name, func(t *testing.T) {
			eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
				wantOptimum(t, solve(t, b, c.model, backend.Options{}), c.optimum)
			})
		})
	}
}

func TestVerdictTraps(t *testing.T) {
	for name, c := range map[string]struct {
		model *modelfmt.Model
		want  backend.Status
	}{
		"infeasible":                    {model(columns{continuous(1, 0, inf), continuous(1, 0, inf)}, dense(-inf, 1, 1, 1), dense(3, inf, 1, 2)), backend.Infeasible},
		"no whole point":                {model(columns{integer(1, 0, 5), integer(1, 0, 5)}, dense(1, 1, 2, -2)), backend.Infeasible},
		"no whole point, but a ray":     {model(columns{integer(0, 0, 5), continuous(-1, 0, inf)}, dense(1, 1, 2), dense(0, inf, 1, 1)), backend.Infeasible},
		"no point, but a lone ray":      {model(columns{continuous(0, 0, 1), continuous(-1, 0, inf)}, dense(2, inf, 1)), backend.Infeasible},
		"no whole value in the bounds":  {model(columns{integer(1, 0.25, 0.75)}, dense(0, inf, 1)), backend.Infeasible},
		"no columns, and a row above 0": {model(nil, dense(1, 2)), backend.Infeasible},
		"unbounded LP":                  {model(columns{continuous(-1, 0, inf), continuous(0, 0, inf)}, dense(-inf, 1, 3, -7)), backend.Unbounded},
		"unbounded MILP":                {model(columns{integer(-1, 0, inf), integer(0, 0, inf)}, dense(-inf, 1, 3, -7)), backend.Unbounded},
		"an unbounded column in no row": {model(columns{continuous(1, 0, 5), continuous(-1, 0, inf)}, dense(1, inf, 1)), backend.Unbounded},
		"an unbounded column, no rows":  {model(columns{continuous(-1, 0, inf)}), backend.Unbounded},
	} {
		t.Run(name, func(t *testing.T) {
			eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
				if res := solve(t, b, c.model, backend.Options{}); res.Status != c.want {
					t.Errorf("got %s (%s), want %s", res.Status, res.Reason, c.want)
				}
			})
		})
	}
}

// CBC calls this infeasible, unless its tolerance on rows is tightened too.
func TestASwitchThatIsOnByTheTolerance(t *testing.T) {
	wantOptimum(t, solve(t, installed(t, "cbc"), model(columns{integer(13, 0, 1)}, dense(1, inf, 1e7)), backend.Options{}), 13)
}

// CBC ignores OBJSENSE, and with -max calls a start of negative value optimal.
func TestMaximizingFromAStart(t *testing.T) {
	m, optimum := knapsack(1, 1)
	for j := range m.Columns {
		m.Columns[j].Cost *= -1
	}
	plus(m, -1000)
	m.Maximize = true
	start := append(make([]float64, len(m.Columns)-1), 1)
	eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
		wantOptimum(t, solve(t, b, m, backend.Options{Start: start}), -optimum-1000)
	})
}

func TestNamesThatSolversMisread(t *testing.T) {
	m, optimum := knapsack(2, 1)
	m.Rows[0].Name = "RHS"
	for j, name := range []string{"NAME", "name", "OBJSENSE", "BND", "BND", "a b", strings.Repeat("x", 170)} {
		m.Columns[j].Name = name
	}
	eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
		wantOptimum(t, solve(t, b, m, backend.Options{}), optimum)
	})
}

func TestACoefficientTooSmallToSaveVoidsTheVerdict(t *testing.T) {
	m := model(columns{continuous(0, 0, inf), continuous(1, 0, inf)}, dense(1, inf, 1e-18, 1))
	if res := solve(t, installed(t, "highs"), m, backend.Options{}); res.Status != backend.Feasible || res.HasBound || !strings.Contains(res.Reason, "tiny") {
		t.Errorf("the optimum is 0, at 1e18, but got %+v", res)
	}
}

// CBC calls a model infeasible if its time runs out in preprocessing.
func TestAShortLimitProvesNothing(t *testing.T) {
	b, m := installed(t, "cbc"), covering(300, 600)
	for limit := 4 * time.Millisecond; limit < 150*time.Millisecond; limit += limit / 4 {
		res := solve(t, b, m, backend.Options{TimeLimit: limit})
		if !slices.Contains([]backend.Status{backend.Unknown, backend.Feasible}, res.Status) || res.Limit != backend.TimeLimit {
			t.Errorf("after %v, got %s with the limit %q (%s)", limit, res.Status, res.Limit, res.Reason)
		}
	}
}
