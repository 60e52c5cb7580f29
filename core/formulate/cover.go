package formulate

import (
	"context"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// cover is a set of maximal cliques of the usable arcs, each sorted.
type cover struct {
	*writer
	cliques [][]instance.Arc
	// holding lists the cliques that hold each arc.
	holding [][]int32
	size    Size
}

// coverConflicts returns cliques that hold every conflicting pair of usable arcs,
// and each of the hints. size is that of the rest of the model.
//
// Two arcs conflict exactly when one leaves some node k and the other enters a
// node j that is k or, under the protocol rule, a neighbour of k; or when they
// share a sender or a receiver. The arcs out of k and into j form a clique, so
// growing that clique for each such k and j covers every pair.
func (w *writer) coverConflicts(ctx context.Context, hints [][]mesh.Transmission, size Size) ([][]instance.Arc, error) {
	c := cover{writer: w, holding: make([][]int32, w.graph.Arcs()), size: size}
	for _, hint := range hints {
		seed, err := c.arcsOf(hint)
		if err == nil {
			err = c.include(ctx, seed)
		}
		if err != nil {
			return nil, err
		}
	}
	net := w.program.net
	for k := range net.Len() {
		receivers := []int{k}
		if w.program.rule == mesh.Protocol {
			receivers = slices.Concat(net.Neighbours(k), receivers)
		}
		for _, j := range receivers {
			if err := c.include(ctx, slices.Concat(w.graph.Out(k), w.graph.In(j))); err != nil {
				return nil, err
			}
		}
	}
	return c.cliques, nil
}

// arcsOf checks that links are a clique, since a false one would cut off schedules.
func (c *cover) arcsOf(links []mesh.Transmission) ([]instance.Arc, error) {
	arcs := make([]instance.Arc, len(links))
	for i, l := range links {
		if l.From < 0 || l.From >= c.program.net.Len() || c.graph.Arc(l.From, l.To) == instance.NoArc {
			return nil, fmt.Errorf("a clique holds the link %d→%d, which the network lacks", l.From, l.To)
		}
		arcs[i] = c.graph.Arc(l.From, l.To)
		for _, k := range links[:i] {
			if !c.program.net.Conflict(c.program.rule, k, l) {
				return nil, fmt.Errorf("a clique holds the links %d→%d and %d→%d, which do not conflict", k.From, k.To, l.From, l.To)
			}
		}
	}
	return arcs, nil
}

// include makes sure that one clique holds all the usable arcs of seed.
func (c *cover) include(ctx context.Context, seed []instance.Arc) error {
	seed = c.usable(seed)
	slices.Sort(seed)
	if seed = slices.Compact(seed); len(seed) == 0 || c.holds(seed) {
		return ctx.Err()
	}
	clique := c.finder.Grow(seed, c.priority)
	first, last := c.span(clique)
	c.size.Rows += int64(last - first + 2)
	for _, a := range clique {
		c.holding[a] = append(c.holding[a], int32(len(c.cliques))) //nolint:gosec // There are fewer cliques than arcs and hints.
		c.size.Nonzeros += int64(c.program.links[a].slots() + 1)
	}
	c.cliques = append(c.cliques, clique)
	if err := c.opts.admit(c.size); err != nil {
		return err
	}
	return ctx.Err()
}

func (c *cover) holds(seed []instance.Arc) bool {
	return slices.ContainsFunc(c.holding[seed[0]], func(k int32) bool {
		return !slices.ContainsFunc(seed, func(a instance.Arc) bool {
			_, found := slices.BinarySearch(c.cliques[k], a)
			return !found
		})
	})
}

// priority grows a clique where the load gathers: first by arcs that lead towards
// a gateway, and of those by the nearest to one.
func (c *cover) priority(a instance.Arc) float64 {
	l, net := c.program.links[a], c.program.net
	if l.slots() == 0 {
		return -1
	}
	progress := 1 + net.Hops(l.From) - net.Hops(l.To)
	return float64(progress) + 1/float64(1+net.Hops(l.From))
}
