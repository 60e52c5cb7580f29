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
	polishPerCell           = 1 * time.Microsecond
	leastPolish, mostPolish = 20 * time.Millisecond, time.Second
	// A search that stays open leaves polishing this part of the time limit by default, and half at most.
	polishReserve = 0.04
)

// auto runs the fast method, unless the first schedule already meets the gateways' bound, and then polishes.
func (r *run) auto(ctx context.Context) (StopReason, error) {
	cfg := auto.Config{
		Best: r.best, Backend: r.backend, Threads: r.opts.Threads, Seed: r.opts.Seed, Logger: r.opts.Logger, Budgets: r.budgets,
		Exact: func(ctx context.Context, maxBytes int64, cliques [][]instance.Arc) error {
			if err := r.closeGap(ctx, 1, maxBytes, cliques); !errors.Is(err, ErrTooLarge) {
				return err
			}
			return nil
		},
	}
	var stopped StopReason
	work, err := 0, r.raiseToGatewayBound()
	if err == nil && r.best.Open() {
		searching, cancel := r.leaveTimeToPolish(ctx)
		defer cancel()
		work, err = auto.Run(searching, cfg)
	}
	if errors.Is(err, auto.ErrUnproven) {
		stopped, err = StoppedByBackendFailure, nil
	}
	if err != nil || r.opts.Polish < 0 || ctx.Err() != nil {
		return stopped, err
	}
	polish := r.opts.Polish
	if polish == 0 {
		polish = min(leastPolish+time.Duration(work)*auto.Tick+time.Duration(r.best.Cost().Cells)*polishPerCell, mostPolish)
	}
	return stopped, auto.Polish(ctx, cfg, int(polish/auto.Tick))
}

func (r *run) leaveTimeToPolish(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited || r.opts.Polish < 0 {
		return context.WithCancel(ctx)
	}
	reserve := min(r.opts.Polish, time.Until(deadline)/2)
	if reserve == 0 {
		reserve = min(time.Duration(polishReserve*float64(time.Until(deadline))), mostPolish)
	}
	return context.WithDeadline(ctx, deadline.Add(-reserve))
}
