// Package cuts states the limits that every schedule puts on the loads of a
// routing tree, and finds those that a given routing breaks.
package cuts

import (
	"hash/maphash"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// Cut says that every schedule needs at least Idle + Σ Weights·load(Arcs) slots.
//
// The weights of arcs that can share a slot add up to at most 1, so each slot
// works off at most 1 of the sum. For a clique, all weights are 1.
// Idle counts first and last slots in which none of the arcs can be busy.
// A Cut is read-only.
type Cut struct {
	Arcs    []instance.Arc // ascending
	Weights []float64
	Idle    int
	// ID is equal for equal cuts.
	ID uint64
}

var idSeed = maphash.MakeSeed()

// newCut works out Idle. An arc is first busy after the nearest packet has
// reached its sender, and last busy early enough for that packet to go on to a
// gateway. If the arcs carry nothing, the cut claims only Idle slots, so Idle is
// capped by a bound that is already proven.
func newCut(g *instance.Graph, arcs []instance.Arc, weights []float64, proven int) *Cut {
	lead, tail := g.Net.Len(), g.Net.Len()
	var id maphash.Hash
	id.SetSeed(idSeed)
	for i, a := range arcs {
		lead, tail = min(lead, int(g.Lead[g.From[a]])), min(tail, g.Net.Hops(int(g.To[a])))
		maphash.WriteComparable(&id, a)
		maphash.WriteComparable(&id, weights[i])
	}
	idle := min(lead+tail, proven)
	maphash.WriteComparable(&id, idle)
	return &Cut{Arcs: arcs, Weights: weights, Idle: idle, ID: id.Sum64()}
}

// Slots is the bound that the cut gives for the loads, which are indexed by arc.
func (c *Cut) Slots(load []float64) float64 {
	sum := float64(c.Idle)
	for i, a := range c.Arcs {
		sum += c.Weights[i] * load[a]
	}
	return sum
}

// IsClique reports whether all the cut's arcs conflict with each other.
func (c *Cut) IsClique() bool { return slices.Min(c.Weights) == 1 }
