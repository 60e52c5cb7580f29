package core

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/numbering"
	"github.com/rps/rps/core/internal/schedule/earlier"
	"github.com/rps/rps/core/internal/schedule/failover"
	"github.com/rps/rps/core/internal/schedule/hopping"
	"github.com/rps/rps/core/mesh"
)

const (
	// Before it looks for few changes, a solve gives the shortest plan freshWork, and freshWorkPerArc for each
	// arc, but at most freshShare of its limits on time and work.
	freshWork       = 400 * time.Millisecond
	freshWorkPerArc = 40 * time.Microsecond
	freshShare      = 0.3
	// A search for a whole plan ends this part of the time limit early, but at most mostPolish, to leave
	// time for the last plan's checks.
	checkReserve = 0.02
)

// checkGoal refuses a method that knows only the shortest uplink.
func checkGoal(p *mesh.Problem, opts Options) error {
	var flag string
	switch {
	case opts.Method == Auto:
		return nil
	case opts.Backups:
		flag = "--backups"
	case opts.FewestChanges:
		flag = "--from"
	case p.Downlink() != nil:
		flag = "--downlink"
	default:
		return nil
	}
	return unsupportedError(fmt.Sprintf("--method %s cannot be combined with %s; use --method auto", opts.Method, flag))
}

// unsupportedError matches ErrUnsupported, and does not repeat its words.
type unsupportedError string

func (e unsupportedError) Error() string      { return string(e) }
func (unsupportedError) Is(target error) bool { return target == ErrUnsupported }

// answer returns the best plan under the run's goal.
func (r *run) answer() mesh.Plan {
	if best := cmp.Or(r.fewestChanges, r.whole); best != nil {
		plan, _ := best.Plan()
		return plan
	}
	return r.best.Plan()
}

// finalPlan is the answer. A fresh plan with backups is made more reliable where that costs no slot: it gets further
// spare cells, and other channel offsets. A re-plan is left alone, since that would change more nodes.
func (r *run) finalPlan() mesh.Plan {
	plan := r.answer()
	if !r.opts.Backups || r.opts.FewestChanges {
		return plan
	}
	hardened := hopping.Diversify(r.asked, failover.RestoreHeadroom(r.frame.Instances[0], plan))
	if err := r.asked.Verify(hardened); err != nil {
		r.best.Warn(incumbent.Internal(fmt.Errorf("further spare cells and offsets failed verification: %w", err)).Error())
		return plan
	}
	return hardened
}

// beginWhole makes the first plan that has all the backups and subframes that were asked for.
func (r *run) beginWhole(ctx context.Context) error {
	if r.whole == nil {
		return nil
	}
	var backups mesh.Tree
	if r.old != nil {
		backups = r.old.Backups
		if plan, holds := r.oldPlan(); holds {
			if _, err := r.whole.Offer(plan); err != nil {
				return err
			}
		}
	}
	return r.searcher().FirstWhole(ctx, backups)
}

// oldPlan returns Options.Start as a whole plan for today's problem, and whether it is valid as it stands.
func (r *run) oldPlan() (mesh.Plan, bool) {
	plan := r.old.Plan
	if !r.opts.Backups {
		plan.Backups = nil
	}
	if r.problem.Channels() == 1 && r.asked.VerifyCells(plan) == nil {
		plan.Channels = nil
		plan.DownlinkChannels = nil
	}
	if r.opts.Backups {
		if plan.Backups == nil || r.asked.VerifyCells(plan) != nil {
			return plan, false
		}
		plan.Exposed = r.asked.Exposed(plan)
	}
	return plan, r.asked.Verify(plan) == nil
}

// seekWhole searches for the best plan with backups or a downlink.
func (r *run) seekWhole(ctx context.Context) (StopReason, error) {
	searching, cancel := endEarly(ctx, checkReserve, mostPolish)
	defer cancel()
	stopped, err := whyStopped(r.searcher().Run(searching, r.limitIsOutOfReach))
	if stopped == "" && searching.Err() == nil {
		stopped = StoppedByConvergence
	}
	return stopped, err
}

// seekFewestChanges returns the old plan if it still holds. Otherwise it first looks for a short plan,
// which settles the most slots unless they are given, and then for few changes within those.
func (r *run) seekFewestChanges(ctx context.Context) (StopReason, error) {
	goal := incumbent.Goal{Old: r.opts.Start, MaxSlots: r.opts.MaxSlots}
	if plan, holds := r.oldPlan(); holds {
		if cost := goal.Cost(r.asked, plan); cost.Overrun+cost.MoreExposed+cost.Changed == 0 {
			r.fewestChanges = &incumbent.Best{Problem: r.asked, Goal: goal}
			_, err := r.fewestChanges.Offer(plan)
			return StoppedByConvergence, err
		}
	}
	if err := r.beginWhole(ctx); err != nil {
		return "", err
	}
	search := r.searcher()
	fresh, cancel := endEarly(ctx, 1-freshShare, time.Duration(1<<62))
	defer cancel()
	allowed := int((freshWork + time.Duration(r.inst.Arcs())*freshWorkPerArc) / auto.Tick)
	if search.WorkLimit > 0 {
		allowed = min(allowed, int(freshShare*float64(search.WorkLimit)))
	}
	_, err := whyStopped(search.RunFor(fresh, allowed, r.limitIsOutOfReach))
	if err != nil {
		return "", err
	}
	r.shortest = search.Shortest().Slots()
	goal.MaxSlots = cmp.Or(goal.MaxSlots, max(r.opts.Start.Slots(), r.shortest, 1))
	r.fewestChanges = &incumbent.Best{Problem: r.asked, Goal: goal, OnImprove: r.recordPlan}
	if err := search.SeekFewestChanges(r.fewestChanges, r.old); err != nil {
		return "", err
	}
	return r.seekWhole(ctx)
}

// endEarly returns a context that ends before ctx does, by a share of the time left and at most by most.
func endEarly(ctx context.Context, share float64, most time.Duration) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline.Add(-min(time.Duration(share*float64(time.Until(deadline))), most)))
}

// describeGoal adds to a result what the backups and the changes have cost.
func (r *run) describeGoal(res *Result) {
	switch {
	case r.opts.FewestChanges:
		res.Changed = append([]int{}, res.NamedPlan().Changed(r.opts.Start)...)
		res.Numbers = numbering.Carry(r.opts.Start, res.NamedPlan())
		res.ShortestSlots = min(r.shortest, res.Slots())
		if longer, found := r.searcher().FewerChanges(); found {
			res.FewerChanges = new(Tradeoff(longer))
		}
	case r.opts.Backups && r.downlink == nil:
		res.ShortestSlots = min(r.best.Plan().Slots(), res.Slots())
	}
}

// turnRound returns the part of an earlier plan that a downlink can start from.
func turnRound(old *earlier.Plan) *earlier.Plan {
	turned := *old
	turned.Plan = old.Turned()
	return &turned
}
