package lu

import (
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// minPivot is the size below which a column counts as dependent.
	minPivot = 1e-10
	// searchLimit is how many rows and columns with an acceptable pivot are
	// compared. Looking further seldom saves fill.
	searchLimit = 8
)

// kernel is the part of the basis that Gaussian elimination has yet to reach.
type kernel struct {
	threshold float64
	variables []int
	columns   []column
	rows      [][]int // the columns with an entry in each row
	done      []bool  // the rows that have a pivot
	// remaining counts the columns without a pivot, and remainingRows the rows.
	remaining, remainingRows int
	work                     int
	dense                    denseKernel

	byColumnCount, byRowCount buckets
	entries                   *sparse.Arena[sparse.Entry]
	patterns                  sparse.Arena[int]
	counts                    []int
	// multiplier holds the pivot column during one elimination step, and seen
	// the last visit in which each of its rows was met.
	multiplier []float64
	seen       []int
	visit      int
}

// column keeps its finished entries of U first, then the active ones.
type column struct {
	entries  []sparse.Entry
	finished int
	largest  float64 // of the active entries, or 0 if it is not known
}

func (c *column) active() []sparse.Entry { return c.entries[c.finished:] }

func (c *column) count() int { return len(c.entries) - c.finished }

func (c *column) find(row int) int {
	k := c.finished
	for c.entries[k].Index != row {
		k++
	}
	return k
}

func (c *column) maxAbs() float64 {
	if c.largest == 0 {
		for _, e := range c.active() {
			if a := math.Abs(e.Value); a > c.largest {
				c.largest = a
			}
		}
	}
	return c.largest
}

func (k *kernel) reset(rows int, entries *sparse.Arena[sparse.Entry], threshold float64) {
	k.entries, k.threshold, k.work = entries, threshold, 0
	k.patterns.Reset()
	k.dense.reset()
	k.variables = k.variables[:0]
	k.rows = sparse.Resize(k.rows, rows)
	k.done = sparse.Resize(k.done[:0], rows)
	k.counts = sparse.Resize(k.counts[:0], rows)
	k.multiplier = sparse.Resize(k.multiplier, rows)
	k.seen = sparse.Resize(k.seen, rows)
}

// acceptSingleton pivots on a column's only entry, if it can.
func (k *kernel) acceptSingleton(e sparse.Entry) bool {
	if k.done[e.Index] || math.Abs(e.Value) < minPivot {
		return false
	}
	k.done[e.Index] = true
	return true
}

func (k *kernel) load(source [][]sparse.Entry) {
	k.columns = sparse.Resize(k.columns, len(k.variables))
	k.remaining, k.remainingRows = len(k.variables), 0
	maxCount := max(len(k.rows), len(k.variables), 1)
	k.byColumnCount.reset(len(k.variables), maxCount)
	k.byRowCount.reset(len(k.rows), maxCount)
	for c, j := range k.variables {
		entries := k.entries.Take(len(source[j]))[:len(source[j])]
		front, back := 0, len(entries)
		for _, e := range source[j] {
			if k.done[e.Index] {
				entries[front] = e
				front++
			} else {
				back--
				entries[back] = e
				k.counts[e.Index]++
			}
		}
		k.columns[c] = column{entries: entries, finished: front}
		k.byColumnCount.insert(c, len(entries)-front)
	}
	for r, count := range k.counts {
		if !k.done[r] {
			k.rows[r] = k.patterns.Take(count)
			k.byRowCount.insert(r, count)
			k.remainingRows++
		}
	}
	for c := range k.columns {
		for _, e := range k.columns[c].active() {
			k.rows[e.Index] = append(k.rows[e.Index], c)
		}
	}
}

// step is a pivot, with its column of L and of U.
type step struct {
	row, variable int
	pivot         float64
	lower, upper  []sparse.Entry
}

// next makes one more pivot, if there is any.
func (k *kernel) next() (step, bool) {
	if len(k.dense.rows) == 0 {
		best := k.choosePivot()
		if best.merit == math.MaxInt {
			return step{}, false
		}
		if !k.filledIn(best.merit) {
			return k.eliminate(best.row, best.column), true
		}
		k.makeDense()
	}
	return k.nextDense()
}

// choice is the best pivot seen so far. Its merit is Markowitz's count, the
// product of the other entries in its row and in its column.
type choice struct{ row, column, merit, searched int }

// goodEnough counts one more row or column as searched, all of count entries or more.
func (c *choice) goodEnough(count int) bool {
	if c.merit < math.MaxInt {
		c.searched++
	}
	return c.searched >= searchLimit || c.merit <= (count-1)*(count-1)
}

