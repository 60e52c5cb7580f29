package netfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strings"

	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
	"github.com/rps/rps/core/meshio/internal/xmlscan"
)

// graphMLFormat is GraphML (graphml.graphdrawing.org). Nested graphs are flattened.
type graphMLFormat struct{}

func (graphMLFormat) matches(d *document) bool { return d.xmlRoot == "graphml" || d.xmlRoot == "?" }

type graphMLReader struct {
	xmlReader
	style *textscan.NumberStyle
	// keyNames gives the attr.name of each <key>.
	keyNames     map[string]string
	nodeDefaults netgraph.Node
	edgeDefaults attributes
}

func (graphMLFormat) read(b *netgraph.Builder, d *document) error {
	b.HasNodeList = true
	r := &graphMLReader{
		xmlReader: newXMLReader(b), style: textscan.NewNumberStyle(b.Options.Decimal),
		keyNames: map[string]string{},
	}
	graphs := 0
	return r.Walk(d.text, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "key":
			if graphs > 0 {
				return errors.New("a <key> follows the <graph>; move it above")
			}
			return r.key(e)
		case "graph":
			graphs++
			if graphs > 1 {
				return netgraph.ErrSeveralGraphs
			}
			return r.graph(e)
		}
		return r.Skip(e)
	})
}

func (r *graphMLReader) key(key xml.StartElement) error {
	if len(r.keyNames) == xmlscan.MaxAttributes {
		return fmt.Errorf("there are more keys than the limit of %d; remove the unused ones", xmlscan.MaxAttributes)
	}
	id := xmlscan.Attribute(key, "id")
	owner := cmp.Or(xmlscan.Attribute(key, "for"), "all")
	name := cmp.Or(xmlscan.Attribute(key, "attr.name"), id)
	r.keyNames[id] = name
	return r.Children(nil, func(e xml.StartElement) error {
		value, err := r.Content()
		if err != nil || e.Name.Local != "default" {
			return err
		}
		if (owner == "edge" || owner == "all") && r.ReadsLinkKey(name) {
			r.edgeDefaults = r.edgeDefaults.with(attribute{key: name, value: value})
		}
		if owner == "node" || owner == "all" {
			r.nodeDefaults.ID = "(default)"
			return r.SetNode(&r.nodeDefaults, name, value, r.style)
		}
		return nil
	})
}

func (r *graphMLReader) graph(graph xml.StartElement) error {
	directed := xmlscan.Attribute(graph, "edgedefault") == "directed"
	return r.Children(nil, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "node":
			return r.node(e)
		case "edge":
			return r.edge(e, directed)
		case "hyperedge":
			return errors.New("a <hyperedge> is not a link between two nodes; replace it with <edge> elements")
		}
		return r.Skip(e)
	})
}

// data calls use on each <data> of the open node or edge, and reads its nested graph.
func (r *graphMLReader) data(use func(name, value string) error) (nested bool, err error) {
	err = r.Children(nil, func(e xml.StartElement) error {
		if e.Name.Local == "graph" {
			nested = true
			return r.graph(e)
		}
		var label string // yEd keeps it deep in the drawing
		value, err := r.Leaves(func(inner xml.StartElement, text string) {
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
		key := xmlscan.Attribute(e, "key")
		return use(cmp.Or(r.keyNames[key], key), value)
	})
	return nested, err
}

func (r *graphMLReader) node(e xml.StartElement) error {
	n := r.nodeDefaults
	n.ID = xmlscan.Attribute(e, "id")
	n.Texts[netgraph.Label] = ""
	nested, err := r.data(func(name, value string) error { return r.SetNode(&n, name, value, r.style) })
	if err != nil {
		return err
	}
	if nested {
		n.Class = netgraph.Group
	}
	return r.AddNode(&n)
}

func (r *graphMLReader) edge(e xml.StartElement, directed bool) error {
	if own := xmlscan.Attribute(e, "directed"); own != "" {
		directed = own == "true"
	}
	l := netgraph.Link{
		Source: xmlscan.Attribute(e, "source"), Target: xmlscan.Attribute(e, "target"),
		Directed: directed,
	}
	stated := r.edgeDefaults
	_, err := r.data(func(name, value string) error {
		if !r.ReadsLinkKey(name) {
			r.LinkKeys.Add(name, value)
			return nil
		}
		stated = stated.with(attribute{key: name, value: strings.TrimSpace(value)})
		return nil
	})
	for _, a := range stated {
		err = cmp.Or(err, r.SetLink(&l, a.key, a.value, r.style))
	}
	if err != nil {
		return err
	}
	return r.AddLink(l)
}
