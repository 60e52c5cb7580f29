package lu

import (
	"math"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// minDenseSize is the fewest columns that repay copying.
	minDenseSize = 16
	// denseShare is the share of the kernel that the best pivot must touch for the
	// rest to be eliminated as a dense matrix, which is several times as fast an entry.
	denseShare = 0.25
)

// denseKernel is the end of the kernel, once it has filled in.
type denseKernel struct {
	// rows and columns name the kernel's that are left. The first pivots rows have
	// a pivot, and the first next columns are done with.
	rows, columns []int
	pivots, next  int
	// values holds one column after another.
	values []float64
}

// filledIn reports whether even a pivot of the least merit touches much of the kernel.
func (k *kernel) filledIn(merit int) bool {
	return k.remaining >= minDenseSize && float64(merit) >= denseShare*float64(k.remaining)*float64(k.remainingRows)
}

// makeDense copies the active entries, the shortest columns first.
func (k *kernel) makeDense() {
	d := &k.dense
	d.rows, d.columns = k.byRowCount.appendNonEmpty(d.rows), k.byColumnCount.appendNonEmpty(d.columns)
	d.values = sparse.Resize(d.values[:0], len(d.rows)*len(d.columns))
	place := k.counts
	for at, r := range d.rows {
		place[r] = at
	}
	for at, c := range d.columns {
		for _, e := range k.columns[c].active() {
			d.column(at)[place[e.Index]] = e.Value
		}
	}
}

func (d *denseKernel) reset() {
	*d = denseKernel{rows: d.rows[:0], columns: d.columns[:0], values: d.values}
}

func (d *denseKernel) column(at int) []float64 { return d.values[at*len(d.rows):][:len(d.rows)] }

// nextDense is one step of Gaussian elimination with partial pivoting.
func (k *kernel) nextDense() (step, bool) {
	d := &k.dense
	for d.next < len(d.columns) && d.pivots < len(d.rows) {
		c, values, top := d.columns[d.next], d.column(d.next), d.pivots
		d.next++
		best := top
		for i := top; i < len(values); i++ {
			if math.Abs(values[i]) > math.Abs(values[best]) {
				best = i
			}
		}
		if math.Abs(values[best]) < minPivot {
			continue
		}
		k.work += d.eliminate(values, best)
		finished := k.columns[c].entries[:k.columns[c].finished]
		upper := append(k.entries.Take(len(finished)+top), finished...)
		return step{
			row: d.rows[top], variable: k.variables[c], pivot: values[top],
			lower: appendNonzeros(k.entries.Take(len(values)-top-1), d.rows[top+1:], values[top+1:]),
			upper: appendNonzeros(upper, d.rows[:top], values[:top]),
		}, true
	}
	return step{}, false
}

// eliminate pivots on the given element of a column, leaves the multipliers below
// it, and returns the work in the units of sparse elimination.
func (d *denseKernel) eliminate(values []float64, at int) (work int) {
	const entriesPerUnit = 2
	top := d.pivots
	d.pivots++
	d.rows[top], d.rows[at] = d.rows[at], d.rows[top]
	values[top], values[at] = values[at], values[top]
	multipliers := values[top+1:]
	for i := range multipliers {
		multipliers[i] /= values[top]
	}
	for c := d.next; c < len(d.columns); c++ {
		other := d.column(c)
		other[top], other[at] = other[at], other[top]
		if factor := other[top]; !sparse.Negligible(factor) {
			other = other[top+1:][:len(multipliers)]
			for i, m := range multipliers {
				other[i] -= factor * m
			}
			work += len(multipliers)
		}
	}
	return work / entriesPerUnit
}

func appendNonzeros(entries []sparse.Entry, rows []int, values []float64) []sparse.Entry {
	for i, x := range values {
		if !sparse.Negligible(x) {
			entries = append(entries, sparse.Entry{Index: rows[i], Value: x})
		}
	}
	return entries
}
