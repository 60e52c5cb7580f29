package backend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/ledger"
)

// assist runs one solve with the help that [New] promises.
func assist(ctx context.Context, solver Solver, model *modelfmt.Model, opts Options) (Result, error) {
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	if deadline, ok := ctx.Deadline(); ok {
		opts.TimeLimit = max(time.Until(deadline), time.Nanosecond)
	}
	a := &assistant{known: ledger.Ledger{Model: model}, onProgress: opts.OnProgress}
	defer a.hangUp()
	opts.OnProgress = a.report
	if _, err := a.known.OfferPoint(opts.Start); err != nil {
		opts.Start = nil
	}

	var res Result
	if limitOf(ctx) == NoLimit {
		var err error
		res, err = solver.Solve(ctx, model, opts)
		stopped := ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
		if err != nil && !stopped {
			return Result{}, err
		}
	}
	a.hangUp()
	return a.complete(res, limitOf(ctx))
}

// limitOf names what ended ctx. It reads the clock too, because a solver that
// keeps its own time may notice the deadline before the context does.
func limitOf(ctx context.Context) Limit {
	if errors.Is(ctx.Err(), context.Canceled) {
		return Interrupt
	}
	if deadline, ok := ctx.Deadline(); ok && !time.Now().Before(deadline) {
		return TimeLimit
	}
	return NoLimit
}

// assistant remembers what a solver reports while it runs.
type assistant struct {
	mu         sync.Mutex
	known      ledger.Ledger
	onProgress func(Progress)
	over       bool
}

func (a *assistant) report(p Progress) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.over {
		return
	}
	if p.Values != nil && len(p.Values) == len(a.known.Model.Columns) {
		// The solver may go on to overwrite its slice.
		p.Values, p.Objective = slices.Clone(p.Values), a.known.Model.Objective(p.Values)
		_, _ = a.known.OfferPoint(p.Values) // an infeasible point is passed on, but not kept
	}
	if p.HasBound {
		a.known.OfferBound(p.Bound)
	}
	if a.onProgress != nil {
		a.onProgress(p)
	}
}

// hangUp makes later reports harmless.
func (a *assistant) hangUp() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.over = true
}

// complete fills in what the solver left out of res.
func (a *assistant) complete(res Result, hit Limit) (Result, error) {
	known := &a.known
	if res.Status == "" {
		res.Status = Unknown
		if res.Values != nil {
			res.Status = Feasible
		}
	}
	if res.HasPoint() {
		if len(res.Values) != len(known.Model.Columns) {
			return Result{}, fmt.Errorf("the solver returned %d values for %d columns", len(res.Values), len(known.Model.Columns))
		}
		res.Objective = known.Model.Objective(res.Values)
	}
	if res.Status == Optimal && res.Limit == NoLimit && !res.HasBound {
		res.Bound, res.HasBound = res.Objective, true
	}
	if res.Status != Feasible && res.Status != Unknown {
		return res, nil
	}

	if known.HasPoint && (!res.HasPoint() || known.Better(known.Objective, res.Objective)) {
		res.Status, res.Values, res.Objective = Feasible, known.Values, known.Objective
	}
	if known.HasBound && (!res.HasBound || known.Better(res.Bound, known.Bound)) {
		res.Bound, res.HasBound = known.Bound, true
	}
	if res.Limit != OtherLimit {
		res.Limit = cmp.Or(hit, res.Limit)
	}
	if res.Limit == NoLimit {
		res.Reason = cmp.Or(res.Reason, "the solver ended without a proof and gave no reason")
		if res.Status == Feasible {
			res.Limit = OtherLimit
		}
	}
	return res, nil
}
