// Package bound holds what the lower bounds rest on. Its subpackages find cuts, price
// them, and branch. A bound's sentence, its bottleneck and its certificate all come from
// one Evidence.
package bound

import (
	"cmp"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/proof"
)

// Evidence shows that no schedule is shorter than Slots. It is read-only.
type Evidence struct {
	Slots  int
	Source Source
	// Proof is nil if the bound is a backend's verdict, which Verdict then states.
	Proof   *Step
	Verdict string
	// Groups gives each node's group, for the potentials of Proof.
	Groups []int32
	// FirstSlots and LastSlots are the boundary slots that Proof spells out.
	FirstSlots, LastSlots int
	// Checked is its certificate, if that has already passed the checker.
	Checked *proof.Certificate
}

// Source is the method that found a bound.
type Source int

// The sources.
const (
	Nothing   Source = iota // no bound but 0
	Gateways                // counting the packets that reach the gateways
	Prices                  // prices on cuts, and shortest paths
	Branching               // the flow LP, whose cuts leave out the arcs within a group
	Paths                   // a search of the sources' paths
	Backend                 // a backend's verdict
)

// Step is a node of a proof tree. Exactly one of Split, PathSplit, Multipliers, Forest and Packing is set.
type Step struct {
	// Below and Above refute the two sides of Split or PathSplit.
	Split        *Split
	PathSplit    *PathSplit
	Below, Above *Step
	Multipliers  *Multipliers
	// Forest has no schedule, as a search with the help of Cuts shows.
	Forest  []Demand
	Cuts    []*cuts.Cut
	Packing *Packing
}

// Split parts the trees by whether Arc carries more than AtMost packets or, if Slot is
// not 0, by whether it has a cell in that boundary slot. The first slots are 1, 2, …
// and the last −1, −2, ….
type Split struct {
	Arc    instance.Arc
	AtMost int32
	Slot   int32
}

// PathSplit parts the trees by whether the arcs from Node to its gateway weigh more than AtMost in Limit.
type PathSplit struct {
	Node   int32
	Limit  *Limit
	AtMost int64
}

// Limit says that every schedule of T slots has Σ weight·load ≤ PerSlot·T − Constant, if all rates
// are 1. It follows from Cut, or if that is nil, from the sum of Rows.
type Limit struct {
	Arcs              []instance.Arc
	Weights           []int64
	PerSlot, Constant int64
	Cut               *cuts.Cut
	Rows              *Multipliers
}

// LimitResolution is the multiplier of a slot in a sum of limits or rows. It is divisible by every number up to 16, so
// that prices such as 1/3 lose nothing, and equal paths weigh the same.
const LimitResolution = 720720

// Packing shows that no choice of the sources' paths meets the limits.
type Packing struct {
	Limits []*Limit
	// Mixes are sums of the first few limits, given by their multipliers.
	Mixes [][]int64
	// Splits is a binary tree in preorder, whose leaves have no Limit.
	Splits []PathSplit
}

// Demand says that an arc carries at least so many packets.
type Demand struct {
	Arc     instance.Arc
	Packets int32
}

// Multipliers weigh the rows that every schedule satisfies.
type Multipliers struct {
	// Potentials are those of flow conservation, by group.
	Potentials []int64
	Rows       []PricedRow
}

// PricedRow is a row and its multiplier, which is above 0.
type PricedRow struct {
	Row
	Price int64
}

// Row names an inequality. docs/certificate.md states each kind.
type Row struct {
	Kind RowKind
	Cut  *cuts.Cut
	// Index is the arc of a CellsRow or PacketsRow, or the node of a QueueRow.
	Index int32
	Slot  int32
}

// RowKind is a kind of inequality.
type RowKind uint8

// The kinds.
const (
	WholeRow   RowKind = iota // a cut's cells fit in the schedule
	MiddleRow                 // those outside the boundary slots fit between them
	SlotRow                   // those in one boundary slot fit in it
	CellsRow                  // an arc's boundary cells are among its cells
	PacketsRow                // and no more than its packets can use
	QueueRow                  // a node sends only what it has, and passes on what it gets
)

// Leaves returns the steps that refute a case.
func (e *Evidence) Leaves() []*Step {
	var leaves []*Step
	for stack := []*Step{e.Proof}; e.Proof != nil && len(stack) > 0; {
		step := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; step.Below == nil {
			leaves = append(leaves, step)
		} else {
			stack = append(stack, step.Above, step.Below)
		}
	}
	return leaves
}

// Sums returns the sums of rows that a leaf rests on.
func (s *Step) Sums() (sums []*Multipliers) {
	if s.Multipliers != nil {
		return []*Multipliers{s.Multipliers}
	}
	if s.Packing == nil {
		return nil
	}
	for _, l := range s.Packing.Limits {
		sums = append(sums, cmp.Or(l.Rows, &Multipliers{Rows: []PricedRow{{Row{Kind: WholeRow, Cut: l.Cut}, 1}}}))
	}
	return sums
}

// Cuts returns the cuts that the proof rests on, those with the most weight in it first.
func (e *Evidence) Cuts() []cuts.Priced {
	var all []cuts.Priced
	position := map[uint64]int{}
	add := func(c *cuts.Cut, price float64) {
		if _, known := position[c.ID]; !known {
			position[c.ID], all = len(all), append(all, cuts.Priced{Cut: c})
		}
		all[position[c.ID]].Price += price
	}
	for _, leaf := range e.Leaves() {
		if len(leaf.Cuts) > 0 {
			add(leaf.Cuts[0], 1)
		}
		for _, m := range leaf.Sums() {
			scale := float64(m.Scale())
			for _, r := range m.Rows {
				if r.Kind == WholeRow || r.Kind == MiddleRow {
					add(r.Cut, float64(r.Price)/scale)
				}
			}
		}
	}
	return cuts.ByPrice(all)
}

// Cuts returns the priced cuts, the dearest first.
func (m *Multipliers) Cuts() []cuts.Priced { return (&Evidence{Proof: &Step{Multipliers: m}}).Cuts() }

// Scale is the weight of the schedule's length in the sum of the rows.
func (m *Multipliers) Scale() (scale int64) {
	for _, r := range m.Rows {
		if r.Kind == WholeRow || r.Kind == MiddleRow {
			scale += r.Price
		}
	}
	return scale
}
