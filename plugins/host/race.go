package host

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// race gives every model to several checked backends, and takes the first proof.
// It goes on without those that fail, for as long as one is left.
type race struct {
	entrants []entrant
	log      hclog.Logger
	// warned holds the names of the entrants whose failure has been reported.
	warned sync.Map
}

type entrant struct {
	name    string
	backend backend.Backend
}

// Describe claims what any entrant can do, but duals only if every entrant that
// solves LPs gives them, since any may win.
func (r *race) Describe(ctx context.Context) (backend.Info, error) {
	infos := make([]backend.Info, len(r.entrants))
	errs := make([]error, len(r.entrants))
	var all sync.WaitGroup
	for i, e := range r.entrants {
		all.Go(func() { infos[i], errs[i] = e.backend.Describe(ctx) })
	}
	all.Wait()
	if !slices.Contains(errs, nil) {
		return backend.Info{}, joinErrors(errs)
	}

	var names []string
	merged := backend.Info{Capabilities: backend.Capabilities{Duals: true}}
	can := &merged.Capabilities
	for i, info := range infos {
		names = append(names, r.entrants[i].name)
		if info.Unavailable != "" {
			merged.Unavailable, merged.Install = r.entrants[i].name+": "+info.Unavailable, info.Install
		}
		has := info.Capabilities
		*can = backend.Capabilities{
			Continuous:  can.Continuous || has.Continuous,
			Integer:     can.Integer || has.Integer,
			Duals:       can.Duals && (has.Duals || !has.Continuous),
			Start:       can.Start || has.Start,
			Incremental: can.Incremental || has.Incremental,
			Progress:    can.Progress || has.Progress,
			Threads:     can.Threads || has.Threads,
		}
	}
	merged.Name, can.Duals = strings.Join(names, ","), can.Duals && can.Continuous
	return merged, nil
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
		l := &lane{name: e.name, turn: make(chan struct{}, 1)}
		s.lanes = append(s.lanes, l)
		go func() {
			l.session, l.broken = e.backend.Load(s.life, snapshot)
			l.turn <- struct{}{}
		}()
	}
	return s, nil
}

// warn reports the first failure of each entrant.
func (r *race) warn(name, reason string) {
	level := hclog.Warn
	if _, again := r.warned.LoadOrStore(name, true); again {
		level = hclog.Debug
	}
	r.log.Log(level, "the race goes on without a backend", "backend", name, "reason", reason)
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
			finishes <- finish{l.name, res, err}
		}()
	}
	for left := len(s.lanes) - 1; left >= 0; left-- {
		f := <-finishes
		won, trouble := h.judge(f)
		if won {
			f.result.Backend = f.name
			return f.result, nil
		}
		if trouble != "" && left > 0 {
			s.warn(f.name, trouble)
		}
	}
	res, err := h.best()
	return nameLimit(ctx, res), err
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

// lane is one entrant's session. It may lag behind the race, still loading or
// stopping, and catches up on the changes when it next gets to solve.
type lane struct {
	name string
	// turn holds a token while session and broken are not in use.
	turn    chan struct{}
	session backend.Session
	broken  error

	mu      sync.Mutex
	changes []modelfmt.Change
}

func (l *lane) queue(change modelfmt.Change) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.changes = append(l.changes, change)
}

func (l *lane) solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	select {
	case <-l.turn:
		defer func() { l.turn <- struct{}{} }()
	case <-ctx.Done():
		return backend.Result{Status: backend.Unknown}, nil
	}
	l.mu.Lock()
	changes := l.changes
	l.changes = nil
	l.mu.Unlock()
	for i := 0; i < len(changes) && l.broken == nil; i++ {
		l.broken = l.session.Update(context.WithoutCancel(ctx), changes[i])
	}
	if l.broken != nil {
		return backend.Result{}, l.broken
	}
	return l.session.Solve(ctx, opts)
}

func (l *lane) close() {
	<-l.turn
	if l.session != nil {
		_ = l.session.Close() // nobody is left to tell
	}
}

// cloneChange copies the parts of c that its maker may reuse.
func cloneChange(c modelfmt.Change) modelfmt.Change {
	c = modelfmt.Change{
		Columns: slices.Clone(c.Columns), Rows: slices.Clone(c.Rows), Costs: slices.Clone(c.Costs),
		ColumnBounds: slices.Clone(c.ColumnBounds), RowBounds: slices.Clone(c.RowBounds),
	}
	for j := range c.Columns {
		c.Columns[j].Entries = slices.Clone(c.Columns[j].Entries)
	}
	return c
}
