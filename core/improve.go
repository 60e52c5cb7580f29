package core

import (
	"context"
	"math/rand/v2"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/mesh"
)

// improvePatience is how many searches in a row may fail to shorten the plan.
const improvePatience = 8

// improveWhileItPays ends a method whose bound is settled. It searches from the method's tree
// and from the best plan's in turn, and returns why unless the gap closes or ctx ends.
func (r *run) improveWhileItPays(
	ctx context.Context, improver *improver, tree mesh.Tree, priced []cuts.Priced, why StopReason,
) (StopReason, error) {
	for failures := 0; failures < improvePatience; failures++ {
		lower, before := r.best.Gap()
		if lower == before || ctx.Err() != nil {
			return "", nil
		}
		start := tree
		if failures%2 == 1 {
			start = r.best.Plan().Tree
		}
		if err := improver.Improve(ctx, start, priced); err != nil {
			return "", err
		}
		_, after := r.best.Gap()
		if after < before {
			failures = -1
		}
	}
	return why, nil
}

// improver turns a tree into a plan, by the core's tree search and packer.
type improver struct {
	best     *incumbent.Tracker
	annealer *anneal.Annealer
	finders  []*conflict.Finder
	rng      *rand.Rand
}

func (r *run) newImprover() *improver {
	rng := rand.New(rand.NewPCG(uint64(r.opts.Seed), 0))
	annealer := anneal.New(cuts.NewSeparator(r.inst, r.best.Certified), rng)
	return &improver{best: r.best, annealer: annealer, finders: conflict.NewFinders(r.inst), rng: rng}
}

// Improve anneals from the tree with the cuts, packs the result, and offers that plan.
func (m *improver) Improve(ctx context.Context, tree mesh.Tree, priced []cuts.Priced) error {
	lower, _ := m.best.Gap()
	settings := anneal.Settings{Target: lower, Sweeps: 40, MaxWork: 200_000_000, Temperature: 0.01, Cuts: priced, Priced: true}
	tree, need := m.annealer.Run(ctx, tree, settings)
	packer := pack.New(ctx, m.finders, tree, pack.Goal{Slots: need, QueueLimit: m.best.QueueLimit}, m.rng)
	if packer == nil {
		return nil
	}
	return m.best.OfferOwn(packer.Plan())
}
