package conformance

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

var errNoAnswer = errors.New("no answer in the time allowed")

// trial is one run of one case. It closes the sessions that the case opens.
type trial struct {
	backend  backend.Backend
	info     backend.Info
	sessions []*session
}

// session is a backend's session beside the model that it ought to hold.
type session struct {
	remote backend.Session
	model  *modelfmt.Model
	// lent is the copy of the first model that the backend was given, and
	// first is what that copy must still be.
	lent, first *modelfmt.Model
	updates     int
	// busy keeps Close from running beside a call that was given up on.
	busy sync.Mutex
}

// call is [await] for a method of the backend's session.
func (s *session) call(ctx context.Context, method func() (backend.Result, error)) (backend.Result, error) {
	return await(ctx, func() (backend.Result, error) {
		s.busy.Lock()
		defer s.busy.Unlock()
		return method()
	})
}

func (t *trial) load(ctx context.Context, m *modelfmt.Model) (*session, error) {
	s := &session{model: m.Clone(), lent: deepCopy(m), first: m}
	var err error
	s.remote, err = await(ctx, func() (backend.Session, error) { return t.backend.Load(ctx, s.lent) })
	if err != nil {
		return nil, s.failure("loading failed", "a session", err.Error())
	}
	t.sessions = append(t.sessions, s)
	return s, nil
}

// solve loads m and expects want of one solve.
func (t *trial) solve(ctx context.Context, m *modelfmt.Model, opts backend.Options, want answer) (backend.Result, error) {
	s, err := t.load(ctx, m)
	if err != nil {
		return backend.Result{}, err
	}
	return s.solve(ctx, opts, want)
}

func (t *trial) close(ctx context.Context) error {
	var errs []error
	for _, s := range t.sessions {
		if _, err := s.call(ctx, func() (backend.Result, error) { return backend.Result{}, s.remote.Close() }); err != nil {
			errs = append(errs, fmt.Errorf("closing a session: %w", err))
		} else if !reflect.DeepEqual(s.lent, s.first) {
			errs = append(errs, s.failure("the backend changed its caller's model", "the model left as it was", "\n"+showModel(s.lent)))
		}
	}
	return errors.Join(errs...)
}

func (s *session) update(ctx context.Context, change modelfmt.Change) error {
	if err := s.model.Apply(change); err != nil {
		return err
	}
	s.updates++
	if err := s.send(ctx, change); err != nil {
		return s.failure("the update failed", "the change accepted", err.Error())
	}
	return nil
}

func (s *session) send(ctx context.Context, change modelfmt.Change) error {
	_, err := s.call(ctx, func() (backend.Result, error) { return backend.Result{}, s.remote.Update(ctx, change) })
	return err
}

func (s *session) solve(ctx context.Context, opts backend.Options, want answer) (backend.Result, error) {
	return s.solveUntil(ctx, ctx, opts, want)
}

// solveUntil solves under the context stop, waits for as long as ctx allows,
// and judges both the result and the progress reported on the way.
func (s *session) solveUntil(ctx, stop context.Context, opts backend.Options, want answer) (backend.Result, error) {
	var (
		mu   sync.Mutex
		news []backend.Progress
	)
	notify := opts.OnProgress
	opts.OnProgress = func(p backend.Progress) {
		mu.Lock()
		defer mu.Unlock()
		news = append(news, p)
		if notify != nil {
			notify(p)
		}
	}
	got, err := s.call(ctx, func() (backend.Result, error) { return s.remote.Solve(stop, opts) })
	if err != nil {
		return got, s.failure("the solve failed", want.String(), err.Error())
	}
	mu.Lock()
	defer mu.Unlock()
	if err := judge(s.model, want, got, news); err != nil {
		return got, s.failure(err.Error(), want.String(), showResult(got))
	}
	return got, nil
}

// await makes a call that may hang or panic, and waits for it until ctx ends.
func await[T any](ctx context.Context, call func() (T, error)) (T, error) {
	type reply struct {
		value T
		err   error
	}
	done := make(chan reply, 1)
	go func() {
		var r reply
		defer func() {
			if p := recover(); p != nil {
				r.err = fmt.Errorf("panic: %v\n%s", p, debug.Stack())
			}
			done <- r
		}()
		r.value, r.err = call()
	}()
	select {
	case r := <-done:
		if ctx.Err() == nil {
			return r.value, r.err
		}
	case <-ctx.Done():
	}
	var none T
	return none, errNoAnswer
}

func deepCopy(m *modelfmt.Model) *modelfmt.Model {
	c := m.Clone()
	for i := range c.Rows {
		c.Rows[i].Terms = slices.Clone(c.Rows[i].Terms)
	}
	return c
}
