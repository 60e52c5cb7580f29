package netgraph

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// The errors that any format may meet.
var (
	ErrTooManyNodes = fmt.Errorf("there are more nodes than the limit of %d; split the network", MaxNodes)
	ErrTooManyLinks = fmt.Errorf("there are more links than the limit of %d; split the network or thin it out",
		MaxLinks)
	ErrSeveralGraphs = errors.New("the file holds several graphs; save the one to solve in a file of its own")
	ErrNoID          = errors.New("a node has no id")
	ErrNoEnd         = errors.New("a link lacks an end")
)

// The values of builder.nodeOf for a name without a node.
const (
	unlisted = -1
	leftOut  = -2
)

// Builder gathers nodes and links in any order, as a format meets them.
type Builder struct {
	Graph
	Ctx       context.Context
	Options   Options
	Mapping   *Mapping
	rate, pdr measure
	filters   []filter
	// idleStates are the signs met so far that a node or link is out of service.
	idleStates []idleState
	// IsNodeTable says that this is the --nodes file.
	IsNodeTable bool

	// Line is the one being read.
	Line int
	// HasNodeList says that the format lists its nodes, so links add none.
	HasNodeList bool
	// Axes says how far the file is to be believed that its coordinates are x and y.
	Axes  axesSource
	Units [NumericFields]Unit
	// OneWay says what a link means that is listed in one direction only.
	OneWay oneWayRule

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

	repeats, Unmarked, unreadable message.Tally
}

