package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

const (
	// hotArcs is how many arcs enter the colouring: one word of bits.
	hotArcs = 64
	// grain is divisible by every number up to 16, so that prices such as 1/3 become
	// whole weights without their noise.
	grain = 720720
	// broken is the least excess, in slots, that is worth a weighted cut.
	broken = 1e-3
)

// Weighted returns a cut by which the cells need more than threshold slots, though no
// clique may, or nil. Its weights start as the prices of a fractional colouring of the
// arcs in the busiest neighbourhood.
func (s *Separator) Weighted(used []instance.Arc, cells []float64, threshold float64) *Cut {
	for _, f := range s.finders {
		if c := s.weighted(f, used, cells, threshold); c != nil {
			return c
		}
	}
	return nil
}

func (s *Separator) weighted(f *conflict.Finder, used []instance.Arc, cells []float64, threshold float64) *Cut {
	hot := s.hottest(f, used, cells)
	s.cover.Reset(len(hot))
	slots := make([]float64, len(hot))
	for i, a := range hot {
		slots[i] = cells[a] / float64(f.Capacity)
		for j := range f.Among(hot[:i], a) {
			s.cover.Conflict(i, j)
		}
	}
	total := s.cover.Solve(slots, threshold)
	if f.Work += s.cover.Work; total <= threshold+broken {
		return nil
	}
	l := lifting{finder: f}
	for i, a := range hot {
		if w := math.Round(s.cover.Dual[i] * grain); w > 0 {
			l.insert(a, w)
		}
	}
	if !l.setCapacity() {
		return nil
	}
	for _, candidate := range l.candidates(cells) {
		l.lift(candidate.arc)
	}
	if c := l.cut(s.proven()); c.Slots(cells) > threshold+broken {
		return c
	}
	return nil
}

// hottest returns the arcs that conflict with the most cells, favouring heavy ones.
func (s *Separator) hottest(f *conflict.Finder, used []instance.Arc, cells []float64) []instance.Arc {
	if len(used) <= hotArcs {
		return used
	}
	s.loaded = s.loaded[:0]
	for _, a := range used {
		s.loaded = append(s.loaded, conflict.Loaded{Arc: a, Cells: cells[a]})
	}
	ranked := make([]member, len(used))
	for i, busy := range f.Busy(s.loaded) {
		ranked[i] = member{used[i], busy * busy * math.Sqrt(cells[used[i]])}
	}
	slices.SortFunc(ranked, heavierFirst)
	hot := make([]instance.Arc, hotArcs)
	for k := range hot {
		hot[k] = ranked[k].arc
	}
	return hot
}

type member struct {
	arc    instance.Arc
	weight float64
}

func heavierFirst(a, b member) int {
	return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.arc, b.arc))
}
