package lu

import (
	"math"
	"math/bits"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// vacant marks a place in a pivot order that holds no pivot.
const vacant = -1

// triangle is a permuted triangular matrix, laid out for one direction of solve.
type triangle struct {
	// lists[r] is what pivot r takes from the pivots that follow it.
	lists [][]sparse.Entry
	// inverse holds the reciprocals of the diagonal, or nil for a unit diagonal.
	inverse []float64
	// order[first:end] is the sequence of pivots, and place is its inverse.
	order, place []int
	first, end   int
	// If few pivots have a list and the diagonal is unit, busy holds them in order.
	busy    []int
	fewBusy bool
	// pending has a bit for each place that a solve has yet to visit.
	pending []uint64
}

// arrange sets the sequence of pivots, with room for maxUpdates moves to its
// end or, if it is reversed, to its front.
func (t *triangle) arrange(pivots []int, reversed bool) {
	n := len(pivots)
	t.order = sparse.Resize(t.order, n+maxUpdates)
	t.place = sparse.Resize(t.place, n)
	t.pending = sparse.Resize(t.pending, (n+maxUpdates)/64+1)
	t.first, t.end = 0, n
	if reversed {
		t.first, t.end = maxUpdates, maxUpdates+n
	}
	for k, r := range pivots {
		if reversed {
			k = t.end - 1 - k
		}
		t.order[k], t.place[r] = r, k
	}
}

// findBusy prepares the short cut for a triangle that is nearly the identity.
func (t *triangle) findBusy() {
	const few = 48
	t.busy = t.busy[:0]
	for _, r := range t.order[t.first:t.end] {
		if len(t.lists[r]) > 0 {
			t.busy = append(t.busy, r)
		}
	}
	t.fewBusy = len(t.busy) <= few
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
	if t.fewBusy {
		for _, r := range t.busy {
			if x := v.Values[r]; math.Abs(x) > sparse.Tiny {
				v.AddScaled(-x, t.lists[r])
			}
		}
		return
	}
	crowded := len(t.place) / 5
	if len(v.Index) > crowded {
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
			if work > crowded {
				clear(pending[w:])
				v.Index = index
				t.sweep(v, k)
				return
			}
			pending[w] &= pending[w] - 1
			r := t.order[k]
			x := values[r]
			if math.Abs(x) <= sparse.Tiny {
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

// sweep finishes a solve from the given place on.
func (t *triangle) sweep(v *sparse.Vector, from int) {
	values, index := v.Values, v.Index
	for _, r := range t.order[from:t.end] {
		if r == vacant {
			continue
		}
		x := values[r]
		if math.Abs(x) <= sparse.Tiny {
			values[r] = 0
			continue
		}
		if t.inverse != nil {
			x *= t.inverse[r]
			values[r] = x
		}
		index = append(index, r)
		for _, e := range t.lists[r] {
			values[e.Index] -= x * e.Value
		}
	}
	v.Index = index
}
