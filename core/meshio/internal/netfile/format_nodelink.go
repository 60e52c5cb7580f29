package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// nodeLinkFormat is the JSON that networkx, NetJSON and meshviewer share, a bare
// list of links or nodes, and whatever --map gives that shape.
type nodeLinkFormat struct{}

func (nodeLinkFormat) matches(d *document) bool { return d.json.raw != "" || d.jsonErr != nil }

func (nodeLinkFormat) read(b *builder, d *document) error {
	if d.jsonErr != nil {
		return d.jsonErr
	}
	r := &nodeLinkReader{jsonReader: newJSONReader(b, d)}
	if !d.json.isArray() {
		return r.graph(d.json)
	}
	if first := d.json.first(); first.isArray() && isJSONMatrix(d.json) {
		return errUnread("a matrix in JSON", "write its rows as lines of text, without brackets")
	} else if r.lacksEnds(first) && r.looksLikeNode(first) {
		b.hasNodeList = true
		return r.each(d.json, "nodes", r.node)
	}
	return r.each(d.json, "links", r.link)
}

// isJSONMatrix reports whether a list has as many rows as its first has values, and a 0 to start its diagonal.
func isJSONMatrix(list jsonValue) bool {
	count := func(v jsonValue) (n int) {
		for range v.elements() {
			n++
		}
		return n
	}
	second, _, _ := list.next(list.first().offset - list.offset + len(list.first().raw))
	size, zeros := count(list.first()), 0
	for k, row := range []jsonValue{list.first(), second} {
		for column, v := range row.elements() {
			if value, ok := v.number(); column == k && ok && value == 0 {
				zeros++
			}
		}
	}
	return size > 2 && zeros == 2 && size == count(list)
}

type nodeLinkReader struct {
	*jsonReader
	directed bool
	// firstLink lets an error about the nodes' keys mend the links' too.
	firstLink jsonValue
	// members are those of the node or link being read.
	members []jsonMember
}

// nodeLinkLists are the parts of a document that matter.
type nodeLinkLists struct {
	nodes, links []jsonValue
	// others are the keys of the remaining lists of objects.
	others []string
}

func (r *nodeLinkReader) lists(top jsonValue) (found nodeLinkLists, err error) {
	for _, m := range r.flatten(nil, top) {
		key, v := m.key, m.value
		switch {
		case v.isNull():
		case r.mapping.is(fieldNodes, key, "nodes"):
			found.nodes = append(found.nodes, v)
		case r.mapping.is(fieldLinks, key, "links", "edges"):
			found.links = append(found.links, v)
		case key == "directed":
			r.directed = v.raw == "true"
		case (v.first().isObject() || v.first().isArray()) && len(found.others) < keptKeys:
			found.others = append(found.others, key)
		}
		if len(found.nodes) > 1 || len(found.links) > 2 {
			return found, r.fail(v, fmt.Errorf("the key %s is repeated; join the lists", Quote(key)))
		}
	}
	return found, nil
}

func (r *nodeLinkReader) graph(top jsonValue) error {
	found, err := r.lists(top)
	switch {
	case err != nil:
		return err
	case found.links == nil && slices.Contains(found.others, "adjacency"):
		return r.fail(top.get("adjacency"), errors.New("adjacency lists in JSON are not read; in networkx, export with node_link_data"))
	case found.nodes == nil && found.links == nil:
		return r.collection(top)
	case found.links == nil && found.others != nil && !r.isNodeTable:
		r.Warnf("the JSON has no \"links\", and its %s went unread; if those are the links, add --map links=%s", List(found.others), shellWord(found.others[0]))
	}
	if r.hasNodeList = found.nodes != nil; found.links != nil {
		r.firstLink = found.links[0].first()
	}
	for _, list := range found.nodes {
		r.expectNodes(strings.Count(list.raw, "{"))
		err = r.each(list, "nodes", r.node)
	}
	for _, list := range found.links {
		if err == nil {
			r.expectLinks(strings.Count(list.raw, "{"))
			err = r.each(list, "links", r.link)
		}
	}
	return err
}

// collection reads a NetJSON NetworkCollection that holds one graph, beside routes or devices.
func (r *nodeLinkReader) collection(top jsonValue) error {
	var only jsonValue
	for _, v := range top.get("collection").elements() {
		if kind := v.get("type").text(); kind != "" && kind != "NetworkGraph" {
			continue
		}
		if !only.isNull() {
			return r.fail(v, errSeveralGraphs)
		}
		only = v
	}
	if only.isNull() {
		return r.fail(top, errOtherJSON(top))
	}
	return r.graph(only)
}

// looksLikeNode reports whether an object in a bare list looks like a node.
func (r *nodeLinkReader) looksLikeNode(v jsonValue) bool {
	columns, _ := matchColumns(v.keys(), nodeColumns, r.mapping)
	return r.mapping.keys[fieldID] != "" || columns.hasPosition() || r.isNodeTable
}

