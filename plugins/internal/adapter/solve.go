package adapter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// search is one Solve, which may take several runs of the solver. Its points,
// objectives and bounds are those of the reduced model.
type search struct {
	Driver
	*reduction
	installation
	opts    backend.Options
	options []Option
	// distrust, if set, is why none of the solver's bounds and verdicts counts.
	distrust string

	best  []float64 // the best checked point, or nil
	value float64   // its objective, or +∞
	bound float64   // or -∞
}

// Solve implements [backend.Solver]. The time limit is ctx's deadline.
func (a *adapter) Solve(ctx context.Context, model *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	in, err := a.installed(ctx)
	switch {
	case reached(ctx) != backend.NoLimit:
		return backend.Result{}, ctx.Err()
	case err != nil:
		return backend.Result{}, fmt.Errorf("%w; to install it: %s", err, a.install())
	}
	return a.solve(ctx, in, model, opts)
}

func (a *adapter) solve(ctx context.Context, in installation, model *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	options, err := a.options(opts.Params)
	if err != nil {
		return backend.Result{}, err
	}
	s := &search{
		Driver: a.Driver, reduction: reduce(model), installation: in, opts: opts, options: options,
		value: math.Inf(1), bound: math.Inf(-1),
	}
	unvetted := a.unvetted(options, in.version)
	if len(unvetted) > 0 {
		s.distrust = "it ran with " + strings.Join(unvetted, ", ") + ", which is not known to leave a proof sound"
	} else if s.distorted {
		s.distrust = "it may have dropped a tiny coefficient; rescale the model"
	}
	if opts.Start != nil {
		s.offer(s.restrict(opts.Start))
	}
	verdict, err := s.decide(ctx)
	if err != nil {
		if s.best == nil || !errors.As(err, new(*crashError)) {
			return backend.Result{}, err
		}
		verdict = Claim{Status: backend.Unknown, Reason: err.Error()}
	}
	a.warnOnce(ctx, unvetted) // by now the solver has accepted them
	return s.result(verdict), nil
}

// result joins a confirmed verdict, or the lack of one, with the best point.
func (s *search) result(verdict Claim) backend.Result {
	res := backend.Result{Status: verdict.Status, Limit: verdict.Limit, Reason: verdict.Reason}
	switch {
	case res.Status == backend.Optimal:
		res.Values = s.expand(verdict.Values)
		if !s.original.HasIntegers() && len(verdict.Duals) == len(s.rows) {
			res.Duals = s.duals(verdict.Duals)
		}
		return res
	case res.Status != backend.Unknown:
		return res
	case s.best != nil:
		res.Status, res.Values = backend.Feasible, s.expand(s.best)
		if res.Limit == backend.NoLimit {
			res.Limit = backend.OtherLimit
		}
	case res.Reason == "":
		res.Reason = s.Name + " was stopped before it found a point"
	}
	res.Bound, res.HasBound = s.provenBound()
	return res
}

// offer keeps x, with its integers rounded in place, if it is the best feasible
// point so far. It reports whether x is feasible.
func (s *search) offer(x []float64) bool {
	if len(x) != len(s.columns) {
		return false
	}
	s.roundIntegers(x)
	full := s.expand(x)
	if s.original.Check(full, modelfmt.Tolerance) != nil {
		return false
	}
	if value := s.model.Objective(x); value < s.value {
		s.best, s.value = x, value
		s.report(full)
	}
	return true
}

func (s *search) roundIntegers(x []float64) {
	for j, c := range s.model.Columns {
		if c.Integer {
			x[j] = math.Round(x[j])
		}
		x[j] += 0 // no negative zeros
	}
}

func (s *search) raiseBound(bound float64) {
	if bound > s.bound && s.distrust == "" {
		s.bound = bound
		s.report(nil)
	}
}

// provenBound withholds a bound that the best point contradicts.
func (s *search) provenBound() (float64, bool) {
	if math.IsInf(s.bound, -1) || s.bound > s.value {
		return 0, false
	}
	return s.objective(s.bound), true
}

func (s *search) report(values []float64) {
	news := backend.Progress{Values: values}
	if news.Bound, news.HasBound = s.provenBound(); news.HasBound || values != nil {
		s.opts.OnProgress(news)
	}
}

// run has the solver work on job, in a fresh folder unless files are kept.
func (s *search) run(ctx context.Context, job *Job) (claim Claim, err error) {
	job.program, job.dir, job.keep = s.program, s.opts.KeepDir, s.opts.KeepDir != ""
	job.Version, job.Threads, job.Seed = s.version, max(0, s.opts.Threads), seed(s.opts.Seed)
	job.Run = func(ctx context.Context, part *Job) (Claim, error) {
		part.Options, part.Careful = job.Options, job.Careful
		return s.run(ctx, part)
	}
	if job.OnPoint == nil {
		job.OnPoint = func([]float64) {}
	}
	if job.OnBound == nil {
		job.OnBound = func(float64) {}
	}
	if job.keep {
		err = os.MkdirAll(job.dir, 0o750)
	} else if job.dir, err = os.MkdirTemp("", "rps-"+s.Name+"-"); err == nil {
		defer func() { _ = os.RemoveAll(job.dir) }() // the answer matters more
	}
	if err != nil {
		return Claim{}, err
	}
	if err = job.writeModel(ctx, s.Name); err == nil {
		if deadline, ok := ctx.Deadline(); ok {
			job.TimeLimit = max(time.Until(deadline), time.Millisecond)
		}
		claim, err = s.Run(ctx, job)
	}
	// A solver that is cut short may take unfinished work for a proof.
	if limit := reached(ctx); limit != backend.NoLimit {
		return Claim{Status: backend.Unknown, Limit: limit, Values: claim.Values}, nil
	}
	return claim, err
}

// reached reads the clock too, since a context's timer may fire after the solver's.
func reached(ctx context.Context) backend.Limit {
	if errors.Is(ctx.Err(), context.Canceled) {
		return backend.Interrupt
	}
	if deadline, ok := ctx.Deadline(); ok && !time.Now().Before(deadline) {
		return backend.TimeLimit
	}
	return backend.NoLimit
}

// seed maps any seed into what all solvers accept. CBC takes 0 for the clock.
func seed(given int64) int {
	const period = math.MaxInt32 - 1
	return cmp.Or(int((given%period+period)%period), period)
}