// choosePivot returns a stable entry of low merit, from the shortest rows and columns.
func (k *kernel) choosePivot() choice {
	best := choice{merit: math.MaxInt}
	for count := 1; count < len(k.byRowCount.first) && k.remaining > 0; count++ {
		if k.searchColumns(count, &best) || k.searchRows(count, &best) {
			break
		}
	}
	return best
}

func (k *kernel) searchColumns(count int, best *choice) (done bool) {
	for c := k.byColumnCount.first[count]; c != none; c = k.byColumnCount.next[c] {
		least := max(minPivot, k.threshold*k.columns[c].maxAbs())
		for _, e := range k.columns[c].active() {
			if merit := (count - 1) * (len(k.rows[e.Index]) - 1); merit < best.merit && math.Abs(e.Value) >= least {
				best.merit, best.row, best.column = merit, e.Index, c
			}
		}
		if best.goodEnough(count) {
			return true
		}
	}
	return false
}

func (k *kernel) searchRows(count int, best *choice) (done bool) {
	for r := k.byRowCount.first[count]; r != none; r = k.byRowCount.next[r] {
		for _, c := range k.rows[r] {
			if merit := (count - 1) * (k.columns[c].count() - 1); merit < best.merit && k.stable(r, c) {
				best.merit, best.row, best.column = merit, r, c
			}
		}
		if best.goodEnough(count) {
			return true
		}
	}
	return false
}

func (k *kernel) stable(r, c int) bool {
	// A row's only entry changes no other column, so it may be much smaller.
	const singletonThreshold = 1e-4
	threshold := k.threshold
	if len(k.rows[r]) == 1 {
		threshold = singletonThreshold
	}
	col := &k.columns[c]
	return math.Abs(col.entries[col.find(r)].Value) >= max(minPivot, threshold*col.maxAbs())
}

// eliminate pivots on row r of column c.
func (k *kernel) eliminate(r, c int) step {
	k.remaining--
	k.remainingRows--
	k.byRowCount.remove(r, len(k.rows[r]))
	k.byColumnCount.remove(c, k.columns[c].count())
	col := &k.columns[c]
	pivot := col.finish(r)
	// An added row appends to upper, which must not run into lower.
	upper, lower := slices.Clip(col.entries[:col.finished-1]), col.active()
	for i := range lower {
		e := &lower[i]
		e.Value /= pivot
		k.multiplier[e.Index] = e.Value
		k.byRowCount.remove(e.Index, len(k.rows[e.Index]))
		k.unlink(e.Index, c)
	}
	for _, other := range k.rows[r] {
		if other == c {
			continue
		}
		col := &k.columns[other]
		k.byColumnCount.remove(other, col.count())
		if factor := col.finish(r); len(lower) > 0 {
			k.subtract(other, factor, lower)
		}
		k.byColumnCount.insert(other, col.count())
	}
	for _, e := range lower {
		k.multiplier[e.Index] = 0
		k.byRowCount.insert(e.Index, len(k.rows[e.Index]))
	}
	return step{row: r, variable: k.variables[c], pivot: pivot, lower: lower, upper: upper}
}

// finish moves the entry in the given row into U, and returns its value.
func (c *column) finish(row int) float64 {
	at := c.find(row)
	e := c.entries[at]
	c.entries[at], c.entries[c.finished] = c.entries[c.finished], e
	c.finished++
	c.largest = 0
	return e.Value
}

// subtract takes factor times the multipliers from column c.
func (k *kernel) subtract(c int, factor float64, multipliers []sparse.Entry) {
	col := &k.columns[c]
	k.visit++
	k.work += col.count() + len(multipliers)
	entries, met := col.entries, 0
	for at := len(entries) - 1; at >= col.finished; at-- {
		e := &entries[at]
		m := k.multiplier[e.Index]
		if m == 0 {
			continue
		}
		met++
		k.seen[e.Index] = k.visit
		if e.Value -= factor * m; math.Abs(e.Value) <= sparse.Tiny {
			k.unlink(e.Index, c)
			*e = entries[len(entries)-1]
			entries = entries[:len(entries)-1]
		}
	}
	if met < len(multipliers) {
		for _, m := range multipliers {
			if fill := -factor * m.Value; k.seen[m.Index] != k.visit && math.Abs(fill) > sparse.Tiny {
				entries = k.entries.Append(entries, sparse.Entry{Index: m.Index, Value: fill})
				k.rows[m.Index] = k.patterns.Append(k.rows[m.Index], c)
			}
		}
	}
	col.entries = entries
}

func (k *kernel) unlink(r, c int) {
	row := k.rows[r]
	row[slices.Index(row, c)] = row[len(row)-1]
	k.rows[r] = row[:len(row)-1]
}
