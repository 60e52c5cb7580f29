package formulate

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// narrowWindows closes the slots in which a link cannot send. A packet takes a
// slot for each hop before the link and each hop after it, and in a tree it
// never turns straight back. A link that no such walk passes, such as one into a
// dead end or out of an idle branch, is closed altogether.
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
	before, after := walk(g, loaded, g.From, g.To, g.Out), walk(g, arriving, g.To, g.From, g.In)
	for a := range w.program.links {
		l := &w.program.links[a]
		l.first, l.last = 1+before[a], w.program.horizon-after[a]
		if before[a] < 0 || after[a] < 0 || l.first > l.last {
			l.first, l.last = 1, 0
		}
	}
}

// walk returns, for each arc, the fewest arcs that precede it on a walk that
// starts with one of sources and never turns straight back, or -1. Arcs are
// crossed from tail to head, and onward lists those whose tail is a given node.
func walk(g *instance.Graph, sources []instance.Arc, tail, head []int32, onward func(int) []instance.Arc) []int {
	steps := slices.Repeat([]int{-1}, g.Arcs())
	for _, a := range sources {
		steps[a] = 0
	}
	// The second arrival at a node opens the one arc that the first could not.
	arrivals := make([]int, g.Net.Len())
	for queue := sources; len(queue) > 0; queue = queue[1:] {
		a := queue[0]
		if arrivals[head[a]]++; arrivals[head[a]] > 2 {
			continue
		}
		for _, b := range onward(int(head[a])) {
			if steps[b] < 0 && head[b] != tail[a] {
				steps[b] = steps[a] + 1
				queue = append(queue, b)
			}
		}
	}
	return steps
}

// usable returns those of arcs that have an open slot.
func (w *writer) usable(arcs []instance.Arc) []instance.Arc {
	return slices.DeleteFunc(slices.Clone(arcs), func(a instance.Arc) bool { return w.program.links[a].slots() == 0 })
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
