package core

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/earlier"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/plugins/backend/contract"
)

// run is one call of SolveProblem. A method gives what it finds to best, and returns
// when the gap is closed or ctx ends. Any other end needs an error or a StopReason.
type run struct {
	// asked is the whole problem, and problem its uplink.
	asked, problem *mesh.Problem
	net            *mesh.Network
	inst           *instance.Instance
	opts           Options
	params         auto.Params
	backend        *metered
	best           *incumbent.Tracker
	// downlink is nil, or the run of the downlink turned round.
	downlink *run
	// old and startTree are nil without Options.Start.
	old       *earlier.Plan
	startTree mesh.Tree

	// search is nil until searcher is called.
	search *auto.Search
	frame  *auto.Frame
	// screening says that the problem is one of many, most of which have no plan within Options.MaxSlots.
	screening bool
	// whole keeps the best plan with backups or a downlink, and fewestChanges that with the fewest changes.
	// Each is nil unless it was asked for. shortest is the length that whole or best had reached before that.
	whole, fewestChanges *incumbent.Best
	shortest             int

	began      time.Time
	firstSlots int
	iterations []Iteration
	// progressMu guards history and the subframes' bounds in it.
	progressMu sync.Mutex
	history    []Progress
	bounds     [2]int
}

func checkProblem(p *mesh.Problem) error {
	if p == nil || p.Network() == nil {
		return errors.New("the problem is empty; build one with mesh.NewProblem")
	}
	return nil
}

func newRun(problem *mesh.Problem, b contract.Backend, opts Options) (*run, error) {
	if err := checkProblem(problem); err != nil {
		return nil, err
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
	if err := checkGoal(problem, opts); err != nil {
		return nil, err
	}
	r := &run{
		began: time.Now(), asked: problem, opts: opts, params: auto.DefaultParams(),
		backend: &metered{backend: b, opts: opts},
	}
	if opts.Start != nil {
		r.old = earlier.Match(opts.Start, problem.Network())
	}
	if opts.Backups || problem.Downlink() != nil {
		goal := incumbent.Goal{MaxSlots: opts.MaxSlots}
		r.whole = &incumbent.Best{Problem: problem, Goal: goal, OnImprove: r.recordPlan}
	}
	if err := r.begin(problem.Uplink(), r.recordSubframe(0)); err != nil {
		return nil, err
	}
	if problem.Downlink() != nil {
		r.downlink = &run{opts: opts, backend: r.backend}
		if r.old != nil {
			r.downlink.old = turnRound(r.old)
		}
		if err := r.downlink.begin(problem.Downlink(), r.recordSubframe(1)); err != nil {
			return nil, err
		}
		r.firstSlots += r.downlink.firstSlots
	}
	var err error
	r.frame, err = auto.NewFrame(problem, r.subframes(), opts.Backups, opts.FailureHeadroom)
	return r, err
}

// begin gives one subframe a first plan and no bound. The plan is the old one, or a list schedule on the cheapest tree.
func (r *run) begin(problem *mesh.Problem, onProgress func(lower, upper int)) error {
	r.problem = problem
	r.net = problem.Network()
	r.inst = instance.Compile(problem)
	r.best = incumbent.New(r.inst, onProgress)
	plan := list.Schedule(r.inst, problem.CheapestTree())
	r.firstSlots = len(plan.Schedule)
	r.opts.Logger.Debug("made the first schedule", "slots", r.firstSlots)
	if r.old != nil {
		if err := r.startFrom(r.old); err != nil {
			return err
		}
	}
	return r.best.OfferOwn(plan)
}

// recordSubframe returns what the tracker of a subframe calls when its bound or its length changes.
func (r *run) recordSubframe(subframe int) func(lower, upper int) {
	return func(lower, upper int) {
		r.progressMu.Lock()
		defer r.progressMu.Unlock()
		r.bounds[subframe] = lower
		if r.whole != nil || r.fewestChanges != nil {
			upper = r.answer().Slots()
		}
		r.record(upper)
	}
}

// recordPlan is called when there is a better whole plan.
func (r *run) recordPlan() {
	r.progressMu.Lock()
	defer r.progressMu.Unlock()
	r.record(r.answer().Slots())
}

func (r *run) record(slots int) {
	p := Progress{Elapsed: time.Since(r.began), Slots: slots, LowerBound: r.bounds[0] + r.bounds[1]}
	last := len(r.history) - 1
	repeated := last >= 0 && r.history[last].Slots == p.Slots && r.history[last].LowerBound == p.LowerBound
	if repeated || r.whole != nil && slots == 0 {
		return
	}
	r.history = append(r.history, p)
	if r.opts.OnProgress != nil {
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
	res := &Result{
		Problem:         r.asked,
		FewestHopsSlots: r.firstSlots,
		Method:          r.opts.Method,
		Interference:    r.opts.Interference,
		Wins:            r.backend.wins,
		BackendSolves:   r.backend.solves,
		Tasks:           r.taskStats(),
		Iterations:      r.iterations,
	}
	res.SetPlan(r.finalPlan())
	faulty := r.describeBound(ctx, res)
	if r.downlink != nil {
		down := &Result{Tree: res.Tree}
		faulty = r.downlink.describeBound(ctx, down) || faulty
		res.addDownlinkBound(down)
	}
	r.describeGoal(res)
	if r.opts.Method == Lagrangian {
		res.Relaxation = r.opts.Relaxation
	}
	if faulty {
		stopped = StoppedByInternalError
	}
	if !res.Optimal() {
		res.StoppedBy = stopped
	}
	res.History = r.history
	res.Elapsed = time.Since(r.began)
	return res
}

// describeBound gives a result that has its tree the bound of this subframe, the proof and the warnings. It
// reports whether the search ended on a bound that must now be withdrawn.
func (r *run) describeBound(ctx context.Context, res *Result) (faulty bool) {
	closed := !r.best.Open()
	certificate, withdrew := r.certify(ctx)
	evidence := r.best.Evidence()
	res.LowerBound = evidence.Slots
	res.Proof = explain(r.inst, evidence, res.Tree)
	res.Certificate = certificate
	res.CertifiedBound = certificate.Bound
	res.Warnings = r.best.Warnings()
	return closed && withdrew
}

// addDownlinkBound makes the uplink's bound that of the whole frame. The bottleneck stays the uplink's.
func (r *Result) addDownlinkBound(down *Result) {
	r.Proof.Reason = fmt.Sprintf("The uplink needs %d slots. %s The downlink, played backwards, needs %d. %s",
		r.LowerBound, r.Proof.Reason, down.LowerBound, down.Proof.Reason)
	r.Proof.Settings = slices.DeleteFunc(r.Proof.Settings, func(s string) bool {
		return !slices.Contains(down.Proof.Settings, s)
	})
	r.LowerBound += down.LowerBound
	r.CertifiedBound += down.CertifiedBound
	both := *r.Certificate
	both.Version = proof.LatestVersion
	both.Bound = r.CertifiedBound
	both.Downlink = down.Certificate
	r.Certificate = &both
	for _, warning := range down.Warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}
