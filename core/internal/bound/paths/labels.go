package paths

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/minheap"
)

// label is a path from a node to a gateway.
type label struct {
	node int32
	arc  instance.Arc
	next *label
	// excess is its weight in each column, less the node's lightest.
	excess []int64
	// afforded is the first source that might take it.
	afforded int
	// packets are those of the sources whose chosen paths include it.
	packets int64
}

// labeller lists the paths that no other beats in every plain limit, by Martins's algorithm (1984)
// for shortest paths with several criteria.
type labeller struct {
	*search
	// found has each node's labels, the lightest first.
	found [][]*label
	// The queue's entries are positions in pending, whose storage serves again in the next run.
	queue   minheap.Heap
	pending []*label
	count   int
	// room is the most excess that each source can afford.
	room [][]int64
}

// run returns each node's labels in the case in hand, which are valid until the next run. They are
// incomplete if the search has stopped.
func (b *labeller) run(room [][]int64) [][]*label {
	b.queue, b.count, b.room = b.queue[:0], 0, room
	if b.found == nil {
		b.found = make([][]*label, b.Net.Len())
	}
	for v := range b.found {
		b.found[v] = b.found[v][:0]
	}
	for _, v := range b.Net.Gateways() {
		l := b.spare()
		*l = label{node: int32(v), excess: make([]int64, len(b.slack))}
		b.push(l, 0)
	}
	for len(b.queue) > 0 && !b.stopped() {
		entry := b.queue.Pop()
		l := b.pending[entry.Node]
		if b.beaten(l) {
			continue
		}
		b.found[l.node] = append(b.found[l.node], l)
		for _, a := range b.In(int(l.node)) {
			if l.next != nil && l.next.node == b.From[a] {
				continue
			}
			if longer := b.spare(); b.extend(longer, a, l) && !b.beaten(longer) && b.affordable(longer) {
				b.push(longer, entry.Hops+1)
			}
		}
	}
	return b.found
}

// spare returns the label to fill in and push next.
func (b *labeller) spare() *label {
	if b.count == len(b.pending) {
		b.pending = append(b.pending, &label{})
	}
	return b.pending[b.count]
}

// push queues a label by its total weight, so that none comes before one that beats it.
func (b *labeller) push(l *label, hops int32) {
	total := b.leastTotal[l.node]
	for _, excess := range l.excess {
		total += excess
	}
	b.queue.Push(minheap.Entry{Cost: float64(total), Hops: hops, Node: int32(b.count)})
	b.count++
	b.ops += 6*opsPerWork + len(l.excess)
}

// extend makes l the arc followed by a path, and reports whether the case allows it. A path that is
// lighter than its node's must be is charged the difference.
func (b *labeller) extend(l *label, a instance.Arc, rest *label) bool {
	v, detours := b.From[a], b.detour[a]
	excess := slices.Grow(l.excess[:0], len(detours))[:len(detours)]
	for j, before := range rest.excess[:len(detours)] {
		excess[j] = before + detours[j]
	}
	*l = label{node: v, arc: a, next: rest, excess: excess, afforded: rest.afforded}
	b.ops += opsPerWork + len(excess)
	for _, side := range b.sides[v] {
		short := side.atMost + 1 - b.least[side.column][v] - excess[side.column]
		switch {
		case short <= 0 && !side.above:
			return false
		case short > 0 && side.above:
			excess[side.column] += short
			for j, mix := range b.mixes {
				if k := side.column - len(b.mixes); k < len(mix) {
					excess[j] += short * mix[k]
				}
			}
		}
	}
	return true
}

// affordable reports whether some source has room for the way to l, and l.
func (b *labeller) affordable(l *label) bool {
sources:
	for ; l.afforded < len(b.sources); l.afforded++ {
		b.ops += opsPerWork
		room, approach := b.room[l.afforded][:len(l.excess)], b.sources[l.afforded].approach[l.node][:len(l.excess)]
		for j, excess := range l.excess {
			if approach[j]+excess > room[j] {
				continue sources
			}
		}
		return true
	}
	return false
}

// beaten reports whether l's node has a label that is as light in every plain limit.
func (b *labeller) beaten(l *label) bool {
	mixes := len(b.mixes)
	for _, other := range b.found[l.node] {
		if b.ops += opsPerWork / 2; firstAbove(other.excess[mixes:], l.excess[mixes:]) < 0 {
			return true
		}
	}
	return false
}

// firstAbove returns the first position at which values exceeds most, or -1.
func firstAbove(values, most []int64) int {
	most = most[:len(values)]
	for j, value := range values {
		if value > most[j] {
			return j
		}
	}
	return -1
}
