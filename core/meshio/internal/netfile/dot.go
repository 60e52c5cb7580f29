package netfile

import (
	"fmt"
	"maps"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// dotReader reads Graphviz's DOT (graphviz.org/doc/info/lang.html).
type dotReader struct {
	*builder
	style *numberStyle
	// mentioned lists ids in the order met, so a subgraph's nodes are a span of it.
	mentioned []string
	// subgraphs are the names of those met so far.
	subgraphs map[string]bool
}

// dotScope holds the defaults that "node [...]" and "edge [...]" have set.
type dotScope struct {
	node     Node
	edge     map[string]string
	directed bool
}

func parseDOT(b *builder, text string) error {
	if err := checkDOT(text); err != nil {
		return err
	}
	file, err := dot.ParseString(text + "\n") // a last comment needs its line end
	if err != nil {
		return dotSyntaxError(err)
	}
	if len(file.Graphs) > 1 {
		return errSeveralGraphs
	}
	r := &dotReader{builder: b, style: newNumberStyle(b.opts.Decimal), subgraphs: map[string]bool{}}
	graph := file.Graphs[0]
	return r.statements(graph.Stmts, dotScope{node: Node{ID: "(default)"}, directed: graph.Directed})
}

// dotSyntaxError rewords gonum's error, whose type is not exported.
func dotSyntaxError(err error) error {
	var line, column int
	if _, scanErr := fmt.Sscanf(err.Error(), "%d:%d: error:", &line, &column); scanErr != nil {
		return fmt.Errorf("the DOT is not valid, %s; use -- in a graph and -> in a digraph", Quote(err.Error()))
	}
	return fmt.Errorf("line %d: the DOT has a syntax error near column %d; correct it, and put ids with other than letters and digits in double quotes",
		line, column)
}

func (r *dotReader) statements(list []ast.Stmt, scope dotScope) error {
	for _, statement := range list {
		var err error
		switch s := statement.(type) {
		case *ast.NodeStmt:
			err = r.node(s.Node, s.Attrs, scope)
		case *ast.EdgeStmt:
			err = r.edges(s, scope)
		case *ast.Subgraph:
			err = r.subgraph(s, scope)
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				scope.setEdge(s.Attrs)
			}
			if s.Kind == ast.NodeKind {
				err = r.setNode(&scope.node, s.Attrs)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *dotReader) subgraph(s *ast.Subgraph, scope dotScope) error {
	if s.ID != "" {
		r.subgraphs[dotText(s.ID)] = true
	}
	return r.statements(s.Stmts, scope)
}

// node follows DOT: defaults apply at the first mention, and later values win.
func (r *dotReader) node(mention *ast.Node, attrs []*ast.Attr, scope dotScope) error {
	id := dotText(mention.ID)
	n, added, err := r.builder.node(id)
	if err != nil {
		return err
	}
	if added {
		n.override(&scope.node)
	}
	r.mentioned = append(r.mentioned, id)
	return r.setNode(n, attrs)
}

func (r *dotReader) setNode(n *Node, attrs []*ast.Attr) error {
	for _, a := range attrs {
		key, value := dotText(a.Key), dotText(a.Val)
		if err := r.builder.setNode(n, key, value, r.style); err != nil {
			return err
		}
		if key != "pos" {
			continue
		}
		for axis, coordinate := range strings.SplitN(strings.Trim(value, "()[]! "), ",", 3) {
			if err := r.setAttribute(n, X+Field(axis), coordinate, r.style); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *dotScope) setEdge(attrs []*ast.Attr) {
	edge := map[string]string{}
	maps.Copy(edge, s.edge)
	s.edge = edge
	for _, a := range attrs {
		key, value := strings.ToLower(dotText(a.Key)), dotText(a.Val)
		if edge[key] = value; key == "dir" && (value == "both" || value == "none") {
			s.directed = false
		}
	}
}

// edges reads a chain such as a -- {b c} -- d.
func (r *dotReader) edges(s *ast.EdgeStmt, scope dotScope) error {
	own := scope
	own.setEdge(s.Attrs)
	l := link{directed: own.directed}
	if err := r.setLinkAll(&l, own.edge, r.style); err != nil {
		return err
	}
	sources, err := r.vertex(s.From, scope)
	for edge := s.To; edge != nil && err == nil; edge = edge.To {
		var targets []string
		if targets, err = r.vertex(edge.Vertex, scope); err != nil {
			return err
		}
		for _, source := range sources {
			for _, target := range targets {
				l.source, l.target = source, target
				if err := r.addLink(l); err != nil {
					return err
				}
			}
		}
		sources = targets
	}
	return err
}

// vertex reads one end of an edge, and returns the ids that it stands for.
func (r *dotReader) vertex(v ast.Vertex, scope dotScope) (ids []string, err error) {
	start := len(r.mentioned)
	switch v := v.(type) {
	case *ast.Node:
		err = r.node(v, nil, scope)
	case *ast.Subgraph:
		if v.ID != "" && r.subgraphs[dotText(v.ID)] {
			return nil, fmt.Errorf("an edge ends at subgraph %s, which is defined elsewhere; list its nodes in braces there", Quote(dotText(v.ID)))
		}
		err = r.subgraph(v, scope)
	}
	return r.mentioned[start:], err
}

// dotText removes an id's quotes. Inside them DOT escapes only the quote itself.
func dotText(id string) string {
	switch {
	case strings.HasPrefix(id, `"`):
		return strings.ReplaceAll(id[1:len(id)-1], `\"`, `"`)
	case strings.HasPrefix(id, "<"):
		return id[1 : len(id)-1]
	}
	return id
}
