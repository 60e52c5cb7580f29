package adapter_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

var models = flag.Uint64("models", 20, "how many random models the solvers must agree on")

// randomModel has every kind of column and row. Most rows hold at one point, so
// that all three outcomes are common.
func randomModel(r *rand.Rand) *modelfmt.Model {
	between := func(low, high int) float64 { return float64(low + r.IntN(high-low+1)) }
	around := func(v, width float64) (float64, float64) {
		kinds := [][2]float64{{v - width, v + width}, {v - width, v}, {v, v + 2*width}, {v - width, inf}, {-inf, v + width}, {v, v}, {-inf, inf}}
		kind := kinds[r.IntN(len(kinds))]
		return kind[0], kind[1]
	}
	m := &modelfmt.Model{Maximize: r.IntN(2) == 0, Offset: between(-3, 3)}
	integers, size := r.IntN(4), []float64{1, 1, 1, 123457}[r.IntN(4)]
	x := make([]float64, 2+r.IntN(12))
	for j := range x {
		x[j] = between(-9, 9) * size
		c := continuous(between(-30, 30)/[]float64{1, 1, 7}[r.IntN(3)], 0, 0)
		if c.Lower, c.Upper = around(x[j], between(1, 5)); r.IntN(3) < integers {
			c = integer(c.Cost, x[j]-between(0, 3), x[j]+between(0, 3))
		}
		m.Columns = append(m.Columns, c)
	}
	for range 1 + r.IntN(10) {
		coefs, activity := make([]float64, len(x)), 0.0
		for j := range coefs {
			coefs[j] = between(-9, 9) * between(0, 1)
			activity += coefs[j] * x[j]
		}
		if r.IntN(6) == 0 {
			activity += between(-20, 20) / 2
		}
		lower, upper := around(activity, between(1, 12))
		m.Rows = append(m.Rows, dense(lower, upper, coefs...))
	}
	return m
}

func TestSolversAgree(t *testing.T) {
	backends := map[string]backend.Backend{}
	for name := range solvers {
		backends[name] = installed(t, name)
	}
	seeds := []uint64{
		149, // CBC crashes on finding it infeasible
		153, // CBC's probing cuts off the optimum
		234, // HiGHS cuts off the optimum, unless the columns are shifted
		396, // an incumbent that lp_solve has rounded beats the optimum
		464, // lp_solve leaves a nonbasic column between its bounds
	}
	for seed := range *models {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			m := randomModel(rand.New(rand.NewPCG(seed, 0)))
			want := solve(t, backends["highs"], m, backend.Options{})
			checkDuals(t, m, want)
			for _, name := range []string{"cbc", "lp_solve"} {
				got := solve(t, backends[name], m, backend.Options{})
				if got.Status != want.Status || got.Reason != "" || math.Abs(got.Objective-want.Objective) > 1e-5+1e-11*math.Abs(want.Objective) {
					t.Errorf("%s says %s %v (%s), and highs %s %v (%s)", name, got.Status, got.Objective, got.Reason, want.Status, want.Objective, want.Reason)
				}
				checkDuals(t, m, got)
			}
		})
	}
}

// checkDuals tests an LP's duals by strong duality.
func checkDuals(t *testing.T, m *modelfmt.Model, res backend.Result) {
	t.Helper()
	if m.HasIntegers() || res.Status != backend.Optimal {
		return
	}
	bound := m.Offset
	add := func(price, lower, upper float64) {
		switch {
		case math.Abs(price) < 1e-9:
		case price > 0 != m.Maximize:
			bound += price * lower
		default:
			bound += price * upper
		}
	}
	reduced := m.Clone().Columns
	for i, row := range m.Rows {
		add(res.Duals[i], row.Lower, row.Upper)
		for _, term := range row.Terms {
			reduced[term.Var].Cost -= res.Duals[i] * term.Coef
		}
	}
	for _, c := range reduced {
		add(c.Cost, c.Lower, c.Upper)
	}
	if math.Abs(bound-res.Objective) > 1e-6*max(1, math.Abs(res.Objective)) {
		t.Errorf("the duals %v prove %v, not the optimum %v", res.Duals, bound, res.Objective)
	}
}
