package presolve

import "github.com/rps/rps/modelfmt"

// reduceRow deletes a row that is redundant, forcing or a singleton.
func (r *lpReducer) reduceRow(i int) {
	if deleted(&r.Rows[i]) {
		return
	}
	row, a := r.row(i), &r.activities[i]
	tolerance := epsilon * min(1, largestCoef(row.Terms))
	switch {
	case a.excludes(row):
		r.infeasible = true
	case len(row.Terms) == 0, a.min() >= row.Lower-tolerance && a.max() <= row.Upper+tolerance:
		r.deleteRow(i)
	case len(row.Terms) == 1:
		r.boundBySingleton(i)
	case a.min() >= row.Upper-tolerance:
		r.force(i, atUpper)
	case a.max() <= row.Lower+tolerance:
		r.force(i, atLower)
	}
}

// boundBySingleton turns a row of one term into bounds on its column.
func (r *lpReducer) boundBySingleton(i int) {
	row := r.Rows[i]
	j, coef := int(row.Terms[0].Var), row.Terms[0].Coef
	c := &r.Columns[j]
	lower, upper := min(row.Lower/coef, row.Upper/coef), max(row.Lower/coef, row.Upper/coef)
	ownsLower, ownsUpper := lower > c.Lower, upper < c.Upper
	r.deleteRow(i)
	if ownsLower || ownsUpper {
		r.restrict(j, lower, upper)
		r.markStale(j)
		r.workLeft -= len(r.byColumn[j])
	}
	r.undo = append(r.undo, func(s *dualSolution) { undoBoundTransfer(&s.columns[j], &s.rows[i], coef, ownsLower, ownsUpper) })
}

// undoBoundTransfer restores a row that is factor times the column or row that took
// over its bounds. If that rests on a bound that the row owns, the two change places.
func undoBoundTransfer(holder, row *status, factor float64, ownsLower, ownsUpper bool) {
	if holder.side == atLower && ownsLower || holder.side == atUpper && ownsUpper {
		*row, *holder = status{holder.dual / factor, holder.side * sideOf(factor)}, status{}
	}
}

// force fixes the columns of a row that can only just reach the given side.
func (r *lpReducer) force(i int, reached side) {
	terms := r.Rows[i].Terms
	forced := func(t modelfmt.Term) side { return -reached * sideOf(t.Coef) }
	r.deleteRow(i)
	// The row gets the least dual that holds every column on its side.
	r.undo = append(r.undo, func(s *dualSolution) {
		dual, entering := 0.0, modelfmt.Var(-1)
		for _, t := range terms {
			if y := s.columns[t.Var].dual / t.Coef; float64(reached)*(y-dual) > 0 {
				dual, entering = y, t.Var
			}
		}
		for _, t := range terms {
			s.columns[t.Var] = status{s.columns[t.Var].dual - dual*t.Coef, forced(t)}
		}
		if entering >= 0 {
			s.rows[i], s.columns[entering] = status{dual, reached}, status{}
		}
	})
	for _, t := range terms {
		r.fix(int(t.Var), forced(t))
	}
}

func (r *lpReducer) mergeParallelRows() {
	r.refreshRows()
	r.reducer.mergeParallelRows(func(i, kept int, factor float64, ownsLower, ownsUpper bool) {
		r.noteDeletion(i)
		r.undo = append(r.undo, func(s *dualSolution) { undoBoundTransfer(&s.rows[kept], &s.rows[i], factor, ownsLower, ownsUpper) })
	})
}
