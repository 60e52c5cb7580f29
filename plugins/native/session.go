package native

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// infinity is the size from which a bound counts as missing, as in most solvers.
const infinity = 1e20

var errClosed = errors.New("the session is closed")

// session holds a model as a minimisation, and what its last solve left behind.
type session struct {
	model *modelfmt.Model
	// sense turns the caller's objective values into the model's, and back.
	sense   float64
	integer bool
	// lp follows the model while it is a linear program with the same columns.
	// Otherwise it is nil, and basis carries over to the next solve.
	lp    *simplex.Solver
	basis simplex.Basis
	// previous is the last search's best point, which may still be feasible.
	previous []float64
	// running is a stopped solve that is still winding down, if any.
	running sync.WaitGroup
}

func newSession(model *modelfmt.Model) *session {
	s := &session{model: model.Clone(), sense: 1, integer: model.HasIntegers()}
	if model.Maximize {
		s.sense, s.model.Maximize, s.model.Offset = -1, false, -model.Offset
	}
	s.normalise(0, 0)
	return s
}

// normalise converts the columns and rows from the given ones on.
func (s *session) normalise(firstColumn, firstRow int) {
	for j := firstColumn; j < len(s.model.Columns); j++ {
		c := &s.model.Columns[j]
		c.Cost *= s.sense
		dropHuge(&c.Lower, &c.Upper)
	}
	for i := firstRow; i < len(s.model.Rows); i++ {
		dropHuge(&s.model.Rows[i].Lower, &s.model.Rows[i].Upper)
	}
}

func dropHuge(lower, upper *float64) {
	if *lower <= -infinity {
		*lower = math.Inf(-1)
	}
	if *upper >= infinity {
		*upper = math.Inf(1)
	}
}

func (s *session) Update(_ context.Context, change modelfmt.Change) error {
	if s.running.Wait(); s.model == nil {
		return errClosed
	}
	m := s.model
	columns, rows := len(m.Columns), len(m.Rows)
	if err := m.Apply(change); err != nil {
		return err
	}
	s.normalise(columns, rows)
	for _, t := range change.Costs {
		m.Columns[t.Var].Cost = s.sense * t.Coef
	}
	for _, b := range change.ColumnBounds {
		dropHuge(&m.Columns[b.Index].Lower, &m.Columns[b.Index].Upper)
	}
	for _, b := range change.RowBounds {
		dropHuge(&m.Rows[b.Index].Lower, &m.Rows[b.Index].Upper)
	}
	if len(change.Columns) > 0 {
		s.widenBasis(columns)
	} else if s.lp != nil {
		s.updateLP(change)
	}
	return nil
}

// widenBasis makes the columns from first on nonbasic. They change the scaling,
// so the simplex solver is built again around the basis.
func (s *session) widenBasis(first int) {
	if s.lp != nil {
		s.basis, s.lp = s.lp.Basis(), nil
	}
	if s.basis != nil {
		s.basis = slices.Insert(s.basis, first, make(simplex.Basis, len(s.model.Columns)-first)...)
	}
	s.integer, s.previous = s.model.HasIntegers(), nil
}

func (s *session) updateLP(change modelfmt.Change) {
	m := s.model
	s.lp.AddRows(m.Rows[s.lp.Rows():])
	for _, t := range change.Costs {
		s.lp.SetCost(int(t.Var), m.Columns[t.Var].Cost)
	}
	for _, b := range change.ColumnBounds {
		s.lp.SetBounds(b.Index, m.Columns[b.Index].Lower, m.Columns[b.Index].Upper)
	}
	for _, b := range change.RowBounds {
		s.lp.SetRowBounds(b.Index, m.Rows[b.Index].Lower, m.Rows[b.Index].Upper)
	}
}

func (s *session) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	if s.running.Wait(); s.model == nil {
		return backend.Result{}, errClosed
	}
	settings, err := parseParams(opts.Params)
	if err != nil {
		return backend.Result{}, err
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	solve := func(opts backend.Options) backend.Result {
		if s.integer {
			return s.solveMILP(ctx, opts, settings)
		}
		return s.solveLP(ctx, opts, settings)
	}
	var result backend.Result
	if s.model.Nonzeros() < largeModel {
		result = solve(opts)
	} else {
		result = s.solveWithinGrace(ctx, opts, solve)
	}
	result.Objective, result.Bound = s.toCaller(result.Objective), s.toCaller(result.Bound)
	return result, nil
}

func (s *session) Close() error {
	s.running.Wait()
	s.model, s.lp, s.basis, s.previous = nil, nil, nil, nil
	return nil
}

// toCaller restores the objective's sense, and never yields a negative zero.
func (s *session) toCaller(v float64) float64 { return s.sense*v + 0 }

// unfinished is the result of a solve that ended without a proof. point may be
// nil and bound -Inf. An empty reason means that ctx ended.
func (s *session) unfinished(ctx context.Context, point []float64, bound float64, reason string) backend.Result {
	result := backend.Result{Status: backend.Unknown, Limit: backend.OtherLimit, Reason: reason}
	if reason == "" {
		result.Limit = backend.Interrupt
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			result.Limit = backend.TimeLimit
		}
		if point == nil {
			result.Reason = "stopped before a feasible point was found"
		}
	}
	if point != nil {
		result.Status, result.Values, result.Objective = backend.Feasible, point, s.model.Objective(point)
		bound = min(bound, result.Objective)
	}
	if !math.IsInf(bound, 0) {
		result.Bound, result.HasBound = bound, true
	}
	return result
}
