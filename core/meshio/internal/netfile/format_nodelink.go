package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// nodeLinkFormat is the JSON that networkx, NetJSON and meshviewer share, a bare
// list of links or nodes, and whatever --map gives that shape.
type nodeLinkFormat struct{}

func (nodeLinkFormat) matches(d *document) bool { return d.json.Raw != "" || d.jsonErr != nil }

func (nodeLinkFormat) read(b *netgraph.Builder, d *document) error {
	if d.jsonErr != nil {
		return d.jsonErr
	}
	return newNodeLinkReader(b, d).read()
}

func newNodeLinkReader(b *netgraph.Builder, d *document) *nodeLinkReader {
	return &nodeLinkReader{jsonReader: newJSONReader(b, d), top: d.json}
}

func (r *nodeLinkReader) read() error {
	first := r.top.First()
	switch {
	case !r.top.IsArray():
		return r.graph(r.top)
	case first.IsArray() && isJSONMatrix(r.top):
		return message.Unread("a matrix in JSON", "write its rows as lines of text, without brackets")
	case r.lacksEnds(first) && r.looksLikeNode(first):
		r.HasNodeList = true
		r.linksInNodes = r.Options.Range == 0
		return r.each(r.top, "nodes", r.node)
	}
	return r.each(r.top, "links", r.link)
}

// isJSONMatrix reports whether a list has as many rows as its first has values, and a 0 to start its diagonal.
func isJSONMatrix(list jsonscan.Value) bool {
	count := func(v jsonscan.Value) (n int) {
		for range v.Elements() {
			n++
		}
		return n
	}
	second, _, _ := list.Next(list.First().Offset - list.Offset + len(list.First().Raw))
	size := count(list.First())
	zeros := 0
	for k, row := range []jsonscan.Value{list.First(), second} {
		for column, v := range row.Elements() {
			if value, ok := v.Number(); column == k && ok && value == 0 {
				zeros++
			}
		}
	}
	return size > 2 && zeros == 2 && size == count(list)
}

type nodeLinkReader struct {
	*jsonReader
	directed bool
	top      jsonscan.Value
	// linksInNodes says that nothing else gives links, so a node's list of neighbours counts without --map.
	linksInNodes bool
	// isTrial says that this reading only tests a guess at --map.
	isTrial bool
	// members are those of the node or link being read.
	members []jsonMember
}

// nodeLinkLists are the parts of a document that matter.
type nodeLinkLists struct {
	nodes, links []jsonscan.Value
	// others are the keys of the remaining lists of objects.
	others []string
}

func (r *nodeLinkReader) lists(top jsonscan.Value) (found nodeLinkLists, err error) {
	for _, m := range r.flatten(nil, top) {
		key := m.key
		v := m.value
		switch {
		case v.IsNull():
		case r.Mapping.Is(netgraph.FieldNodes, key, "nodes"):
			found.nodes = append(found.nodes, v)
		case r.Mapping.Is(netgraph.FieldLinks, key, "links", "edges"):
			found.links = append(found.links, v)
		case key == "directed":
			r.directed = v.Raw == "true"
		case (v.First().IsObject() || v.First().IsArray()) && len(found.others) < netgraph.MaxKeys:
			found.others = append(found.others, key)
		}
		if len(found.nodes) > 1 || len(found.links) > 2 {
			return found, r.fail(v, fmt.Errorf("the key %s is repeated; join the lists", message.Quote(key)))
		}
	}
	return found, nil
}

func (r *nodeLinkReader) graph(top jsonscan.Value) error {
	found, err := r.lists(top)
	switch {
	case err != nil:
		return err
	case found.links == nil && slices.Contains(found.others, "adjacency"):
		return r.fail(top.Get("adjacency"), errors.New("adjacency lists in JSON are not read; "+
			"in networkx, export with node_link_data"))
	case found.nodes == nil && found.links == nil:
		return r.collection(top)
	}
	r.HasNodeList = found.nodes != nil
	r.linksInNodes = found.links == nil && r.Options.Range == 0
	for _, list := range found.nodes {
		r.ExpectNodes(strings.Count(list.Raw, "{"))
		err = r.each(list, "nodes", r.node)
	}
	for _, list := range found.links {
		if err == nil {
			r.ExpectLinks(strings.Count(list.Raw, "{"))
			err = r.each(list, "links", r.link)
		}
	}
	if err == nil && found.links == nil && r.LinkCount() == 0 && !r.IsNodeTable {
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
		r.Warnf(`the JSON has no "links", and its %s went unread; %s`, message.List(others), remedy)
	case found:
		r.Warnf(`the JSON has no "links", but its nodes list others; %s`, remedy)
	}
}

