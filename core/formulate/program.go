// Package formulate writes the routing and packet scheduling problem as a
// time-indexed integer program, and reads the program's points back as trees
// and schedules.
//
// [Paper] is the program of Liu, Sheu, Liou and Liao, for the ideal radio.
// [TightProblem] is a stronger one with the same optimum, for any radio.
// [RelaxPaper] and [RelaxTight] give the paper's Lagrangian relaxation over each.
// Every column is a bounded integer. Names are made from node indices, channels and
// slots, the slots counted from 1, and never from node ids.
package formulate

import (
	"context"
	"strconv"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Options are the settings of a formulation on the ideal radio.
type Options struct {
	Interference mesh.Interference
	// MaxBytes refuses, with a [*TooLargeError] and before building it, a model
	// that is expected to need more memory to solve. 0 means no limit.
	MaxBytes int64
}

// Program is a model of one network, with the meaning of its columns.
type Program struct {
	Model *modelfmt.Model

	inst    *instance.Instance
	net     *mesh.Network
	horizon int
	// links are indexed by instance.Arc.
	links []link
	// wires has those that a packet can use.
	wires map[instance.Arc]*wire
	// counts holds the columns that follow from the tree and the transmissions.
	counts []count
	// mayStrand is set for the paper's rows, which let a point route in a cycle.
	mayStrand bool
}

// link is an arc with its columns. It may send in slots first to last.
type link struct {
	mesh.Transmission
	rate        instance.Rate
	first, last int
	// These are the columns of slot first, and those of the later slots follow. At
	// a rate of 1, moves is sends. Only a rate that is not whole has partials.
	sends, moves, partials modelfmt.Var
	// onChannels starts a column for each slot and each of channels. That is 0 if the
	// link has no choice of channel, or never lacks a free one.
	onChannels modelfmt.Var
	channels   int
}

func (l link) slots() int { return max(l.last-l.first+1, 0) }

func (l link) open(t int) bool { return l.first <= t && t <= l.last }

// send is the paper's X for this link in slot t, which must be open.
func (l link) send(t int) modelfmt.Var { return l.sends + modelfmt.Var(t-l.first) }

func (l link) moved(t int) modelfmt.Var { return l.moves + modelfmt.Var(t-l.first) }

func (l link) partial(t int) modelfmt.Var { return l.partials + modelfmt.Var(t-l.first) }

func (l link) onChannel(t, c int) modelfmt.Var {
	return l.onChannels + modelfmt.Var((t-l.first)*l.channels+c)
}

// writer holds what the formulations share while they build a Program.
type writer struct {
	*modelfmt.Builder
	program *Program
	// graph is the conflict graph of one channel.
	graph    *instance.Graph
	finder   *conflict.Finder
	maxBytes int64
	// row and arcs are scratch space.
	row  []modelfmt.Term
	arcs []instance.Arc
}

func newWriter(model string, problem *mesh.Problem, maxBytes int64) *writer {
	g := instance.Compile(problem).Graphs[0]
	p := &Program{inst: g.Instance, net: g.Net, links: make([]link, g.Arcs()), wires: map[instance.Arc]*wire{}}
	return &writer{Builder: modelfmt.NewBuilder(model), program: p, graph: g, finder: conflict.NewFinder(g), maxBytes: maxBytes}
}

// setHorizon opens slots 1 to horizon on every link.
func (w *writer) setHorizon(horizon int) {
	w.program.horizon = horizon
	for a := range w.program.links {
		w.program.links[a] = link{Transmission: w.graph.Link(instance.Arc(a)), rate: w.graph.Rate(instance.Arc(a)), first: 1, last: horizon}
	}
}

// addSends declares a binary column for each link and open slot.
func (w *writer) addSends(ctx context.Context, prefix string) error {
	for a := range w.program.links {
		l := &w.program.links[a]
		l.sends = w.addPerSlot(prefix, *l, func(int) int { return 1 })
		l.moves = l.sends
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// addPerSlot declares a column from 0 to upper for each open slot of l, and returns the first.
func (w *writer) addPerSlot(prefix string, l link, upper func(t int) int) (first modelfmt.Var) {
	for t := l.first; t <= l.last; t++ {
		if v := w.Integer(name(prefix, l.From, l.To, t), 0, float64(upper(t))); t == l.first {
			first = v
		}
	}
	return first
}

// appendSlot appends coef times a column of slot t, such as link.send, for each of
// arcs that is open then.
func (w *writer) appendSlot(row []modelfmt.Term, coef float64, column func(link, int) modelfmt.Var, arcs []instance.Arc, t int) []modelfmt.Term {
	for _, a := range arcs {
		if l := w.program.links[a]; l.open(t) {
			row = append(row, column(l, t).Times(coef))
		}
	}
	return row
}

// stations lists the nodes that are not gateways: the paper's 1 to n.
func stations(net *mesh.Network) []int {
	var list []int
	for i := range net.Len() {
		if !net.Node(i).Gateway {
			list = append(list, i)
		}
	}
	return list
}

func (w *writer) finish(ctx context.Context) (*Program, error) {
	err := ctx.Err()
	if err == nil {
		w.program.Model, err = w.Model()
	}
	if err != nil {
		return nil, err
	}
	return w.program, nil
}

// name joins a prefix and indices with underscores.
func name(prefix string, indices ...int) string {
	text := append(make([]byte, 0, 64), prefix...)
	for _, i := range indices {
		text = strconv.AppendInt(append(text, '_'), int64(i), 10)
	}
	return string(text)
}
