// Package lu factorises a simplex basis, solves with it, and keeps the factors
// current as its columns are replaced.
//
// Pivots are chosen by Markowitz's rule with a stability threshold, and updates
// follow Forrest and Tomlin. A column of the basis is known by the row of its
// pivot, so solves work in place and need no permutation.
package lu

import (
	"context"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// Missing marks a row for which a singular basis had no pivot.
const Missing = -1

// Thresholds for [Factor.Threshold].
const (
	// Sparse lets a pivot be a tenth of its column's largest entry.
	Sparse = 0.1
	// Stable trades fill for accuracy.
	Stable = 0.7
)

// Factor is B = L·R⁻¹·U, where R collects the row operations of the updates.
type Factor struct {
	// Threshold is the least ratio of a pivot to its column's largest entry.
	Threshold float64

	lower, lowerT triangle
	upper, upperT triangle
	inverse       []float64
	arena         sparse.Arena[sparse.Entry]
	kernel        kernel
	pivots, owner []int
	counts        []int

	// moves counts the updates and added rows, which each take a new place in U.
	moves   int
	rowEtas etaFile
	// spike and leavingRow are the partial results that the next update needs.
	spike, leavingRow []sparse.Entry
	// While the factors are frozen, updates go to trialEtas in product form.
	frozen    bool
	trialEtas etaFile

	// buildWork estimates the cost of factorising, growth the entries that
	// updates have added, and updateWork what those have cost in solves so far.
	buildWork, growth, updateWork int
}

// Factorize factorises the matrix made of columns[j] for j in basis, which may
// hold too few or too many. It returns the variable that pivots in each of the
// rows, in a slice that the next call overwrites. Dependent columns are left out,
// and a row that is then [Missing] is factorised as if it had a unit column.
// The only error is that of ctx, and it leaves f unusable until the next call.
func (f *Factor) Factorize(ctx context.Context, rows int, columns [][]sparse.Entry, basis []int) ([]int, error) {
	f.reset(rows)
	k := &f.kernel
	k.reset(rows, &f.arena, max(f.Threshold, Sparse))
	for _, j := range basis {
		if c := columns[j]; len(c) == 1 && k.acceptSingleton(c[0]) {
			f.record(step{row: c[0].Index, variable: j, pivot: c[0].Value})
		} else {
			k.variables = append(k.variables, j)
		}
	}
	k.load(columns)
	for {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s, ok := k.next()
		if !ok {
			break
		}
		f.record(s)
	}
	for r, j := range f.owner {
		if j == Missing {
			f.record(step{row: r, variable: Missing, pivot: 1})
		}
	}
	f.finish()
	return f.owner, nil
}

func (f *Factor) reset(rows int) {
	f.arena.Reset()
	f.rowEtas.reset()
	f.Thaw()
	f.pivots = f.pivots[:0]
	f.moves, f.buildWork, f.growth, f.updateWork = 0, 0, 0, 0
	f.inverse = sparse.Resize(f.inverse, rows)
	f.counts = sparse.Resize(f.counts, rows)
	f.owner = sparse.Resize(f.owner, rows)
	for r := range f.owner {
		f.owner[r] = Missing
	}
	for _, t := range [...]*triangle{&f.lower, &f.lowerT, &f.upper, &f.upperT} {
		t.lists = sparse.Resize(t.lists, rows)
	}
}

func (f *Factor) record(s step) {
	f.pivots = append(f.pivots, s.row)
	f.owner[s.row], f.inverse[s.row] = s.variable, 1/s.pivot
	f.lower.lists[s.row], f.upper.lists[s.row] = s.lower, s.upper
	f.buildWork += 2 + len(s.lower) + len(s.upper)
}

func (f *Factor) finish() {
	const roomForUpdates = 2
	sparse.Transpose(f.lowerT.lists, f.lower.lists, &f.arena, f.counts, 0)
	sparse.Transpose(f.upperT.lists, f.upper.lists, &f.arena, f.counts, roomForUpdates)
	f.lower.arrange(f.pivots, false)
	f.lowerT.arrange(f.pivots, true)
	f.lower.findNonEmpty()
	f.lowerT.findNonEmpty()
	f.upper.arrange(f.pivots, true)
	f.upperT.arrange(f.pivots, false)
	f.upper.inverse, f.upperT.inverse = f.inverse, f.inverse
	f.buildWork = buildWorkPerEntry*f.buildWork + eliminationWork*f.kernel.work
}

// Solve overwrites v with B⁻¹v.
func (f *Factor) Solve(v *sparse.Vector) {
	f.lower.solve(v)
	f.rowEtas.gather(v)
	f.upper.solve(v)
	f.trialEtas.divideAndScatter(v)
}

// SolveTransposed overwrites v with B⁻ᵀv.
func (f *Factor) SolveTransposed(v *sparse.Vector) {
	f.trialEtas.gatherAndDivide(v)
	f.upperT.solve(v)
	f.rowEtas.scatter(v)
	f.lowerT.solve(v)
}

// SolveEntering is [Factor.Solve] for the column that the next update brings in.
func (f *Factor) SolveEntering(v *sparse.Vector) {
	if f.frozen {
		f.Solve(v)
		return
	}
	f.lower.solve(v)
	f.rowEtas.gather(v)
	f.spike = v.Pack(f.spike[:0])
	f.upper.solve(v)
}

// SolveLeaving sets v to row r of B⁻¹, for the r that the next update replaces.
func (f *Factor) SolveLeaving(r int, v *sparse.Vector) {
	v.Clear()
	v.Add(r, 1)
	if f.frozen {
		f.SolveTransposed(v)
		return
	}
	f.upperT.solve(v)
	f.leavingRow = v.Pack(f.leavingRow[:0])
	f.rowEtas.scatter(v)
	f.lowerT.solve(v)
}
