package formulate

import (
	"context"
	"errors"
	"fmt"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Search says which schedules [TightProblem] has to consider, and what is known of them.
type Search struct {
	// Horizon is the most slots that a schedule may take.
	Horizon int
	// LowerBound is a length that no schedule is known to beat; 0 claims nothing.
	LowerBound int
	// Cliques are sets of links that all conflict on one channel, such as known bottlenecks.
	// They strengthen the model, which is exact without them.
	Cliques [][]mesh.Transmission
}

// TightProblem returns a program whose points are exactly the plans that end within
// the horizon, so it is infeasible if there are none. The objective is the number of
// slots, or the lower bound if that is more, but at most the horizon. maxBytes is as
// in [Options].
//
// Its columns are:
//
//	x_i_j_t    i sends to j in slot t
//	r_i_j      j is i's parent, and i sends something
//	f_i_j      the packets that i sends to j
//	q_i_t      the packets that stay at i all through slot t
//	y_t        the schedule lasts until slot t, for each t above the lower bound
//	T          the length
//
// and, where the radio calls for them:
//
//	z_i_j_t_c  i sends to j in slot t on channel c
//	c_i_j      the cells in which i sends to j
//	m_i_j_t    the packets that reach j from i in slot t
//	s_i_j_t    the part of a packet that i has sent after slot t, over the rate's denominator
//	e_i_t      no packet stays at i through slot t, so its cell need not be full
//	w_i_j_t    the packets that cross the wire from i to j just before slot t
//	a_i_t      a packet reaches i, which has a wire, in slot t
//
// No row forbids a cycle of parents: a packet that entered one would never be
// delivered, and r is 0 where no packet passes.
func TightProblem(ctx context.Context, problem *mesh.Problem, maxBytes int64, s Search) (*Program, error) {
	if problem == nil || problem.Network() == nil {
		return nil, errors.New("the problem is empty; build one with mesh.NewProblem")
	}
	if s.Horizon < 0 || s.Horizon > mesh.MaxTransmissions {
		return nil, fmt.Errorf("the horizon is %d slots; use 0 to %d", s.Horizon, mesh.MaxTransmissions)
	}
	s.LowerBound = min(max(s.LowerBound, 0), s.Horizon)
	w := &tightWriter{writer: newWriter("tight", problem, maxBytes), Search: s}
	if err := w.write(ctx); err != nil {
		return nil, err
	}
	return w.finish(ctx)
}

type tightWriter struct {
	*writer
	Search
	// routes are indexed by arc.
	routes []route
	// lasts is y, from slot LowerBound+1 on, and length is T.
	lasts  []modelfmt.Var
	length modelfmt.Var
	// longestRoute is the slots that the farthest packet needs, even alone.
	longestRoute int
}

func (w *tightWriter) write(ctx context.Context) error {
	w.setHorizon(w.Horizon)
	w.narrowWindows()
	// The next steps' work grows with the size, so what is known of it is checked first.
	if err := w.admit(w.idealSize()); err != nil {
		return err
	}
	w.setCapacities()
	for v, tail := range w.graph.Tail {
		if w.program.net.Node(v).Packets > 0 {
			w.longestRoute = max(w.longestRoute, int(tail))
		}
	}
	if err := w.simplifyRates(); err != nil {
		return err
	}
	if err := w.findContention(ctx); err != nil {
		return err
	}
	size := w.sizeWithoutCliques()
	if err := w.admit(size); err != nil {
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
	for _, add := range []func(int){w.addMoves, w.addChannels, w.addWires, w.addRoutes, w.addBalance, w.addQueue} {
		for _, i := range stations(w.program.net) {
			if err := ctx.Err(); err != nil {
				return err
			}
			add(i)
		}
	}
	for k, c := range cliques {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.addClique(k, c)
	}
	return nil
}

// idealSize counts what the model has on any radio, apart from its cliques.
func (w *tightWriter) idealSize() Size {
	s := Size{Columns: 1}
	s.add(w.Horizon-w.LowerBound, Size{Columns: 1, Rows: 1, Nonzeros: 3})
	for _, i := range stations(w.program.net) {
		out := w.usable(w.graph.Out(i))
		s.Rows += 2
		s.add(w.width(out), Size{Columns: 1, Rows: 1, Nonzeros: 2})
		s.add(len(out), Size{Columns: 2, Rows: 3, Nonzeros: 8})
		for _, a := range out {
			s.add(w.program.links[a].slots(), Size{Columns: 1, Nonzeros: 3})
		}
	}
	s.add(len(w.program.wires)*(w.Horizon+1), Size{Columns: 3, Rows: 4, Nonzeros: 16})
	return s
}

// sizeWithoutCliques adds an estimate of what the radio calls for to idealSize.
func (w *tightWriter) sizeWithoutCliques() Size {
	s := w.idealSize()
	for _, l := range w.program.links {
		if l.rate != unitRate {
			s.add(l.slots(), Size{Columns: 2, Rows: 4, Nonzeros: 13})
		}
		if l.channels > 0 {
			s.add(l.slots(), Size{Columns: int64(l.channels), Rows: 1, Nonzeros: int64(l.channels + 1)})
		}
	}
	for i := 0; w.graph.QueueLimit > 0 && i < w.program.net.Len(); i++ {
		arcs := w.touching(i)
		s.add(w.width(arcs), Size{Rows: 1, Nonzeros: int64(len(arcs) + 1)})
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
