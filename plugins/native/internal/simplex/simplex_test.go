package simplex_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

func randomLP(seed uint64) *modelfmt.Model {
	r := modeltest.Source(seed)
	size := 1 + int(seed%8)*int(seed%11)
	return modeltest.Random(r, modeltest.Shape{Continuous: r.IntN(size + 1), Rows: r.IntN(size + 1)})
}

// checkOptimal proves optimality by weak duality, from the model alone.
func checkOptimal(m *modelfmt.Model, lp *simplex.Solver) error {
	x := lp.Values(nil)
	if err := m.Check(x, modelfmt.Tolerance); err != nil {
		return err
	}
	duals := make([]float64, len(m.Rows))
	for i := range duals {
		duals[i] = lp.Dual(i)
	}
	bound := modeltest.DualBound(m, x, duals)
	if value := m.Objective(x); !modeltest.Close(value, bound) || !modeltest.Close(value, lp.Bound()) {
		return fmt.Errorf("the point has value %v, its duals prove %v, and Bound is %v", value, bound, lp.Bound())
	}
	return nil
}

// checkInfeasible lets every row be broken at a price, and proves that it must be.
func checkInfeasible(t *testing.T, m *modelfmt.Model) error {
	t.Helper()
	elastic := m.Clone()
	elastic.Offset = 0
	for j := range elastic.Columns {
		elastic.Columns[j].Cost = 0
	}
	for i := range elastic.Rows {
		for _, sign := range []float64{1, -1} {
			elastic.Rows[i].Terms = append(slices.Clip(elastic.Rows[i].Terms), modelfmt.Var(len(elastic.Columns)).Times(sign))
			elastic.Columns = append(elastic.Columns, modelfmt.Column{Cost: 1, Upper: math.Inf(1)})
		}
	}
	lp := simplex.New(elastic)
	if lp.Solve(t.Context(), simplex.NoLimits()) != simplex.Optimal || lp.Bound() < 1e-7 {
		return errors.New("the rows need not be broken")
	}
	return checkOptimal(elastic, lp)
}

// checkUnbounded finds a feasible point, and an improving direction in a box.
func checkUnbounded(t *testing.T, m *modelfmt.Model, x []float64) error {
	t.Helper()
	cone := m.Clone()
	cone.Offset = 0
	recede := func(bound, far float64) float64 {
		if math.IsInf(bound, 0) {
			return math.Copysign(far, bound)
		}
		return 0
	}
	for j, c := range m.Columns {
		cone.Columns[j].Lower, cone.Columns[j].Upper = recede(c.Lower, 1), recede(c.Upper, 1)
	}
	for i, r := range m.Rows {
		cone.Rows[i].Lower, cone.Rows[i].Upper = recede(r.Lower, math.Inf(1)), recede(r.Upper, math.Inf(1))
	}
	lp := simplex.New(cone)
	if lp.Solve(t.Context(), simplex.NoLimits()) != simplex.Optimal || lp.Bound() > -1e-7 {
		return errors.New("no direction improves")
	}
	return errors.Join(checkOptimal(cone, lp), m.Check(x, modelfmt.Tolerance))
}

// solve solves lp, which holds m, and checks whichever verdict it gives.
func solve(t *testing.T, seed uint64, m *modelfmt.Model, lp *simplex.Solver) simplex.Status {
	t.Helper()
	var err error
	status := lp.Solve(t.Context(), simplex.NoLimits())
	switch status {
	case simplex.Optimal:
		err = checkOptimal(m, lp)
	case simplex.Infeasible:
		err = checkInfeasible(t, m)
	case simplex.Unbounded:
		err = checkUnbounded(t, m, lp.Values(nil))
	default:
		err = errors.New("no verdict")
	}
	if err != nil {
		t.Fatalf("seed %d, status %d: %v", seed, status, err)
	}
	return status
}

func TestVerdictsHaveProofs(t *testing.T) {
	counts := map[simplex.Status]int{}
	for seed := range modeltest.Seeds(800) {
		m := randomLP(seed)
		counts[solve(t, seed, m, simplex.New(m))]++
	}
	if min(counts[simplex.Optimal], counts[simplex.Infeasible], counts[simplex.Unbounded]) < 25 {
		t.Errorf("the verdicts are too uneven to test them all: %v", counts)
	}
}

func TestLongStepsPassManyBreakpoints(t *testing.T) {
	for seed := range uint64(5) {
		m := modeltest.Knapsacks(modeltest.Source(seed), 3000, 3)
		for j := range m.Columns {
			m.Columns[j].Integer = false
		}
		lp := simplex.New(m)
		if solve(t, seed, m, lp); lp.Iterations() > 100 {
			t.Errorf("seed %d: %d pivots for 3 rows", seed, lp.Iterations())
		}
	}
}

