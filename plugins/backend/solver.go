package backend

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
)

// New makes a Backend of a Solver, and supplies what the solver lacks:
//
//   - It keeps each session's model, applies updates to it, and hands the whole
//     model to every solve.
//   - It answers by itself when a model has no columns or has crossed bounds.
//   - Options.TimeLimit becomes the context's deadline, and the context's
//     deadline becomes Options.TimeLimit, so a solver may watch either.
//   - Options.Start is feasible or nil, and Options.OnProgress is never nil and
//     may be called from any goroutine.
//   - It computes each Objective from its Values, gives an optimum its Bound, and
//     names the Limit. A solver that is stopped may simply return ctx.Err().
//   - A solve that ends without a verdict keeps the best of its start, its
//     reported incumbents and its own point, and the best reported bound.
//   - A panic becomes an error.
//
// It does not hide a wrong answer: judging those is the host's job.
func New(info Info, solver Solver) Backend { return &wrapped{info: info, solver: solver} }

// HealthChecker is implemented by a [Solver] that needs something which may be
// missing, such as a program or a licence.
type HealthChecker interface {
	// Health returns the solver's version, if it knows it, or an error whose text
	// becomes Info.Unavailable.
	Health(ctx context.Context) (version string, err error)
}

type wrapped struct {
	info   Info
	solver Solver
}

func (w *wrapped) Describe(ctx context.Context) (info Info, err error) {
	defer catchPanic(ctx, &err)
	info = w.info
	if checker, ok := w.solver.(HealthChecker); ok {
		version, problem := checker.Health(ctx)
		info.Version = cmp.Or(version, info.Version)
		if problem != nil {
			info.Unavailable = problem.Error()
		}
	}
	return info, nil
}

func (w *wrapped) Load(_ context.Context, model *modelfmt.Model) (Session, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	return &wrappedSession{wrapped: w, model: model.Clone()}, nil
}

type wrappedSession struct {
	*wrapped
	model *modelfmt.Model
}

func (s *wrappedSession) Update(_ context.Context, change modelfmt.Change) error {
	return s.model.Apply(change)
}

func (s *wrappedSession) Solve(ctx context.Context, opts Options) (res Result, err error) {
	defer catchPanic(ctx, &err)
	if res, ok := s.settle(); ok {
		return res, nil
	}
	if can := s.info.Capabilities; can.Continuous && !can.Integer && s.model.HasIntegers() {
		return Result{}, fmt.Errorf("%s solves only LPs, and this model has integer columns; choose another backend", s.info.Name)
	}
	return assist(ctx, s.solver, s.model, opts)
}

func (s *wrappedSession) Close() error { return nil }

// settle answers for the degenerate models on which solvers tend to stumble.
func (s *wrappedSession) settle() (Result, bool) {
	m := s.model
	crossed := slices.ContainsFunc(m.Columns, func(c modelfmt.Column) bool { return c.Lower > c.Upper+modelfmt.Tolerance }) ||
		slices.ContainsFunc(m.Rows, func(r modelfmt.Row) bool { return r.Lower > r.Upper+modelfmt.Tolerance })
	switch {
	case crossed || len(m.Columns) == 0 && m.Check(nil, modelfmt.Tolerance) != nil:
		return Result{Status: Infeasible}, true
	case len(m.Columns) > 0:
		return Result{}, false
	}
	res := Result{Status: Optimal, Values: []float64{}, Objective: m.Offset, Bound: m.Offset, HasBound: true}
	if s.info.Capabilities.Duals {
		res.Duals = make([]float64, len(m.Rows))
	}
	return res, true
}

// catchPanic, when deferred, turns a panic into *err and logs its stack.
func catchPanic(ctx context.Context, err *error) {
	if v := recover(); v != nil {
		hclog.FromContext(ctx).Debug("the backend panicked", "stack", string(debug.Stack()))
		*err = fmt.Errorf("panic: %v", v)
	}
}
