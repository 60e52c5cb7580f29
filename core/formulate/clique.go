package formulate

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
)

// addClique lets one of the clique's links send in each slot, or in each slot and channel.
func (w *tightWriter) addClique(k int, c clique) {
	if c.capacity == 1 {
		w.addOneASlot(name("clique", k), c.arcs, link.send)
	} else {
		contending := w.contending(c.arcs)
		for channel := range c.capacity {
			w.addOneASlot(name("clique", k, channel), contending, func(l link, t int) modelfmt.Var { return l.onChannel(t, channel) })
		}
	}
	w.addLoads(name("load", k), c.arcs, c.capacity)
}

// addOneASlot lets one of the arcs' columns be 1 in each slot. If every packet that
// could be sent needs d more slots, a cell in slot t makes the schedule last until t + d.
func (w *tightWriter) addOneASlot(row string, arcs []instance.Arc, column func(link, int) modelfmt.Var) {
	first, last := w.span(arcs)
	for t := first; t <= last; t++ {
		w.row = w.appendSlot(w.row[:0], 1, column, arcs, t)
		if end := t + w.Horizon - last; end > w.LowerBound && len(w.row) > 0 {
			w.row = append(w.row, w.lasts[end-w.LowerBound-1].Times(-1))
			w.AtMost(name(row, t), 0, w.row...)
		} else if len(w.row) > 1 {
			w.AtMost(name(row, t), 1, w.row...)
		}
	}
}

// addLoads writes cells ≤ capacity·(T − idle) for arcs of which a slot holds at most capacity,
// where idle counts the slots before any packet can reach them and after the last must
// have left. Arcs that carry nothing prove nothing, so idle is capped at a known length.
// The same holds for each part of them that lies further from the gateways.
func (w *tightWriter) addLoads(row string, arcs []instance.Arc, capacity int) {
	for part := slices.Clone(arcs); len(part) > capacity; {
		first, last := w.span(part)
		idle := min(first-1+w.Horizon-last, max(w.LowerBound, w.longestRoute))
		w.row = w.row[:0]
		for _, a := range part {
			w.row = append(w.row, w.routes[a].cells.Times(1))
		}
		w.AtMost(name(row, w.Horizon-last), -float64(capacity*idle), append(w.row, w.length.Times(-float64(capacity)))...)
		part = slices.DeleteFunc(part, func(a instance.Arc) bool { return w.program.links[a].last == last })
	}
}
