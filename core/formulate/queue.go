package formulate

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
)

// addQueue writes qₜ = qₜ₋₁ + received in t−1 − sent in t. Unlike the paper's (6),
// this stops even a fraction of a packet from leaving in the slot that it arrives.
// Those that stay need later cells, so none is left at the end.
//
// The rows miss no arrival: a walk through a usable link into i goes on by a link
// out of i, which is therefore open in the slot after any in which a packet can come.
func (w *tightWriter) addQueue(i int) {
	if len(w.wiresOut(i))+len(w.wiresIn(i)) > 0 {
		w.addWiredQueue(i)
		return
	}
	out, own := w.usable(w.graph.Out(i)), w.program.net.Node(i).Packets
	most := w.program.net.Packets()
	if w.graph.QueueLimit > 0 {
		most = min(most, max(own, w.graph.QueueLimit))
	}
	burst := 0
	for _, a := range out {
		burst = max(burst, w.program.links[a].burst())
	}
	first, last := w.span(out)
	var previous modelfmt.Var
	for t := first; t <= last; t++ {
		upper := min(most, (last-t)*burst)
		q, initial := w.counter(name("q", i, t), upper, queueDuring, i, t), own
		w.row = append(w.row[:0], q.Times(1))
		if t > first {
			w.row, initial = append(w.row, previous.Times(-1)), 0
		}
		w.row = w.appendSlot(w.row, -1, link.moved, w.graph.In(i), t-1)
		w.row = w.appendSlot(w.row, 1, link.moved, out, t)
		w.Equal(name("queue", i, t), float64(initial), w.row...)
		w.addProgress(i, t, out, q, upper)
		w.addQueueLimit(i, t, q)
		previous = q
	}
}

// addProgress says what station i's cell moves in slot t. At a rate of n/d,
//
//	d·mₜ + sₜ = sₜ₋₁ + n·xₜ − lost
//
// A part s needs a packet that stays. A cell loses room only if it empties the queue, and
// then less than n, since its sender must hold a packet. most is q's upper bound.
func (w *tightWriter) addProgress(i, t int, out []instance.Arc, q modelfmt.Var, most int) {
	var empty []modelfmt.Var
	for _, a := range out {
		l := w.program.links[a]
		if l.rate == unitRate || !l.open(t) {
			continue
		}
		n, d := float64(l.rate.Num), float64(l.rate.Den)
		w.row = append(w.row[:0], l.send(t).Times(n), l.moved(t).Times(-d))
		if d > 1 {
			w.AtMost(name("part", i, l.To, t), 0, l.partial(t).Times(1), q.Times(1-d))
			if w.row = append(w.row, l.partial(t).Times(-1)); t > l.first {
				w.row = append(w.row, l.partial(t-1).Times(1))
			}
		}
		if n == 1 {
			w.Equal(name("rate", i, l.To, t), 0, w.row...)
			continue
		}
		w.AtLeast(name("rate", i, l.To, t), 0, w.row...)
		if empty == nil {
			empty = append(empty, w.counter(name("e", i, t), 1, isEmpty, i, t))
			w.AtMost(name("empty", i, t), float64(most), q.Times(1), empty[0].Times(float64(most)))
		}
		w.AtMost(name("full", i, l.To, t), 0, append(w.row, empty[0].Times(1-n))...)
	}
}

// addQueueLimit bounds what stays at station i in slot t, with what it receives or sends
// then; it cannot do both. A station that starts above the limit is held to it only in
// the slots in which a packet comes, and never holds more than at the start.
func (w *tightWriter) addQueueLimit(i, t int, q modelfmt.Var) {
	limit, in := w.graph.QueueLimit, w.graph.In(i)
	if limit == 0 || limit >= w.program.net.Packets() || !slices.ContainsFunc(in, func(a instance.Arc) bool { return w.program.links[a].open(t) }) {
		return
	}
	excess := max(w.program.net.Node(i).Packets-limit, 0)
	w.row = append(w.row[:0], q.Times(1))
	w.row = w.appendSlot(w.row, 1, link.moved, in, t)
	w.row = w.appendSlot(w.row, 1, link.moved, w.graph.Out(i), t)
	w.row = w.appendSlot(w.row, float64(excess), link.delivers, in, t)
	w.AtMost(name("limit", i, t), float64(limit+excess), w.row...)
}

// delivers is the column that is 1 if any packet crosses the link in slot t. A cell of a
// slow link moves at most one, and that of another link at least one.
func (l link) delivers(t int) modelfmt.Var {
	if l.rate.Num < l.rate.Den {
		return l.moved(t)
	}
	return l.send(t)
}
