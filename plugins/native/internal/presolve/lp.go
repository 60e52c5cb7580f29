package presolve

import (
	"context"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// minRowsRemoved is the share of the rows that must go to repay loading and
	// factorising a second model.
	minRowsRemoved = 0.05
	// parallelEvery is the rounds between searches for parallel rows, which are costly.
	parallelEvery = 4
	// lpWorkPerNonzero limits the entries visited, which long rows would make quadratic.
	lpWorkPerNonzero = 300
)

// lpReducer reduces a linear program, after Andersen and Andersen, "Presolving in
// linear programming" (1995). Unlike those of a MILP, its reductions can be undone
// on the duals and the basis. So it changes rows and byColumn at once, and only
// leaves removed columns and deleted rows in them until they are next read.
// A stale row is one whose activity is out of date.
type lpReducer struct {
	*reducer
	// lostRow marks the columns that may still list a deleted row.
	lostRow     []bool
	rowsRemoved int
	undo        []func(*dualSolution)
	workLeft    int
}

// RunLP reduces a linear minimisation. It returns nil if there is little to gain,
// if the model seems infeasible, or if ctx ends.
func RunLP(ctx context.Context, model *modelfmt.Model) *LPReduction {
	r := &lpReducer{
		reducer: newReducer(model), lostRow: slices.Repeat([]bool{true}, len(model.Columns)),
		workLeft: lpWorkPerNonzero * (model.Nonzeros() + len(model.Rows)),
	}
	r.transpose()
	enough := minRowsRemoved * float64(len(r.Rows))
	for round := 0; round < maxRounds && r.mayGoOn(); round++ {
		r.changes = 0
		r.fixDominatedColumns()
		for i := 0; i < len(r.Rows) && r.mayGoOn(); i++ {
			r.reduceRow(i)
		}
		if round%parallelEvery == 1 {
			r.mergeParallelRows()
		}
		for j := 0; j < len(r.Columns) && r.mayGoOn(); j++ {
			r.reduceColumn(j)
		}
		// A first round that falls far short is not worth following up.
		if r.infeasible || ctx.Err() != nil || float64(r.rowsRemoved) < enough/2 {
			return nil
		}
		if float64(r.changes) <= minProgress*float64(len(r.Rows)+len(r.Columns)) {
			break
		}
	}
	if float64(r.rowsRemoved) <= enough {
		return nil
	}
	r.refreshRows()
	kept := r.finish()
	return &LPReduction{Model: kept.Model, kept: kept, columns: len(r.Columns), rows: len(r.Rows), undo: r.undo}
}

func (r *lpReducer) mayGoOn() bool { return !r.infeasible && r.workLeft > 0 }

// row returns row i, with its terms and its activity up to date.
func (r *lpReducer) row(i int) *modelfmt.Row {
	row := &r.Rows[i]
	if r.stale[i] {
		r.workLeft -= len(row.Terms)
		row.Terms = slices.DeleteFunc(row.Terms, func(t modelfmt.Term) bool { return r.removed[t.Var] })
		r.activities[i], r.stale[i] = r.activity(row), false
	}
	return row
}

func (r *lpReducer) refreshRows() {
	for i := range r.Rows {
		r.row(i)
	}
}

// column returns the entries of column j in the rows that are left.
func (r *lpReducer) column(j int) []sparse.Entry {
	if r.lostRow[j] {
		r.byColumn[j] = slices.DeleteFunc(r.byColumn[j], func(e sparse.Entry) bool { return deleted(&r.Rows[e.Index]) })
		r.lostRow[j] = false
	}
	return r.byColumn[j]
}

func (r *lpReducer) deleteRow(i int) {
	r.noteDeletion(i)
	r.reducer.deleteRow(i)
}

func (r *lpReducer) noteDeletion(i int) {
	r.rowsRemoved++
	for _, t := range r.Rows[i].Terms {
		r.lostRow[t.Var] = true
	}
}
