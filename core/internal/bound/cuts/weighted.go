package cuts

import (
	"cmp"
	"math"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

const (
	// hotArcs is how many arcs enter one colouring.
	hotArcs = 80
	// grain is divisible by every number up to 16, so that prices such as 1/3 become
	// whole weights without their noise.
	grain = 720720
	// broken is the least excess, in slots, that is worth a weighted cut.
	broken = 1e-3
)

// Weighted returns cuts by which the cells need more than threshold slots, though no clique
// may. It looks at up to spots of the busiest neighbourhoods. A cut's weights start as the
// prices of a fractional colouring of the arcs there.
func (s *Separator) Weighted(used []instance.Arc, cells []float64, threshold float64, spots int) []*Cut {
	var found []*Cut
	s.loaded = s.loaded[:0]
	for _, a := range used {
		if !s.Wired(a) {
			s.loaded = append(s.loaded, conflict.Loaded{Arc: a, Cells: cells[a]})
		}
	}
	for _, f := range s.finders {
		hotspots := f.Hotspots(s.loaded, threshold, hotArcs, spots)
		limit := f.Work + 3*conflict.MaxWork
		for _, hot := range hotspots {
			if f.Work > limit {
				break
			}
			if c := s.weighted(f, hot, cells, threshold); c != nil {
				found = append(found, c)
			}
		}
	}
	return found
}

func (s *Separator) weighted(f *conflict.Finder, hot []instance.Arc, cells []float64, threshold float64) *Cut {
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
	if c := l.cut(s.Proven()); c.Slots(cells) > threshold+broken {
		return c
	}
	return nil
}

type member struct {
	arc    instance.Arc
	weight float64
}

func heavierFirst(a, b member) int {
	return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.arc, b.arc))
}
