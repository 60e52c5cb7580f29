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
	return newNodeLinkReader(b, d).read()
}

func newNodeLinkReader(b *builder, d *document) *nodeLinkReader {
	return &nodeLinkReader{jsonReader: newJSONReader(b, d), top: d.json}
}

func (r *nodeLinkReader) read() error {
	first := r.top.first()
	switch {
	case !r.top.isArray():
		return r.graph(r.top)
	case first.isArray() && isJSONMatrix(r.top):
		return errUnread("a matrix in JSON", "write its rows as lines of text, without brackets")
	case r.lacksEnds(first) && r.looksLikeNode(first):
		r.hasNodeList = true
		r.linksInNodes = r.opts.Range == 0
		return r.each(r.top, "nodes", r.node)
	}
	return r.each(r.top, "links", r.link)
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
	top      jsonValue
	// linksInNodes says that nothing else gives links, so a node's list of neighbours counts without --map.
	linksInNodes bool
	// isTrial says that this reading only tests a guess at --map.
	isTrial bool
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
	}
	r.hasNodeList = found.nodes != nil
	r.linksInNodes = found.links == nil && r.opts.Range == 0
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
	if err == nil && found.links == nil && len(r.links) == 0 && !r.isNodeTable {
		r.warnOfUnreadLinks(found.others)
	}
	return err
}

// warnOfUnreadLinks is for a document without links. others are its lists that went unread.
func (r *nodeLinkReader) warnOfUnreadLinks(others []string) {
	if others == nil && !r.linksInNodes {
		return
	}
	remedy, found := r.mapRemedy(true)
	switch {
	case others != nil:
		r.Warnf(`the JSON has no "links", and its %s went unread; %s`, List(others), remedy)
	case found:
		r.Warnf(`the JSON has no "links", but its nodes list others; %s`, remedy)
	}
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
		return r.fail(top, r.errOtherJSON(top))
	}
	return r.graph(only)
}

// looksLikeNode reports whether an object in a bare list looks like a node.
func (r *nodeLinkReader) looksLikeNode(v jsonValue) bool {
	columns, _ := matchColumns(v.keys(), nodeColumns, r.mapping)
	return r.mapping.keys[fieldID] != "" || r.mapping.keys[fieldTargets] != "" || columns.hasPosition() ||
		r.isNodeTable || slices.ContainsFunc(v.keys(), func(key string) bool { return slices.Contains(neighbourKeys, key) })
}

func (r *nodeLinkReader) node(v jsonValue) (err error) {
	var id, nodeID, addresses, neighbours jsonValue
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
		case r.mapping.names(fieldTargets, m.key), r.linksInNodes && r.mapping.is(fieldTargets, m.key, neighbourKeys...):
			neighbours = m.value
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
		return r.errOtherKeys(errNoID, `"id"`, v)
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
	if err := r.addNode(&n); err != nil {
		return err
	}
	return r.neighbours(n.ID, neighbours)
}

// neighbourKeys are the usual names of a node's list of neighbours.
var neighbourKeys = []string{"targets", "neighbours", "neighbors"}

// neighbours reads a list of ids or of objects, an object whose keys are ids, or ids in a text.
func (r *nodeLinkReader) neighbours(source string, list jsonValue) (err error) {
	add := func(target string, attributes jsonValue) error {
		r.oneWay = oneWayIsUsual
		l := link{source: source, target: target, directed: true}
		if err := r.linkAttributes(&l, r.flatten(nil, attributes)); err != nil {
			return err
		}
		return r.addLink(l)
	}
	for _, v := range list.elements() {
		target, err := r.endID(cmp.Or(r.ends(r.flatten(nil, v))[1], v))
		if err == nil {
			err = add(target, v)
		}
		if err != nil {
			return err
		}
	}
	for key, v := range list.rawMembers() {
		err = cmp.Or(err, add(key, v))
	}
	if list.isString() {
		for target := range strings.FieldsFuncSeq(list.text(), func(r rune) bool { return r == ',' || r == ';' }) {
			err = cmp.Or(err, add(strings.TrimSpace(target), jsonValue{}))
		}
	}
	return err
}

// endID is the id of a link's end. That may be a copy of the node, with the id under the same key.
func (r *nodeLinkReader) endID(v jsonValue) (string, error) {
	if !v.isObject() {
		return jsonID(v)
	}
	for _, m := range r.flatten(nil, v) {
		if r.mapping.is(fieldID, m.key, "id", "node_id") {
			return jsonID(m.value)
		}
	}
	if id := v.get("id"); !id.isNull() {
		return jsonID(id)
	}
	return "", r.errOtherKeys(errors.New("a link's end is an object without an id"), `"id"`, v)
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
	if l.source, errSource = r.endID(ends[0]); errSource == nil {
		l.target, errTarget = r.endID(ends[1])
	}
	if err := cmp.Or(err, errSource, errTarget); err != nil {
		return err
	}
	if l.source == "" && r.lacksEnds(v) {
		return r.errOtherKeys(errNoEnd, `"source" and "target"`, v)
	}
	return r.addLink(l)
}

// errOtherKeys says which keys an object has in place of the wanted ones, and how to map them.
func (r *nodeLinkReader) errOtherKeys(fault error, wanted string, object jsonValue) error {
	remedy, _ := r.mapRemedy(false)
	return fmt.Errorf("%w: it needs %s, and has %s; %s", fault, wanted, cmp.Or(listKeys(object.keys()), "no keys"), remedy)
}

// errOtherJSON describes a document without nodes or links.
func (r *nodeLinkReader) errOtherJSON(top jsonValue) error {
	switch {
	case top.get("type").text() == "Topology":
		return errUnread("TopoJSON", viaGDAL)
	case top.get("schedule").isArray() && top.get("parents").isObject():
		return errors.New("this is a result, not a network; give the network file that it was solved from")
	}
	return r.errOtherKeys(errors.New("the JSON is not a network as it is"), `"nodes" or "links"`, top)
}