func TestBadScalingChangesNothing(t *testing.T) {
	for seed := range modeltest.Seeds(400) {
		m := randomLP(seed)
		plain, distorted := simplex.New(m), simplex.New(modeltest.Distort(modeltest.Source(seed), m, 4))
		want, got := plain.Solve(t.Context(), simplex.NoLimits()), distorted.Solve(t.Context(), simplex.NoLimits())
		if got != want || want == simplex.Optimal && !modeltest.Close(plain.Bound(), distorted.Bound()) {
			t.Fatalf("seed %d: got status %d and %v, want %d and %v", seed, got, distorted.Bound(), want, plain.Bound())
		}
	}
}

func TestEditsBetweenSolves(t *testing.T) {
	for seed := range modeltest.Seeds(80) {
		r := modeltest.Source(seed)
		m := modeltest.Random(r, modeltest.Shape{Continuous: 20, Rows: 12})
		lp := simplex.New(m)
		for range 20 {
			solve(t, seed, m, lp)
			j, donor := r.IntN(len(m.Columns)), modeltest.Random(r, modeltest.Shape{Continuous: 1}).Columns[0]
			switch c := &m.Columns[j]; r.IntN(5) {
			case 0:
				c.Cost = donor.Cost
				lp.SetCost(j, c.Cost)
			case 1:
				c.Lower, c.Upper = donor.Lower, donor.Upper
				lp.SetBounds(j, c.Lower, c.Upper)
			case 2:
				m.Rows = append(m.Rows, modeltest.RandomRow(r, make([]float64, len(m.Columns))))
				lp.AddRows(m.Rows[lp.Rows():])
			case 3:
				if marked := make([]bool, len(m.Rows)); j < len(marked) {
					marked[j], m.Rows = true, slices.Delete(m.Rows, j, j+1)
					lp.RemoveRows(marked)
				}
			default:
				basis := lp.Basis()
				basis[r.IntN(len(basis))], basis[r.IntN(len(basis))] = simplex.Basic, simplex.AtUpper
				lp.SetBasis(basis)
			}
		}
	}
}

func TestLimitsLeaveAValidBound(t *testing.T) {
	m := modeltest.Congestion(modeltest.Source(1), 10, 20)
	full := simplex.New(m)
	solve(t, 0, m, full)
	for iterations := 1; iterations < full.Iterations(); iterations += 7 {
		lp := simplex.New(m)
		status := lp.Solve(t.Context(), simplex.Limits{Cutoff: math.Inf(1), Iterations: iterations})
		if status != simplex.Exhausted || lp.Bound() > full.Bound()+1e-9 {
			t.Fatalf("%d pivots: status %d, bound %v; the optimum is %v", iterations, status, lp.Bound(), full.Bound())
		}
		solve(t, 0, m, lp)
	}
	lp, cutoff := simplex.New(m), full.Bound()/2
	if status := lp.Solve(t.Context(), simplex.Limits{Cutoff: cutoff}); status != simplex.CutOff || lp.Bound() < cutoff {
		t.Errorf("cutoff %v: status %d, bound %v", cutoff, status, lp.Bound())
	}
}

func TestProbeBoundsTheTrialAndLeavesNoTrace(t *testing.T) {
	for seed := range modeltest.Seeds(100) {
		m := modeltest.Knapsacks(modeltest.Source(seed), 20, 6)
		lp := simplex.New(m)
		lp.Solve(t.Context(), simplex.NoLimits())
		x, bound := lp.Values(nil), lp.Bound()
		for j := range len(x) - 1 {
			trial := []modelfmt.Bounds{{Index: j, Lower: 1, Upper: 1}, {Index: j + 1}}
			probe, fresh := lp.Probe(t.Context(), trial, simplex.NoLimits()), simplex.New(m)
			fresh.SetBounds(j, 1, 1)
			fresh.SetBounds(j+1, 0, 0)
			if fresh.Solve(t.Context(), simplex.NoLimits()) == simplex.Optimal && !modeltest.Close(probe.Bound, fresh.Bound()) {
				t.Fatalf("seed %d, column %d: got %+v, want %v", seed, j, probe, fresh.Bound())
			}
		}
		pivots := lp.Iterations()
		if !slices.Equal(x, lp.Values(nil)) || lp.Bound() != bound ||
			lp.Solve(t.Context(), simplex.NoLimits()) != simplex.Optimal || lp.Iterations() != pivots {
			t.Fatalf("seed %d: the probes left a trace", seed)
		}
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	m := modeltest.Congestion(modeltest.Source(1), 9, 20)
	lp, trivial := simplex.New(m), make(simplex.Basis, len(m.Columns))
	solveAgain := func() {
		lp.SetBasis(trivial)
		lp.Solve(t.Context(), simplex.NoLimits())
	}
	for range 5 {
		solveAgain()
	}
	if allocations := testing.AllocsPerRun(10, solveAgain); allocations > 0 || lp.Iterations() < 500 {
		t.Errorf("%v allocations a solve, in %d pivots", allocations, lp.Iterations())
	}
}
