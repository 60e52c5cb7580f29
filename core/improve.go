package core

import (
	"context"

	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/mesh"
)

// improvePatience is how many searches in a row may fail to shorten the plan.
const improvePatience = 8

// improveWhileItPays ends a method whose bound is settled. It searches from the method's tree
// and from the best plan's in turn, and returns why unless the gap closes or ctx ends.
func (r *run) improveWhileItPays(
	ctx context.Context, improver auto.Improver, tree mesh.Tree, priced []cuts.Priced, why StopReason,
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
