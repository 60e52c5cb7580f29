package netfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"
)

// graphMLFormat is GraphML (graphml.graphdrawing.org). Nested graphs are flattened.
type graphMLFormat struct{}

func (graphMLFormat) matches(d *document) bool { return d.xmlRoot == "graphml" || d.xmlRoot == "?" }

type graphMLReader struct {
	xmlReader
	style *numberStyle
	// keyNames gives the attr.name of each <key>.
	keyNames     map[string]string
	nodeDefaults Node
	edgeDefaults attributes
}

func (graphMLFormat) read(b *builder, d *document) error {
	b.hasNodeList = true
	r := &graphMLReader{xmlReader: xmlReader{builder: b}, style: newNumberStyle(b.opts.Decimal), keyNames: map[string]string{}}
	graphs := 0
	return r.walk(d.text, func(e xml.StartElement) error {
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
			r.edgeDefaults = r.edgeDefaults.with(attribute{key: name, value: value})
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
func (r *graphMLReader) data(use func(name, value string) error) (nested bool, err error) {
	err = r.children(nil, func(e xml.StartElement) error {
		if e.Name.Local == "graph" {
			nested = true
			return r.graph(e)
		}
		var label string // yEd keeps it deep in the drawing
		value, err := r.leaves(func(inner xml.StartElement, text string) {
			if inner.Name.Local == "NodeLabel" {
				label = cmp.Or(label, text)
			}
		})
		if err != nil || e.Name.Local != "data" {
			return err
		}
		if label != "" {
			return use("label", label)
		}
		key := xmlAttribute(e, "key")
		return use(cmp.Or(r.keyNames[key], key), value)
	})
	return nested, err
}

func (r *graphMLReader) node(e xml.StartElement) error {
	n := r.nodeDefaults
	n.ID, n.texts[Label] = xmlAttribute(e, "id"), ""
	nested, err := r.data(func(name, value string) error { return r.setNode(&n, name, value, r.style) })
	if err != nil {
		return err
	}
	if nested {
		n.class = group
	}
	return r.addNode(&n)
}

func (r *graphMLReader) edge(e xml.StartElement, directed bool) error {
	if own := xmlAttribute(e, "directed"); own != "" {
		directed = own == "true"
	}
	l := link{source: xmlAttribute(e, "source"), target: xmlAttribute(e, "target"), directed: directed}
	stated := r.edgeDefaults
	_, err := r.data(func(name, value string) error {
		if !r.readsLinkKey(name) {
			r.LinkKeys.add(name, value)
			return nil
		}
		stated = stated.with(attribute{key: name, value: strings.TrimSpace(value)})
		return nil
	})
	for _, a := range stated {
		err = cmp.Or(err, r.setLink(&l, a.key, a.value, r.style))
	}
	if err != nil {
		return err
	}
	return r.addLink(l)
}
