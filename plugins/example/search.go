package main

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// box is a part of the search space: a range of whole numbers for each column.
type box struct{ lower, upper []float64 }

// search is depth-first branch-and-bound over boxes, from a feasible start or nil.
// It reports each better point, and returns an optimal one, or nil if there is none.
func search(ctx context.Context, m *modelfmt.Model, start []float64, report func([]float64)) ([]float64, error) {
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	best := start
	for stack := []box{wholeSpace(m)}; len(stack) > 0; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !b.narrow(ctx, m.Rows) {
			continue
		}
		// No point in a box beats its cheapest corner.
		corner := slices.Clone(b.lower)
		for j, c := range m.Columns {
			if sense*c.Cost < 0 {
				corner[j] = b.upper[j]
			}
		}
		if best != nil && sense*m.Objective(corner) >= sense*m.Objective(best) {
			continue
		}
		if m.Check(corner, modelfmt.Tolerance) == nil {
			best = corner
			report(best)
		} else {
			stack = append(stack, b.halves(corner)...)
		}
	}
	return best, nil
}

func wholeSpace(m *modelfmt.Model) box {
	var b box
	for _, c := range m.Columns {
		b.lower = append(b.lower, math.Ceil(c.Lower-modelfmt.Tolerance))
		b.upper = append(b.upper, math.Floor(c.Upper+modelfmt.Tolerance))
	}
	return b
}

// halves splits the first open column, and puts the half with corner last.
func (b box) halves(corner []float64) []box {
	for j := range corner {
		if b.lower[j] < b.upper[j] {
			middle := math.Floor((b.lower[j] + b.upper[j]) / 2)
			low, high := box{slices.Clone(b.lower), slices.Clone(b.upper)}, b
			low.upper[j], high.lower[j] = middle, middle+1
			if corner[j] <= middle {
				return []box{high, low}
			}
			return []box{low, high}
		}
	}
	return nil
}

// narrow drops the values that some row rules out. It returns false if none are left.
func (b box) narrow(ctx context.Context, rows []modelfmt.Row) bool {
	for changed := true; changed && ctx.Err() == nil; {
		changed = false
		for _, r := range rows {
			least, most := 0.0, 0.0
			for _, t := range r.Terms {
				least += min(t.Coef*b.lower[t.Var], t.Coef*b.upper[t.Var])
				most += max(t.Coef*b.lower[t.Var], t.Coef*b.upper[t.Var])
			}
			// How far the sum may rise from its least, and fall from its most.
			rise, fall := r.Upper+modelfmt.Tolerance-least, most-r.Lower+modelfmt.Tolerance
			if rise < 0 || fall < 0 {
				return false
			}
			for _, t := range r.Terms {
				changed = b.limit(t, rise, fall) || changed
			}
		}
	}
	for j := range b.lower {
		if b.lower[j] > b.upper[j] {
			return false
		}
	}
	return true
}

// limit keeps one term within the room that its row leaves, and reports a change.
func (b box) limit(t modelfmt.Term, rise, fall float64) bool {
	if t.Coef == 0 {
		return false
	}
	if t.Coef < 0 {
		rise, fall = fall, rise
	}
	lower, upper := b.lower[t.Var], b.upper[t.Var]
	b.lower[t.Var] = max(lower, upper-math.Floor(fall/math.Abs(t.Coef)))
	b.upper[t.Var] = min(upper, lower+math.Floor(rise/math.Abs(t.Coef)))
	return b.lower[t.Var] != lower || b.upper[t.Var] != upper
}
