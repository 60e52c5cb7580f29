package netfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
)

var (
	errTooManyNodes  = fmt.Errorf("there are more nodes than the limit of %d; split the network", MaxNodes)
	errTooManyLinks  = fmt.Errorf("there are more links than the limit of %d; split the network or thin it out", MaxLinks)
	errSeveralGraphs = errors.New("the file holds several graphs; save the one to solve in a file of its own")
)

const (
	unlisted = -1
	// keptLinkTypes bounds the types that are remembered for a message.
	keptLinkTypes = 100
)

// builder gathers nodes and links in any order, as the parsers meet them.
type builder struct {
	Graph
	ctx  context.Context
	opts Options
	// hasNodeList says that the format lists its nodes, so links add none.
	hasNodeList bool
	// axesGuessed says that nothing in the file names the coordinates x and y.
	axesGuessed bool

	// Every id that is mentioned anywhere is a name, known by its number.
	numbers map[string]int32
	names   []string
	nodeOf  []int // by name: the index in Nodes, or unlisted
	// aliases gives the id of the node with this other address; "" if several have it.
	aliases map[string]string

	rate, pdr  measure
	links      []namedLink
	qualities  []Quality
	linksSeen  int
	otherTypes map[string]bool

	repeats, unmarked, unreadable, halfPlaced tally
}

type namedLink struct {
	from, to int32
	directed bool
}

func newBuilder(ctx context.Context, opts Options) *builder {
	return &builder{
		ctx: ctx, opts: opts, rate: newMeasure(opts.Rate), pdr: newMeasure(opts.PDR),
		numbers: map[string]int32{}, aliases: map[string]string{}, otherTypes: map[string]bool{},
	}
}

func (b *builder) name(id string) (int32, error) {
	number, known := b.numbers[id]
	if known {
		return number, nil
	}
	if len(b.names) == MaxNodes {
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
		return nil, false, errors.New("a node has no id; give it one")
	}
	number, err := b.name(id)
	if err != nil {
		return nil, false, err
	}
	if added = b.nodeOf[number] == unlisted; added {
		b.list(number)
	}
	return &b.Nodes[b.nodeOf[number]], added, b.ctx.Err()
}

func (b *builder) list(name int32) {
	b.nodeOf[name] = len(b.Nodes)
	b.Nodes = append(b.Nodes, Node{ID: b.names[name]})
}

// addNode lists a node. A repeat merges with the first, unless they disagree on
// something that the answer depends on.
func (b *builder) addNode(n *Node) error {
	first, added, err := b.node(n.ID)
	if err != nil {
		return err
	}
	if !added {
		b.repeats.add(n.ID)
	}
	for f := range numericFields {
		matters := f == Packets || f == Gateway || b.opts.Measured
		if matters && first.stated[f] && n.stated[f] && first.values[f] != n.values[f] {
			return fmt.Errorf("node %s is listed again with another value for %s; remove one entry, or give it its own id",
				Quote(n.ID), f)
		}
	}
	first.override(n)
	return nil
}

// setAttribute is [Node.set] for formats with free-form attributes, where an
// unreadable coordinate costs only the drawing unless distances are measured,
// and where "gateway" may hold the id of the node's gateway instead of a mark.
func (b *builder) setAttribute(n *Node, f Field, text string, style *numberStyle) error {
	if f == fieldIgnored {
		return nil
	}
	switch err := n.set(f, text, style); {
	case err != nil && f == Gateway:
		b.unmarked.add(n.ID)
	case err != nil && f != Packets && !b.opts.Measured:
		b.unreadable.add(n.ID)
	default:
		return err
	}
	return nil
}

// setNode takes one of a node's free-form attributes.
func (b *builder) setNode(n *Node, key, text string, style *numberStyle) error {
	b.setText(n, key, text)
	return b.setAttribute(n, attributeField(key), text, style)
}

// setText keeps an attribute, if a flag names it.
func (b *builder) setText(n *Node, key, text string) {
	if b.opts.Parents == "" && b.opts.Extra == "" || isBlank(text) {
		return
	}
	b.NodeKeys.add(key, text)
	for t, named := range [texts]string{Parent: b.opts.Parents, Extra: b.opts.Extra} {
		if sameKey(named, key) {
			n.texts[t] = text
		}
	}
}

func (b *builder) addAlias(address, id string) {
	if owner, taken := b.aliases[address]; taken && owner != id {
		id = ""
	}
	b.aliases[address] = id
}

