package formulate

import (
	"sort"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// route has a link's columns for the whole schedule.
type route struct {
	// most bounds the packets that can cross the link.
	most int
	// These are r, f and c. At a rate of 1, cells is flow.
	parent, flow, cells modelfmt.Var
}

// setCapacities bounds the packets f that can cross each link i→j, where i and j start
// with p and p′. Those of j never pass through its child. Station i receives f − p and
// sends f, in separate slots, by the link's last. If j is a station, it receives f and
// sends at least f + p′, by its own last slot. If cells interfere on a single channel,
// j cannot send while i receives either, so all three need separate slots. What may cross a wire needs none.
func (w *tightWriter) setCapacities() {
	net := w.program.net
	fastestIn, fastestOut, lastOut := make([]instance.Rate, net.Len()), make([]instance.Rate, net.Len()), make([]int, net.Len())
	for i := range net.Len() {
		out := w.usable(w.graph.Out(i))
		fastestIn[i], fastestOut[i] = w.fastest(w.usable(w.graph.In(i))), w.fastest(out)
		_, lastOut[i] = w.span(out)
	}
	w.routes = make([]route, len(w.program.links))
	for a, l := range w.program.links {
		own, next := net.Node(l.From).Packets, net.Node(l.To)
		alone := w.graph.Capacity == 1 && w.graph.PerChannel
		fedByWire := len(w.wiresIn(l.From)) > 0
		leavesByWire := len(w.wiresOut(l.To)) > 0
		w.routes[a].most = sort.Search(net.Packets()-next.Packets, func(fewer int) bool {
			f := fewer + 1
			before, cells := fastestIn[l.From].Cells(max(f-own, 0)), l.rate.Cells(f)
			if fedByWire {
				before = 0
			}
			if cells > l.slots() || before+cells > l.last {
				return true
			}
			if !alone {
				before = 0
			}
			return !next.Gateway && !leavesByWire && before+cells+fastestOut[l.To].Cells(f+next.Packets) > lastOut[l.To]
		})
	}
}

// fastest is at least the rate of each of arcs. With none, it is too slow for any packet.
func (w *writer) fastest(arcs []instance.Arc) instance.Rate {
	fastest := instance.Rate{Num: 1, Den: mesh.MaxTransmissions}
	for _, a := range arcs {
		if rate := w.program.links[a].rate; faster(rate, fastest) {
			fastest = rate
		}
	}
	return fastest
}

// addRoutes lets station i send to one parent only. That link carries at least
// i's own packets.
func (w *tightWriter) addRoutes(i int) {
	own := w.program.net.Node(i).Packets
	var choices []modelfmt.Term
	for _, a := range w.usable(w.graph.Out(i)) {
		l, r := w.program.links[a], &w.routes[a]
		r.parent = w.counter(name("r", i, l.To), 1, isUsedParent, i, l.To)
		r.flow = w.counter(name("f", i, l.To), r.most, linkLoad, i, l.To)
		r.cells, choices = r.flow, append(choices, r.parent.Times(1))
		w.addTotal("flow", l, link.moved, r.flow)
		w.AtMost(name("most", i, l.To), 0, r.flow.Times(1), r.parent.Times(-float64(r.most)))
		w.AtLeast(name("least", i, l.To), 0, r.flow.Times(1), r.parent.Times(-float64(max(own, 1))))
		if back := w.graph.Arc(l.To, i); l.To < i && back != instance.NoArc && w.program.links[back].slots() > 0 {
			w.AtMost(name("oneway", l.To, i), 1, r.parent.Times(1), w.routes[back].parent.Times(1))
		}
		if l.rate != unitRate {
			w.addCells(l, r, max(own, 1))
		}
	}
	for _, l := range w.wiresOut(i) {
		choices = append(choices, l.parent.Times(1))
	}
	// For a loaded station with no usable link, this row is empty and infeasible.
	if own > 0 {
		w.Equal(name("parent", i), 1, choices...)
	} else if len(choices) > 1 {
		w.AtMost(name("parent", i), 1, choices...)
	}
}

// addTotal makes total the sum of one of the link's columns over its slots.
func (w *writer) addTotal(row string, l link, column func(link, int) modelfmt.Var, total modelfmt.Var) {
	w.row = append(w.row[:0], total.Times(-1))
	for t := l.first; t <= l.last; t++ {
		w.row = append(w.row, column(l, t).Times(1))
	}
	w.Equal(name(row, l.From, l.To), 0, w.row...)
}

// addCells declares c for a link that carries least packets or more, if any. It needs
// ⌈f/rate⌉ cells, which the rows say by that staircase's lower convex hull. It has at
// most the cells that its packets would need one by one.
func (w *tightWriter) addCells(l link, r *route, least int) {
	alone := l.rate.Cells(1)
	r.cells = w.counter(name("c", l.From, l.To), min(l.slots(), r.most*alone), linkCells, l.From, l.To)
	w.addTotal("cells", l, link.send, r.cells)
	if w.sendsOneByOne(l.From) {
		// After the sender's own packets, each does travel alone.
		w.Equal(name("need", l.From, l.To), 0,
			r.cells.Times(1), r.flow.Times(-float64(alone)), r.parent.Times(float64(least*alone-l.rate.Cells(least))))
		return
	}
	w.AtMost(name("alone", l.From, l.To), 0, r.cells.Times(1), r.flow.Times(-float64(alone)))
	hull := cellHull(least, r.most, l.rate)
	if len(hull) == 1 {
		hull = append(hull, corner{least + 1, hull[0].cells})
	}
	for k := 1; k < len(hull); k++ {
		from := hull[k-1]
		run, rise := float64(hull[k].packets-from.packets), float64(hull[k].cells-from.cells)
		w.AtLeast(name("need", l.From, l.To, k), 0,
			r.cells.Times(run), r.flow.Times(-rise), r.parent.Times(rise*float64(from.packets)-run*float64(from.cells)))
	}
}

// sendsOneByOne reports whether a packet can only join an empty queue at station i, once its own have left.
func (w *writer) sendsOneByOne(i int) bool { return w.graph.QueueLimit == 1 && len(w.wiresIn(i)) == 0 }

// corner is a number of packets, and the cells that they need.
type corner struct{ packets, cells int }

// cellHull returns the lower convex hull of the corners from least to most packets, by
// Andrew's monotone chain. After the first, only the fullest for its cells can be on it.
func cellHull(least, most int, rate instance.Rate) []corner {
	hull := []corner{{least, rate.Cells(least)}}
	for packets := least; packets < most; {
		cells := rate.Cells(packets + 1)
		packets = packetsIn(cells, rate, most)
		for n := len(hull); n > 1; n-- {
			a, b := hull[n-2], hull[n-1]
			if (b.cells-a.cells)*(packets-a.packets) < (cells-a.cells)*(b.packets-a.packets) {
				break
			}
			hull = hull[:n-1]
		}
		hull = append(hull, corner{packets, cells})
	}
	return hull
}

// addBalance says that station i sends its own packets and all that it receives.
// The queue rows imply this, but only in sum.
func (w *tightWriter) addBalance(i int) {
	w.row = w.row[:0]
	for _, a := range w.touching(i) {
		if w.program.links[a].From == i {
			w.row = append(w.row, w.routes[a].flow.Times(1))
		} else {
			w.row = append(w.row, w.routes[a].flow.Times(-1))
		}
	}
	for _, l := range w.wiresOut(i) {
		w.row = append(w.row, l.flow.Times(1))
	}
	for _, l := range w.wiresIn(i) {
		w.row = append(w.row, l.flow.Times(-1))
	}
	if len(w.row) > 0 {
		w.Equal(name("balance", i), float64(w.program.net.Node(i).Packets), w.row...)
	}
}
