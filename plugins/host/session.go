package host

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/internal/wire"
)

var errSessionClosed = errors.New("the session has been closed")

// session is a model in a plugin, with the host's own copy to check answers against.
type session struct {
	plugin *plugin
	model  *modelfmt.Model
	// stream is nil after a hang, until the next solve loads the model afresh.
	stream *stream
	// edits wait to go out with the next solve, which saves a round trip.
	edits []*pb.Request
	// earlier is the last point that a solve of this session returned.
	earlier []float64
	// broken is why the session can no longer be used.
	broken error
}

func (s *session) open(ctx context.Context) error {
	in, err := s.plugin.acquire(ctx)
	if err != nil {
		return err
	}
	if s.stream, err = openStream(ctx, in, s.model); err != nil {
		s.plugin.release(in, false)
	}
	s.edits = nil
	return err
}

func (s *session) dropStream() {
	if s.stream != nil {
		s.stream.cancel(errSessionClosed)
		s.plugin.release(s.stream.instance, s.stream.hung())
		s.stream = nil
	}
}

func (s *session) Close() error {
	s.dropStream()
	s.broken = errSessionClosed
	return nil
}

func (s *session) Update(_ context.Context, change modelfmt.Change) error {
	if s.broken != nil {
		return s.plugin.blame(s.broken)
	}
	columns, rows := len(s.model.Columns), len(s.model.Rows)
	if err := s.model.Apply(change); err != nil {
		return err
	}
	s.edits = wire.PackChange(s.edits, change, columns, rows)
	return nil
}

func (s *session) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	solve := s.solveChecked
	if s.plugin.raw {
		solve = s.solveRaw
	}
	res, err := solve(ctx, opts)
	if err != nil {
		err = s.plugin.blame(err)
	}
	return res, err
}

func (s *session) solveChecked(ctx context.Context, opts backend.Options) (backend.Result, error) {
	ctx, cancel := withTimeLimit(ctx, opts.TimeLimit)
	defer cancel()
	a := newAudit(s.model, s.earlier, opts.OnProgress)
	opts.OnProgress = a.progress
	if _, err := a.known.OfferPoint(opts.Start); err != nil {
		opts.Start = nil
	}

	res := backend.Result{Status: backend.Unknown}
	err := s.broken
	if err == nil && ctx.Err() == nil {
		res, err = s.exchange(ctx, opts)
	}
	switch {
	case errors.Is(err, errHung):
		s.plugin.config.Logger.Warn("gave up on a backend", "backend", s.plugin.name, "reason", err.Error())
		res = backend.Result{Status: backend.Unknown, Reason: s.plugin.blame(err).Error()}
	case err != nil && errors.Is(err, ctx.Err()):
		res = backend.Result{Status: backend.Unknown}
	case err != nil:
		return a.salvage(err.Error()), err
	}
	res = nameLimit(ctx, a.verdict(res))
	if a.known.HasPoint {
		s.earlier = a.known.Values
	}
	return res, nil
}

func (s *session) solveRaw(ctx context.Context, opts backend.Options) (backend.Result, error) {
	if s.broken != nil {
		return backend.Result{}, s.broken
	}
	if opts.OnProgress == nil {
		opts.OnProgress = func(backend.Progress) {}
	}
	res, err := s.exchange(ctx, opts)
	// A stop does not tell the plugin that a deadline caused it.
	if res.Limit == backend.Interrupt && limitOf(ctx) == backend.TimeLimit {
		res.Limit = backend.TimeLimit
	}
	return res, err
}

// exchange has the plugin solve the model, and returns what it says.
func (s *session) exchange(ctx context.Context, opts backend.Options) (backend.Result, error) {
	if s.stream == nil {
		if err := s.open(ctx); err != nil {
			return backend.Result{}, err
		}
	}
	solve, err := solveRequest(ctx, opts)
	if err != nil {
		return backend.Result{}, err
	}
	requests := append(wire.PackStart(s.edits, opts.Start), solve)
	s.edits = nil
	grace := s.plugin.config.StopGrace
	res, err := s.stream.solve(ctx, grace, requests, opts.OnProgress)

	_, recoverable := errors.AsType[failureError](err)
	switch {
	case s.stream.hung():
		s.dropStream()
		if err != nil {
			err = fmt.Errorf("%w, within %v", errHung, grace)
		}
	case err != nil && !recoverable:
		s.dropStream()
		s.broken = err
	}
	return res, err
}

func withTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit > 0 {
		return context.WithTimeout(ctx, limit)
	}
	return ctx, func() {}
}

// limitOf names what ended ctx. It reads the clock too, because a plugin or gRPC
// may notice the deadline before the context does.
func limitOf(ctx context.Context) backend.Limit {
	if errors.Is(ctx.Err(), context.Canceled) {
		return backend.Interrupt
	}
	if deadline, ok := ctx.Deadline(); ok && !time.Now().Before(deadline) {
		return backend.TimeLimit
	}
	return backend.NoLimit
}

// nameLimit makes a result without a verdict say what really ended it.
func nameLimit(ctx context.Context, res backend.Result) backend.Result {
	if isVerdict(res) {
		return res
	}
	_, timed := ctx.Deadline()
	switch hit := limitOf(ctx); {
	case hit != backend.NoLimit:
		res.Limit = hit
	case res.Limit == backend.TimeLimit && timed:
		// A solver that counts in whole seconds stops a little early.
	default:
		if res.Limit != backend.NoLimit || res.HasPoint() {
			res.Limit = backend.OtherLimit
		}
		if res.Reason == "" {
			res.Reason = "the backend ended without a proof and gave no reason"
		}
	}
	return res
}
