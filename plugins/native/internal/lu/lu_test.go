package lu

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// matrix is m unit columns and then 2m random ones, with a factorised basis.
type matrix struct {
	m       int
	columns [][]sparse.Entry
	basis   []int
	factor  Factor
	random  *rand.Rand
	v, row  sparse.Vector
}

func newMatrix(tb testing.TB, seed uint64, m, perColumn int) *matrix {
	tb.Helper()
	a := &matrix{m: m, random: rand.New(rand.NewPCG(seed, 0))}
	a.v.Reset(m)
	a.row.Reset(m)
	for i := range m {
		a.columns = append(a.columns, []sparse.Entry{{Index: i, Value: 1}})
	}
	for range 2 * m {
		var column []sparse.Entry
		for _, i := range a.random.Perm(m)[:min(m, 1+a.random.IntN(perColumn))] {
			column = append(column, sparse.Entry{Index: i, Value: float64(1+a.random.IntN(2)) * float64(1-2*a.random.IntN(2))})
		}
		a.columns = append(a.columns, column)
	}
	// The choice has any size and is often singular.
	a.basis = a.random.Perm(3 * m)[:m/2+a.random.IntN(m)]
	a.factorize(tb)
	return a
}

func (a *matrix) factorize(tb testing.TB) {
	tb.Helper()
	owners, err := a.factor.Factorize(tb.Context(), a.m, a.columns, a.basis)
	if err != nil {
		tb.Fatal(err)
	}
	a.basis = append(a.basis[:0], owners...)
	for i, j := range a.basis {
		if j == Missing {
			a.basis[i] = i
		}
	}
}

// pivot brings a random column in, on its largest entry.
func (a *matrix) pivot() {
	j := a.random.IntN(len(a.columns))
	a.v.Clear()
	a.v.AddScaled(1, a.columns[j])
	a.factor.SolveEntering(&a.v)
	r := slices.MaxFunc(a.v.Index, func(i, k int) int { return int(1e3 * (math.Abs(a.v.Values[i]) - math.Abs(a.v.Values[k]))) })
	a.factor.SolveLeaving(r, &a.row)
	a.factor.Update(r, &a.v)
	a.basis[r] = j
}

// addRow borders the matrix with a random row, whose unit column joins the basis.
func (a *matrix) addRow() bool {
	var border []sparse.Entry
	for _, j := range a.random.Perm(len(a.columns) - a.m)[:2] {
		j += a.m
		a.columns[j] = append(a.columns[j], sparse.Entry{Index: a.m, Value: 2})
		if r := slices.Index(a.basis, j); r >= 0 {
			border = append(border, sparse.Entry{Index: r, Value: 2})
		}
	}
	a.columns = slices.Insert(a.columns, a.m, []sparse.Entry{{Index: a.m, Value: 1}})
	for r, j := range a.basis {
		a.basis[r] += sparse.Count(j >= a.m)
	}
	a.basis = append(a.basis, a.m)
	a.m++
	a.v.Reset(a.m)
	a.row.Reset(a.m)
	return a.factor.AddRow(border)
}

// check multiplies both kinds of solution back, for sparse and dense right sides.
func (a *matrix) check(t *testing.T) {
	t.Helper()
	for _, count := range []int{1, a.m} {
		var rhs []sparse.Entry
		want := make([]float64, a.m)
		for _, i := range a.random.Perm(a.m)[:count] {
			want[i] = a.random.NormFloat64()
			rhs = append(rhs, sparse.Entry{Index: i, Value: want[i]})
		}
		a.v.Clear()
		a.v.AddScaled(1, rhs)
		a.row.Set(&a.v)
		a.factor.Solve(&a.v)
		a.factor.SolveTransposed(&a.row)
		product := make([]float64, a.m)
		for _, r := range a.v.Index {
			for _, e := range a.columns[a.basis[r]] {
				product[e.Index] += e.Value * a.v.Values[r]
			}
		}
		for i, j := range a.basis {
			if transposed := sparse.Dot(a.columns[j], a.row.Values); !(math.Abs(product[i]-want[i])+math.Abs(transposed-want[i]) < 1e-7) {
				t.Fatalf("element %d: B·x is %v and Bᵀ·y is %v, want %v", i, product[i], transposed, want[i])
			}
		}
	}
}

func TestSolvesThroughUpdatesAndAddedRows(t *testing.T) {
	for seed := range uint64(60) {
		a := newMatrix(t, seed, 1+int(seed*seed%150), 2+int(seed%5))
		for range 80 {
			if a.check(t); a.factor.Stale(0) {
				a.factorize(t)
			}
			if a.pivot(); a.random.IntN(4) == 0 && !a.addRow() {
				a.factorize(t)
			}
		}
	}
}

func TestDenseKernels(t *testing.T) {
	dense := 0
	for seed := range uint64(20) {
		a := newMatrix(t, seed, 80, 50)
		dense += sparse.Count(a.factor.kernel.dense.pivots > 0)
		for range 5 {
			a.check(t)
			a.pivot()
		}
		// A repeated column is found to be dependent.
		a.columns, a.basis[0] = append(a.columns, a.columns[slices.Max(a.basis[1:])]), len(a.columns)
		a.factorize(t)
		a.check(t)
	}
	if dense < 10 {
		t.Errorf("only %d kernels became dense", dense)
	}
}

func TestAddRowRefusesWhenOutOfRoom(t *testing.T) {
	a := newMatrix(t, 1, 10, 3)
	for k := range maxMoves {
		if !a.addRow() {
			t.Fatalf("row %d was refused", k)
		}
	}
	if a.check(t); !a.factor.Stale(0) || a.addRow() {
		t.Error("full factors took another row")
	}
}

func TestThawUndoesTrialPivots(t *testing.T) {
	a := newMatrix(t, 1, 50, 4)
	for range 5 {
		a.pivot()
		basis := slices.Clone(a.basis)
		a.factor.Freeze()
		for range 10 {
			a.pivot()
			a.check(t)
		}
		a.factor.Thaw()
		a.basis = basis
		a.check(t)
	}
}

func TestDependentColumnIsLeftOut(t *testing.T) {
	columns := [][]sparse.Entry{{{Index: 0, Value: 1}, {Index: 1, Value: 3}}, {{Index: 0, Value: 0.1}, {Index: 1, Value: 0.3}}}
	owners, err := new(Factor).Factorize(t.Context(), 2, columns, []int{0, 1})
	if err != nil || slices.Min(owners) != Missing || slices.Max(owners) == Missing {
		t.Errorf("got %v, %v; want one column and one missing", owners, err)
	}
}

func TestFactorizeStops(t *testing.T) {
	a := newMatrix(t, 1, 20, 4)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := a.factor.Factorize(ctx, a.m, a.columns, a.basis); err == nil {
		t.Error("a cancelled context gave no error")
	}
	a.factorize(t)
	a.check(t)
}

func BenchmarkFactorize(b *testing.B) {
	a := newMatrix(b, 1, 2000, 5)
	b.ReportAllocs()
	for b.Loop() {
		a.factorize(b)
	}
}

func BenchmarkPivot(b *testing.B) {
	a := newMatrix(b, 1, 2000, 3)
	b.ReportAllocs()
	for b.Loop() {
		if a.pivot(); a.factor.Stale(0) {
			a.factorize(b)
		}
	}
}
