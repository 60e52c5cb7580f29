package host

import (
	"context"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/oracle"
)

// CheckParams returns an error if a backend, or any member of a race, refuses
// the settings. Only a solver knows its settings, so each is given a tiny model.
// One that fails without them too is broken, which is left to the real solve.
func (b *Backend) CheckParams(ctx context.Context, params map[string]string) error {
	for i, p := range b.plugins {
		opts := backend.Options{Params: params}
		if r, racing := b.solver.(*portfolio); racing {
			opts = r.share(opts, i)
		}
		if len(opts.Params) == 0 {
			continue
		}
		if err := p.try(ctx, opts.Params); err != nil && p.try(ctx, nil) == nil && ctx.Err() == nil {
			return err
		}
	}
	return nil
}

func (p *plugin) try(ctx context.Context, params map[string]string) error {
	model, _ := oracle.Knapsack()
	s, err := p.Load(ctx, model)
	if err != nil {
		return err
	}
	defer s.Close()
	_, err = s.Solve(ctx, backend.Options{Threads: 1, Params: params})
	return err
}
