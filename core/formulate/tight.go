package formulate

import (
	"context"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Search says which schedules [Tight] has to consider, and what is known of them.
type Search struct {
	// Horizon is the most slots that a schedule may take.
	Horizon int
	// LowerBound is a length that no schedule is known to beat; 0 claims nothing.
	LowerBound int
	// Cliques are sets of links that all conflict, such as known bottlenecks. They
	// strengthen the model, which is exact without them.
	Cliques [][]mesh.Transmission
}

// Tight returns a program whose points are exactly the schedules that end within
// the horizon, so it is infeasible if there are none. The objective is the number
// of slots, or the lower bound if that is more, but at most the horizon.
//
// Its columns are:
//
//	x_i_j_t  i sends to j in slot t
//	r_i_j    j is i's parent, and i sends something
//	f_i_j    the packets that i sends to j
//	q_i_t    the packets that stay at i all through slot t
//	y_t      the schedule lasts until slot t, for each t above the lower bound
//	T        the length
//
// No row forbids a cycle of parents: a packet that entered one would never be
// delivered, and r is 0 where no packet passes.
func Tight(ctx context.Context, net *mesh.Network, o Options, s Search) (*Program, error) {
	if s.Horizon < 0 || s.Horizon > mesh.MaxTransmissions {
		return nil, fmt.Errorf("the horizon is %d slots; use 0 to %d", s.Horizon, mesh.MaxTransmissions)
	}
	base, err := newWriter("tight", net, o)
	if err != nil {
		return nil, err
	}
	s.LowerBound = min(max(s.LowerBound, 0), s.Horizon)
	w := &tightWriter{writer: base, Search: s}
	if err := w.write(ctx); err != nil {
		return nil, err
	}
	return w.finish(ctx)
}

type tightWriter struct {
	*writer
	Search
	// parent and flow are r and f, by arc.
	parent, flow []modelfmt.Var
	// lasts is y, from slot LowerBound+1 on, and length is T.
	lasts  []modelfmt.Var
	length modelfmt.Var
}

func (w *tightWriter) write(ctx context.Context) error {
	w.setHorizon(w.Horizon)
	w.narrowWindows()
	size := w.sizeWithoutCliques()
	if err := w.opts.admit(size); err != nil {
		return err
	}
	cliques, err := w.coverConflicts(ctx, w.Cliques, size)
	if err != nil {
		return err
	}
	if err := w.addSends(ctx, "x"); err != nil {
		return err
	}
	w.addLength()
	w.parent, w.flow = make([]modelfmt.Var, w.graph.Arcs()), make([]modelfmt.Var, w.graph.Arcs())
	for _, add := range []func(int){w.addRoutes, w.addBalance, w.addQueue} {
		for _, i := range stations(w.program.net) {
			if err := ctx.Err(); err != nil {
				return err
			}
			add(i)
		}
	}
	for k, clique := range cliques {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.addCliqueSlots(k, clique)
		w.addCliqueLoads(k, clique)
	}
	return nil
}

func (w *tightWriter) sizeWithoutCliques() Size {
	spare := int64(w.Horizon - w.LowerBound)
	s := Size{Columns: spare + 1, Rows: spare, Nonzeros: 3 * spare}
	for _, i := range stations(w.program.net) {
		out := w.usable(w.graph.Out(i))
		first, last := w.span(out)
		queues, arcs := int64(max(last-first+1, 0)), int64(len(out))
		s.Columns, s.Rows, s.Nonzeros = s.Columns+queues+2*arcs, s.Rows+queues+3*arcs+2, s.Nonzeros+2*queues+8*arcs
		for _, a := range out {
			sends := int64(w.program.links[a].slots())
			s.Columns, s.Nonzeros = s.Columns+sends, s.Nonzeros+3*sends
		}
	}
	return s
}

// addLength writes T = LowerBound + Σ y, with y falling.
func (w *tightWriter) addLength() {
	w.length = w.Integer("T", float64(w.LowerBound), float64(w.Horizon))
	w.program.counts = append(w.program.counts, count{column: w.length, kind: length, other: w.LowerBound})
	w.SetCost(w.length, 1)
	w.row = append(w.row[:0], w.length.Times(1))
	for t := w.LowerBound + 1; t <= w.Horizon; t++ {
		y := w.counter(name("y", t), 1, isUsedSlot, 0, t)
		if len(w.lasts) > 0 {
			w.AtMost(name("order", t), 0, y.Times(1), w.lasts[len(w.lasts)-1].Times(-1))
		}
		w.lasts, w.row = append(w.lasts, y), append(w.row, y.Times(-1))
	}
	w.Equal("length", float64(w.LowerBound), w.row...)
}

// addRoutes lets station i send to one parent only. That link carries at least
// i's own packets.
func (w *tightWriter) addRoutes(i int) {
	own := w.program.net.Node(i).Packets
	var choices []modelfmt.Term
	for _, a := range w.usable(w.graph.Out(i)) {
		l := w.program.links[a]
		most := w.capacity(l)
		r := w.counter(name("r", i, l.To), 1, isUsedParent, i, l.To)
		f := w.counter(name("f", i, l.To), most, linkLoad, i, l.To)
		w.parent[a], w.flow[a], choices = r, f, append(choices, r.Times(1))
		w.row = append(w.row[:0], f.Times(-1))
		for t := l.first; t <= l.last; t++ {
			w.row = append(w.row, l.send(t).Times(1))
		}
		w.Equal(name("flow", i, l.To), 0, w.row...)
		w.AtMost(name("most", i, l.To), 0, f.Times(1), r.Times(-float64(most)))
		w.AtLeast(name("least", i, l.To), 0, f.Times(1), r.Times(-float64(max(own, 1))))
		if back := w.graph.Arc(l.To, i); l.To < i && back != instance.NoArc && w.program.links[back].slots() > 0 {
			w.AtMost(name("oneway", l.To, i), 1, r.Times(1), w.parent[back].Times(1))
		}
	}
	// For a loaded station with no usable link, this row is empty and infeasible.
	if own > 0 {
		w.Equal(name("parent", i), 1, choices...)
	} else if len(choices) > 1 {
		w.AtMost(name("parent", i), 1, choices...)
	}
}

// capacity bounds the packets f that can cross a link i→j, where i and j start
// with p and p′. Those of j never pass through its child. Station i receives f − p
// and sends f, in separate slots, by the link's last. If j is a station, it
// receives f and sends at least f + p′, early enough for the hops that remain.
// Under the protocol rule it cannot send while i receives either, so all three
// need separate slots.
func (w *tightWriter) capacity(l link) int {
	net := w.program.net
	p, next := net.Node(l.From).Packets, net.Node(l.To)
	most := min(l.slots(), net.Packets()-next.Packets, (l.last+p)/2)
	if !next.Gateway {
		end := w.Horizon - net.Hops(l.To) + 1
		most = min(most, (end-next.Packets)/2)
		if w.program.rule == mesh.Protocol {
			most = min(most, (end+p-next.Packets)/3)
		}
	}
	return max(most, 0)
}

// addBalance says that station i sends its own packets and all that it receives.
// The queue rows imply this, but only in sum.
func (w *tightWriter) addBalance(i int) {
	w.row = w.appendFlows(w.row[:0], 1, w.usable(w.graph.Out(i)))
	w.row = w.appendFlows(w.row, -1, w.usable(w.graph.In(i)))
	if len(w.row) > 0 {
		w.Equal(name("balance", i), float64(w.program.net.Node(i).Packets), w.row...)
	}
}

// addQueue writes qₜ = qₜ₋₁ + received in t−1 − sent in t. Unlike the paper's (6),
// this stops even a fraction of a packet from leaving in the slot that it arrives.
// Those that stay need a later slot each, so none is left at the end.
//
// The rows miss no arrival: a walk through a usable link into i goes on by a link
// out of i, which is therefore open in each next slot.
func (w *tightWriter) addQueue(i int) {
	first, last := w.span(w.usable(w.graph.Out(i)))
	var previous modelfmt.Var
	for t := first; t <= last; t++ {
		q, initial := w.counter(name("q", i, t), min(w.program.net.Packets(), last-t), queueDuring, i, t), w.program.net.Node(i).Packets
		w.row = append(w.row[:0], q.Times(1))
		if t > first {
			w.row, initial = append(w.row, previous.Times(-1)), 0
		}
		w.row = w.appendSends(w.row, -1, w.graph.In(i), t-1)
		w.row = w.appendSends(w.row, 1, w.graph.Out(i), t)
		w.Equal(name("queue", i, t), float64(initial), w.row...)
		previous = q
	}
}

// addCliqueSlots lets one of a clique's links send in each slot. If every packet
// that could be sent has d more hops to go, a transmission in slot t makes the
// schedule last until t + d.
func (w *tightWriter) addCliqueSlots(k int, clique []instance.Arc) {
	first, last := w.span(clique)
	for t := first; t <= last; t++ {
		w.row = w.appendSends(w.row[:0], 1, clique, t)
		if end := t + w.Horizon - last; end > w.LowerBound && len(w.row) > 0 {
			w.row = append(w.row, w.lasts[end-w.LowerBound-1].Times(-1))
			w.AtMost(name("clique", k, t), 0, w.row...)
		} else if len(w.row) > 1 {
			w.AtMost(name("clique", k, t), 1, w.row...)
		}
	}
}

// addCliqueLoads writes load + idle ≤ T for a clique, where idle counts the slots
// before any packet can reach it and after the last must have left. A clique that
// carries nothing proves nothing, so idle is capped at the lower bound. The same
// holds for each part of the clique that lies further from the gateways.
func (w *tightWriter) addCliqueLoads(k int, clique []instance.Arc) {
	for part := slices.Clone(clique); len(part) > 1; {
		first, last := w.span(part)
		idle := min(first-1+w.Horizon-last, w.LowerBound)
		w.row = append(w.appendFlows(w.row[:0], 1, part), w.length.Times(-1))
		w.AtMost(name("load", k, w.Horizon-last), -float64(idle), w.row...)
		part = slices.DeleteFunc(part, func(a instance.Arc) bool { return w.program.links[a].last == last })
	}
}

func (w *tightWriter) appendFlows(row []modelfmt.Term, coef float64, arcs []instance.Arc) []modelfmt.Term {
	for _, a := range arcs {
		row = append(row, w.flow[a].Times(coef))
	}
	return row
}
