package auto

import (
	"context"
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/mesh"
)

// Improver lends the tree search and the packer to the methods that find trees of their own.
type Improver struct{ h *heuristic }

// NewImprover works on the uplink, on the caller's goroutine.
func (s *Search) NewImprover() Improver {
	return Improver{newHeuristic((&thread{Search: s}).view(0))}
}

// Improve anneals from a valid tree, packs the result, and offers the plan to the tracker. The cuts
// are the bottlenecks that the tree was made for, with their prices if there are any.
func (im Improver) Improve(ctx context.Context, tree mesh.Tree, priced []cuts.Priced) error {
	h := im.h
	_, err := h.measure(ctx, "improve a given tree", h.from(func(seen shared, s *anneal.Settings) mesh.Tree {
		s.Temperature = h.draw(flowTemperature)
		s.Cuts = slices.Concat(priced, seen.weighted)
		s.Priced = true
		return tree
	}))
	return err
}