func (r *nodeLinkReader) node(v jsonValue) (err error) {
	var id, nodeID, addresses jsonValue
	if !v.isObject() {
		id = v
	}
	r.members = r.flatten(r.members[:0], v)
	for _, m := range r.members {
		switch {
		case r.mapping.is(fieldID, m.key, "id"):
			id = m.value
		case r.mapping.is(fieldID, m.key, "node_id"):
			nodeID = m.value
		case m.key == "local_addresses":
			addresses = m.value
		}
	}
	if id.isNull() {
		id = nodeID
	}
	var n Node
	if n.ID, err = jsonID(id); err != nil {
		return err
	}
	if n.ID == "" && v.isObject() {
		pairs := guessKeys(v, "", fieldID)
		if r.lacksEnds(r.firstLink) {
			pairs = append(pairs, guessKeys(r.firstLink, "", fieldSource, fieldTarget)...)
		}
		return errOtherKeys(errNoID, `"id"`, v, pairs)
	}
	if err := r.attributes(&n, r.members); err != nil {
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

// ends finds the ends of a link that is an object.
func (r *nodeLinkReader) ends(members []jsonMember) (ends [2]jsonValue) {
	for _, m := range members {
		switch {
		case r.mapping.is(fieldSource, m.key, "source"), ends[0].isNull() && r.mapping.is(fieldSource, m.key, "from"):
			ends[0] = m.value
		case r.mapping.is(fieldTarget, m.key, "target"), ends[1].isNull() && r.mapping.is(fieldTarget, m.key, "to"):
			ends[1] = m.value
		}
	}
	return ends
}

func (r *nodeLinkReader) lacksEnds(v jsonValue) bool {
	return v.isObject() && r.ends(r.flatten(nil, v)) == [2]jsonValue{}
}

func (r *nodeLinkReader) link(v jsonValue) error {
	r.members = r.flatten(r.members[:0], v)
	l, ends := link{directed: r.directed}, r.ends(r.members)
	err := r.linkAttributes(&l, r.members)
	for index, value := range v.elements() {
		switch {
		case index < len(ends):
			ends[index] = value
		case value.isObject():
			err = cmp.Or(err, r.linkAttributes(&l, r.flatten(nil, value)))
		case index > len(ends) || !isNumber(value.raw) && !value.isNull():
			return errors.New("a link has more than two ends; write it as [source, target]")
		default:
			err = r.setLink(&l, "weight", value.text(), r.bare)
		}
	}
	var errSource, errTarget error
	l.source, errSource = jsonID(ends[0])
	l.target, errTarget = jsonID(ends[1])
	if err := cmp.Or(err, errSource, errTarget); err != nil {
		return err
	}
	if l.source == "" && r.lacksEnds(v) {
		return errOtherKeys(errNoEnd, `"source" and "target"`, v, guessKeys(v, "", fieldSource, fieldTarget))
	}
	return r.addLink(l)
}

// errOtherKeys says which keys an object has in place of the wanted ones, and how to map them.
func errOtherKeys(fault error, wanted string, object jsonValue, pairs []string) error {
	return fmt.Errorf("%w: it needs %s, and has %s; to say which is which, add --map %s",
		fault, wanted, cmp.Or(listKeys(object.keys()), "no keys"), shellList(pairs))
}

// guessKeys gives FIELD=KEY for each field, with the object's key that a table's header would give it.
func guessKeys(object jsonValue, prefix string, fields ...Field) (pairs []string) {
	keys, known := object.keys(), nodeColumns
	if fields[0] == fieldSource {
		known = linkColumns
	}
	columns, _ := matchColumns(keys, known, &mapping{})
	for _, f := range fields {
		key := "KEY"
		if k := columns.column(f); k >= 0 {
			key = prefix + keys[k]
		}
		pairs = append(pairs, f.String()+"="+key)
	}
	return pairs
}

// errOtherJSON describes a document without nodes or links, and guesses at a mapping from its lists of objects.
func errOtherJSON(top jsonValue) error {
	switch {
	case top.get("type").text() == "Topology":
		return errUnread("TopoJSON", viaGDAL)
	case top.get("schedule").isArray() && top.get("parents").isObject():
		return errors.New("this is a result, not a network; give the network file that it was solved from")
	}
	pairs := map[Field][]string{}
	guessLists(top, "", pairs)
	flag := shellList(slices.Concat(pairs[fieldNodes], pairs[fieldLinks]))
	return fmt.Errorf(`the JSON is not a network as it is: it needs "nodes" or "links", and has %s; to say which is which, add --map %s`,
		cmp.Or(listKeys(top.keys()), "no keys"), cmp.Or(flag, "nodes=KEY,links=KEY"))
}

// guessLists finds the first list of nodes and the first of links, at any depth.
func guessLists(object jsonValue, path string, pairs map[Field][]string) {
	for key, v := range object.members() {
		guessLists(v, path+key+".", pairs)
		item, prefix := v.first(), ""
		if inner := item.get("data"); inner.isObject() { // as Cytoscape has it
			item, prefix = inner, "data."
		}
		if !item.isObject() {
			continue
		}
		list, keys := fieldLinks, guessKeys(item, prefix, fieldSource, fieldTarget)
		if strings.HasSuffix(keys[0], "=KEY") || strings.HasSuffix(keys[1], "=KEY") {
			list, keys = fieldNodes, guessKeys(item, prefix, fieldID)
		}
		if pairs[list] == nil {
			pairs[list] = append([]string{list.String() + "=" + path + key}, keys...)
		}
	}
}
