package netfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

const guidLength = 36

// jsonStart finds where a JSON document starts, below any comments; or gives -1.
func jsonStart(text string) int {
	for offset := range dotTokens(text) { // DOT has all three styles of comment
		start := text[offset:]
		next := strings.TrimSpace(start[1:])
		// A table may start with a GUID in braces, or a title in square brackets.
		isGUID := strings.IndexByte(start, '}') == guidLength+1 && start[9] == '-'
		if start[0] == '{' && !isGUID || start[0] == '[' && (next == "" || strings.ContainsAny(next[:1], `"{[]`)) {
			return offset
		}
		break
	}
	return -1
}

// jsonReader reads the node-link shape that networkx, NetJSON and meshviewer share.
type jsonReader struct {
	*builder
	text     string
	directed bool
	// quoted is the style of numbers in strings, and bare that of JSON's own.
	quoted, bare *numberStyle
}

func parseJSON(b *builder, text string) error {
	top, err := checkJSON(text, jsonStart(text))
	if err != nil {
		return err
	}
	b.hasNodeList = true
	r := &jsonReader{builder: b, text: text, quoted: newNumberStyle(b.opts.Decimal), bare: newNumberStyle("point")}
	return r.graph(top)
}

func (r *jsonReader) fail(at jsonValue, err error) error { return atOffset(r.text, at.offset, err) }

func (r *jsonReader) graph(top jsonValue) error {
	var nodes, links []jsonValue
	var collection, adjacency jsonValue
	for key, v := range top.members() {
		switch {
		case v.isNull():
		case key == "nodes":
			nodes = append(nodes, v)
		case key == "links" || key == "edges":
			links = append(links, v)
		case key == "directed":
			r.directed = v.raw == "true"
		case key == "collection":
			collection = v
		case key == "adjacency":
			adjacency = v
		}
		if len(nodes) > 1 || len(links) > 2 {
			return r.fail(v, fmt.Errorf("the key %s is repeated; join the lists", Quote(key)))
		}
	}
	if links == nil && adjacency.isArray() {
		return r.fail(adjacency, errors.New("adjacency lists are not read; in networkx, export with node_link_data"))
	}
	if nodes == nil && links == nil {
		return r.collection(top, collection)
	}
	r.hasNodeList = nodes != nil
	if err := r.each(nodes, "nodes", r.node); err != nil {
		return err
	}
	return r.each(links, "links", r.link)
}

// collection reads a NetJSON NetworkCollection that holds one graph.
func (r *jsonReader) collection(top, collection jsonValue) error {
	var only jsonValue
	for index, v := range collection.elements() {
		if index > 0 {
			return r.fail(v, errSeveralGraphs)
		}
		only = v
	}
	if only.isNull() {
		return r.fail(top, errors.New(`the JSON is not a network; it needs the shape {"nodes": [...], "links": [...]}`))
	}
	return r.graph(only)
}

func (r *jsonReader) each(lists []jsonValue, name string, read func(jsonValue) error) error {
	for _, list := range lists {
		if !list.isArray() {
			return r.fail(list, fmt.Errorf("%q is not a list; write it as [...]", name))
		}
		for index, v := range list.elements() {
			if err := read(v); err != nil {
				return r.fail(v, fmt.Errorf("%s[%d]: %w", name, index, err))
			}
		}
	}
	return nil
}

func (r *jsonReader) node(v jsonValue) (err error) {
	var id, nodeID, addresses jsonValue
	if !v.isObject() {
		id = v
	}
	for key, value := range v.members() {
		switch key {
		case "id":
			id = value
		case "node_id":
			nodeID = value
		case "local_addresses":
			addresses = value
		}
	}
	if id.isNull() {
		id = nodeID
	}
	var n Node
	if n.ID, err = jsonID(id); err != nil {
		return err
	}
	if err := r.attributes(&n, v); err != nil {
		return err
	}
	for _, address := range addresses.elements() {
		if len(r.aliases) == MaxLinks {
			return fmt.Errorf("there are more local_addresses than the limit of %d; remove the unused ones", MaxLinks)
		}
		r.addAlias(address.text(), n.ID)
	}
	return r.addNode(&n)
}

// attributes reads a node's own keys, and below them in rank those that NetJSON
// keeps in "properties" and maps keep in "location".
func (r *jsonReader) attributes(n *Node, object jsonValue) error {
	inner := Node{ID: n.ID}
	for key, v := range object.members() {
		var err error
		switch key {
		case "properties", "location":
			err = r.attributes(&inner, v)
		case "pos", "position":
			err = cmp.Or(r.attributes(&inner, v), r.coordinates(&inner, v))
		default:
			r.setText(n, key, jsonText(v))
			err = r.attribute(n, attributeField(key), v)
		}
		if err != nil {
			return err
		}
	}
	inner.override(n)
	*n = inner
	return nil
}

// coordinates reads networkx's "pos": [x, y] or [x, y, z].
func (r *jsonReader) coordinates(n *Node, list jsonValue) error {
	for index, v := range list.elements() {
		if f := X + Field(index); f <= Z {
			if err := r.attribute(n, f, v); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *jsonReader) attribute(n *Node, f Field, v jsonValue) error {
	switch {
	case f == Gateway:
		// Any other value is not a mark: meshviewer keeps another node's id here.
		switch word := strings.ToLower(v.text()); {
		case v.raw == "true":
			n.put(Gateway, 1)
		case v.raw == "false" && !n.stated[Gateway]:
			n.put(Gateway, 0)
		case word == "true" || word == "yes" || v.raw == "1":
			r.unmarked.add(n.ID)
		}
		return nil
	default:
		return r.setAttribute(n, f, v.text(), r.styleOf(v))
	}
}

func (r *jsonReader) link(v jsonValue) error {
	var ends [2]jsonValue
	l := link{directed: r.directed}
	for index, end := range v.elements() {
		var err error
		switch {
		case index < len(ends):
			ends[index] = end
		case end.isObject():
			err = r.linkAttributes(&l, end, &[2]jsonValue{})
		case index > len(ends) || !isNumber(end.raw) && !end.isNull():
			err = errors.New("a link has more than two ends; write it as [source, target]")
		default:
			err = r.setLink(&l, "weight", end.text(), r.bare)
		}
		if err != nil {
			return err
		}
	}
	err := r.linkAttributes(&l, v, &ends)
	var errSource, errTarget error
	l.source, errSource = jsonID(ends[0])
	l.target, errTarget = jsonID(ends[1])
	if err := cmp.Or(err, errSource, errTarget); err != nil {
		return err
	}
	return r.addLink(l)
}

// linkAttributes reads a link's own keys, and those that NetJSON keeps in "properties".
func (r *jsonReader) linkAttributes(l *link, object jsonValue, ends *[2]jsonValue) (err error) {
	for key, v := range object.members() {
		switch key {
		case "source":
			ends[0] = v
		case "target":
			ends[1] = v
		case "from":
			ends[0] = cmp.Or(ends[0], v)
		case "to":
			ends[1] = cmp.Or(ends[1], v)
		case "properties":
			own := l.kind
			err = r.linkAttributes(l, v, &[2]jsonValue{})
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