// collection reads a NetJSON NetworkCollection that holds one graph, beside routes or devices.
func (r *nodeLinkReader) collection(top jsonscan.Value) error {
	var only jsonscan.Value
	for _, v := range top.Get("collection").Elements() {
		if kind := v.Get("type").Text(); kind != "" && kind != "NetworkGraph" {
			continue
		}
		if !only.IsNull() {
			return r.fail(v, netgraph.ErrSeveralGraphs)
		}
		only = v
	}
	if only.IsNull() {
		return r.fail(top, r.errOtherJSON(top))
	}
	return r.graph(only)
}

// looksLikeNode reports whether an object in a bare list looks like a node.
func (r *nodeLinkReader) looksLikeNode(v jsonscan.Value) bool {
	listsNeighbours := func(key string) bool { return slices.Contains(neighbourKeys, key) }
	columns, _ := netgraph.MatchColumns(v.Keys(), netgraph.NodeColumns, r.Mapping)
	return r.Mapping.Has(netgraph.FieldID) || r.Mapping.Has(netgraph.FieldTargets) || columns.HasPosition() ||
		r.IsNodeTable || slices.ContainsFunc(v.Keys(), listsNeighbours)
}

func (r *nodeLinkReader) node(v jsonscan.Value) (err error) {
	var id, nodeID, addresses, neighbours jsonscan.Value
	if !v.IsObject() {
		id = v
	}
	r.members = r.flatten(r.members[:0], v)
	for _, m := range r.members {
		switch {
		case r.Mapping.Is(netgraph.FieldID, m.key, "id"):
			id = m.value
		case r.Mapping.Is(netgraph.FieldID, m.key, "node_id"):
			nodeID = m.value
		case m.key == "local_addresses":
			addresses = m.value
		case r.Mapping.Names(netgraph.FieldTargets, m.key),
			r.linksInNodes && r.Mapping.Is(netgraph.FieldTargets, m.key, neighbourKeys...):
			neighbours = m.value
		}
	}
	if id.IsNull() {
		id = nodeID
	}
	var n netgraph.Node
	if n.ID, err = jsonscan.ID(id); err != nil {
		return err
	}
	if n.ID == "" && v.IsObject() {
		return r.errOtherKeys(netgraph.ErrNoID, `"id"`, v)
	}
	if err := r.attributes(&n, r.members); err != nil {
		return err
	}
	for _, address := range addresses.Elements() {
		if r.AliasCount() == netgraph.MaxLinks {
			return fmt.Errorf("there are more local_addresses than the limit of %d; remove the unused ones",
				netgraph.MaxLinks)
		}
		r.AddAlias(address.Text(), n.ID)
	}
	if err := r.AddNode(&n); err != nil {
		return err
	}
	return r.neighbours(n.ID, neighbours)
}

// neighbourKeys are the usual names of a node's list of neighbours.
var neighbourKeys = []string{"targets", "neighbours", "neighbors"}

// neighbours reads a list of ids or of objects, an object whose keys are ids, or ids in a text.
func (r *nodeLinkReader) neighbours(source string, list jsonscan.Value) (err error) {
	add := func(target string, attributes jsonscan.Value) error {
		r.OneWay = netgraph.OneWayIsUsual
		l := netgraph.Link{Source: source, Target: target, Directed: true}
		if err := r.linkAttributes(&l, r.flatten(nil, attributes)); err != nil {
			return err
		}
		return r.AddLink(l)
	}
	for _, v := range list.Elements() {
		target, err := r.endID(cmp.Or(r.ends(r.flatten(nil, v))[1], v))
		if err == nil {
			err = add(target, v)
		}
		if err != nil {
			return err
		}
	}
	for key, v := range list.RawMembers() {
		err = cmp.Or(err, add(key, v))
	}
	if list.IsString() {
		for target := range strings.FieldsFuncSeq(list.Text(), func(r rune) bool { return r == ',' || r == ';' }) {
			err = cmp.Or(err, add(strings.TrimSpace(target), jsonscan.Value{}))
		}
	}
	return err
}

