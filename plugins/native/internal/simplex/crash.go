package simplex

import (
	"container/heap"
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// crashPivotShare is how small a crash pivot may be beside its column's largest
// entry. Errors multiply along a triangular basis, so it is strict.
const crashPivotShare = 0.9

// offer is a column that could replace the logical of an equation.
type offer struct {
	column, row int
	// dual is what the row's dual would be, and order counts earlier offers.
	dual  float64
	order int
}

type offers []offer

func (o offers) Len() int      { return len(o) }
func (o offers) Swap(i, j int) { o[i], o[j] = o[j], o[i] }
func (o offers) Less(i, j int) bool {
	a, b := math.Abs(o[i].dual), math.Abs(o[j].dual)
	return a < b || a == b && o[i].order < o[j].order
}

func (o *offers) Push(x any) {
	if next, ok := x.(offer); ok {
		*o = append(*o, next)
	}
}

func (o *offers) Pop() any {
	last := (*o)[len(*o)-1]
	*o = (*o)[:len(*o)-1]
	return last
}

// crash improves the basis of all logicals. The logical of an equation has to
// leave anyway, so it is replaced by the cheapest column that meets no other
// open equation, which keeps the basis triangular. On a network that is
// Dijkstra's method, and the basis is a tree of shortest paths.
func (s *Solver) crash() {
	isOpen := func(i int) bool { return s.state[s.n+i] == Basic && s.lower[s.n+i] == s.upper[s.n+i] }
	open, reduced := make([]int, s.n), slices.Clone(s.cost[:s.n])
	var queue offers
	made := 0
	propose := func(j int) {
		column := s.columns[j]
		pivot := column[slices.IndexFunc(column, func(e sparse.Entry) bool { return isOpen(e.Index) })]
		if s.suitsCrash(j, pivot) {
			made++
			heap.Push(&queue, offer{column: j, row: pivot.Index, dual: reduced[j] / pivot.Value, order: made})
		}
	}
	for j, column := range s.columns[:s.n] {
		for _, e := range column {
			if isOpen(e.Index) {
				open[j]++
			}
		}
		if open[j] == 1 {
			propose(j)
		}
	}
	for len(queue) > 0 && s.run.ctx.Err() == nil {
		best := queue[0]
		if heap.Pop(&queue); !isOpen(best.row) {
			continue
		}
		s.state[best.column], s.state[s.n+best.row] = Basic, fixed
		for _, e := range s.rows[best.row] {
			reduced[e.Index] -= best.dual * e.Value
			if open[e.Index]--; open[e.Index] == 1 {
				propose(e.Index)
			}
		}
	}
}

// suitsCrash reports whether column j has a large pivot, room to move, and
// the sign with which it can meet its row's right side.
func (s *Solver) suitsCrash(j int, pivot sparse.Entry) bool {
	rightSide := -s.lower[s.n+pivot.Index]
	wrongSign := finite(s.lower[j]) && (rightSide < 0) != (pivot.Value < 0)
	return !wrongSign && s.lower[j] < s.upper[j] && !slices.ContainsFunc(s.columns[j], func(e sparse.Entry) bool {
		return crashPivotShare*math.Abs(e.Value) > math.Abs(pivot.Value)
	})
}
