package netfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// maxXMLAttributes bounds one tag, all of which encoding/xml holds in memory.
const maxXMLAttributes = 100_000

// looksLikeXML needs more than a "<", with which an id in a table may start.
func looksLikeXML(start string) bool {
	head := strings.ToLower(start[:min(len(start), lookahead)])
	return slices.ContainsFunc([]string{"<?xml", "<!", "<graph", "<html", "<gexf", "<kml", "<svg"}, func(tag string) bool {
		return strings.HasPrefix(head, tag)
	}) || head[0] == '<' && strings.Contains(head, ":graphml")
}

// graphMLReader reads GraphML (graphml.graphdrawing.org). Nested graphs are flattened.
type graphMLReader struct {
	*builder
	decoder *xml.Decoder
	style   *numberStyle
	depth   int
	// keyNames gives the attr.name of each <key>.
	keyNames     map[string]string
	nodeDefaults Node
	// edgeDefaults are the default values by attr.name.
	edgeDefaults map[string]string
}

func parseGraphML(b *builder, text string) error {
	for tag := range strings.SplitSeq(text, "<") {
		if strings.Count(tag, "=") > maxXMLAttributes {
			return fmt.Errorf("a tag has more attributes than the limit of %d; remove the unused ones", maxXMLAttributes)
		}
	}
	b.hasNodeList = true
	r := &graphMLReader{
		builder: b, decoder: xml.NewDecoder(strings.NewReader(text)),
		style: newNumberStyle(b.opts.Decimal), keyNames: map[string]string{}, edgeDefaults: map[string]string{},
	}
	// The text is UTF-8 by now, whatever its declaration says.
	r.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	err := r.document()
	if err == nil {
		return nil
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && strings.HasPrefix(syntax.Msg, "unexpected EOF") {
		err = errors.New("the XML is cut off; get a complete copy of the file")
	} else if ok {
		err = fmt.Errorf("the XML has a syntax error, %s; correct it there", Quote(syntax.Msg))
	}
	line, _ := r.decoder.InputPos()
	return atLine(line, err)
}

// children calls read on each child of the open element. It must consume the
// child, if only by skip. The element's own text is added to text, unless nil.
func (r *graphMLReader) children(text *strings.Builder, read func(xml.StartElement) error) error {
	if r.depth++; r.depth > MaxNesting {
		return errTooDeep
	}
	defer func() { r.depth-- }()
	for {
		token, err := r.decoder.Token()
		if err = cmp.Or(r.ctx.Err(), err); err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if err := read(token); err != nil {
				return err
			}
		case xml.EndElement:
			return nil
		case xml.CharData:
			if text != nil {
				text.Write(token)
			}
		}
	}
}

func (r *graphMLReader) skip(xml.StartElement) error { return r.children(nil, r.skip) }

func (r *graphMLReader) content() (string, error) {
	var text strings.Builder
	err := r.children(&text, r.skip)
	return strings.TrimSpace(text.String()), err
}

func xmlAttribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *graphMLReader) document() error {
	graphs := 0
	err := r.children(nil, func(root xml.StartElement) error {
		if root.Name.Local != "graphml" {
			return fmt.Errorf("this XML is %s, not GraphML; export the network as GraphML", Quote(root.Name.Local))
		}
		return r.children(nil, func(e xml.StartElement) error {
			switch e.Name.Local {
			case "key":
				if graphs > 0 {
					return errors.New("a <key> follows the <graph>; move it above")
				}
				return r.key(e)
			case "graph":
				if graphs++; graphs > 1 {
					return errSeveralGraphs
				}
				return r.graph(e)
			}
			return r.skip(e)
		})
	})
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (r *graphMLReader) key(key xml.StartElement) error {
	if len(r.keyNames) == maxXMLAttributes {
		return fmt.Errorf("there are more keys than the limit of %d; remove the unused ones", maxXMLAttributes)
	}
	id, owner := xmlAttribute(key, "id"), cmp.Or(xmlAttribute(key, "for"), "all")
	name := cmp.Or(xmlAttribute(key, "attr.name"), id)
	r.keyNames[id] = name
	return r.children(nil, func(e xml.StartElement) error {
		value, err := r.content()
		if err != nil || e.Name.Local != "default" {
			return err
		}
		if (owner == "edge" || owner == "all") && r.readsLinkKey(name) {
			r.edgeDefaults[strings.ToLower(name)] = value
		}
		if owner == "node" || owner == "all" {
			r.nodeDefaults.ID = "(default)"
			return r.setNode(&r.nodeDefaults, name, value, r.style)
		}
		return nil
	})
}

func (r *graphMLReader) graph(graph xml.StartElement) error {
	directed := xmlAttribute(graph, "edgedefault") == "directed"
	return r.children(nil, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "node":
			return r.node(e)
		case "edge":
			return r.edge(e, directed)
		case "hyperedge":
			return errors.New("a <hyperedge> is not a link between two nodes; replace it with <edge> elements")
		}
		return r.skip(e)
	})
}

// data calls use on each <data> of the open node or edge, and reads its nested graph.
func (r *graphMLReader) data(use func(name, value string) error) error {
	return r.children(nil, func(e xml.StartElement) error {
		if e.Name.Local == "graph" {
			return r.graph(e)
		}
		value, err := r.content()
		if err != nil || e.Name.Local != "data" {
			return err
		}
		key := xmlAttribute(e, "key")
		return use(cmp.Or(r.keyNames[key], key), value)
	})
}

func (r *graphMLReader) node(e xml.StartElement) error {
	n := r.nodeDefaults
	n.ID = xmlAttribute(e, "id")
	err := r.data(func(name, value string) error { return r.setNode(&n, name, value, r.style) })
	if err != nil {
		return err
	}
	return r.addNode(&n)
}

func (r *graphMLReader) edge(e xml.StartElement, directed bool) error {
	if own := xmlAttribute(e, "directed"); own != "" {
		directed = own == "true"
	}
	l := link{source: xmlAttribute(e, "source"), target: xmlAttribute(e, "target"), directed: directed}
	defaults := maps.Clone(r.edgeDefaults)
	err := r.data(func(name, value string) error {
		delete(defaults, strings.ToLower(name))
		return r.setLink(&l, name, value, r.style)
	})
	if err = cmp.Or(err, r.setLinkAll(&l, defaults, r.style)); err != nil {
		return err
	}
	return r.addLink(l)
}
