package formulate

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/minheap"
)

// narrowWindows closes the slots in which a link cannot send. On each link of its way,
// a packet takes the cells that it would need alone, since none can work on it before
// it has arrived, and in a tree it never turns straight back. A link that no such
// walk passes, such as one into a dead end or out of an idle branch, is closed altogether.
func (w *writer) narrowWindows() {
	g, net := w.graph, w.program.net
	var loaded, arriving []instance.Arc
	for v := range net.Len() {
		if net.Node(v).Packets > 0 {
			loaded = append(loaded, g.Out(v)...)
		}
		if net.Node(v).Gateway {
			arriving = append(arriving, g.In(v)...)
		}
	}
	before, after := w.walk(loaded, g.From, g.To, g.Out), w.walk(arriving, g.To, g.From, g.In)
	for a := range w.program.links {
		l := &w.program.links[a]
		l.first, l.last = 1+before[a], w.program.horizon-after[a]
		passed := before[a] >= 0 && after[a] >= 0
		wired := g.Wired(instance.Arc(a))
		if wired && passed && l.first <= l.last+1 {
			crossings := link{Transmission: l.Transmission, first: l.first, last: l.last + 1}
			w.program.wires[instance.Arc(a)] = &wire{link: crossings}
		}
		if wired || !passed || l.slots() < l.rate.Cells(1) {
			l.first = 1
			l.last = 0
			l.rate = unitRate
		}
	}
}

// walk returns, for each arc, the fewest slots that precede it on a walk that starts
// with one of sources and never turns straight back, or -1. Arcs are crossed from tail
// to head, and onward lists those whose tail is a given node. It is Dijkstra's algorithm.
func (w *writer) walk(sources []instance.Arc, tail, head []int32, onward func(int) []instance.Arc) []int {
	before := slices.Repeat([]int{-1}, w.graph.Arcs())
	// An entry is an arc, and the earliest slot in which a walk can have crossed it.
	var queue minheap.Heap
	reach := func(a instance.Arc, slots int) {
		before[a] = slots
		queue.Push(minheap.Entry{Node: int32(a), Cost: float64(slots + w.graph.Cells(a, 1))})
	}
	for _, a := range sources {
		reach(a, 0)
	}
	// The second arrival at a node opens the one arc that the first could not.
	arrivals := make([]int, w.program.net.Len())
	for len(queue) > 0 {
		crossed := queue.Pop()
		a := crossed.Node
		if arrivals[head[a]]++; arrivals[head[a]] > 2 {
			continue
		}
		for _, b := range onward(int(head[a])) {
			if before[b] < 0 && head[b] != tail[a] {
				reach(b, int(crossed.Cost))
			}
		}
	}
	return before
}

// usable returns those of arcs that have an open slot.
func (w *writer) usable(arcs []instance.Arc) []instance.Arc {
	return slices.DeleteFunc(slices.Clone(arcs), func(a instance.Arc) bool { return w.program.links[a].slots() == 0 })
}

// touching lists the usable arcs that leave or enter node i.
func (w *writer) touching(i int) []instance.Arc {
	return w.usable(slices.Concat(w.graph.Out(i), w.graph.In(i)))
}

// width is the number of slots in the span of arcs.
func (w *writer) width(arcs []instance.Arc) int {
	first, last := w.span(arcs)
	return max(last-first+1, 0)
}

// span returns the first and last slots in which any of arcs, all usable, is
// open. With no arcs, first is above last.
func (w *writer) span(arcs []instance.Arc) (first, last int) {
	first = w.program.horizon + 1
	for _, a := range arcs {
		first, last = min(first, w.program.links[a].first), max(last, w.program.links[a].last)
	}
	return first, last
}
