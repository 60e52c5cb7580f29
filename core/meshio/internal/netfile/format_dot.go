package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/rps/rps/core/meshio/internal/dotscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// dotFormat is Graphviz's DOT (graphviz.org/doc/info/lang.html).
type dotFormat struct{}

func (dotFormat) matches(d *document) bool {
	s := dotscan.New(d.text)
	s.TakeKeyword("strict")
	if !s.TakeKeyword("graph") && !s.TakeKeyword("digraph") {
		return false
	}
	if s.Token != "{" {
		s.Advance()
	}
	return s.Token == "{" || s.Token == "+"
}

// dotReader parses by recursive descent. Attributes take effect only at the end,
// since any later statement may replace or reset them.
type dotReader struct {
	*netgraph.Builder
	*dotscan.Scanner
	directed bool
	// stated are the attributes of each node.
	stated []attributes
	edges  []dotEdge
	// merged finds a pair's edge in a strict graph, and is nil in any other.
	merged map[[2]int]int
	// met lists the nodes in the order met inside subgraphs.
	met []int
}

type dotEdge struct {
	from, to int
	stated   attributes
}

// dotGraph is the graph or a subgraph. It lasts, since it may be opened again.
type dotGraph struct {
	// own are the defaults for nodes and edges that it sets itself.
	own       dotDefaults
	subgraphs map[string]*dotGraph
	// spans are its parts of dotReader.met that are not yet in members.
	spans    [][2]int
	members  []int
	isMember map[int]bool
}

type dotDefaults struct{ node, edge attributes }

// dotScope is an open graph, with the defaults in force there.
type dotScope struct {
	*dotGraph
	dotDefaults
	depth int
}

func (dotFormat) read(b *netgraph.Builder, d *document) error {
	r := &dotReader{Builder: b, Scanner: dotscan.New(d.text)}
	b.HasNodeList = true
	if r.TakeKeyword("strict") {
		r.merged = map[[2]int]int{}
	}
	r.directed = strings.EqualFold(r.Token, "digraph")
	var err error
	r.Advance()
	if r.Token != "{" {
		_, err = r.ID()
	}
	if err == nil {
		err = r.body(dotScope{dotGraph: &dotGraph{}})
	}
	if err == nil && r.Token != "" {
		if err = r.Unexpected("the end"); (dotFormat{}).matches(&document{text: d.text[r.Offset:]}) {
			err = netgraph.ErrSeveralGraphs
		}
	}
	if err != nil {
		return message.AtOffset(d.text, r.Offset, err)
	}
	return r.apply(textscan.NewNumberStyle(b.Options.Decimal))
}

func (r *dotReader) body(scope dotScope) error {
	if scope.depth >= message.MaxNesting {
		return message.ErrTooDeep
	}
	err := r.Expect("{")
	for err == nil && !r.Take("}") {
		if !r.Take(";") {
			err = cmp.Or(r.statement(&scope), r.Ctx.Err())
		}
	}
	return err
}

func (r *dotReader) statement(scope *dotScope) error {
	switch {
	case r.TakeKeyword("graph"):
		_, err := r.attributeLists(nil, nil)
		return err
	case r.TakeKeyword("node"):
		stated, err := r.nodeAttributes()
		scope.node = scope.node.with(stated...)
		scope.own.node = scope.own.node.with(stated...)
		return err
	case r.TakeKeyword("edge"):
		stated, err := r.edgeAttributes()
		scope.edge = scope.edge.with(stated...)
		scope.own.edge = scope.own.edge.with(stated...)
		return err
	}
	ends, err := r.chain(scope)
	if err != nil {
		return err
	}
	if len(ends) > 1 {
		return r.addEdges(ends, scope.edge)
	}
	stated, err := r.nodeAttributes()
	for _, i := range ends[0].nodes {
		r.stated[i] = r.stated[i].with(stated...)
	}
	return err
}

// dotEnd is one end of an edge: a list of nodes, or a subgraph.
type dotEnd struct {
	nodes    []int
	subgraph *dotGraph
}

// chain reads a -- {b c} -- d, e; or just one such end.
func (r *dotReader) chain(scope *dotScope) (ends []dotEnd, err error) {
	for {
		var end dotEnd
		if r.Token == "{" || strings.EqualFold(r.Token, "subgraph") {
			end.subgraph, err = r.subgraph(scope)
		} else {
			end.nodes, err = r.nodeList(scope, len(ends) == 0)
		}
		ends = append(ends, end)
		switch {
		case err != nil || !dotscan.IsEdgeOperator(r.Token):
			return ends, err
		case (r.Token == "->") != r.directed:
			return nil, errors.New("the DOT has the wrong kind of edge; use -- in a graph and -> in a digraph")
		case len(ends) > netgraph.MaxLinks:
			return nil, netgraph.ErrTooManyLinks
		}
		r.Advance()
	}
}

// nodeList reads a, b:port. At a statement's start it may turn out to be the graph's key=value.
func (r *dotReader) nodeList(scope *dotScope, first bool) (nodes []int, err error) {
	for more := true; more; more = r.Take(",") {
		id, err := r.ID()
		if err == nil && first && nodes == nil && r.Take("=") {
			_, err = r.ID()
			return nil, err
		}
		for err == nil && r.Take(":") {
			_, err = r.ID()
		}
		if err != nil {
			return nil, err
		}
		_, added, err := r.FindOrAdd(id)
		if err != nil {
			return nil, err
		}
		if added {
			r.stated = append(r.stated, scope.node)
		}
		index, _ := r.IndexOf(id)
		nodes = append(nodes, index)
	}
	if scope.depth > 0 {
		r.met = append(r.met, nodes...)
	}
	return nodes, nil
}