// endID is the id of a link's end. That may be a copy of the node, with the id under the same key.
func (r *nodeLinkReader) endID(v jsonscan.Value) (string, error) {
	if !v.IsObject() {
		return jsonscan.ID(v)
	}
	for _, m := range r.flatten(nil, v) {
		if r.Mapping.Is(netgraph.FieldID, m.key, "id", "node_id") {
			return jsonscan.ID(m.value)
		}
	}
	if id := v.Get("id"); !id.IsNull() {
		return jsonscan.ID(id)
	}
	return "", r.errOtherKeys(errors.New("a link's end is an object without an id"), `"id"`, v)
}

// ends finds the ends of a link that is an object.
func (r *nodeLinkReader) ends(members []jsonMember) (ends [2]jsonscan.Value) {
	for _, m := range members {
		switch {
		case r.Mapping.Is(netgraph.FieldSource, m.key, "source"),
			ends[0].IsNull() && r.Mapping.Is(netgraph.FieldSource, m.key, "from"):
			ends[0] = m.value
		case r.Mapping.Is(netgraph.FieldTarget, m.key, "target"),
			ends[1].IsNull() && r.Mapping.Is(netgraph.FieldTarget, m.key, "to"):
			ends[1] = m.value
		}
	}
	return ends
}

func (r *nodeLinkReader) lacksEnds(v jsonscan.Value) bool {
	return v.IsObject() && r.ends(r.flatten(nil, v)) == [2]jsonscan.Value{}
}

func (r *nodeLinkReader) link(v jsonscan.Value) error {
	r.members = r.flatten(r.members[:0], v)
	l := netgraph.Link{Directed: r.directed}
	ends := r.ends(r.members)
	err := r.linkAttributes(&l, r.members)
	for index, value := range v.Elements() {
		switch {
		case index < len(ends):
			ends[index] = value
		case value.IsObject():
			err = cmp.Or(err, r.linkAttributes(&l, r.flatten(nil, value)))
		case index > len(ends) || !textscan.IsNumber(value.Raw) && !value.IsNull():
			return errors.New("a link has more than two ends; write it as [source, target]")
		default:
			err = r.SetLink(&l, "weight", value.Text(), r.bare)
		}
	}
	var errSource, errTarget error
	if l.Source, errSource = r.endID(ends[0]); errSource == nil {
		l.Target, errTarget = r.endID(ends[1])
	}
	if err := cmp.Or(err, errSource, errTarget); err != nil {
		return err
	}
	if l.Source == "" && r.lacksEnds(v) {
		return r.errOtherKeys(netgraph.ErrNoEnd, `"source" and "target"`, v)
	}
	return r.AddLink(l)
}

// errOtherKeys says which keys an object has in place of the wanted ones, and how to map them.
func (r *nodeLinkReader) errOtherKeys(fault error, wanted string, object jsonscan.Value) error {
	remedy, _ := r.mapRemedy(false)
	return fmt.Errorf("%w: it needs %s, and has %s; %s",
		fault, wanted, cmp.Or(message.ListKeys(object.Keys()), "no keys"), remedy)
}

// errOtherJSON describes a document without nodes or links.
func (r *nodeLinkReader) errOtherJSON(top jsonscan.Value) error {
	switch {
	case top.Get("type").Text() == "Topology":
		return message.Unread("TopoJSON", message.ViaGDAL)
	case top.Get("schedule").IsArray() && top.Get("parents").IsObject():
		return errors.New("this is a result, not a network; give the network file that it was solved from")
	}
	return r.errOtherKeys(errors.New("the JSON is not a network as it is"), `"nodes" or "links"`, top)
}
