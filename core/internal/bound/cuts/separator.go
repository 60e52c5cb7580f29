package cuts

import (
	"cmp"
	"slices"

	"github.com/rps/rps/core/internal/bound/colouring"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

// Separator finds the cuts that a routing breaks. Each goroutine needs its own.
type Separator struct {
	*instance.Instance
	finders []*conflict.Finder
	// Proven returns a lower bound on the optimum, which caps each cut's Idle.
	Proven func() int
	loaded []conflict.Loaded
	cover  colouring.Cover
}

// NewSeparator returns a Separator. proven returns a proven lower bound.
func NewSeparator(inst *instance.Instance, proven func() int) *Separator {
	return &Separator{Instance: inst, finders: conflict.NewFinders(inst), Proven: proven}
}

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (s *Separator) Work() (work int) {
	for _, f := range s.finders {
		work += f.Work
	}
	return work
}

// Cliques returns up to most clique cuts that need more than threshold slots. It also
// returns the most slots that any clique needed, or else threshold. Cells are indexed
// by arc, and only the arcs in used have any.
func (s *Separator) Cliques(used []instance.Arc, cells []float64, threshold float64, most int) ([]*Cut, float64) {
	return s.cliques(used, cells, threshold, most, s.Proven())
}

// SlotCliques is Cliques for the cells of a single slot, which has no idle time.
func (s *Separator) SlotCliques(used []instance.Arc, cells []float64, threshold float64, most int) []*Cut {
	found, _ := s.cliques(used, cells, threshold, most, 0)
	return found
}

func (s *Separator) cliques(used []instance.Arc, cells []float64, threshold float64, most, maxIdle int) ([]*Cut, float64) {
	var heavy []conflict.Clique
	for _, f := range s.finders {
		s.loaded = s.loaded[:0]
		for _, a := range used {
			if !s.Wired(a) {
				tail := int32(min(s.tail(a), maxIdle))
				s.loaded = append(s.loaded, conflict.Loaded{Arc: a, Cells: cells[a], Tail: tail})
			}
		}
		heavy = append(heavy, f.Heavy(s.loaded, threshold)...)
	}
	slices.SortStableFunc(heavy, func(a, b conflict.Clique) int { return cmp.Compare(b.Slots, a.Slots) })
	var found []*Cut
	worst, limit := threshold, s.Work()+conflict.MaxWork
	for _, clique := range heavy {
		if worst = max(worst, clique.Slots); len(found) == most || s.Work() > limit {
			break
		}
		if !slices.ContainsFunc(found, func(c *Cut) bool { return c.covers(clique) }) {
			found = append(found, s.grow(clique, cells, threshold, maxIdle))
		}
	}
	return found, worst
}

func (s *Separator) tail(a instance.Arc) int { return int(s.Tail[s.To[a]]) }

// covers reports whether c has all the clique's arcs, which makes the clique redundant or nearly so.
func (c *Cut) covers(clique conflict.Clique) bool {
	for _, a := range clique.Arcs {
		if a < c.Arcs[0] || a > c.Arcs[len(c.Arcs)-1] {
			return false
		}
		if _, in := slices.BinarySearch(c.Arcs, a); !in {
			return false
		}
	}
	return c.Graph == clique.Finder.Graph
}

// tailWorth is the violation below which a cut cannot afford to lose an idle slot.
const tailWorth = 2

// grow makes the clique maximal over all arcs, so that the cut also holds the
// detours that a search would try next. It gives up idle slots for more arcs only
// if the cut stays broken without them.
func (s *Separator) grow(clique conflict.Clique, cells []float64, threshold float64, maxIdle int) *Cut {
	leastTail := min(s.tail(clique.Arcs[0]), maxIdle)
	if clique.Slots-threshold > tailWorth {
		leastTail -= min(int(clique.Slots-threshold)/tailWorth, s.Cells(clique.Arcs[0], 1))
	}
	arcs := clique.Finder.Grow(clique.Arcs, func(a instance.Arc) float64 {
		if s.tail(a) < leastTail {
			return -1
		}
		// Of the unused arcs, those that lead to a gateway are the likely detours.
		from, to := s.Net.Hops(int(s.From[a])), s.Net.Hops(int(s.To[a]))
		return cells[a] + (2+float64(from-to))/4 + 1/float64(8+to)
	})
	return NewClique(clique.Finder.Graph, arcs, maxIdle)
}
