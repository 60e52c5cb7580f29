package host

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// race gives every model to several checked backends, and takes the first proof.
// It goes on without those that fail, for as long as one is left.
type race struct {
	entrants []*entrant
	log      hclog.Logger
}

type entrant struct {
	name    string
	backend backend.Backend
	// owesDuals is set once the race has claimed duals on this entrant's word.
	owesDuals atomic.Bool
	warned    atomic.Bool
}

// Describe claims what any entrant can do. Once those that have answered can
// solve everything, it does not wait for the rest, which may be slow to launch.
func (r *race) Describe(ctx context.Context) (backend.Info, error) {
	type answer struct {
		*entrant
		info backend.Info
		err  error
	}
	answers := make(chan answer, len(r.entrants))
	var names []string
	for _, e := range r.entrants {
		names = append(names, e.name)
		go func() {
			info, err := e.backend.Describe(ctx)
			answers <- answer{e, info, err}
		}()
	}

	merged := backend.Info{Name: strings.Join(names, ",")}
	can := &merged.Capabilities
	var errs []error
	for range r.entrants {
		a := <-answers
		switch has := a.info.Capabilities; {
		case a.err != nil:
			errs = append(errs, a.err)
		case a.info.Unavailable != "":
			merged.Unavailable, merged.Install = a.name+": "+a.info.Unavailable, a.info.Install
		default:
			a.owesDuals.Store(has.Duals)
			*can = either(*can, has)
		}
		if can.Continuous && can.Integer && can.Duals {
			break
		}
	}
	if len(errs) == len(r.entrants) {
		return backend.Info{}, joinErrors(errs)
	}
	return merged, nil
}

// either leaves out Seed, since no seed decides who wins.
func either(a, b backend.Capabilities) backend.Capabilities {
	return backend.Capabilities{
		Continuous:  a.Continuous || b.Continuous,
		Integer:     a.Integer || b.Integer,
		Duals:       a.Duals || b.Duals,
		Start:       a.Start || b.Start,
		Incremental: a.Incremental || b.Incremental,
		Progress:    a.Progress || b.Progress,
		Threads:     a.Threads || b.Threads,
	}
}

// Load returns at once, so that the slowest to load does not hold up the others.
// An entrant's failure to load shows in the first solve.
func (r *race) Load(ctx context.Context, model *modelfmt.Model) (backend.Session, error) {
	if err := errors.Join(ctx.Err(), model.Validate()); err != nil {
		return nil, err
	}
	s := &raceSession{race: r, model: model.Clone()}
	s.life, s.end = context.WithCancel(context.WithoutCancel(ctx))
	snapshot := model.Clone()
	for _, e := range r.entrants {
		l := &lane{entrant: e, turn: make(chan struct{}, 1)}
		s.lanes = append(s.lanes, l)
		go func() {
			l.session, l.broken = e.backend.Load(s.life, snapshot)
			l.turn <- struct{}{}
		}()
	}
	return s, nil
}

// warn reports the first failure of each entrant.
func (r *race) warn(e *entrant, reason string) {
	level := hclog.Warn
	if e.warned.Swap(true) {
		level = hclog.Debug
	}
	r.log.Log(level, "the race goes on without a backend", "backend", e.name, "reason", reason)
}

// share returns the i-th entrant's options, in memory of their own: a loser may
// read them after the race has returned.
func (r *race) share(opts backend.Options, i int) backend.Options {
	if n := len(r.entrants); opts.Threads > 0 {
		opts.Threads = max(1, (opts.Threads+n-1-i)/n)
	}
	params := maps.Clone(opts.Params)
	for key, value := range opts.Params {
		for _, e := range r.entrants {
			own, scoped := strings.CutPrefix(key, e.name+".")
			if scoped {
				delete(params, key)
			}
			if scoped && e.name == r.entrants[i].name {
				params[own] = value
			}
		}
	}
	opts.Params, opts.Start = params, slices.Clone(opts.Start)
	return opts
}

type raceSession struct {
	*race
	model *modelfmt.Model
	lanes []*lane
	life  context.Context
	end   context.CancelFunc
}

func (s *raceSession) Update(_ context.Context, change modelfmt.Change) error {
	if s.life.Err() != nil {
		return errSessionClosed
	}
	if err := s.model.Apply(change); err != nil {
		return err
	}
	change = cloneChange(change)
	for _, l := range s.lanes {
		l.queue(change)
	}
	return nil
}

// Solve returns at the first proof. It does not wait for the losers to stop.
func (s *raceSession) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	if s.life.Err() != nil {
		return backend.Result{}, errSessionClosed
	}
	ctx, cancelLimit := withTimeLimit(ctx, opts.TimeLimit)
	defer cancelLimit()
	running, stopLosers := context.WithCancel(ctx)
	defer stopLosers()
	h := newHeat(s.model, opts)
	defer h.close()

	finishes := make(chan finish, len(s.lanes))
	for i, l := range s.lanes {
		own := s.share(opts, i)
		own.TimeLimit, own.OnProgress = 0, func(p backend.Progress) { h.progress(l.name, p) }
		go func() {
			res, err := l.solve(running, own)
			finishes <- finish{l.entrant, res, err}
		}()
	}
	if res, ok := s.awaitProof(h, finishes); ok {
		return res, nil
	}
	res, err := h.best()
	return nameLimit(ctx, res), err
}

// awaitProof returns the first proof that stands, or false once all have finished.
// An LP's optimum that lacks duals is held back while an entrant that owes them runs.
func (s *raceSession) awaitProof(h *heat, finishes <-chan finish) (backend.Result, bool) {
	running := slices.Clone(s.entrants)
	var held *finish
	for len(running) > 0 {
		f := <-finishes
		running = slices.DeleteFunc(running, func(e *entrant) bool { return e == f.entrant })
		f.result.Backend = f.name
		won, trouble := h.judge(f)
		lacksDuals := won && f.result.Status == backend.Optimal && len(f.result.Duals) < len(s.model.Rows) && !s.model.HasIntegers()
		switch {
		case lacksDuals:
			held = &f
		case won:
			return f.result, true
		case trouble != "" && (len(running) > 0 || held != nil):
			s.warn(f.entrant, trouble)
		}
		if held != nil && !slices.ContainsFunc(running, func(e *entrant) bool { return e.owesDuals.Load() }) {
			if stands, _ := h.judge(*held); stands {
				return held.result, true
			}
			held = nil
		}
	}
	return backend.Result{}, false
}

// Close does not wait for the losers either. Closing the backend ends them.
func (s *raceSession) Close() error {
	if s.life.Err() == nil {
		s.end()
		for _, l := range s.lanes {
			go l.close()
		}
	}
	return nil
}
