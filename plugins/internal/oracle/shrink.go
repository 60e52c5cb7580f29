package oracle

import (
	"iter"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// Shrink simplifies m, one step at a time, for as long as a solver still fails
// on it. fails is given each candidate with its true answer.
func Shrink(m *modelfmt.Model, fails func(*modelfmt.Model, Answer) bool) *modelfmt.Model {
	for shrunk := true; shrunk; {
		shrunk = false
		for candidate := range simpler(m) {
			if answer, ok := Solve(candidate); ok && fails(candidate, answer) {
				m, shrunk = candidate, true
				break
			}
		}
	}
	return m
}

// simpler yields the models that are one step simpler than m, largest step first.
func simpler(m *modelfmt.Model) iter.Seq[*modelfmt.Model] {
	return func(yield func(*modelfmt.Model) bool) {
		for _, edit := range edits(m) {
			candidate := m.Clone()
			for i := range candidate.Rows {
				candidate.Rows[i].Terms = slices.Clone(m.Rows[i].Terms)
			}
			if edit(candidate); !yield(candidate) {
				return
			}
		}
	}
}

func edits(m *modelfmt.Model) []func(*modelfmt.Model) {
	var large, small []func(*modelfmt.Model)
	if m.Offset != 0 {
		small = append(small, func(m *modelfmt.Model) { m.Offset = 0 })
	}
	for i, r := range m.Rows {
		large = append(large, func(m *modelfmt.Model) { m.Rows = slices.Delete(m.Rows, i, i+1) })
		for k := range r.Terms {
			small = append(small, func(m *modelfmt.Model) { m.Rows[i].Terms = slices.Delete(m.Rows[i].Terms, k, k+1) })
		}
	}
	for j, c := range m.Columns {
		for _, value := range []float64{0, c.Lower, c.Upper} {
			if !math.IsInf(value, 0) {
				large = append(large, func(m *modelfmt.Model) { substitute(m, modelfmt.Var(j), value) })
			}
		}
		if c.Cost != 0 {
			small = append(small, func(m *modelfmt.Model) { m.Columns[j].Cost = 0 })
		}
	}
	return append(large, small...)
}

// substitute replaces column v by a constant.
func substitute(m *modelfmt.Model, v modelfmt.Var, value float64) {
	m.Columns = slices.Delete(m.Columns, int(v), int(v)+1)
	for i := range m.Rows {
		r := &m.Rows[i]
		var kept []modelfmt.Term
		for _, t := range r.Terms {
			switch {
			case t.Var == v:
				r.Lower, r.Upper = r.Lower-t.Coef*value, r.Upper-t.Coef*value
			case t.Var > v:
				kept = append(kept, (t.Var - 1).Times(t.Coef))
			default:
				kept = append(kept, t)
			}
		}
		r.Terms = kept
	}
}
