package netfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// jsonReader hands the attributes in a JSON document to a builder.
type jsonReader struct {
	*builder
	lines lineCounter
	// quoted is the style of numbers in strings, and bare that of JSON's own.
	quoted, bare *numberStyle
}

func newJSONReader(b *builder, d *document) *jsonReader {
	return &jsonReader{builder: b, lines: lineCounter{text: d.text}, quoted: newNumberStyle(b.opts.Decimal), bare: newNumberStyle("point")}
}

func (r *jsonReader) fail(at jsonValue, err error) error {
	return atOffset(r.lines.text, at.offset, err)
}

// each calls read on a list's values, and adds the place to an error.
func (r *jsonReader) each(list jsonValue, name string, read func(jsonValue) error) error {
	if !list.isArray() && !list.isNull() {
		return r.fail(list, fmt.Errorf("%q is not a list; write it as [...]", name))
	}
	for index, v := range list.elements() {
		if r.opts.Parents != "" {
			r.line = r.lines.at(v.offset)
		}
		if err := read(v); err != nil {
			return r.fail(v, fmt.Errorf("%s[%d]: %w", name, index, err))
		}
	}
	return nil
}

type jsonMember struct {
	key   string
	value jsonValue
}

// maxPathIndex bounds the places in a list that a path can name, as in coordinates.0.
const maxPathIndex = 100

// flatten appends an object's members to list, and under dotted keys the inner ones that a flag's path leads to.
func (r *jsonReader) flatten(list []jsonMember, object jsonValue) []jsonMember {
	next := len(list)
	for path := ""; ; next++ {
		for key, v := range object.members() {
			list = append(list, jsonMember{path + key, v})
		}
		for index, v := range object.elements() {
			if path == "" || index == maxPathIndex {
				break
			}
			list = append(list, jsonMember{path + strconv.Itoa(index), v})
		}
		for next < len(list) && (!list[next].value.isObject() && !list[next].value.isArray() || !r.leadsInto(list[next].key)) {
			next++
		}
		if next == len(list) {
			return list
		}
		path, object = list[next].key+".", list[next].value
	}
}

// attributes reads a node's own keys, and below them in rank those that NetJSON
// keeps in "properties" and maps keep in "location".
func (r *jsonReader) attributes(n *Node, members []jsonMember) error {
	inner, nested := Node{ID: n.ID}, false
	for _, m := range members {
		var err error
		switch key, v := m.key, m.value; key {
		case "properties", "location":
			nested = true
			err = r.attributes(&inner, r.flatten(nil, v))
			if v.isArray() {
				r.NodeKeys.add(key, jsonText(v))
			}
		case "pos", "position":
			nested = true
			err = r.attributes(&inner, r.flatten(nil, v))
			if !r.leadsInto(key) {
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
		inner.override(n)
		*n = inner
	}
	return nil
}

// coordinates reads networkx's "pos": [x, y] or [x, y, z].
func (r *jsonReader) coordinates(n *Node, list jsonValue) error {
	for index, v := range list.elements() {
		if f := X + Field(index); f <= Z && r.mapping.keys[f] == "" {
			if err := r.setField(n, f, v.text(), r.styleOf(v)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *jsonReader) attribute(n *Node, key string, v jsonValue) error {
	if attributeField(key) != Gateway || r.mapping.keys[Gateway] != "" || r.axes == axesOfMap {
		return r.setNode(n, key, jsonText(v), r.styleOf(v))
	}
	// Any other value is not a mark: meshviewer keeps another node's id here.
	switch word := strings.ToLower(v.text()); {
	case v.raw == "true":
		n.put(Gateway, 1)
	case v.raw == "false" && !n.stated[Gateway]:
		n.put(Gateway, 0)
	case word == "true" || word == "yes" || v.raw == "1":
		r.unmarked.add(n.ID)
	}
	r.setText(n, key, jsonText(v))
	return nil
}

// linkAttributes reads a link's own keys, and those that NetJSON keeps in "properties".
func (r *jsonReader) linkAttributes(l *link, members []jsonMember) (err error) {
	for _, m := range members {
		switch key, v := m.key, m.value; key {
		case "source", "target", "from", "to":
		case "properties":
			own := l.kind
			err = r.linkAttributes(l, r.flatten(nil, v))
			l.kind = cmp.Or(own, l.kind)
		default:
			err = r.setLink(l, key, v.text(), r.styleOf(v))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *jsonReader) styleOf(v jsonValue) *numberStyle {
	if v.isString() {
		return r.quoted
	}
	return r.bare
}

// jsonText spells a value as it would be spelled as an id.
func jsonText(v jsonValue) string {
	if v.isNull() {
		return ""
	}
	if v.isArray() || v.raw[0] == '-' || isDigit(v.raw[0]) {
		id, _ := jsonID(v) // these always are ids
		return id
	}
	return v.text()
}

// jsonID makes one text of 7, 7.0 and "7". A list is a networkx tuple, and an
// object is the node itself, as D3 leaves it in a link.
func jsonID(v jsonValue) (string, error) {
	switch {
	case v.isString() || v.isNull():
		return v.text(), nil
	case v.isArray():
		var compact bytes.Buffer
		err := json.Compact(&compact, []byte(v.raw))
		return compact.String(), err
	case v.raw[0] == '-' || isDigit(v.raw[0]):
		if whole, fraction, _ := strings.Cut(v.raw, "."); strings.Trim(fraction, "0") == "" {
			return whole, nil
		}
		return v.raw, nil
	}
	for key, id := range v.members() {
		if key == "id" {
			return jsonID(id)
		}
	}
	return "", fmt.Errorf("%s cannot be an id; use text or a number", Quote(v.raw))
}
