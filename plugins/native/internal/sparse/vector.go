// Package sparse holds the containers that the solver's inner loops share.
// None of them allocates once it has reached its working size.
package sparse

import (
	"math"
	"slices"
)

// Tiny is the size below which a computed value is taken for round-off.
const Tiny = 1e-14

// cancelled stands in for a listed value that became exactly zero, so that its
// index is not listed a second time.
const cancelled = 1e-100

// Entry is one non-zero of a row or column.
type Entry struct {
	Index int
	Value float64
}

// Vector is a dense array together with the list of its non-zeros.
// Index names every non-zero of Values once, in no order.
type Vector struct {
	Values []float64
	Index  []int
}

// Reset makes v the zero vector of length n.
func (v *Vector) Reset(n int) {
	v.Clear()
	v.Values = Resize(v.Values, n)
	v.Index = Resize(v.Index, n)[:0]
}

// dense reports whether a block operation on all of Values beats following Index.
func (v *Vector) dense() bool { return 8*len(v.Index) > len(v.Values) }

// Clear sets v to zero, in time proportional to its non-zeros.
func (v *Vector) Clear() {
	if v.dense() {
		clear(v.Values)
	} else {
		for _, i := range v.Index {
			v.Values[i] = 0
		}
	}
	v.Index = v.Index[:0]
}

// Add adds x to element i.
func (v *Vector) Add(i int, x float64) {
	old := v.Values[i]
	if old == 0 {
		v.Index = append(v.Index, i)
	}
	if x += old; x == 0 {
		x = cancelled
	}
	v.Values[i] = x
}

// AddScaled adds factor times the entries to v.
func (v *Vector) AddScaled(factor float64, entries []Entry) {
	values, index := v.Values, v.Index
	for _, e := range entries {
		old := values[e.Index]
		if old == 0 {
			index = append(index, e.Index)
		}
		x := old + factor*e.Value
		if x == 0 {
			x = cancelled
		}
		values[e.Index] = x
	}
	v.Index = index
}

// Set makes v a copy of w, which has the same length.
func (v *Vector) Set(w *Vector) {
	if w.dense() {
		copy(v.Values, w.Values)
	} else {
		v.Clear()
		for _, i := range w.Index {
			v.Values[i] = w.Values[i]
		}
	}
	v.Index = append(v.Index[:0], w.Index...)
}

// Reindex rebuilds Index after direct writes to Values, and drops round-off.
func (v *Vector) Reindex() {
	values, count := v.Values, 0
	index := v.Index[:len(values)]
	for i, x := range values {
		x, kept := Flush(x)
		values[i], index[count] = x, i
		count += kept
	}
	v.Index = index[:count]
}

// Pack appends the non-zeros of v to entries.
func (v *Vector) Pack(entries []Entry) []Entry {
	for _, i := range v.Index {
		if x := v.Values[i]; !Negligible(x) {
			entries = append(entries, Entry{i, x})
		}
	}
	return entries
}

// SquaredNorm returns the sum of the squares of v.
func (v *Vector) SquaredNorm() float64 {
	sum := 0.0
	for _, i := range v.Index {
		sum += v.Values[i] * v.Values[i]
	}
	return sum
}

// Dot returns the inner product of the entries with a dense array.
func Dot(entries []Entry, dense []float64) float64 {
	sum := 0.0
	for _, e := range entries {
		sum += e.Value * dense[e.Index]
	}
	return sum
}

// Resize returns s with length n. Elements beyond the old length are zero.
func Resize[T any](s []T, n int) []T {
	if n <= len(s) {
		return s[:n]
	}
	old := len(s)
	s = slices.Grow(s, n-old)[:n]
	clear(s[old:])
	return s
}

// Negligible reports whether x is round-off. Squaring is quicker than [math.Abs],
// which moves x to an integer register and back.
func Negligible(x float64) bool { return x*x <= Tiny*Tiny }

// Flush returns 0 and 0 if x is round-off, and otherwise x and 1, without a branch.
func Flush(x float64) (_ float64, kept int) {
	kept = Count(!Negligible(x))
	return math.Float64frombits(math.Float64bits(x) & -uint64(kept)), kept
}

// Count is 1 if b holds. It compiles without a branch, so a loop can write every
// candidate and count only those that it keeps, however unpredictable they are.
func Count(b bool) int {
	if b {
		return 1
	}
	return 0
}
