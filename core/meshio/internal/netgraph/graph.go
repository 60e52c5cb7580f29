// Package netgraph gathers what a file states about a network, before any default is applied. A format feeds
// a [Builder]. The check_*.go files then look for what may have been misunderstood, in any format.
package netgraph

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
)

// Field is a fact that a file can state about a node or a link.
type Field int

// A node's numeric fields. Gateway is 0 or 1. X comes with Y, and Latitude with
// Longitude, or not at all.
const (
	Packets Field = iota
	Gateway
	X
	Y
	Z
	Latitude
	Longitude
	// The remaining fields are used up while parsing.
	FieldID
	FieldRole
	FieldSource
	FieldTarget
	FieldTargets
	FieldType
	FieldNodes
	FieldLinks
	FieldIgnored

	NumericFields = FieldID
)

// fieldNames are as --map and --columns take them.
var fieldNames = [...]string{
	"packets", "gateway", "x", "y", "z", "lat", "lon",
	"id", "role", "source", "target", "targets", "type", "nodes", "links", "-",
}

func (f Field) String() string { return fieldNames[f] }

// Text is a node's attribute that is kept as it is written.
type Text int

// A node's texts: its name or label, and the attributes that Options.Parents and Options.Extra name.
const (
	Label Text = iota
	Parent
	Extra
	texts
)

// Node is what a file states about a node.
type Node struct {
	ID     string
	values [NumericFields]float64
	Stated [NumericFields]bool
	// loads are the values under the [LoadKeys], by [Direction].
	loads   [2]float64
	hasLoad [2]bool
	// Class says what the node is, if the file shows that it is no radio.
	Class class
	standing
	Texts [texts]string
	// parentPlace is where the parent is stated.
	parentPlace place
}

// Get returns a field, and whether the file states it.
func (n *Node) Get(f Field) (value float64, stated bool) { return n.values[f], n.Stated[f] }

// Text returns a text, or "".
func (n *Node) Text(t Text) string { return n.Texts[t] }

// AtParent adds the place where the node's parent is stated to an error.
func (n *Node) AtParent(err error) error { return n.parentPlace.wrap(err) }

// Put states a field.
func (n *Node) Put(f Field, value float64) {
	n.values[f] = value
	n.Stated[f] = true
}

// Override takes over whatever other states.
func (n *Node) Override(other *Node) {
	for f := range NumericFields {
		if other.Stated[f] {
			n.Put(f, other.values[f])
		}
	}
	n.rejected = n.rejected || other.rejected
	n.idle = cmp.Or(other.idle, n.idle)
	for d, stated := range other.hasLoad {
		if stated {
			n.loads[d] = other.loads[d]
			n.hasLoad[d] = true
		}
	}
	for t, text := range other.Texts {
		n.Texts[t] = cmp.Or(text, n.Texts[t])
	}
	n.Class = cmp.Or(other.Class, n.Class)
	n.parentPlace = cmp.Or(other.parentPlace, n.parentPlace)
}

// PDRUse says what a format makes of its delivery ratios when no flag asks for them.
type PDRUse int

const (
	// PDRUnused leaves them unread.
	PDRUnused PDRUse = iota
	// PDRSelects uses them only to tell links from pairs that just hear each other.
	PDRSelects
	// PDRCounts uses them as --pdr would.
	PDRCounts
)

// Wire is a link that needs no radio. Its Rate is its capacity, if it states one.
type Wire struct {
	mesh.Link
	Rate mesh.Fraction
}

// Graph is what a file states. Its links may repeat, but none is a self-link.
type Graph struct {
	Nodes []Node
	Links []mesh.Link
	// Wires are the links of the types that --wired names. They are not among Links.
	Wires []Wire
	// OtherLinks are those that --link-type left out.
	OtherLinks []mesh.Link
	// Qualities is parallel to Links, or nil if none is asked for.
	Qualities []Quality
	// HasRates and HasPDRs say that some link states one.
	HasRates, HasPDRs bool
	DefaultPDRUse     PDRUse
	// InterferenceRange is the file's own, or 0.
	InterferenceRange float64
	// RangeApplied says that the file has distances, and Links are those within --range.
	RangeApplied       bool
	NodeKeys, LinkKeys Keys
	Warnings           []string
	// Trace is nil unless the file is a K7 trace.
	Trace *Trace
	// NodeTableIsTrace says that the --nodes file is one, and has given the links their ratios.
	NodeTableIsTrace bool
	// Revised says that the file has something that the first releases misread.
	Revised bool

	// pairQualities and nodeQualities come from the --nodes file.
	pairQualities map[mesh.Link]Quality
	nodeQualities map[int]Quality
	// byName is made by the first call to Find.
	byName map[string][]int
}

// Warnf adds a warning.
func (g *Graph) Warnf(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

// Stating counts the nodes that state a field.
func (g *Graph) Stating(f Field) int {
	count := 0
	for i := range g.Nodes {
		if g.Nodes[i].Stated[f] {
			count++
		}
	}
	return count
}

// Geographic reports whether more nodes have latitude and longitude than x and y.
func (g *Graph) Geographic() bool { return g.Stating(Latitude) > g.Stating(X) }

// HasText reports whether some node states a text.
func (g *Graph) HasText(t Text) bool {
	return slices.ContainsFunc(g.Nodes, func(n Node) bool { return n.Texts[t] != "" })
}

// Find returns the node with this id, or else the nodes with this label.
func (g *Graph) Find(name string) []int {
	if g.byName == nil {
		g.byName = make(map[string][]int, len(g.Nodes))
		for i := range g.Nodes {
			if label := g.Nodes[i].Texts[Label]; label != "" {
				g.byName[label] = append(g.byName[label], i)
			}
		}
		for i := range g.Nodes {
			g.byName[g.Nodes[i].ID] = []int{i}
		}
	}
	return g.byName[name]
}

// Ordered gives a link with A < B.
func Ordered(l mesh.Link) mesh.Link { return mesh.Link{A: min(l.A, l.B), B: max(l.A, l.B)} }

// place is a line in one of the two files. The zero value is unknown.
type place struct {
	line        int32
	inNodeTable bool
}

func (p place) wrap(err error) error {
	if p.line > 0 {
		err = message.AtLine(int(p.line), err)
	}
	if p.inNodeTable {
		err = fmt.Errorf("%s%w", inNodeTable, err)
	}
	return err
}

const inNodeTable = "in the --nodes file: "
