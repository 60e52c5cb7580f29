package netfile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

var (
	errTooManyNodes  = fmt.Errorf("there are more nodes than the limit of %d; split the network", MaxNodes)
	errTooManyLinks  = fmt.Errorf("there are more links than the limit of %d; split the network or thin it out", MaxLinks)
	errSeveralGraphs = errors.New("the file holds several graphs; save the one to solve in a file of its own")
	errNoID          = errors.New("a node has no id")
	errNoEnd         = errors.New("a link lacks an end")
)

// The values of builder.nodeOf for a name without a node.
const (
	unlisted = -1
	leftOut  = -2
)

// builder gathers nodes and links in any order, as a format meets them.
type builder struct {
	Graph
	ctx       context.Context
	opts      Options
	mapping   *mapping
	rate, pdr measure
	filters   []filter
	// idleStates are the signs met so far that a node or link is out of service.
	idleStates []idleState
	// isNodeTable says that this is the --nodes file.
	isNodeTable bool

	// line is the one being read.
	line int
	// hasNodeList says that the format lists its nodes, so links add none.
	hasNodeList bool
	// axes says how far the file is to be believed that its coordinates are x and y.
	axes  axesSource
	units [numericFields]unit
	// oneWay says what a link means that is listed in one direction only.
	oneWay oneWayRule

	// Every id that is mentioned anywhere is a name, known by its number.
	numbers map[string]int32
	names   []string
	nodeOf  []int // by name: the index in Nodes, unlisted or leftOut
	// aliases gives the id of the node with this other address; "" if several have it.
	aliases map[string]string

	links []namedLink
	// qualities is parallel to links, if any is asked for.
	qualities []Quality
	linkTypes Keys

	repeats, unmarked, unreadable tally
}

// link is a link as a format gathers it.
type link struct {
	source, target, kind string
	directed             bool
	// attaches says that the target is no radio, but something that the source announces.
	attaches class
	standing
	Quality
}

type namedLink struct {
	from, to int32
	directed bool
	// wanted says that --link-type keeps it.
	wanted   bool
	wired    bool
	attaches class
	standing
}

func newBuilder(ctx context.Context, opts Options, keys *mapping) *builder {
	return &builder{
		ctx: ctx, opts: opts, mapping: keys, rate: newMeasure(opts.Rate), pdr: newMeasure(opts.PDR),
		numbers: map[string]int32{}, aliases: map[string]string{},
	}
}

// expectNodes makes room for about so many, which saves copying as the lists grow.
func (b *builder) expectNodes(n int) {
	if n = min(n, MaxNodes); len(b.numbers) == 0 {
		b.numbers = make(map[string]int32, n)
	}
	b.Nodes, b.names, b.nodeOf = slices.Grow(b.Nodes, n), slices.Grow(b.names, n), slices.Grow(b.nodeOf, n)
}

// expectLinks is expectNodes for links.
func (b *builder) expectLinks(n int) { b.links = slices.Grow(b.links, min(n, MaxLinks)) }

func (b *builder) name(id string) (int32, error) {
	number, known := b.numbers[id]
	if known {
		return number, nil
	}
	// Links that name nodes by their place in the list double the names.
	if len(b.names) == 2*MaxNodes || len(b.names) == MaxNodes && !b.hasNodeList {
		return 0, errTooManyNodes
	}
	id = strings.Clone(id) // or the network would keep the whole file alive
	number = int32(len(b.names))
	b.numbers[id] = number
	b.names = append(b.names, id)
	b.nodeOf = append(b.nodeOf, unlisted)
	return number, nil
}

// node finds or adds a node. The pointer is good until the next one is added.
func (b *builder) node(id string) (n *Node, added bool, err error) {
	if id == "" {
		return nil, false, fmt.Errorf("%w; give it one", errNoID)
	}
	number, err := b.name(id)
	if err != nil {
		return nil, false, err
	}
	if added = b.nodeOf[number] == unlisted; added {
		if len(b.Nodes) == MaxNodes {
			return nil, false, errTooManyNodes
		}
		b.list(number)
	}
	return &b.Nodes[b.nodeOf[number]], added, b.ctx.Err()
}

func (b *builder) list(name int32) {
	if len(b.Nodes) == cap(b.Nodes) {
		b.Nodes = slices.Grow(b.Nodes, len(b.Nodes)) // append would grow by only a quarter, and nodes are large
	}
	b.nodeOf[name] = len(b.Nodes)
	b.Nodes = append(b.Nodes, Node{ID: b.names[name]})
}

// addNode lists a node. A repeat merges with the first, unless they disagree on
// something that the answer depends on.
func (b *builder) addNode(n *Node) error {
	added, err := b.mergeNode(n)
	if err == nil && !added {
		b.repeats.add(n.ID)
	}
	return err
}

