package core

import (
	"context"
	"errors"
	"sync"

	"github.com/rps/rps/modelfmt"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// metered is the backend as the methods see it. It counts their solves, and adds
// the user's seed, parameters and thread count to each.
type metered struct {
	backend backend.Backend
	opts    Options

	mu     sync.Mutex
	solves int
	wins   map[string]int
}

var errNoBackend = errors.New("no backend was given")

func (m *metered) Describe(ctx context.Context) (backend.Info, error) {
	if m.backend == nil {
		return backend.Info{}, errNoBackend
	}
	return m.backend.Describe(ctx)
}

func (m *metered) Load(ctx context.Context, model *modelfmt.Model) (backend.Session, error) {
	if m.backend == nil {
		return nil, errNoBackend
	}
	session, err := m.backend.Load(ctx, model)
	if err != nil {
		return nil, err
	}
	return meteredSession{session, m}, nil
}

type meteredSession struct {
	backend.Session
	meter *metered
}

func (s meteredSession) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	m := s.meter
	opts.Seed, opts.Params, opts.KeepDir = m.opts.Seed, m.opts.BackendParams, m.opts.KeepDir
	if opts.Threads == 0 {
		opts.Threads = m.opts.Threads
	}
	res, err := s.Session.Solve(ctx, opts)

	m.mu.Lock()
	defer m.mu.Unlock()
	m.solves++
	if err == nil && res.Backend != "" {
		if m.wins == nil {
			m.wins = map[string]int{}
		}
		m.wins[res.Backend]++
	}
	return res, err
}
