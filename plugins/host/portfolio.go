package host

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// lastPointTime is how long the losers of a race have to hand in their points,
// which may refute the winner. Most take milliseconds.
const lastPointTime = 200 * time.Millisecond

// portfolio races several checked backends on every model.
// It goes on without those that fail, for as long as one is left.
type portfolio struct {
	members []*member
	log     hclog.Logger
	// quorum is how many members must share a verdict or a bound.
	quorum int
}

type member struct {
	name    string
	backend backend.Backend
	// owesDuals is set once the race has claimed duals on this member's word.
	owesDuals atomic.Bool
	warned    atomic.Bool
}

// Describe claims what any member can do. Once those that have answered can
// solve everything, it does not wait for the rest, which may be slow to launch.
func (p *portfolio) Describe(ctx context.Context) (backend.Info, error) {
	type answer struct {
		*member
		info backend.Info
		err  error
	}
	answers := make(chan answer, len(p.members))
	var names []string
	for _, m := range p.members {
		names = append(names, m.name)
		go func() {
			info, err := m.backend.Describe(ctx)
			answers <- answer{m, info, err}
		}()
	}

	merged := backend.Info{Name: strings.Join(names, ",")}
	can := &merged.Capabilities
	var errs []error
	for range p.members {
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
	if len(errs) == len(p.members) {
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
// A member's failure to load shows in the first solve.
func (p *portfolio) Load(ctx context.Context, model *modelfmt.Model) (backend.Session, error) {
	if err := errors.Join(ctx.Err(), model.Validate()); err != nil {
		return nil, err
	}
	s := &portfolioSession{portfolio: p, model: model.Clone()}
	s.life, s.end = context.WithCancel(context.WithoutCancel(ctx))
	snapshot := model.Clone()
	for _, m := range p.members {
		r := &racer{member: m, turn: make(chan struct{}, 1)}
		s.racers = append(s.racers, r)
		go func() {
			r.session, r.broken = m.backend.Load(s.life, snapshot)
			r.turn <- struct{}{}
		}()
	}
	return s, nil
}

// warn reports the first failure of each member.
func (p *portfolio) warn(m *member, message, reason string) {
	level := hclog.Warn
	if m.warned.Swap(true) {
		level = hclog.Debug
	}
	p.log.Log(level, message, "backend", m.name, "reason", reason)
}

// share returns the i-th member's options, in memory of their own: a loser may
// read them after the race has returned.
func (p *portfolio) share(opts backend.Options, i int) backend.Options {
	if n := len(p.members); opts.Threads > 0 {
		opts.Threads = max(1, (opts.Threads+n-1-i)/n)
	}
	params := maps.Clone(opts.Params)
	for key, value := range opts.Params {
		for _, m := range p.members {
			own, scoped := strings.CutPrefix(key, m.name+".")
			if scoped {
				delete(params, key)
			}
			if scoped && m.name == p.members[i].name {
				params[own] = value
			}
		}
	}
	opts.Params, opts.Start = params, slices.Clone(opts.Start)
	return opts
}

type portfolioSession struct {
	*portfolio
	model  *modelfmt.Model
	racers []*racer
	life   context.Context
	end    context.CancelFunc
}

func (s *portfolioSession) Update(_ context.Context, change modelfmt.Change) error {
	if s.life.Err() != nil {
		return errSessionClosed
	}
	if err := s.model.Apply(change); err != nil {
		return err
	}
	change = cloneChange(change)
	for _, r := range s.racers {
		r.queue(change)
	}
	return nil
}

// Solve returns at the first proof that stands.
func (s *portfolioSession) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	if s.life.Err() != nil {
		return backend.Result{}, errSessionClosed
	}
	ctx, cancel := withTimeLimit(ctx, opts.TimeLimit)
	defer cancel()
	r := newRace(s.portfolio, s.model, opts)
	defer r.close()
	// If a loser's last point overrules the winner, the losers go on from it.
	for racers := s.racers; len(racers) > 0; opts.Start = r.bestPoint() {
		racers = s.runUntilProof(ctx, r, racers, opts)
		if proof, ok := r.proof(); ok {
			return proof, nil
		}
	}
	res, err := r.best()
	return nameLimit(ctx, res), err
}

// runUntilProof has the racers solve, and returns those that a proof cut short.
func (s *portfolioSession) runUntilProof(ctx context.Context, r *race, racers []*racer, opts backend.Options) (losers []*racer) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	finishes := make(chan *claim, len(racers))
	for _, racer := range racers {
		own := s.share(opts, slices.Index(s.racers, racer))
		own.TimeLimit, own.OnProgress = 0, func(p backend.Progress) { r.progress(racer.member, p) }
		go func() {
			res, err := racer.solve(ctx, own)
			finishes <- &claim{racer.member, res, err}
		}()
	}
	losers = slices.Clone(racers)
	remove := func(c *claim) {
		losers = slices.DeleteFunc(losers, func(racer *racer) bool { return racer.member == c.member })
	}
	for len(losers) > 0 && !s.settled(r, losers) {
		c := <-finishes
		remove(c)
		trouble := c.trouble()
		r.finish(c)
		if _, proven := r.proof(); trouble != nil && (len(losers) > 0 || proven) {
			s.warn(c.member, "the race goes on without a backend", trouble.Error())
		}
	}
	if !s.model.HasIntegers() {
		return losers // an LP that is cut short has no point to tell of
	}

	stop()
	timeout := time.After(lastPointTime)
	for running := len(losers); running > 0; running-- {
		select {
		case c := <-finishes:
			if c.err != nil || isVerdict(c.result) {
				remove(c)
			}
			r.finish(c)
		case <-timeout:
			return losers
		}
	}
	return losers
}

// settled reports whether the race has its proof. An LP's optimum that lacks
// duals is held back while a member that owes them runs.
func (s *portfolioSession) settled(r *race, running []*racer) bool {
	proof, ok := r.proof()
	lacksDuals := proof.Status == backend.Optimal && len(proof.Duals) < len(s.model.Rows) && !s.model.HasIntegers()
	return ok && (!lacksDuals || !slices.ContainsFunc(running, func(racer *racer) bool { return racer.owesDuals.Load() }))
}

// Close does not wait for the losers. Closing the backend ends them.
func (s *portfolioSession) Close() error {
	if s.life.Err() == nil {
		s.end()
		for _, r := range s.racers {
			go r.close()
		}
	}
	return nil
}
