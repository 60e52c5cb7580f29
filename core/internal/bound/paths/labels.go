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
	// packets are those of the sources whose chosen paths include it.
	packets int64
}

// labeller lists the paths that no other beats in every cut, by Martins's algorithm (1984) for
// shortest paths with several criteria.
type labeller struct {
	*search
	// found has each node's labels, the lightest first.
	found [][]*label
	// The queue's entries are positions in pending.
	queue   minheap.Heap
	pending []*label
	// room is the most excess that any source can afford.
	room, excess []int64
}

// run returns each node's labels in the case in hand. They are incomplete if the search has stopped.
func (b *labeller) run() [][]*label {
	lightest := int64(b.Net.Packets())
	for _, s := range b.sources {
		lightest = min(lightest, s.packets)
	}
	b.found, b.queue, b.pending, b.room = make([][]*label, b.Net.Len()), b.queue[:0], b.pending[:0], b.room[:0]
	for _, slack := range b.slack {
		b.room = append(b.room, slack/lightest)
	}
	for _, v := range b.Net.Gateways() {
		b.push(&label{node: int32(v), excess: make([]int64, len(b.slack))}, 0)
	}
	for len(b.queue) > 0 && !b.stopped() {
		entry := b.queue.Pop()
		l := b.pending[entry.Node]
		if b.beaten(l.node, l.excess) {
			continue
		}
		b.found[l.node] = append(b.found[l.node], l)
		for _, a := range b.In(int(l.node)) {
			if v := b.From[a]; b.extend(l, a) && !b.beaten(v, b.excess) {
				b.push(&label{node: v, arc: a, next: l, excess: slices.Clone(b.excess)}, entry.Hops+1)
			}
		}
	}
	return b.found
}

// push queues a label by its total weight, so that none comes before one that beats it.
func (b *labeller) push(l *label, hops int32) {
	total := int64(0)
	for j, excess := range l.excess {
		total += excess + b.least[j][l.node]
	}
	b.queue.Push(minheap.Entry{Cost: float64(total), Hops: hops, Node: int32(len(b.pending))})
	b.pending = append(b.pending, l)
	b.ops += 8*opsPerWork + 2*len(l.excess)
}

// extend sets the excess of an arc followed by a path, and reports whether the case allows it.
// A path that is lighter than its node's must be is charged the difference.
func (b *labeller) extend(l *label, a instance.Arc) bool {
	v := b.From[a]
	b.excess = append(b.excess[:0], l.excess...)
	for j, detour := range b.detour[a] {
		b.excess[j] += detour
	}
	b.ops += 2 * len(b.excess)
	for _, side := range b.sides[v] {
		short := side.atMost + 1 - b.least[side.column][v] - b.excess[side.column]
		switch {
		case short <= 0 && !side.above:
			return false
		case short > 0 && side.above:
			b.excess[side.column] += short
			for j, mix := range b.mixes {
				if k := side.column - len(b.mixes); k < len(mix) {
					b.excess[j] += short * mix[k]
				}
			}
		}
	}
	return firstAbove(b.excess, b.room) < 0
}

// beaten reports whether v has a label that is as light in every cut.
func (b *labeller) beaten(v int32, excess []int64) bool {
	mixes := len(b.mixes)
	for _, l := range b.found[v] {
		if b.ops += opsPerWork / 2; firstAbove(l.excess[mixes:], excess[mixes:]) < 0 {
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
