package backend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/incumbent"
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
	feed, feasible := incumbent.NewFeed(model, opts.Start)
	defer feed.Close()
	if !feasible {
		opts.Start = nil
	}
	opts.OnProgress = recording(feed, model, opts.OnProgress)

	var res Result
	if limitOf(ctx) == NoLimit {
		var err error
		res, err = solver.Solve(ctx, model, opts)
		stopped := ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
		if err != nil && !stopped {
			return Result{}, err
		}
	}
	return complete(res, feed.Close(), limitOf(ctx))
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

// recording returns a callback that completes each report, posts it to feed and
// passes it on to forward, which may be nil.
func recording(feed *incumbent.Feed, model *modelfmt.Model, forward func(Progress)) func(Progress) {
	return func(p Progress) {
		feed.Post(p.Values, p.Bound, p.HasBound, func() {
			if p.Values != nil && len(p.Values) == len(model.Columns) {
				// The solver may go on to overwrite its slice.
				p.Values, p.Objective = slices.Clone(p.Values), model.Objective(p.Values)
			}
			if forward != nil {
				forward(p)
			}
		})
	}
}

// complete fills in what the solver left out of res.
func complete(res Result, known incumbent.Record, hit Limit) (Result, error) {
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
