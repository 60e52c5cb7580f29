package formulate

import (
	"context"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// clique is a sorted set of arcs of which a slot holds at most capacity: one, or one a channel.
type clique struct {
	arcs     []instance.Arc
	capacity int
}

// cover is a set of maximal cliques of the usable arcs in one conflict graph.
type cover struct {
	*writer
	finder  *conflict.Finder
	cliques []clique
	// holding lists the cliques that hold each arc.
	holding [][]int32
	size    *Size
}

// coverConflicts returns cliques that hold each of the hints, and every pair of usable
// arcs that needs a row to keep it apart. size is that of the rest of the model.
func (w *writer) coverConflicts(ctx context.Context, hints [][]mesh.Transmission, size Size) ([]clique, error) {
	var cliques []clique
	for _, finder := range conflict.NewFinders(w.program.inst) {
		c := cover{writer: w, finder: finder, holding: make([][]int32, w.graph.Arcs()), size: &size}
		for _, hint := range hints {
			seed, err := c.arcsOf(hint)
			if err == nil {
				err = c.include(ctx, seed)
			}
			if err != nil {
				return nil, err
			}
		}
		if err := c.includeAllPairs(ctx); err != nil {
			return nil, err
		}
		// The hints are cliques of the first graph.
		cliques, hints = append(cliques, c.cliques...), nil
	}
	return cliques, nil
}

// includeAllPairs covers the graph's edges. Two arcs conflict exactly when they share a
// node, or when one makes a node k transmit and the other makes a node j that hears k
// listen. The arcs that do either form a clique, so it grows that for each such k and j.
// With several channels, a shared node is left to the graph that has nothing else.
func (c *cover) includeAllPairs(ctx context.Context) error {
	g := c.finder.Graph
	for k := range g.Net.Len() {
		for _, j := range slices.Concat(g.Heard(int32(k)), []int{k}) {
			seed := slices.Concat(g.Out(k), g.In(j))
			if g.TwoWay {
				seed = slices.Concat(seed, g.In(k), g.Out(j))
			}
			if g.Capacity > 1 {
				if seed = c.contending(seed); j == k || len(seed) < 2 {
					continue
				}
			}
			if err := c.include(ctx, seed); err != nil {
				return err
			}
		}
	}
	return nil
}

// arcsOf checks that links are a clique, since a false one would cut off schedules.
func (c *cover) arcsOf(links []mesh.Transmission) ([]instance.Arc, error) {
	arcs := make([]instance.Arc, len(links))
	for i, l := range links {
		if l.From < 0 || l.From >= c.program.net.Len() || c.graph.Arc(l.From, l.To) == instance.NoArc {
			return nil, fmt.Errorf("a clique holds the link %d→%d, which the network lacks or no tree may use", l.From, l.To)
		}
		arcs[i] = c.graph.Arc(l.From, l.To)
		for j, k := range links[:i] {
			if !c.graph.Conflict(arcs[j], arcs[i]) {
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
	grown := clique{arcs: c.finder.Grow(seed, c.priority), capacity: c.finder.Capacity}
	c.size.add(c.width(grown.arcs)*grown.capacity+1, Size{Rows: 1})
	for _, a := range grown.arcs {
		c.holding[a] = append(c.holding[a], int32(len(c.cliques))) //nolint:gosec // There are fewer cliques than arcs and hints.
		l := c.program.links[a]
		c.size.add(l.slots()*min(max(l.channels, 1), grown.capacity)+1, Size{Nonzeros: 1})
	}
	c.cliques = append(c.cliques, grown)
	if err := c.admit(*c.size); err != nil {
		return err
	}
	return ctx.Err()
}

func (c *cover) holds(seed []instance.Arc) bool {
	return slices.ContainsFunc(c.holding[seed[0]], func(k int32) bool {
		return !slices.ContainsFunc(seed, func(a instance.Arc) bool {
			_, found := slices.BinarySearch(c.cliques[k].arcs, a)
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
