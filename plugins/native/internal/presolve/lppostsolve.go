package presolve

import (
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/simplex"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// LPReduction is a reduced linear program, and the way back to a basis of the original.
type LPReduction struct {
	// Model has the original's optimum.
	Model *modelfmt.Model

	kept          *Reduction
	columns, rows int
	undo          []func(*dualSolution)
}

// A side is where a nonbasic column or row rests. Its sign is that of the dual
// that holds it there.
type side float64

const (
	atLower side = 1
	basic   side = 0
	atUpper side = -1
)

// sideOf returns the side to which a dual pushes.
func sideOf(dual float64) side {
	if dual < 0 {
		return atUpper
	}
	return atLower
}

func (s side) of(lower, upper float64) float64 {
	if s == atLower {
		return lower
	}
	return upper
}

// status is a column's reduced cost or a row's dual, and its side.
type status struct {
	dual float64
	side side
}

// dualSolution is a basis and its duals. What is not yet restored is basic.
type dualSolution struct{ columns, rows []status }

// reducedCost prices a column at the duals so far.
func (s *dualSolution) reducedCost(cost float64, column []sparse.Entry) float64 {
	for _, e := range column {
		cost -= e.Value * s.rows[e.Index].dual
	}
	return cost
}

// Basis maps the basis of lp, which holds Model, to one of the original. An
// optimal one stays optimal, round-off aside.
func (r *LPReduction) Basis(lp *simplex.Solver) simplex.Basis {
	s := &dualSolution{columns: make([]status, r.columns), rows: make([]status, r.rows)}
	states := lp.Basis()
	for k, j := range r.kept.Columns {
		s.columns[j] = statusOf(states[k], atLower, lp.ReducedCost(k))
	}
	for k, i := range r.kept.Rows {
		s.rows[i] = statusOf(states[len(r.kept.Columns)+k], atUpper, lp.Dual(k))
	}
	for _, undo := range slices.Backward(r.undo) {
		undo(s)
	}
	return appendStates(appendStates(nil, s.columns, atLower), s.rows, atUpper)
}

// statusOf reads a state. lower is the side that [simplex.AtLower] stands for.
func statusOf(state simplex.State, lower side, dual float64) status {
	switch state {
	case simplex.Basic:
		return status{}
	case simplex.AtLower:
		return status{dual, lower}
	case simplex.AtUpper:
		return status{dual, -lower}
	}
	return status{dual, sideOf(dual)}
}

func appendStates(basis simplex.Basis, statuses []status, lower side) simplex.Basis {
	for _, s := range statuses {
		switch s.side {
		case basic:
			basis = append(basis, simplex.Basic)
		case lower:
			basis = append(basis, simplex.AtLower)
		default:
			basis = append(basis, simplex.AtUpper)
		}
	}
	return basis
}