func (b *builder) addLink(l link) error {
	if l.source == "" || l.target == "" {
		return errors.New("a link lacks an end; give it a source and a target")
	}
	if b.linksSeen++; b.linksSeen > MaxLinks {
		return errTooManyLinks
	}
	from, err := b.name(l.source)
	if err != nil {
		return err
	}
	to, err := b.name(l.target)
	if err != nil {
		return err
	}
	if len(b.opts.LinkTypes) == 0 || slices.Contains(b.opts.LinkTypes, l.kind) {
		b.links = append(b.links, namedLink{from: from, to: to, directed: l.directed})
		if b.opts.Rate != "" || b.opts.PDR != "" {
			b.qualities = append(b.qualities, l.Quality)
		}
	} else if l.kind != "" && len(b.otherTypes) < keptLinkTypes {
		b.otherTypes[l.kind] = true
	}
	return b.ctx.Err()
}

func (b *builder) finish() (*Graph, error) {
	if !b.hasNodeList {
		for name, i := range b.nodeOf {
			if i == unlisted {
				b.list(int32(name))
			}
		}
	}
	if len(b.Nodes) == 0 {
		return nil, errors.New("the file has no nodes; list at least a gateway")
	}
	if err := b.checkLinkType(); err != nil {
		return nil, err
	}
	if err := b.resolveAliases(); err != nil {
		return nil, err
	}
	b.repeats.report(&b.Graph, "repeated node id", "merged %s, starting with %s")
	b.unmarked.report(&b.Graph, "gateway value", "ignored %s, starting at node %s: only the value true marks a gateway")
	b.unreadable.report(&b.Graph, "unreadable coordinate", "ignored %s, starting at node %s")
	b.dropHalfPositions()
	if err := b.doubtDegrees(); err != nil {
		return nil, err
	}
	b.resolveLinks()
	b.HasRates, b.HasPDRs = b.rate.found, b.pdr.found
	graph := b.Graph
	return &graph, nil
}

func (b *builder) checkLinkType() error {
	switch {
	case len(b.opts.LinkTypes) == 0 || len(b.links) > 0:
		return nil
	case len(b.otherTypes) == 0:
		return errors.New("no link has a type; omit --link-type")
	default:
		return fmt.Errorf("no link has the type %s; give --link-type one of %s",
			List(b.opts.LinkTypes), List(slices.Sorted(maps.Keys(b.otherTypes))))
	}
}

func (b *builder) resolveAliases() error {
	for name, address := range b.names {
		owner, isAlias := b.aliases[address]
		if !isAlias || b.nodeOf[name] != unlisted {
			continue
		}
		if owner == "" {
			return fmt.Errorf("a link ends at %s, which is in the local_addresses of several nodes; name the node by its id",
				Quote(address))
		}
		b.nodeOf[name] = b.nodeOf[b.numbers[owner]]
	}
	return nil
}

func (b *builder) resolveLinks() {
	var dangling, loops tally
	var arcs []mesh.Link
	b.Links = make([]mesh.Link, 0, len(b.links))
	for k, named := range b.links {
		l := mesh.Link{A: b.nodeOf[named.from], B: b.nodeOf[named.to]}
		switch {
		case l.A == unlisted:
			dangling.add(b.names[named.from])
		case l.B == unlisted:
			dangling.add(b.names[named.to])
		case l.A == l.B:
			loops.add(b.Nodes[l.A].ID)
		default:
			b.Links = append(b.Links, l)
			if b.qualities != nil {
				b.Qualities = append(b.Qualities, b.qualities[k])
			}
			if named.directed {
				arcs = append(arcs, l)
			}
		}
	}
	dangling.report(&b.Graph, "link", "dropped %s to nodes that the node list lacks, starting with %s")
	loops.report(&b.Graph, "self-link", "dropped %s, starting at node %s")
	b.warnOfOneWayLinks(arcs)
}

func (b *builder) warnOfOneWayLinks(arcs []mesh.Link) {
	compare := func(p, q mesh.Link) int { return cmp.Or(p.A-q.A, p.B-q.B) }
	slices.SortFunc(arcs, compare)
	arcs = slices.Compact(arcs)
	var oneWay tally
	for _, l := range arcs {
		if _, found := slices.BinarySearchFunc(arcs, mesh.Link{A: l.B, B: l.A}, compare); !found {
			oneWay.add(b.Nodes[l.A].ID)
		}
	}
	oneWay.report(&b.Graph, "one-way link", "took %s to work both ways, starting at node %s")
}
