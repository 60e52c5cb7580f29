package conflict

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// Hotspots returns up to most sets of at most size loaded arcs, around which more than
// threshold slots' worth of cells conflict. The busiest comes first, and none starts at an
// arc of an earlier one.
func (f *Finder) Hotspots(loaded []Loaded, threshold float64, size, most int) [][]instance.Arc {
	f.index(loaded)
	defer f.unindex()
	// An arc is congested if much conflicts with it, the more so if it is heavy itself.
	congestion := make([]float64, len(loaded))
	var seeds []int32
	limit := f.workLimit(loaded)
	for i, l := range loaded {
		busy := f.around(l.Arc) - l.Cells
		if busy > threshold*float64(f.Capacity)/2 && f.Work < limit {
			busy = l.Cells
			for _, b := range f.nearby(l.Arc) {
				busy += loaded[f.support.position[b]].Cells
			}
		}
		if congestion[i] = busy * busy * math.Sqrt(l.Cells); busy > threshold*float64(f.Capacity) {
			seeds = append(seeds, int32(i))
		}
	}
	moreCongested := func(i, j int32) int { return cmp.Or(cmp.Compare(congestion[j], congestion[i]), cmp.Compare(i, j)) }
	slices.SortFunc(seeds, moreCongested)
	var spots [][]instance.Arc
	taken := make([]bool, len(loaded))
	limit = f.Work + MaxWork
	for _, seed := range seeds {
		if len(spots) == most || f.Work > limit {
			break
		}
		if taken[seed] {
			continue
		}
		var spot []instance.Arc
		for _, i := range f.grow(loaded, seed, congestion, size) {
			spot, taken[i] = append(spot, loaded[i].Arc), true
		}
		spots = append(spots, spot)
	}
	return spots
}

// grow starts from one arc, and keeps adding the one that is most congested and most in conflict with
// the rest, within two steps of the first.
func (f *Finder) grow(loaded []Loaded, seed int32, congestion []float64, size int) []int32 {
	spot, frontier, hit := []int32{seed}, []int32{}, map[int32]float64{seed: 0}
	for len(spot) < size {
		last := loaded[spot[len(spot)-1]]
		near := f.nearby(last.Arc)
		for _, b := range near[:min(len(near), maxGrowth)] {
			i := f.support.position[b]
			if _, seen := hit[i]; !seen {
				if !f.Conflict(loaded[seed].Arc, last.Arc) {
					continue
				}
				frontier = append(frontier, i)
			}
			hit[i] += last.Cells
		}
		if f.Work += 2*len(near) + len(frontier); len(frontier) == 0 {
			break
		}
		best, record := 0, 0.0
		for k, i := range frontier {
			if score := congestion[i] * hit[i]; score > record {
				best, record = k, score
			}
		}
		spot, frontier = append(spot, frontier[best]), slices.Delete(frontier, best, best+1)
	}
	return spot
}
