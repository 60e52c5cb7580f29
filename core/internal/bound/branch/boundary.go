package branch

import (
	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
)

// boundary numbers the cells of the first and the last few slots.
//
// A gateway takes one cell a slot, so few packets are under way at the end, and they
// cannot keep all bottlenecks busy at once. Where relays start empty, the same holds at
// the opening. A cut's idle slots count that for the cut alone; the boundary slots count
// it for all together. Cells inside a supernode are left out, which only loosens the rows.
type boundary struct {
	*region
	first, last int32
	// The cells of the j-th arc are numbered from start[j]: those of the first slots, then of the last.
	start []int32
}

func newBoundary(r *region, first, last int) *boundary {
	b := &boundary{region: r, first: int32(first), last: int32(last), start: make([]int32, len(r.arcs)+1)}
	for j, a := range r.arcs {
		b.start[j+1] = b.start[j]
		if !r.Wired(a) {
			b.start[j+1] += max(0, b.first-r.Lead[r.From[a]]) + max(0, b.last-r.Tail[r.To[a]])
		}
	}
	return b
}

// BoundarySize is about the most non-zeros that the scope's boundary slots add to its LP.
func (s Scope) BoundarySize(inst *instance.Instance) int {
	size := 0
	add := func(degree, slots int) { size += 2 * degree * slots * (degree + slots) }
	for v := range inst.Net.Len() {
		add(len(inst.In(v)), max(0, s.LastSlots-int(inst.Tail[v])))
	}
	for range min(s.Nodes, inst.Net.Len()) {
		add(inst.Arcs()/inst.Net.Len()+1, s.FirstSlots)
	}
	return size
}

func (b *boundary) cells() int { return int(b.start[len(b.arcs)]) }

func (b *boundary) slots() []int32 {
	var slots []int32
	for t := -b.last; t <= b.first; t++ {
		if t != 0 {
			slots = append(slots, t)
		}
	}
	return slots
}

// cell returns the number of a's cell in the slot, or -1. A packet must have reached
// its sender, and must still reach a gateway.
func (b *boundary) cell(a instance.Arc, slot int32) int32 {
	j := b.index[a]
	switch {
	case j < 0 || b.Wired(a):
	case slot > b.Lead[b.From[a]]:
		return b.start[j] + b.first - slot
	case -slot > b.Tail[b.To[a]]:
		return b.start[j+1] - 1 - (b.last + slot)
	}
	return -1
}

// queueTerms visits the cells of a QueueRow, which says that what a node receives from a
// last slot on, it sends on later; or that what it has sent up to a first slot, it held at
// the start or received earlier. Those that are owed count at least 1/⌈1/rate⌉ packets each,
// and the others at most their rate.
func (b *boundary) queueTerms(row bound.Row, visit func(cell int32, rate instance.Rate, owed bool)) {
	owed, covering, step := b.In(int(row.Index)), b.Out(int(row.Index)), int32(-1)
	if row.Slot > 0 {
		owed, covering, step = covering, owed, 1
	}
	each := func(arcs []instance.Arc, slot int32, owed bool) {
		for _, a := range arcs {
			if cell := b.cell(a, slot); cell >= 0 {
				visit(cell, b.Rate(a), owed)
			}
		}
	}
	for slot := step; slot != row.Slot; slot += step {
		each(owed, slot, true)
		each(covering, slot, false)
	}
	each(owed, row.Slot, true)
}

// stock is the right side of a QueueRow.
func (b *boundary) stock(row bound.Row) int {
	if row.Slot < 0 {
		return 0
	}
	return b.Net.Node(int(row.Index)).Packets
}
