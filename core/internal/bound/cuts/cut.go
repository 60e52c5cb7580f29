// Package cuts states the limits that every schedule puts on the cells of a routing
// tree, and finds those that a given routing breaks.
package cuts

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// Cut says that every schedule needs at least Idle + Σ Share·cells slots.
//
// No independent set of Graph weighs more than Capacity, and a slot holds Graph.Capacity
// such sets, so each slot works off at most 1 of the sum. A clique has the weights and
// capacity 1. A Cut is read-only.
type Cut struct {
	Graph    *instance.Graph
	Arcs     []instance.Arc // ascending
	Weights  []int32
	Capacity int
	// Idle counts first and last slots in which none of the arcs can be busy.
	Idle int
	// ID is equal for equal cuts.
	ID uint64
}

var idSeed = maphash.MakeSeed()

// newCut works out Idle. An arc is first busy after the nearest packet has
// reached its sender, and last busy early enough for that packet to go on to a
// gateway. If the arcs carry nothing, the cut claims only Idle slots, so Idle is
// capped by a bound that is already proven.
func newCut(g *instance.Graph, arcs []instance.Arc, weights []int32, capacity, proven int) *Cut {
	lead, tail := int32(math.MaxInt32), int32(math.MaxInt32)
	id := uint64(g.Capacity)
	for i, a := range arcs {
		lead, tail = min(lead, g.Lead[g.From[a]]), min(tail, g.Tail[g.To[a]])
		id += maphash.Comparable(idSeed, [2]int32{int32(a), weights[i]})
	}
	idle := min(int(lead)+int(tail), proven)
	return &Cut{Graph: g, Arcs: arcs, Weights: weights, Capacity: capacity, Idle: idle, ID: maphash.Comparable(idSeed, [2]uint64{id, uint64(idle)})}
}

// NewClique returns the cut of arcs, ascending, that all conflict in g. Its Idle is at most proven.
func NewClique(g *instance.Graph, arcs []instance.Arc, proven int) *Cut {
	return newCut(g, arcs, slices.Repeat([]int32{1}, len(arcs)), 1, proven)
}

// PerSlot is the most weight that a slot holds.
func (c *Cut) PerSlot() int { return c.Capacity * c.Graph.Capacity }

// Share is the part of a slot that a cell of the i-th arc takes.
func (c *Cut) Share(i int) float64 { return float64(c.Weights[i]) / float64(c.PerSlot()) }

// Slots is the bound that the cut gives for the cells, which are indexed by arc.
func (c *Cut) Slots(cells []float64) float64 {
	sum := 0.0
	for i, a := range c.Arcs {
		sum += float64(c.Weights[i]) * cells[a]
	}
	return float64(c.Idle) + sum/float64(c.PerSlot())
}

// IsClique reports whether all the cut's arcs conflict with each other.
func (c *Cut) IsClique() bool { return c.Capacity == 1 }

// Priced is a cut with a price on each of its slots.
type Priced struct {
	*Cut
	Price float64
}

// ByPrice returns the cuts that have a price, highest first. It reuses all's storage.
func ByPrice(all []Priced) []Priced {
	all = slices.DeleteFunc(all, func(c Priced) bool { return !(c.Price > 0) })
	slices.SortStableFunc(all, func(a, b Priced) int { return cmp.Compare(b.Price, a.Price) })
	return all
}

// roundoff is far above the floating-point error of a sum of non-negative terms,
// and far below a slot.
const roundoff = 1e-9

// Whole rounds an estimate up to whole slots. Infinity gives math.MaxInt32.
func Whole(slots float64) int { return int(min(math.Ceil(slots*(1-roundoff)), math.MaxInt32)) }

// WaterLevel returns the level above which the heights add up to sum. It reorders them.
func WaterLevel(heights []float64, sum float64) float64 {
	slices.Sort(heights)
	level := 0.0
	total := -sum
	for k, height := range slices.Backward(heights) {
		total += height
		level = total / float64(len(heights)-k)
		if k == 0 || heights[k-1] <= level {
			break
		}
	}
	return level
}
