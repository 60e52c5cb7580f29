package core

import (
	"context"
	"errors"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/instance"
)

// auto runs the fast method, unless the first schedule already meets the gateway's bound.
func (r *run) auto(ctx context.Context) (StopReason, error) {
	if err := r.raiseToGatewayBound(); err != nil || !r.open() || !r.graph.UnitRates() || r.graph.Capacity > 1 || r.graph.QueueLimit > 0 {
		return "", err
	}
	err := auto.Run(ctx, auto.Config{
		Graph: r.graph, Ledger: r.best, Backend: r.backend, Threads: r.opts.Threads, Seed: r.opts.Seed, Logger: r.opts.Logger,
		Exact: func(ctx context.Context, maxBytes int64, cliques [][]instance.Arc) error {
			if err := r.closeGap(ctx, 1, maxBytes, cliques); !errors.Is(err, ErrTooLarge) {
				return err
			}
			return nil
		},
	})
	if errors.Is(err, auto.ErrUnproven) {
		return StoppedByBackendFailure, nil
	}
	return "", err
}
