package lu

import (
	"math/bits"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// vacant marks a place in a pivot order that holds no pivot.
	vacant = -1
	// fewNonEmpty is the number of lists up to which trying each beats any search.
	fewNonEmpty = 48
)

// triangle is a permuted triangular matrix, laid out for one direction of solve.
type triangle struct {
	// lists[r] is what pivot r takes from the pivots that follow it.
	lists [][]sparse.Entry
	// inverse holds the reciprocals of the diagonal, or nil for a unit diagonal.
	inverse []float64
	// order[first:end] is the sequence of pivots, and place is its inverse.
	order, place []int
	first, end   int
	// The pivots from place tail on have no list. In U they are mostly logicals.
	tail int
	// If the diagonal is unit, nonEmpty holds the pivots that have a list, in order.
	nonEmpty []int
	// pending has a bit for each place that a solve has yet to visit.
	pending []uint64
}

// arrange sets the sequence of pivots, with room for maxMoves more at each end.
func (t *triangle) arrange(pivots []int, reversed bool) {
	n := len(pivots)
	t.order = sparse.Resize(t.order, n+2*maxMoves)
	t.place = sparse.Resize(t.place, n)
	t.pending = sparse.Resize(t.pending, len(t.order)/64+1)
	t.first, t.end = maxMoves, maxMoves+n
	for k, r := range pivots {
		if reversed {
			k = n - 1 - k
		}
		t.order[t.first+k], t.place[r] = r, t.first+k
	}
	t.tail = t.end
	for t.tail > t.first && len(t.lists[t.order[t.tail-1]]) == 0 {
		t.tail--
	}
}

// findNonEmpty prepares the short cuts for a triangle with a unit diagonal.
func (t *triangle) findNonEmpty() {
	t.nonEmpty = t.nonEmpty[:0]
	for _, r := range t.order[t.first:t.end] {
		if len(t.lists[r]) > 0 {
			t.nonEmpty = append(t.nonEmpty, r)
		}
	}
}

// addFirst makes a new pivot, which comes before all others.
func (t *triangle) addFirst(list []sparse.Entry) {
	t.first--
	t.add(list, t.first)
}

// addLast makes a new pivot, which comes after all others and so has no list.
func (t *triangle) addLast() {
	t.add(nil, t.end)
	t.end++
}

func (t *triangle) add(list []sparse.Entry, at int) {
	t.order[at] = len(t.lists)
	t.lists, t.place = append(t.lists, list), append(t.place, at)
}

// push adds an entry to the list of pivot r.
func (t *triangle) push(r int, e sparse.Entry, arena *sparse.Arena[sparse.Entry]) {
	t.lists[r], t.tail = arena.Append(t.lists[r], e), max(t.tail, t.place[r]+1)
}

func (t *triangle) moveToFront(r int) {
	t.first--
	t.move(r, t.first)
}

func (t *triangle) moveToEnd(r int) {
	t.move(r, t.end)
	t.end++
}

func (t *triangle) move(r, to int) {
	t.order[t.place[r]] = vacant
	t.order[to], t.place[r] = r, to
}

// solve overwrites v with the solution. While v stays sparse it visits only the
// pivots that v reaches, found in order through a bit set; once v has filled in,
// it sweeps the remaining pivots without that bookkeeping.
func (t *triangle) solve(v *sparse.Vector) {
	if t.inverse == nil && len(t.nonEmpty) <= fewNonEmpty {
		for _, r := range t.nonEmpty {
			if x := v.Values[r]; !sparse.Negligible(x) {
				v.AddScaled(-x, t.lists[r])
			}
		}
		return
	}
	denseFrom := len(t.place) / 5
	if len(v.Index) > denseFrom {
		v.Index = v.Index[:0]
		t.sweep(v, t.first)
		return
	}
	values, place, pending := v.Values, t.place, t.pending
	for _, r := range v.Index {
		k := uint(place[r])
		pending[k/64] |= 1 << (k % 64)
	}
	index, work := v.Index[:0], 0
	for w, last := t.first/64, t.end/64; w <= last; w++ {
		for pending[w] != 0 {
			k := 64*w + bits.TrailingZeros64(pending[w])
			if work > denseFrom {
				clear(pending[w:])
				v.Index = index
				t.sweep(v, k)
				return
			}
			pending[w] &= pending[w] - 1
			r := t.order[k]
			x := values[r]
			if sparse.Negligible(x) {
				values[r] = 0
				continue
			}
			if t.inverse != nil {
				x *= t.inverse[r]
				values[r] = x
			}
			index = append(index, r)
			list := t.lists[r]
			work += len(list)
			for _, e := range list {
				values[e.Index] -= x * e.Value
				k := uint(place[e.Index])
				pending[k/64] |= 1 << (k % 64)
			}
		}
	}
	v.Index = index
}

// sweep finishes a solve from the given place on. Index lists the earlier pivots.
func (t *triangle) sweep(v *sparse.Vector, from int) {
	if t.inverse == nil {
		t.sweepNonEmpty(v, from)
		return
	}
	values := v.Values
	index, count := v.Index[:cap(v.Index)], len(v.Index)
	inverse, lists, tail := t.inverse[:len(values)], t.lists[:len(values)], max(from, t.tail)
	for _, r := range t.order[from:tail] {
		if r == vacant {
			continue
		}
		x := values[r]
		if sparse.Negligible(x) {
			values[r] = 0
			continue
		}
		x *= inverse[r]
		values[r], index[count] = x, r
		count++
		for _, e := range lists[r] {
			values[e.Index] -= x * e.Value
		}
	}
	for _, r := range t.order[tail:t.end] {
		if r != vacant {
			x, kept := sparse.Flush(values[r])
			values[r], index[count] = x*inverse[r], r
			count += kept
		}
	}
	v.Index = index[:count]
}

// sweepNonEmpty is sweep for a unit diagonal, where a pivot without a list does nothing.
func (t *triangle) sweepNonEmpty(v *sparse.Vector, from int) {
	values := v.Values
	first, _ := slices.BinarySearchFunc(t.nonEmpty, from, func(r, from int) int { return t.place[r] - from })
	for _, r := range t.nonEmpty[first:] {
		if x := values[r]; !sparse.Negligible(x) {
			for _, e := range t.lists[r] {
				values[e.Index] -= x * e.Value
			}
		}
	}
	v.Reindex()
}
