package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// maxFixingFailures is how many dead ends fixAndPropagate backs out of.
const maxFixingFailures = 300

// fixAndPropagate rounds the relaxation's point by propagation alone, backing
// out of dead ends depth first. It solves one relaxation at the end, where a dive
// solves one a step, so it suits models whose pivots are costly. It restores the
// domain and the basis, but the relaxation must be solved again.
func (w *worker) fixAndPropagate(ctx context.Context, budget int) {
	d, depth := w.domain, w.domain.Depth()
	defer d.Backtrack(depth)
	d.Push()
	if !w.fixAll(ctx) {
		return
	}
	if len(w.integers) == len(w.model.Columns) {
		for j := range w.x {
			w.x[j] = d.Lower(j)
		}
		w.offer(w.x)
		return
	}
	basis, start := w.lp.Basis(), w.lp.Iterations()
	if w.relax(ctx, budget) == simplex.Optimal {
		w.offer(w.x)
	}
	w.lp.SetBasis(basis)
	w.diving += w.lp.Iterations() - start
}

// fixAll fixes every integer column, first those that the relaxation uses most.
func (w *worker) fixAll(ctx context.Context) bool {
	d, order := w.domain, slices.Clone(w.integers)
	use := func(j int) float64 { return min(1, w.x[j]-d.Lower(j)) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(use(b), use(a)) })
	type decision struct {
		bound domain.Bound
		next  int
	}
	var decisions []decision
	const workPerColumn = 2000
	lastWork := d.Work() + workPerColumn*len(order)
	for next, failures := 0, 0; failures < maxFixingFailures && d.Work() < lastWork && ctx.Err() == nil; {
		if !w.propagate() {
			if len(decisions) == 0 {
				return false
			}
			last := decisions[len(decisions)-1]
			decisions, next = decisions[:len(decisions)-1], last.next
			failures++
			d.Backtrack(d.Depth() - 1)
			d.Tighten(last.bound.Not())
			continue
		}
		for next < len(order) && d.Fixed(order[next]) {
			next++
		}
		if next == len(order) {
			return true
		}
		b := w.nearestBound(order[next])
		decisions = append(decisions, decision{b, next})
		d.Push()
		d.Tighten(b)
	}
	return false
}

// nearestBound returns a bound that narrows unfixed column j towards the point.
// A fraction rounds up unless it is small: raising a column settles more.
func (w *worker) nearestBound(j int) domain.Bound {
	const small = 0.1
	target := min(max(math.Ceil(w.x[j]-small), w.domain.Lower(j)), w.domain.Upper(j))
	if target > w.domain.Lower(j) {
		return domain.AtLeast(j, target)
	}
	return domain.AtMost(j, target)
}
