package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
)

const (
	// hotArcs is how many arcs enter the cover: one word of bits.
	hotArcs = 64
	// grain is divisible by every number up to 16, so that prices such as 1/3 lose
	// their noise when rounded to it.
	grain = 720720
	// broken is the least excess, in slots, that is worth a weighted cut.
	broken = 1e-3
)

// Weighted returns a cut by which the loads need more than threshold slots,
// though no clique may, or nil. Its weights start as the prices of the best cover
// of the busiest arcs by rounds; see package rounds.
func (s *Separator) Weighted(used []instance.Arc, load []float64, threshold float64) *Cut {
	hot := s.hottest(used, load)
	s.cover.Reset(len(hot))
	loads := make([]float64, len(hot))
	for i, a := range hot {
		loads[i] = load[a]
		for j := range s.finder.Among(hot[:i], a) {
			s.cover.Conflict(i, j)
		}
	}
	if s.cover.Solve(loads, threshold) <= threshold+broken {
		return nil
	}
	l := lifting{g: s.g, finder: s.finder}
	for i, a := range hot {
		if w := math.Round(s.cover.Dual[i]*grain) / grain; w > 0 {
			l.insert(a, w)
		}
	}
	if !l.normalise() {
		return nil
	}
	for _, candidate := range l.candidates(load) {
		l.lift(candidate.arc)
	}
	arcs, weights := l.byArc()
	if c := newCut(s.g, arcs, weights, s.proven()); c.Slots(load) > threshold+broken {
		return c
	}
	return nil
}

// hottest returns the arcs around which the air is busiest, favouring heavy ones.
func (s *Separator) hottest(used []instance.Arc, load []float64) []instance.Arc {
	if len(used) <= hotArcs {
		return used
	}
	s.loaded = s.loaded[:0]
	for _, a := range used {
		s.loaded = append(s.loaded, conflict.Loaded{Arc: a, Load: load[a]})
	}
	ranked := make([]member, len(used))
	for i, busy := range s.finder.Busy(s.loaded) {
		ranked[i] = member{used[i], busy * busy * math.Sqrt(load[used[i]])}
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
