package lpsolve

import (
	"container/heap"
	"context"
	"maps"
	"math"
	"slices"
)

const (
	// pivotThreshold is the least share of its equation's largest coefficient
	// that a pivot may have. It trades sparsity for stability.
	pivotThreshold = 0.1
	// cancellation is the share of a coefficient below which what is left of it
	// after a subtraction is round-off.
	cancellation = 1e-14
)

// system is a square sparse system of linear equations.
type system struct {
	equations []map[int]float64
	rhs       []float64
	// uses lists the equations that have, or had, each unknown.
	uses [][]int
}

func newSystem(size int) *system {
	s := &system{equations: make([]map[int]float64, size), rhs: make([]float64, size), uses: make([][]int, size)}
	for i := range s.equations {
		s.equations[i] = map[int]float64{}
	}
	return s
}

func (s *system) set(equation, unknown int, coef float64) {
	s.equations[equation][unknown] = coef
	s.uses[unknown] = append(s.uses[unknown], equation)
}

// solve consumes the system by Gaussian elimination, shortest equation first,
// which causes little fill in a simplex basis. It returns nil if the system is
// singular or ctx ends.
func (s *system) solve(ctx context.Context) []float64 {
	type pivot struct{ equation, unknown int }
	var order []pivot
	done := make([]bool, len(s.equations))
	queue := &shortestFirst{}
	for i, e := range s.equations {
		heap.Push(queue, queued{len(e), i})
	}
	for queue.Len() > 0 {
		next, _ := heap.Pop(queue).(queued)
		if done[next.equation] || next.length != len(s.equations[next.equation]) {
			continue
		}
		if next.length == 0 || ctx.Err() != nil {
			return nil
		}
		p := pivot{next.equation, s.choosePivot(next.equation)}
		order, done[p.equation] = append(order, p), true
		for _, i := range s.uses[p.unknown] {
			if !done[i] && s.equations[i][p.unknown] != 0 {
				s.eliminate(i, p.equation, p.unknown)
				heap.Push(queue, queued{len(s.equations[i]), i})
			}
		}
	}
	x := make([]float64, len(s.equations))
	for _, p := range slices.Backward(order) {
		e, sum := s.equations[p.equation], s.rhs[p.equation]
		for _, j := range slices.Sorted(maps.Keys(e)) { // in a fixed order, so that round-off repeats
			sum -= e[j] * x[j]
		}
		x[p.unknown] = sum / e[p.unknown]
	}
	return x
}

// choosePivot returns the least used unknown whose coefficient is large enough.
func (s *system) choosePivot(equation int) int {
	e, largest, best := s.equations[equation], 0.0, -1
	for _, coef := range e {
		largest = max(largest, math.Abs(coef))
	}
	for _, j := range slices.Sorted(maps.Keys(e)) {
		if best < 0 || math.Abs(e[best]) < pivotThreshold*largest ||
			math.Abs(e[j]) >= pivotThreshold*largest && len(s.uses[j]) < len(s.uses[best]) {
			best = j
		}
	}
	return best
}

// eliminate subtracts the multiple of source that rids target of the unknown.
func (s *system) eliminate(target, source, unknown int) {
	e := s.equations[target]
	factor := e[unknown] / s.equations[source][unknown]
	s.rhs[target] -= factor * s.rhs[source]
	for j, coef := range s.equations[source] {
		old, had := e[j]
		switch updated := old - factor*coef; {
		case j == unknown || math.Abs(updated) <= cancellation*math.Abs(old):
			delete(e, j)
		case had:
			e[j] = updated
		default:
			s.set(target, j, updated)
		}
	}
}

type queued struct{ length, equation int }

// shortestFirst is a [heap.Interface].
type shortestFirst []queued

func (q *shortestFirst) Len() int      { return len(*q) }
func (q *shortestFirst) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

func (q *shortestFirst) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return a.length < b.length || a.length == b.length && a.equation < b.equation
}

func (q *shortestFirst) Push(x any) {
	item, _ := x.(queued)
	*q = append(*q, item)
}

func (q *shortestFirst) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
