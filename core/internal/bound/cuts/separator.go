package cuts

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/colouring"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

// Separator finds the cuts that a routing breaks. Each goroutine needs its own.
type Separator struct {
	g      *instance.Graph
	finder *conflict.Finder
	// proven is a lower bound on the optimum, which caps each cut's Idle.
	proven func() int
	loaded []conflict.Loaded
	cover  colouring.Cover
}

// NewSeparator returns a Separator. proven returns a proven lower bound.
func NewSeparator(g *instance.Graph, proven func() int) *Separator {
	return &Separator{g: g, finder: conflict.NewFinder(g), proven: proven}
}

// Cliques returns up to most clique cuts that need more than threshold slots
// under the loads. It also returns the worst load plus tail that it met, or else threshold.
// Loads are indexed by arc, and only the arcs in used have any.
func (s *Separator) Cliques(used []instance.Arc, load []float64, threshold float64, most int) ([]*Cut, float64) {
	s.loaded = s.loaded[:0]
	proven := s.proven()
	for _, a := range used {
		s.loaded = append(s.loaded, conflict.Loaded{Arc: a, Load: load[a], Tail: int32(min(s.tail(a), proven))})
	}
	var found []*Cut
	worst := threshold
	for _, clique := range s.finder.Heavy(s.loaded, threshold) {
		worst = max(worst, clique.Slots)
		if len(found) == most {
			break
		}
		if !slices.ContainsFunc(found, func(c *Cut) bool { return c.covers(clique.Arcs) }) {
			found = append(found, s.grow(clique, load, threshold))
		}
	}
	return found, worst
}

func (s *Separator) tail(a instance.Arc) int { return s.g.Net.Hops(int(s.g.To[a])) }

// covers reports whether c has all the clique's arcs, which makes the clique redundant or nearly so.
func (c *Cut) covers(clique []instance.Arc) bool {
	for _, a := range clique {
		if _, in := slices.BinarySearch(c.Arcs, a); !in {
			return false
		}
	}
	return true
}

// grow makes the clique maximal over all arcs, so that the cut also holds the
// detours that a search would try next. It gives up idle slots for more arcs only
// if the cut stays broken without them.
func (s *Separator) grow(clique conflict.Clique, load []float64, threshold float64) *Cut {
	g, tail := s.g, s.tail(clique.Arcs[0])
	keepTail := clique.Slots-threshold <= tailWorth
	arcs := s.finder.Grow(clique.Arcs, func(a instance.Arc) float64 {
		if s.tail(a) < tail-1 || keepTail && s.tail(a) < tail {
			return -1
		}
		// Of the unused arcs, those that lead to a gateway are the likely detours.
		from, to := g.Net.Hops(int(g.From[a])), s.tail(a)
		return load[a] + (2+float64(from-to))/4 + 1/float64(8+to)
	})
	return newCut(g, arcs, slices.Repeat([]float64{1}, len(arcs)), s.proven())
}

// tailWorth is the violation below which a cut cannot afford to lose an idle slot.
const tailWorth = 2