func (b *builder) mergeNode(n *Node) (added bool, err error) {
	first, added, err := b.node(n.ID)
	if err != nil {
		return false, err
	}
	disagree := func(what string) error {
		return fmt.Errorf("node %s is listed again with another value for %s; remove one entry, or give it its own id", Quote(n.ID), what)
	}
	for f := range numericFields {
		matters := f == Packets || f == Gateway || b.opts.Measured() || b.axes == axesOfMap
		if matters && first.stated[f] && n.stated[f] && first.values[f] != n.values[f] {
			return false, disagree(f.String())
		}
	}
	for d := range n.loads {
		if first.hasLoad[d] && n.hasLoad[d] && first.loads[d] != n.loads[d] {
			return false, disagree("its traffic")
		}
	}
	if was, is := first.texts[Parent], n.texts[Parent]; was != "" && is != "" && was != is {
		return false, disagree("its parent")
	}
	first.override(n)
	return added, nil
}

// setNode takes one of a node's free-form attributes.
func (b *builder) setNode(n *Node, key, text string, style *numberStyle) error {
	b.setText(n, key, text)
	f := b.mapping.field(key)
	if b.opts.Loads.names(key) {
		return b.setLoad(n, key, text, style)
	}
	if f < numericFields && b.mapping.keys[f] != "" {
		b.units[f] = unitOf(key)
	}
	return b.setField(n, f, text, style)
}

// setText notes an attribute, and keeps it if it names the node or a flag names it.
func (b *builder) setText(n *Node, key, text string) {
	if text = strings.TrimSpace(text); isBlank(text) {
		return
	}
	if attributeField(key) == fieldIgnored {
		b.NodeKeys.add(key, text)
	} else {
		b.NodeKeys.values(key) // Only an unknown key's values are looked into, to guess what it holds.
	}
	if isLabelKey(key) && (n.texts[Label] == "" || strings.EqualFold(key, "name")) {
		n.texts[Label] = text
	}
	if sameKey(b.opts.Parents, key) {
		n.texts[Parent], n.parentPlace = parentOf(n.ID, text), place{line: int32(b.line), inNodeTable: b.isNodeTable}
	}
	if sameKey(b.opts.Extra, key) {
		n.texts[Extra] = text
	}
	b.judge(&n.standing, ofNode, key, text)
	if c := classOfNode(key, text); c != radio {
		n.class = c
	}
}

// parentOf spells a parent as its child is spelled. A data frame writes 7 as 7.0 in a column with a blank.
func parentOf(child, parent string) string {
	if whole, isFloat := strings.CutSuffix(parent, ".0"); isFloat && allDigits(child) {
		return whole
	}
	return parent
}

// setField is [Node.set] for formats with free-form attributes, where an
// unreadable coordinate costs only the drawing unless distances are measured,
// and where "gateway" may hold the id of the node's gateway instead of a mark.
func (b *builder) setField(n *Node, f Field, text string, style *numberStyle) error {
	if f == fieldIgnored {
		return nil
	}
	switch err := n.set(f, text, style); {
	case err != nil && f == Gateway:
		b.unmarked.add(n.ID)
	case err != nil && f != Packets && !b.opts.Measured():
		b.unreadable.add(n.ID)
	default:
		return err
	}
	return nil
}

func (b *builder) addAlias(address, id string) {
	if owner, taken := b.aliases[address]; taken && owner != id {
		id = ""
	}
	b.aliases[address] = id
}

// setLink takes one of a link's attributes.
func (b *builder) setLink(l *link, key, text string, style *numberStyle) error {
	if b.mapping.is(fieldType, key, "type") {
		l.kind = text
	}
	b.judge(&l.standing, ofLink, key, text)
	if c := classOfTarget(key, text); c != radio {
		l.attaches = c
		return nil
	}
	return b.setQuality(&l.Quality, key, text, style)
}

// readsLinkKey reports whether a link's attribute can matter, so that its default is worth keeping.
func (b *builder) readsLinkKey(key string) bool {
	return b.mapping.is(fieldType, key, "type") || b.rate.isIn(key) || b.pdr.isIn(key) || isLabelKey(key) ||
		isQualityKey(key) || b.judgesKey(key)
}

// source is name, but spares the look-up where a file lists a node's links together.
func (b *builder) source(id string) (int32, error) {
	if n := len(b.links); n > 0 && b.names[b.links[n-1].from] == id {
		return b.links[n-1].from, nil
	}
	return b.name(id)
}

func (b *builder) addLink(l link) error {
	if l.source == "" || l.target == "" {
		return fmt.Errorf("%w; give it a source and a target", errNoEnd)
	}
	if len(b.links) == MaxLinks {
		return errTooManyLinks
	}
	from, err := b.source(l.source)
	if err != nil {
		return err
	}
	to, err := b.name(l.target)
	if err != nil {
		return err
	}
	wired := slices.Contains(b.opts.Wired, l.kind)
	wanted := wired || len(b.opts.LinkTypes) == 0 || slices.Contains(b.opts.LinkTypes, l.kind)
	if l.kind != "" && !l.rejected {
		b.linkTypes.values(l.kind)
	}
	named := namedLink{from: from, to: to, directed: l.directed, wanted: wanted, wired: wired, attaches: l.attaches}
	named.standing = l.standing
	b.links = append(b.links, named)
	if b.rate.key != "" || b.pdr.key != "" {
		b.qualities = append(b.qualities, l.Quality)
	}
	return b.ctx.Err()
}
