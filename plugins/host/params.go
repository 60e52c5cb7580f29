package host

import (
	"context"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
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

// try solves a knapsack of two items, which has a row so that an adapter must
// run its solver.
func (p *plugin) try(ctx context.Context, params map[string]string) error {
	s, err := p.Load(ctx, &modelfmt.Model{
		Columns: []modelfmt.Column{{Cost: -2, Upper: 1, Integer: true}, {Cost: -3, Upper: 1, Integer: true}},
		Rows:    []modelfmt.Row{{Upper: 4, Terms: []modelfmt.Term{{Var: 0, Coef: 2}, {Var: 1, Coef: 3}}}},
	})
	if err != nil {
		return err
	}
	defer s.Close()
	_, err = s.Solve(ctx, backend.Options{Threads: 1, Params: params})
	return err
}
