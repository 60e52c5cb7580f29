package branch

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Sketch is an LP's flow, from which a tree search can start.
type Sketch struct {
	// Slots is what the flow needs. Settled says that it is a tree within the region.
	Slots   int
	Settled bool
	// KnowsEnding says that the LP spelled out the last slots.
	KnowsEnding bool
	// Cuts are those that the LP's bound rests on.
	Cuts []*cuts.Cut
	// Sent is the flow on each node's busiest arc, or 0 where the LP has none.
	Sent []float64

	region *region
	main   []instance.Arc
}

func newSketch(lp *flowLP, slots int, settled bool) *Sketch {
	n := lp.g.Net.Len()
	s := &Sketch{Slots: slots, Settled: settled, KnowsEnding: lp.marginSlots() > 0,
		Cuts: lp.priced(), Sent: make([]float64, n), region: lp.region, main: slices.Repeat([]instance.Arc{instance.NoArc}, n)}
	for _, a := range lp.used {
		if v := lp.g.From[a]; lp.load[a] > s.Sent[v] {
			s.Sent[v], s.main[v] = lp.load[a], a
		}
	}
	return s
}

// Tree sends each node along its busiest arc where that makes no cycle. Outside
// the region, packets make for the nearest place at which the LP lets them in.
func (s *Sketch) Tree() mesh.Tree {
	const step, unplannedEntry, againstFlow = 1, 10, 1e4
	g := s.region.g
	price := make([]float64, g.Arcs())
	for a, from := range g.From {
		switch {
		case s.main[from] == instance.Arc(a):
		case s.main[from] != instance.NoArc:
			price[a] = againstFlow
		case s.region.column[a] >= 0:
			price[a] = unplannedEntry
		default:
			price[a] = step
		}
	}
	router := prices.NewRouter(g)
	router.Route(price)
	return router.Tree()
}
