package formulate

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
)

// wire is an arc that takes no cell. Packets may cross it just before each of the slots first to
// last, where the slot after the horizon stands for the end. Its entry in the links stays closed.
type wire struct {
	link
	// parent and flow are r and f.
	parent, flow modelfmt.Var
}

// wiresAmong returns the usable wires of the arcs.
func (p *Program) wiresAmong(arcs []instance.Arc) (wires []*wire) {
	for _, a := range arcs {
		if w := p.wires[a]; w != nil {
			wires = append(wires, w)
		}
	}
	return wires
}

func (w *writer) wiresOut(i int) []*wire { return w.program.wiresAmong(w.graph.Out(i)) }
func (w *writer) wiresIn(i int) []*wire  { return w.program.wiresAmong(w.graph.In(i)) }

// addWires declares the columns of station i's wires.
func (w *tightWriter) addWires(i int) {
	net := w.program.net
	for _, l := range w.wiresOut(i) {
		most := net.Packets() - net.Node(l.To).Packets
		l.moves = w.addPerSlot("w", l.link, func(int) int { return most })
		l.parent = w.counter(name("r", i, l.To), 1, isUsedParent, i, l.To)
		l.flow = w.counter(name("f", i, l.To), most, linkLoad, i, l.To)
		w.addTotal("flow", l.link, link.moved, l.flow)
		w.AtMost(name("most", i, l.To), 0, l.flow.Times(1), l.parent.Times(-float64(most)))
		w.AtLeast(name("least", i, l.To), 0, l.flow.Times(1), l.parent.Times(-float64(max(net.Node(i).Packets, 1))))
	}
}

// appendWires appends coef times the packets that cross the wires just before slot t.
func appendWires(row []modelfmt.Term, coef float64, wires []*wire, t int) []modelfmt.Term {
	for _, l := range wires {
		if l.open(t) {
			row = append(row, l.moved(t).Times(coef))
		}
	}
	return row
}

// addWiredQueue is addQueue for a station with a wire. Nothing stays at one whose parent is
// across a wire, so a packet crosses at once.
func (w *tightWriter) addWiredQueue(i int) {
	out := w.usable(w.graph.Out(i))
	in := w.graph.In(i)
	wiresOut := w.wiresOut(i)
	wiresIn := w.wiresIn(i)
	all := w.program.net.Packets()
	var previous []modelfmt.Term
	for t := 1; t <= w.Horizon+1; t++ {
		most := all * min(1, w.Horizon+1-t)
		q := w.counter(name("q", i, t), most, queueDuring, i, t)
		// held is what the station holds before slot t.
		held := w.appendSlot([]modelfmt.Term{q.Times(1)}, 1, link.moved, out, t)
		arriving := appendWires(w.appendSlot(nil, -1, link.moved, in, t-1), -1, wiresIn, t)
		own := 0
		if t == 1 {
			own = w.program.net.Node(i).Packets
		}
		balance := appendWires(slices.Concat(held, previous, arriving), 1, wiresOut, t)
		w.Equal(name("queue", i, t), float64(own), balance...)
		previous = []modelfmt.Term{q.Times(-1)}
		w.addProgress(i, t, out, q, most)

		if len(wiresOut) > 0 {
			w.row = append(w.row[:0], q.Times(1))
			for _, l := range wiresOut {
				w.row = append(w.row, l.parent.Times(float64(most)))
			}
			w.AtMost(name("passing", i, t), float64(most), w.row...)
		}
		// A station may start above the limit, so that holds only after a slot in which a packet comes.
		if limit := w.graph.QueueLimit; limit > 0 && limit < all && t > 1 && len(arriving) > 0 {
			receives := w.counter(name("a", i, t-1), 1, isReceiving, i, t-1)
			w.AtLeast(name("arrival", i, t-1), 0, append(arriving, receives.Times(float64(all)))...)
			w.AtMost(name("limit", i, t-1), float64(all), append(held, receives.Times(float64(all-limit)))...)
		}
	}
}

// encode fills in the packets that cross the wire before each slot.
func (l *wire) encode(x []float64, h *history) {
	for t := l.first; t <= l.last; t++ {
		packets := h.received[l.From].until(t-1) - h.received[l.From].until(t-2)
		if t == 1 {
			packets = h.initial[l.From]
		}
		x[l.moved(t)] = float64(packets)
	}
}
