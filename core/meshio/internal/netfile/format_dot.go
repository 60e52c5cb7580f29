package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// dotFormat is Graphviz's DOT (graphviz.org/doc/info/lang.html).
type dotFormat struct{}

func (dotFormat) matches(d *document) bool {
	s := newDOTScanner(d.text)
	s.takeKeyword("strict")
	if !s.takeKeyword("graph") && !s.takeKeyword("digraph") {
		return false
	}
	if s.token != "{" {
		s.advance()
	}
	return s.token == "{" || s.token == "+"
}

// dotReader parses by recursive descent. Attributes take effect only at the end,
// since any later statement may replace or reset them.
type dotReader struct {
	*builder
	*dotScanner
	directed bool
	// stated are the attributes of each node.
	stated []attributes
	edges  []dotEdge
	// merged finds a pair's edge in a strict graph, and is nil in any other.
	merged map[[2]int]int
	// mentioned lists the nodes in the order met inside subgraphs.
	mentioned []int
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
	// spans are its parts of dotReader.mentioned that are not yet in members.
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

func (dotFormat) read(b *builder, d *document) error {
	r := &dotReader{builder: b, dotScanner: newDOTScanner(d.text)}
	b.hasNodeList = true
	if r.takeKeyword("strict") {
		r.merged = map[[2]int]int{}
	}
	r.directed = strings.EqualFold(r.token, "digraph")
	var err error
	if r.advance(); r.token != "{" {
		_, err = r.id()
	}
	if err == nil {
		err = r.body(dotScope{dotGraph: &dotGraph{}})
	}
	if err == nil && r.token != "" {
		if err = r.unexpected("the end"); (dotFormat{}).matches(&document{text: d.text[r.offset:]}) {
			err = errSeveralGraphs
		}
	}
	if err != nil {
		return atOffset(d.text, r.offset, err)
	}
	return r.apply(newNumberStyle(b.opts.Decimal))
}

func (r *dotReader) body(scope dotScope) error {
	if scope.depth >= MaxNesting {
		return errTooDeep
	}
	err := r.expect("{")
	for err == nil && !r.take("}") {
		if !r.take(";") {
			err = cmp.Or(r.statement(&scope), r.ctx.Err())
		}
	}
	return err
}

func (r *dotReader) statement(scope *dotScope) error {
	switch {
	case r.takeKeyword("graph"):
		_, err := r.attributeLists(nil, nil)
		return err
	case r.takeKeyword("node"):
		stated, err := r.nodeAttributes()
		scope.node, scope.own.node = scope.node.with(stated...), scope.own.node.with(stated...)
		return err
	case r.takeKeyword("edge"):
		stated, err := r.edgeAttributes()
		scope.edge, scope.own.edge = scope.edge.with(stated...), scope.own.edge.with(stated...)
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
		if r.token == "{" || strings.EqualFold(r.token, "subgraph") {
			end.subgraph, err = r.subgraph(scope)
		} else {
			end.nodes, err = r.nodeList(scope, len(ends) == 0)
		}
		switch ends = append(ends, end); {
		case err != nil || !isEdgeOperator(r.token):
			return ends, err
		case (r.token == "->") != r.directed:
			return nil, errors.New("the DOT has the wrong kind of edge; use -- in a graph and -> in a digraph")
		case len(ends) > MaxLinks:
			return nil, errTooManyLinks
		}
		r.advance()
	}
}

// nodeList reads a, b:port. At a statement's start it may turn out to be the graph's key=value.
func (r *dotReader) nodeList(scope *dotScope, first bool) (nodes []int, err error) {
	for more := true; more; more = r.take(",") {
		id, err := r.id()
		if err == nil && first && nodes == nil && r.take("=") {
			_, err = r.id()
			return nil, err
		}
		for err == nil && r.take(":") {
			_, err = r.id()
		}
		if err != nil {
			return nil, err
		}
		_, added, err := r.node(id)
		if err != nil {
			return nil, err
		}
		if added {
			r.stated = append(r.stated, scope.node)
		}
		nodes = append(nodes, r.nodeOf[r.numbers[id]])
	}
	if scope.depth > 0 {
		r.mentioned = append(r.mentioned, nodes...)
	}
	return nodes, nil
}

func (r *dotReader) subgraph(outer *dotScope) (*dotGraph, error) {
	g := &dotGraph{}
	if r.takeKeyword("subgraph") && r.token != "{" {
		name, err := r.id()
		if err != nil {
			return nil, err
		}
		if outer.subgraphs == nil {
			outer.subgraphs = map[string]*dotGraph{}
		}
		g = cmp.Or(outer.subgraphs[name], g)
		outer.subgraphs[name] = g
	}
	start := len(r.mentioned)
	err := r.body(dotScope{g, dotDefaults{outer.node.with(g.own.node...), outer.edge.with(g.own.edge...)}, outer.depth + 1})
	g.spans = append(g.spans, [2]int{start, len(r.mentioned)})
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
		for _, i := range r.mentioned[span[0]:span[1]] {
			if !g.isMember[i] {
				g.isMember[i], g.members = true, append(g.members, i)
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
		sources, targets := r.nodesOf(ends[k-1]), r.nodesOf(ends[k])
		if len(sources) > (MaxLinks-len(r.edges))/max(len(targets), 1) {
			return errTooManyLinks
		}
		for pair := range len(sources) * len(targets) {
			r.addEdge(dotEdge{sources[pair/len(targets)], targets[pair%len(targets)], stated}, own)
		}
		err = r.ctx.Err()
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
		return key == "pos" || r.mapping.field(key) != fieldIgnored || isLabelKey(key) || r.isNamed(key) || r.judgesKey(key)
	})
}

func (r *dotReader) edgeAttributes() (attributes, error) {
	return r.attributeLists(&r.LinkKeys, func(key string) bool { return key == "dir" || r.readsLinkKey(key) })
}

// attributeLists reads [k=v, ...][...]. It keeps what matters, and notes the rest in keys, unless nil.
func (r *dotReader) attributeLists(keys *Keys, matters func(key string) bool) (stated attributes, err error) {
	for r.take("[") {
		for !r.take("]") {
			a := attribute{line: r.lineNumber}
			if a.key, err = r.id(); err == nil {
				err = r.expect("=")
			}
			if err == nil {
				a.value, err = r.id()
			}
			switch {
			case err != nil:
				return nil, err
			case keys != nil && matters(a.key):
				stated = stated.with(a)
			case keys != nil && a.value != "":
				keys.add(a.key, a.value)
			}
			_ = r.take(",") || r.take(";")
		}
	}
	return stated, nil
}

// apply hands the final attributes to the builder. An empty value states nothing.
func (r *dotReader) apply(style *numberStyle) error {
	for i, stated := range r.stated {
		for _, a := range stated {
			r.line = a.line
			if err := r.applyToNode(&r.Nodes[i], a, style); err != nil {
				return atLine(a.line, err)
			}
		}
	}
	for _, e := range r.edges {
		l := link{source: r.Nodes[e.from].ID, target: r.Nodes[e.to].ID, directed: r.directed}
		for _, a := range e.stated {
			l.directed = l.directed && (a.key != "dir" || a.value != "both" && a.value != "none")
			if err := r.setLink(&l, a.key, a.value, style); err != nil {
				return atLine(a.line, err)
			}
		}
		if err := r.addLink(l); err != nil {
			return err
		}
	}
	return nil
}

func (r *dotReader) applyToNode(n *Node, a attribute, style *numberStyle) error {
	if a.key != "pos" {
		return r.setNode(n, a.key, strings.ReplaceAll(a.value, `\N`, n.ID), style)
	}
	for axis, coordinate := range strings.SplitN(strings.Trim(a.value, "()[]! "), ",", 3) {
		// x, y and z come later in the list, and so win over a layout's pos.
		if err := r.setField(n, X+Field(axis), coordinate, style); err != nil {
			return fmt.Errorf("in pos: %w", err)
		}
	}
	return nil
}