func (r *dotReader) subgraph(outer *dotScope) (*dotGraph, error) {
	g := &dotGraph{}
	if r.TakeKeyword("subgraph") && r.Token != "{" {
		name, err := r.ID()
		if err != nil {
			return nil, err
		}
		if outer.subgraphs == nil {
			outer.subgraphs = map[string]*dotGraph{}
		}
		g = cmp.Or(outer.subgraphs[name], g)
		outer.subgraphs[name] = g
	}
	start := len(r.met)
	err := r.body(dotScope{g, dotDefaults{outer.node.with(g.own.node...), outer.edge.with(g.own.edge...)}, outer.depth +
		1})
	g.spans = append(g.spans, [2]int{start, len(r.met)})
	return g, err
}

func (r *dotReader) nodesOf(end dotEnd) []int {
	g := end.subgraph
	if g == nil {
		return end.nodes
	}
	if g.isMember == nil {
		g.isMember = map[int]bool{}
	}
	for _, span := range g.spans {
		for _, i := range r.met[span[0]:span[1]] {
			if !g.isMember[i] {
				g.isMember[i] = true
				g.members = append(g.members, i)
			}
		}
	}
	g.spans = nil
	return g.members
}

func (r *dotReader) addEdges(ends []dotEnd, defaults attributes) error {
	own, err := r.edgeAttributes()
	stated := defaults.with(own...)
	for k := 1; k < len(ends) && err == nil; k++ {
		sources := r.nodesOf(ends[k-1])
		targets := r.nodesOf(ends[k])
		if len(sources) > (netgraph.MaxLinks-len(r.edges))/max(len(targets), 1) {
			return netgraph.ErrTooManyLinks
		}
		for pair := range len(sources) * len(targets) {
			r.addEdge(dotEdge{sources[pair/len(targets)], targets[pair%len(targets)], stated}, own)
		}
		err = r.Ctx.Err()
	}
	return err
}

func (r *dotReader) addEdge(e dotEdge, own attributes) {
	if r.merged != nil {
		pair := [2]int{e.from, e.to}
		if !r.directed && e.from > e.to {
			pair = [2]int{e.to, e.from}
		}
		if k, repeated := r.merged[pair]; repeated {
			r.edges[k].stated = r.edges[k].stated.with(own...)
			return
		}
		r.merged[pair] = len(r.edges)
	}
	r.edges = append(r.edges, e)
}

func (r *dotReader) nodeAttributes() (attributes, error) {
	return r.attributeLists(&r.NodeKeys, func(key string) bool {
		return key == "pos" || r.Mapping.Field(key) != netgraph.FieldIgnored || netgraph.IsLabelKey(key) ||
			r.IsNamed(key) || r.JudgesKey(key)
	})
}

func (r *dotReader) edgeAttributes() (attributes, error) {
	return r.attributeLists(&r.LinkKeys, func(key string) bool { return key == "dir" || r.ReadsLinkKey(key) })
}

// attributeLists reads [k=v, ...][...]. It keeps what matters, and notes the rest in keys, unless nil.
func (r *dotReader) attributeLists(keys *netgraph.Keys, matters func(key string) bool) (stated attributes, err error) {
	for r.Take("[") {
		for !r.Take("]") {
			a := attribute{line: r.LineNumber}
			if a.key, err = r.ID(); err == nil {
				err = r.Expect("=")
			}
			if err == nil {
				a.value, err = r.ID()
			}
			switch {
			case err != nil:
				return nil, err
			case keys != nil && matters(a.key):
				stated = stated.with(a)
			case keys != nil && a.value != "":
				keys.Add(a.key, a.value)
			}
			_ = r.Take(",") || r.Take(";")
		}
	}
	return stated, nil
}

// apply hands the final attributes to the builder. An empty value states nothing.
func (r *dotReader) apply(style *textscan.NumberStyle) error {
	for i, stated := range r.stated {
		for _, a := range stated {
			r.Line = a.line
			if err := r.applyToNode(&r.Nodes[i], a, style); err != nil {
				return message.AtLine(a.line, err)
			}
		}
	}
	for _, e := range r.edges {
		l := netgraph.Link{Source: r.Nodes[e.from].ID, Target: r.Nodes[e.to].ID, Directed: r.directed}
		for _, a := range e.stated {
			l.Directed = l.Directed && (a.key != "dir" || a.value != "both" && a.value != "none")
			if err := r.SetLink(&l, a.key, a.value, style); err != nil {
				return message.AtLine(a.line, err)
			}
		}
		if err := r.AddLink(l); err != nil {
			return err
		}
	}
	return nil
}

func (r *dotReader) applyToNode(n *netgraph.Node, a attribute, style *textscan.NumberStyle) error {
	if a.key != "pos" {
		return r.SetNode(n, a.key, strings.ReplaceAll(a.value, `\N`, n.ID), style)
	}
	for axis, coordinate := range strings.SplitN(strings.Trim(a.value, "()[]! "), ",", 3) {
		// x, y and z come later in the list, and so win over a layout's pos.
		if err := r.SetField(n, netgraph.X+netgraph.Field(axis), coordinate, style); err != nil {
			return fmt.Errorf("in pos: %w", err)
		}
	}
	return nil
}
