// Package core solves the routing and packet scheduling problem: it finds the
// routing tree and the shortest slot schedule of a mesh, and proves that none is
// shorter. [SolveProblem] is the front door.
package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/earlier"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// ErrTooLarge is wrapped by the error for a model that would not fit in memory.
var ErrTooLarge = errors.New("the model is too large")

// ErrUnsupported is wrapped by the error for a radio that the paper's formulation or
// relaxation cannot express. The error names the settings, and the method to use.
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
	return fmt.Sprintf("no plan of at most %d slots %s: the lower bound is %d, and the shortest plan found has %d; allow more slots",
		e.MaxSlots, outcome, e.LowerBound, e.Shortest)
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
	r.best.LimitTo(ctx)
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
	res := r.result(ctx, cmp.Or(stopped, StoppedByTimeLimit))
	if limit := r.opts.MaxSlots; limit > 0 && res.Slots() > limit {
		return nil, &TooLongError{MaxSlots: limit, LowerBound: res.LowerBound, Shortest: res.Slots()}
	}
	return res, nil
}

// run is one call of SolveProblem. A method gives what it finds to best, and returns
// when the gap is closed or ctx ends. Any other end needs an error or a StopReason.
type run struct {
	problem *mesh.Problem
	net     *mesh.Network
	inst    *instance.Instance
	opts    Options
	params  auto.Params
	backend *metered
	best    *incumbent.Tracker
	// search is nil until searcher is called, and startTree without Options.Start.
	search    *auto.Search
	startTree mesh.Tree

	began      time.Time
	firstSlots int
	history    []Progress
	iterations []Iteration
}

// newRun starts from Options.Start or a list schedule on the cheapest tree, with no bound.
func newRun(problem *mesh.Problem, b backend.Backend, opts Options) (*run, error) {
	if problem == nil || problem.Network() == nil {
		return nil, errors.New("the problem is empty; build one with mesh.NewProblem")
	}
	if problem.HasWires() {
		return nil, fmt.Errorf("%w: the solver has no rules for wires", ErrUnsupported)
	}
	if opts.Interference != "" && opts.Interference != problem.Interference() {
		return nil, fmt.Errorf("the options ask for %s interference, but the problem has %s; "+
			"leave it out of the options, or use Problem.Under", opts.Interference, problem.Interference())
	}
	opts.Interference = problem.Interference()
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	opts = opts.withDefaults()
	r := &run{began: time.Now(), problem: problem, net: problem.Network(), inst: instance.Compile(problem), opts: opts,
		params: auto.DefaultParams(), backend: &metered{backend: b, opts: opts}}
	r.best = incumbent.New(r.inst, r.record)
	plan := list.Schedule(r.inst, problem.CheapestTree())
	r.firstSlots = len(plan.Schedule)
	opts.Logger.Debug("made the first schedule", "slots", r.firstSlots)
	if opts.Start != nil {
		if err := r.startFrom(earlier.Match(opts.Start, r.net)); err != nil {
			return nil, err
		}
	}
	return r, r.best.OfferOwn(plan)
}

func (r *run) record(lower, upper int) {
	p := Progress{Elapsed: time.Since(r.began), Slots: upper, LowerBound: lower}
	if r.history = append(r.history, p); r.opts.OnProgress != nil {
		r.opts.OnProgress(p)
	}
}

func (r *run) raiseToGatewayBound() error { return r.best.Raise(prices.CountAtGateways(r.inst)) }

// certify returns the certificate of the highest bound that the checker accepts, and withdraws
// those above it. It runs even after the time limit, and the checker limits its own work.
func (r *run) certify(ctx context.Context) (c *proof.Certificate, withdrew bool) {
	for {
		e := r.best.Proof()
		if e.Checked != nil {
			return e.Checked, withdrew
		}
		c = e.Certificate(r.inst)
		if e.Proof == nil {
			return c, withdrew
		}
		err := proof.Check(context.WithoutCancel(ctx), r.problem, c)
		if err == nil {
			return c, withdrew
		}
		r.best.Withdraw(fmt.Errorf("its certificate fails the check: %w", err))
		withdrew = true
	}
}

func (r *run) result(ctx context.Context, stopped StopReason) *Result {
	r.opts.Logger.Debug("ended the search")
	closed := !r.best.Open()
	certificate, withdrew := r.certify(ctx)
	if closed && withdrew {
		stopped = StoppedByInternalError
	}
	plan, evidence := r.best.Plan(), r.best.Evidence()
	res := &Result{
		Problem:         r.problem,
		Tree:            plan.Tree,
		Schedule:        plan.Schedule,
		Channels:        plan.Channels,
		LowerBound:      evidence.Slots,
		Proof:           explain(r.inst, evidence, plan.Tree),
		Certificate:     certificate,
		CertifiedBound:  certificate.Bound,
		FewestHopsSlots: r.firstSlots,
		Method:          r.opts.Method,
		Interference:    r.opts.Interference,
		Wins:            r.backend.wins,
		BackendSolves:   r.backend.solves,
		History:         r.history,
		Tasks:           r.taskStats(),
		Iterations:      r.iterations,
		Warnings:        r.best.Warnings(),
		Elapsed:         time.Since(r.began),
	}
	if r.opts.Method == Lagrangian {
		res.Relaxation = r.opts.Relaxation
	}
	if !res.Optimal() {
		res.StoppedBy = stopped
	}
	return res
}
