package netfile

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// jsonReader hands the attributes in a JSON document to a builder.
type jsonReader struct {
	*netgraph.Builder
	lines jsonscan.LineCounter
	// quoted is the style of numbers in strings, and bare that of JSON's own.
	quoted, bare *textscan.NumberStyle
}

func newJSONReader(b *netgraph.Builder, d *document) *jsonReader {
	return &jsonReader{
		Builder: b, lines: jsonscan.LineCounter{Text: d.text},
		quoted: textscan.NewNumberStyle(b.Options.Decimal), bare: textscan.NewNumberStyle("point"),
	}
}

func (r *jsonReader) fail(at jsonscan.Value, err error) error {
	return message.AtOffset(r.lines.Text, at.Offset, err)
}

// each calls read on a list's values, and adds the place to an error.
func (r *jsonReader) each(list jsonscan.Value, name string, read func(jsonscan.Value) error) error {
	if !list.IsArray() && !list.IsNull() {
		return r.fail(list, fmt.Errorf("%q is not a list; write it as [...]", name))
	}
	for index, v := range list.Elements() {
		if r.Options.Parents != "" {
			r.Line = r.lines.At(v.Offset)
		}
		if err := read(v); err != nil {
			return r.fail(v, fmt.Errorf("%s[%d]: %w", name, index, err))
		}
	}
	return nil
}

type jsonMember struct {
	key   string
	value jsonscan.Value
}

// maxPathIndex bounds the places in a list that a path can name, as in coordinates.0.
const maxPathIndex = 100

// flatten appends an object's members to list, and under dotted keys the inner ones that a flag's path leads to.
func (r *jsonReader) flatten(list []jsonMember, object jsonscan.Value) []jsonMember {
	next := len(list)
	for path := ""; ; next++ {
		for key, v := range object.Members() {
			list = append(list, jsonMember{path + key, v})
		}
		for index, v := range object.Elements() {
			if path == "" || index == maxPathIndex {
				break
			}
			list = append(list, jsonMember{path + strconv.Itoa(index), v})
		}
		for next < len(list) && !r.opens(list[next]) {
			next++
		}
		if next == len(list) {
			return list
		}
		path = list[next].key + "."
		object = list[next].value
	}
}

// opens reports whether a flag's path leads into a member.
func (r *jsonReader) opens(m jsonMember) bool {
	return (m.value.IsObject() || m.value.IsArray()) && r.LeadsInto(m.key)
}

// attributes reads a node's own keys, and below them in rank those that NetJSON
// keeps in "properties" and maps keep in "location".
func (r *jsonReader) attributes(n *netgraph.Node, members []jsonMember) error {
	inner := netgraph.Node{ID: n.ID}
	nested := false
	for _, m := range members {
		var err error
		switch key, v := m.key, m.value; key {
		case "properties", "location":
			nested = true
			err = r.attributes(&inner, r.flatten(nil, v))
			if v.IsArray() {
				r.NodeKeys.Add(key, jsonscan.Spelling(v))
			}
		case "pos", "position":
			nested = true
			err = r.attributes(&inner, r.flatten(nil, v))
			if !r.LeadsInto(key) {
				err = cmp.Or(err, r.coordinates(&inner, v))
			}
		default:
			err = r.attribute(n, key, v)
		}
		if err != nil {
			return err
		}
	}
	if nested {
		inner.Override(n)
		*n = inner
	}
	return nil
}

// coordinates reads networkx's "pos": [x, y] or [x, y, z].
func (r *jsonReader) coordinates(n *netgraph.Node, list jsonscan.Value) error {
	for index, v := range list.Elements() {
		if f := netgraph.X + netgraph.Field(index); f <= netgraph.Z && !r.Mapping.Has(f) {
			if err := r.SetField(n, f, v.Text(), r.styleOf(v)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *jsonReader) attribute(n *netgraph.Node, key string, v jsonscan.Value) error {
	if netgraph.AttributeField(key) != netgraph.Gateway || r.Mapping.Has(netgraph.Gateway) ||
		r.Axes == netgraph.AxesOfMap {
		return r.SetNode(n, key, jsonscan.Spelling(v), r.styleOf(v))
	}
	// Any other value is not a mark: meshviewer keeps another node's id here.
	switch word := strings.ToLower(v.Text()); {
	case v.Raw == "true":
		n.Put(netgraph.Gateway, 1)
	case v.Raw == "false" && !n.Stated[netgraph.Gateway]:
		n.Put(netgraph.Gateway, 0)
	case word == "true" || word == "yes" || v.Raw == "1":
		r.Unmarked.Add(n.ID)
	}
	r.SetText(n, key, jsonscan.Spelling(v))
	return nil
}

// linkAttributes reads a link's own keys, and those that NetJSON keeps in "properties".
func (r *jsonReader) linkAttributes(l *netgraph.Link, members []jsonMember) (err error) {
	for _, m := range members {
		switch key, v := m.key, m.value; key {
		case "source", "target", "from", "to":
		case "properties":
			own := l.Kind
			err = r.linkAttributes(l, r.flatten(nil, v))
			l.Kind = cmp.Or(own, l.Kind)
		default:
			err = r.SetLink(l, key, v.Text(), r.styleOf(v))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *jsonReader) styleOf(v jsonscan.Value) *textscan.NumberStyle {
	if v.IsString() {
		return r.quoted
	}
	return r.bare
}
