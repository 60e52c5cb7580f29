// Package core solves the routing and packet scheduling problem: it finds the
// routing tree and the shortest slot schedule of a mesh, and proves that none is
// shorter. [SolveProblem] is the front door.
package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/mesh"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// ErrTooLarge is wrapped by the error for a model that would not fit in memory.
var ErrTooLarge = errors.New("the model is too large")

// ErrUnsupported is wrapped by the error for a radio or a goal that the method cannot
// express. The error names the settings, and the method to use.
var ErrUnsupported = errors.New("unsupported radio")

// TooLongError says that no plan within [Options.MaxSlots] was found.
type TooLongError struct {
	// LowerBound is proven, and Shortest is the length of the shortest plan that was found.
	MaxSlots, LowerBound, Shortest int
}

func (e *TooLongError) Error() string {
	outcome := "was found"
	if e.LowerBound > e.MaxSlots {
		outcome = "exists"
	}
	unit := "slots"
	if e.MaxSlots == 1 {
		unit = "slot"
	}
	return fmt.Sprintf("no plan of at most %d %s %s: the lower bound is %d, and the shortest plan found has %d; "+
		"allow more slots", e.MaxSlots, unit, outcome, e.LowerBound, e.Shortest)
}

// SolveProblem returns the best schedule that it finds, verified, with a proven bound.
//
// It holds a schedule from its first moments. So a time limit, a cancelled ctx
// or a failing backend is no error: the result says why the work stopped. Errors
// are for invalid options, [ErrTooLarge], [ErrUnsupported] and [*TooLongError]. The backend is
// first used when it is needed, which under [Auto] may be never.
func SolveProblem(ctx context.Context, p *mesh.Problem, b backend.Backend, opts Options) (*Result, error) {
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	r, err := newRun(p, b, opts)
	if err != nil {
		return nil, err
	}
	return r.solve(ctx)
}

func (r *run) solve(ctx context.Context) (*Result, error) {
	res, err := r.solveAtAnyLength(ctx)
	if limit := r.opts.MaxSlots; err == nil && limit > 0 && res.Slots() > limit {
		return nil, &TooLongError{MaxSlots: limit, LowerBound: res.LowerBound, Shortest: res.Slots()}
	}
	return res, err
}

// solveAtAnyLength returns a result even if its plan is longer than Options.MaxSlots.
func (r *run) solveAtAnyLength(ctx context.Context) (*Result, error) {
	r.best.LimitTo(ctx)
	if r.downlink != nil {
		r.downlink.best.LimitTo(ctx)
	}
	var stopped StopReason
	var err error
	switch {
	case r.opts.Method == Auto:
		stopped, err = r.auto(ctx)
	case r.opts.Method == ILP:
		stopped, err = r.ilp(ctx)
	case r.opts.Relaxation == CliqueRelaxation:
		stopped, err = r.cliqueLagrangian(ctx)
	default:
		stopped, err = r.lagrangian(ctx)
	}
	switch {
	case errors.Is(err, ErrTooLarge), errors.Is(err, ErrUnsupported):
		return nil, err
	case errors.Is(err, incumbent.ErrInternal):
		stopped = StoppedByInternalError
	case err != nil && ctx.Err() == nil:
		stopped = StoppedByBackendFailure
	case errors.Is(ctx.Err(), context.Canceled):
		stopped = StoppedByInterrupt
	}
	if err != nil && !errors.Is(err, ctx.Err()) {
		r.best.Warn(err.Error())
	}
	if r.answer().Tree == nil {
		return nil, err
	}
	return r.result(ctx, cmp.Or(stopped, StoppedByTimeLimit)), nil
}