// Link is a link as a format gathers it.
type Link struct {
	Source, Target, Kind string
	Directed             bool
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

// NewBuilder checks the options. It returns a builder even with an error.
func NewBuilder(ctx context.Context, opts Options) (*Builder, error) {
	keys, errKeys := newMapping(opts.Map)
	filters, errFilters := parseFilters(opts.Keep)
	b := &Builder{
		Ctx: ctx, Options: opts, Mapping: keys, filters: filters,
		rate: newMeasure(opts.Rate), pdr: newMeasure(opts.PDR),
		numbers: map[string]int32{}, aliases: map[string]string{},
	}
	return b, errors.Join(errKeys, errFilters, opts.check())
}

// ExpectNodes makes room for about so many, which saves copying as the lists grow.
func (b *Builder) ExpectNodes(n int) {
	n = min(n, MaxNodes)
	if len(b.numbers) == 0 {
		b.numbers = make(map[string]int32, n)
	}
	b.Nodes = slices.Grow(b.Nodes, n)
	b.names = slices.Grow(b.names, n)
	b.nodeOf = slices.Grow(b.nodeOf, n)
}

// ExpectLinks is expectNodes for links.
func (b *Builder) ExpectLinks(n int) { b.links = slices.Grow(b.links, min(n, MaxLinks)) }

// IndexOf finds the node with this id, if one has been listed.
func (b *Builder) IndexOf(id string) (index int, listed bool) {
	name, known := b.numbers[id]
	if !known || b.nodeOf[name] < 0 {
		return 0, false
	}
	return b.nodeOf[name], true
}

// Mentioned reports whether a node or a link has had this id.
func (b *Builder) Mentioned(id string) bool {
	_, known := b.numbers[id]
	return known
}

// MentionedIDs lists those ids in the order met. The slice is read-only.
func (b *Builder) MentionedIDs() []string { return b.names }

// LinkCount is the number of links that have been added.
func (b *Builder) LinkCount() int { return len(b.links) }

// HasRepeats reports whether a node has been listed twice.
func (b *Builder) HasRepeats() bool { return b.repeats.Count > 0 }

// SetDirected says for all links so far whether they have a direction.
func (b *Builder) SetDirected(directed bool) {
	for k := range b.links {
		b.links[k].directed = directed
	}
}

// AliasCount is the number of addresses that stand for nodes.
func (b *Builder) AliasCount() int { return len(b.aliases) }

func (b *Builder) name(id string) (int32, error) {
	number, known := b.numbers[id]
	if known {
		return number, nil
	}
	// Links that name nodes by their place in the list double the names.
	if len(b.names) == 2*MaxNodes || len(b.names) == MaxNodes && !b.HasNodeList {
		return 0, ErrTooManyNodes
	}
	id = strings.Clone(id) // or the network would keep the whole file alive
	number = int32(len(b.names))
	b.numbers[id] = number
	b.names = append(b.names, id)
	b.nodeOf = append(b.nodeOf, unlisted)
	return number, nil
}

// FindOrAdd finds or adds a node. The pointer is good until the next one is added.
func (b *Builder) FindOrAdd(id string) (n *Node, added bool, err error) {
	if id == "" {
		return nil, false, fmt.Errorf("%w; give it one", ErrNoID)
	}
	number, err := b.name(id)
	if err != nil {
		return nil, false, err
	}
	added = b.nodeOf[number] == unlisted
	if added {
		if len(b.Nodes) == MaxNodes {
			return nil, false, ErrTooManyNodes
		}
		b.list(number)
	}
	return &b.Nodes[b.nodeOf[number]], added, b.Ctx.Err()
}

func (b *Builder) list(name int32) {
	if len(b.Nodes) == cap(b.Nodes) {
		b.Nodes = slices.Grow(b.Nodes, len(b.Nodes)) // append would grow by only a quarter, and nodes are large
	}
	b.nodeOf[name] = len(b.Nodes)
	b.Nodes = append(b.Nodes, Node{ID: b.names[name]})
}

// AddNode lists a node. A repeat merges with the first, unless they disagree on
// something that the answer depends on.
func (b *Builder) AddNode(n *Node) error {
	added, err := b.MergeNode(n)
	if err == nil && !added {
		b.repeats.Add(n.ID)
	}
	return err
}

// MergeNode is AddNode for formats in which a node may well come several times.
func (b *Builder) MergeNode(n *Node) (added bool, err error) {
	first, added, err := b.FindOrAdd(n.ID)
	if err != nil {
		return false, err
	}
	disagree := func(what string) error {
		return fmt.Errorf("node %s is listed again with another value for %s; remove one entry, or give it its own id",
			message.Quote(n.ID), what)
	}
	for f := range NumericFields {
		matters := f == Packets || f == Gateway || b.Options.Measured() || b.Axes == AxesOfMap
		if matters && first.Stated[f] && n.Stated[f] && first.values[f] != n.values[f] {
			return false, disagree(f.String())
		}
	}
	for d := range n.loads {
		if first.hasLoad[d] && n.hasLoad[d] && first.loads[d] != n.loads[d] {
			return false, disagree("its traffic")
		}
	}
	if was, is := first.Texts[Parent], n.Texts[Parent]; was != "" && is != "" && was != is {
		return false, disagree("its parent")
	}
	first.Override(n)
	return added, nil
}

// SetNode takes one of a node's free-form attributes.
func (b *Builder) SetNode(n *Node, key, text string, style *textscan.NumberStyle) error {
	b.SetText(n, key, text)
	f := b.Mapping.Field(key)
	if b.Options.Loads.Names(key) {
		return b.SetLoad(n, key, text, style)
	}
	if f < NumericFields && b.Mapping.keys[f] != "" {
		b.Units[f] = UnitOf(key)
	}
	return b.SetField(n, f, text, style)
}

// SetText notes an attribute, and keeps it if it names the node or a flag names it.
func (b *Builder) SetText(n *Node, key, text string) {
	text = strings.TrimSpace(text)
	if textscan.IsBlank(text) {
		return
	}
	if AttributeField(key) == FieldIgnored {
		b.NodeKeys.Add(key, text)
	} else {
		b.NodeKeys.values(key) // Only an unknown key's values are looked into, to guess what it holds.
	}
	if IsLabelKey(key) && (n.Texts[Label] == "" || strings.EqualFold(key, "name")) {
		n.Texts[Label] = text
	}
	if sameKey(b.Options.Parents, key) {
		n.Texts[Parent] = ParentOf(n.ID, text)
		n.parentPlace = place{line: int32(b.Line), inNodeTable: b.IsNodeTable}
	}
	if sameKey(b.Options.Extra, key) {
		n.Texts[Extra] = text
	}
	b.judge(&n.standing, ofNode, key, text)
	if c := classOfNode(key, text); c != radio {
		n.Class = c
	}
}

// ParentOf spells a parent as its child is spelled. A data frame writes 7 as 7.0 in a column with a blank.
func ParentOf(child, parent string) string {
	if whole, isFloat := strings.CutSuffix(parent, ".0"); isFloat && textscan.AllDigits(child) {
		return whole
	}
	return parent
}

// SetField is [Node.set] for formats with free-form attributes, where an
// unreadable coordinate costs only the drawing unless distances are measured,
// and where "gateway" may hold the id of the node's gateway instead of a mark.
func (b *Builder) SetField(n *Node, f Field, text string, style *textscan.NumberStyle) error {
	if f == FieldIgnored {
		return nil
	}
	switch err := n.Set(f, text, style); {
	case err != nil && f == Gateway:
		b.Unmarked.Add(n.ID)
	case err != nil && f != Packets && !b.Options.Measured():
		b.unreadable.Add(n.ID)
	default:
		return err
	}
	return nil
}

// AddAlias lets links end at another address of the node with this id.
func (b *Builder) AddAlias(address, id string) {
	if owner, taken := b.aliases[address]; taken && owner != id {
		id = ""
	}
	b.aliases[address] = id
}

// SetLink takes one of a link's attributes.
func (b *Builder) SetLink(l *Link, key, text string, style *textscan.NumberStyle) error {
	if b.Mapping.Is(FieldType, key, "type") {
		l.Kind = text
	}
	b.JudgeLink(l, key, text)
	if c := classOfTarget(key, text); c != radio {
		l.attaches = c
		return nil
	}
	return b.SetQuality(&l.Quality, key, text, style)
}

// ReadsLinkKey reports whether a link's attribute can matter, so that its default is worth keeping.
func (b *Builder) ReadsLinkKey(key string) bool {
	return b.Mapping.Is(FieldType, key, "type") || b.rate.isIn(key) || b.pdr.isIn(key) || IsLabelKey(key) ||
		isQualityKey(key) || b.JudgesKey(key)
}

// source is name, but spares the look-up where a file lists a node's links together.
func (b *Builder) source(id string) (int32, error) {
	if n := len(b.links); n > 0 && b.names[b.links[n-1].from] == id {
		return b.links[n-1].from, nil
	}
	return b.name(id)
}

// AddLink adds a link. Its ends need not have been listed yet.
func (b *Builder) AddLink(l Link) error {
	if l.Source == "" || l.Target == "" {
		return fmt.Errorf("%w; give it a source and a target", ErrNoEnd)
	}
	if len(b.links) == MaxLinks {
		return ErrTooManyLinks
	}
	from, err := b.source(l.Source)
	if err != nil {
		return err
	}
	to, err := b.name(l.Target)
	if err != nil {
		return err
	}
	wired := slices.Contains(b.Options.Wired, l.Kind)
	wanted := wired || len(b.Options.LinkTypes) == 0 || slices.Contains(b.Options.LinkTypes, l.Kind)
	if l.Kind != "" && !l.rejected {
		b.linkTypes.values(l.Kind)
	}
	named := namedLink{from: from, to: to, directed: l.Directed, wanted: wanted, wired: wired, attaches: l.attaches}
	named.standing = l.standing
	b.links = append(b.links, named)
	if b.rate.key != "" || b.pdr.key != "" {
		b.qualities = append(b.qualities, l.Quality)
	}
	return b.Ctx.Err()
}
