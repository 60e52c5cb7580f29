package core

import (
	"context"
	"errors"
	"time"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/instance"
)

const (
	// By default, polishing gets as much work as the best schedule took, polishPerCell for each
	// cell and leastPolish, but at most mostPolish.
	polishPerCell = 1 * time.Microsecond
	leastPolish   = 20 * time.Millisecond
	mostPolish    = time.Second
	// A search that stays open leaves polishing this part of the time limit by default, and half at most.
	polishReserve = 0.04
	// workUnit is the search's steps in one unit of Options.WorkLimit.
	workUnit = float64(time.Second / auto.Tick)
)

// searcher returns the run's search, which begins with its first use.
func (r *run) searcher() *auto.Search {
	if r.search == nil {
		cutoff := 0
		if r.screening {
			cutoff = r.opts.MaxSlots
		}
		r.search = auto.New(auto.Config{
			Cutoff:    cutoff,
			Subframes: r.subframes(), Frame: r.frame, Whole: r.whole, Backend: r.backend, Threads: r.opts.Threads,
			Seed: r.opts.Seed, Logger: r.opts.Logger, Params: r.params, WorkLimit: workSteps(r.opts.WorkLimit),
		})
	}
	return r.search
}

// workSteps converts a limit on work. One above 0 stays so.
func workSteps(limit float64) int {
	if limit == 0 {
		return 0
	}
	return max(1, int(min(limit*workUnit, 1<<62)))
}

func (r *run) subframes() []auto.Subframe {
	exact := func(ctx context.Context, maxBytes int64, cliques [][]instance.Arc) error {
		if err := r.closeGap(ctx, 1, maxBytes, cliques); !errors.Is(err, ErrTooLarge) {
			return err
		}
		return nil
	}
	subframes := []auto.Subframe{{Best: r.best, Start: r.startTree, Exact: exact}}
	if r.downlink != nil {
		subframes = append(subframes, r.downlink.subframes()...)
	}
	return subframes
}

// auto runs the fast method for the run's goal.
func (r *run) auto(ctx context.Context) (StopReason, error) {
	if err := r.raiseToGatewayBound(); err != nil {
		return "", err
	}
	if r.downlink != nil {
		if err := r.downlink.raiseToGatewayBound(); err != nil {
			return "", err
		}
	}
	switch {
	case r.opts.FewestChanges:
		return r.seekFewestChanges(ctx)
	case r.whole == nil:
		return r.seekShortest(ctx)
	}
	if err := r.beginWhole(ctx); err != nil {
		return "", err
	}
	return r.seekWhole(ctx)
}

// seekShortest searches for the shortest uplink, and then polishes it.
func (r *run) seekShortest(ctx context.Context) (StopReason, error) {
	searching, cancel := r.leaveTimeToPolish(ctx)
	defer cancel()
	stopped, err := whyStopped(r.searcher().Run(searching, r.limitIsOutOfReach))
	if err != nil || r.opts.Polish < 0 || ctx.Err() != nil || r.limitIsOutOfReach() {
		return stopped, err
	}
	polish := r.opts.Polish
	if polish == 0 {
		toBest := time.Duration(r.search.WorkToBest()) * auto.Tick
		forCells := time.Duration(r.best.Cost().Cells) * polishPerCell
		polish = min(leastPolish+toBest+forCells, mostPolish)
	}
	return stopped, r.search.Polish(ctx, int(polish/auto.Tick))
}

// whyStopped turns the errors with which the search ends early, but in good order, into reasons.
func whyStopped(err error) (StopReason, error) {
	switch {
	case errors.Is(err, auto.ErrUnproven):
		return StoppedByBackendFailure, nil
	case errors.Is(err, auto.ErrWorkLimit):
		return StoppedByWorkLimit, nil
	}
	return "", err
}

// limitIsOutOfReach reports whether the bound is above Options.MaxSlots.
func (r *run) limitIsOutOfReach() bool {
	return r.opts.MaxSlots > 0 && r.search.LowerBound() > r.opts.MaxSlots
}

func (r *run) leaveTimeToPolish(ctx context.Context) (context.Context, context.CancelFunc) {
	if r.opts.Polish == 0 {
		return endEarly(ctx, polishReserve, mostPolish)
	}
	return endEarly(ctx, 0.5, max(0, r.opts.Polish))
}

func (r *run) taskStats() (stats []TaskStats) {
	if r.search == nil {
		return nil
	}
	for _, s := range r.search.Stats() {
		stats = append(stats, TaskStats{
			Name: s.Name, Steps: s.Steps, Work: float64(s.Work) / workUnit, Elapsed: s.Elapsed,
			Improvements: s.Improvements, SlotsSaved: s.SlotsSaved, BoundGained: s.BoundGained,
		})
	}
	return stats
}
