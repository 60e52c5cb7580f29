package core

import (
	"context"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/mesh"
)

// finalPatience is how many searches in a row may fail to shorten the plan once a method's bound is settled.
const finalPatience = 12

// improveWhileItPays searches from a method's tree and from the best plan's in turn. It returns
// when the gap closes, ctx ends, or patience searches in a row have failed to shorten the plan.
func (r *run) improveWhileItPays(
	ctx context.Context, improver auto.Improver, tree mesh.Tree, priced []cuts.Priced, patience int,
) error {
	for failures := 0; failures < patience; failures++ {
		lower, before := r.best.Gap()
		if lower == before || ctx.Err() != nil {
			return nil
		}
		start := tree
		if failures%2 == 1 {
			start = r.best.Plan().Tree
		}
		if err := improver.Improve(ctx, start, priced); err != nil {
			return err
		}
		_, after := r.best.Gap()
		if after < before {
			failures = -1
		}
	}
	return nil
}

// unlessCutShort is a method's own reason to stop, or none if ctx ended first.
func unlessCutShort(ctx context.Context, why StopReason) StopReason {
	if ctx.Err() != nil {
		return ""
	}
	return why
}
