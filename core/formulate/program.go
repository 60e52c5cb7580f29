// Package formulate writes the routing and packet scheduling problem as a
// time-indexed integer program, and reads the program's points back as trees
// and schedules.
//
// [Paper] is the program of Liu, Sheu, Liou and Liao, and [Tight] is a stronger
// one with the same optimum. [RelaxPaper] and [RelaxTight] give the Lagrangian
// relaxation of each. Every column is a bounded integer. Names are made from
// node indices and slots, counted from 1, and never from node ids.
package formulate

import (
	"context"
	"errors"
	"strconv"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// Options are the settings that every formulation takes.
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
	rule    mesh.Interference
	horizon int
	// links are indexed by instance.Arc.
	links []link
	// counts holds the columns that follow from the tree and the transmissions.
	counts []count
}

// link is an arc with its columns. It may send in slots first to last.
type link struct {
	mesh.Transmission
	first, last int
	// sends is the column of slot first. Those of the later slots follow it.
	sends modelfmt.Var
}

func (l link) slots() int { return max(l.last-l.first+1, 0) }

func (l link) open(t int) bool { return l.first <= t && t <= l.last }

// send is the paper's X for this link in slot t, which must be open.
func (l link) send(t int) modelfmt.Var { return l.sends + modelfmt.Var(t-l.first) }

// writer holds what the formulations share while they build a Program.
type writer struct {
	*modelfmt.Builder
	program *Program
	graph   *instance.Graph
	finder  *conflict.Finder
	opts    Options
	// row and arcs are scratch space.
	row  []modelfmt.Term
	arcs []instance.Arc
}

func newWriter(model string, net *mesh.Network, o Options) (*writer, error) {
	if net == nil || net.Len() == 0 {
		return nil, errors.New("the network is empty; build one with mesh.New")
	}
	if err := o.Interference.Validate(); err != nil {
		return nil, err
	}
	problem, err := mesh.Ideal(net, o.Interference)
	if err != nil {
		return nil, err
	}
	g := instance.Compile(problem).Graphs[0]
	p := &Program{inst: g.Instance, net: net, rule: o.Interference, links: make([]link, g.Arcs())}
	return &writer{Builder: modelfmt.NewBuilder(model), program: p, graph: g, finder: conflict.NewFinder(g), opts: o}, nil
}

// setHorizon opens slots 1 to horizon on every link.
func (w *writer) setHorizon(horizon int) {
	w.program.horizon = horizon
	for a := range w.program.links {
		w.program.links[a] = link{Transmission: w.graph.Link(instance.Arc(a)), first: 1, last: horizon}
	}
}

// addSends declares a binary column for each link and open slot.
func (w *writer) addSends(ctx context.Context, prefix string) error {
	for a := range w.program.links {
		l := &w.program.links[a]
		for t := l.first; t <= l.last; t++ {
			if x := w.Binary(name(prefix, l.From, l.To, t)); t == l.first {
				l.sends = x
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// appendSends appends coef·X in slot t for each of arcs that is open then.
func (w *writer) appendSends(row []modelfmt.Term, coef float64, arcs []instance.Arc, t int) []modelfmt.Term {
	for _, a := range arcs {
		if l := w.program.links[a]; l.open(t) {
			row = append(row, l.send(t).Times(coef))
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
