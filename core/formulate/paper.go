package formulate

import (
	"context"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Paper returns the paper's program, (1) to (12), with the horizon U. Each row's
// name starts with its equation, as in eq4_i_j_t. The objective is the number of
// slots.
//
// R has a column for every pair of nodes. X has columns for links only, since (2)
// and (4) hold the others at 0. Under [mesh.Protocol], rows named eq5_3 keep
// apart the conflicting pairs that (5.1) and (5.2) allow. [mesh.Bidirectional] is
// refused with an [*UnsupportedError].
func Paper(ctx context.Context, net *mesh.Network, o Options) (*Program, error) {
	w, err := newPaperWriter(ctx, "paper", net, o)
	if err != nil {
		return nil, err
	}
	total := float64(net.Packets())
	for i, y := range w.addLastSlot(isLastSlot) {
		w.AtMost(name("eq9", i+1), total, w.undelivered[i].Times(1), y.Times(total))
	}
	return w.finish(ctx)
}

// paperWriter writes (2) to (7), which the program and its relaxation share.
type paperWriter struct {
	*writer
	stations []int
	// parent is R, by arc; queue is the latest w, by node; undelivered is A.
	parent, queue, undelivered []modelfmt.Var
}

func newPaperWriter(ctx context.Context, model string, net *mesh.Network, o Options) (*paperWriter, error) {
	base, err := newIdealWriter(model, net, o)
	if err != nil {
		return nil, err
	}
	base.setHorizon(net.Transmissions())
	base.program.mayStrand = true
	w := &paperWriter{writer: base, stations: stations(net)}
	w.parent, w.queue = make([]modelfmt.Var, w.graph.Arcs()), make([]modelfmt.Var, net.Len())
	size := w.size(ctx)
	if err := w.admit(size); err != nil {
		return nil, err
	}
	for _, i := range w.stations {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		w.addParents(i)
	}
	if err := w.addSends(ctx, "X"); err != nil { // (12)
		return nil, err
	}
	for t := 1; t <= w.program.horizon; t++ {
		for a, l := range w.program.links {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			w.AtMost(name("eq4", l.From, l.To, t), 0, l.send(t).Times(1), w.parent[a].Times(-1))
			w.addConflicts(instance.Arc(a), t)
		}
		w.addQueues(t)
	}
	return w, nil
}

// addParents writes (11), (2) and (3) for station i.
func (w *paperWriter) addParents(i int) {
	w.row = w.row[:0]
	for j := range w.program.net.Len() {
		r, exists := w.counter(name("R", i, j), 1, isParent, i, j), 0.0
		if a := w.graph.Arc(i, j); a != instance.NoArc {
			w.parent[a], exists = r, 1
		}
		w.AtMost(name("eq2", i, j), exists, r.Times(1))
		w.row = append(w.row, r.Times(1))
	}
	w.Equal(name("eq3", i), 1, w.row...)
}

// addConflicts writes (5) for a and each later arc.
func (w *paperWriter) addConflicts(a instance.Arc, t int) {
	l := w.program.links[a]
	w.eachConflict(a, func(equation string, k link) {
		w.AtMost(name(equation, l.From, l.To, k.From, k.To, t), 1, l.send(t).Times(1), k.send(t).Times(1))
	})
}

// eachConflict visits the arcs after a that (5) pairs with it.
func (w *paperWriter) eachConflict(a instance.Arc, visit func(equation string, k link)) {
	l := w.program.links[a]
	w.arcs = w.finder.Conflicts(w.arcs[:0], a)
	for _, b := range w.arcs {
		switch k := w.program.links[b]; {
		case b < a:
		case l.To == k.To:
			visit("eq5_1", k)
		case l.To == k.From || k.To == l.From:
			visit("eq5_2", k)
		case w.graph.Problem.Interference() == mesh.Protocol:
			visit("eq5_3", k)
		}
	}
}

// addQueues writes (6) and (7) for slot t.
func (w *paperWriter) addQueues(t int) {
	total := w.program.net.Packets()
	for _, j := range w.stations {
		queue, initial := w.counter(name("w", j, t), total, queueAfter, j, t), w.program.net.Node(j).Packets
		w.row = append(w.row[:0], queue.Times(1))
		if t > 1 {
			w.row, initial = append(w.row, w.queue[j].Times(-1)), 0
		}
		w.row = w.appendSlot(w.row, -1, link.send, w.graph.In(j), t)
		w.row = w.appendSlot(w.row, 1, link.send, w.graph.Out(j), t)
		w.Equal(name("eq6", j, t), float64(initial), w.row...)
		w.queue[j] = queue
	}
	a := w.counter(name("A", t), total, undelivered, 0, t)
	w.undelivered = append(w.undelivered, a)
	w.row = append(w.row[:0], a.Times(1))
	for _, j := range w.stations {
		w.row = append(w.row, w.queue[j].Times(-1))
	}
	w.Equal(name("eq7", t), 0, w.row...)
}

// addLastSlot writes (10), (1) and (8), and returns Y. With no packets there
// are no slots, and (8) is left out.
func (w *writer) addLastSlot(kind countKind) []modelfmt.Var {
	var last []modelfmt.Var
	w.row = w.row[:0]
	for t := 1; t <= w.program.horizon; t++ {
		y := w.counter(name("Y", t), 1, kind, 0, t)
		w.SetCost(y, float64(t))
		last, w.row = append(last, y), append(w.row, y.Times(1))
	}
	if len(last) > 0 {
		w.Equal("eq8", 1, w.row...)
	}
	return last
}

// maxCountedPairs is where counting the rows of (5) stops, so that a refusal
// is prompt. No machine holds that many in every slot.
const maxCountedPairs = 20_000_000

// size counts the whole program without building it.
func (w *paperWriter) size(ctx context.Context) Size {
	var pairs, relayed int64
	for a, l := range w.program.links {
		if !w.program.net.Node(l.To).Gateway {
			relayed++
		}
		if pairs < maxCountedPairs && ctx.Err() == nil {
			w.eachConflict(instance.Arc(a), func(string, link) { pairs++ })
		}
	}
	n, arcs, u := int64(len(w.stations)), int64(w.graph.Arcs()), int64(w.program.horizon)
	parents, eq8 := n*int64(w.program.net.Len()), min(u, 1)
	return Size{
		Columns:  parents + u*(arcs+n+2),
		Rows:     parents + n + u*(arcs+pairs+n+2) + eq8,
		Nonzeros: 2*parents + u*(3*arcs+relayed+2*pairs+3*n+4) - eq8*n,
	}
}
