package netfile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rps/rps/core/mesh"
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
	// The remaining fields hold text, and are used up while parsing.
	fieldID
	fieldRole
	fieldSource
	fieldTarget
	fieldType
	fieldIgnored

	numericFields = fieldID
)

func (f Field) String() string {
	return [...]string{
		"packets", "gateway", "x", "y", "z", "latitude", "longitude", "id", "role", "source", "target", "type", "-",
	}[f]
}

// Text is a node's attribute that a flag names.
type Text int

// A node's texts.
const (
	Parent Text = iota
	Extra
	texts
)

// Node is what a file states about a node.
type Node struct {
	ID string
	// line is where it is described, or 0.
	line   int
	texts  [texts]string
	values [numericFields]float64
	stated [numericFields]bool
}

// Get returns a field, and whether the file states it.
func (n *Node) Get(f Field) (value float64, stated bool) { return n.values[f], n.stated[f] }

// Text returns a text, or "".
func (n *Node) Text(t Text) string { return n.texts[t] }

// Fail adds the node's place, if that is known, to an error.
func (n *Node) Fail(err error) error {
	if n.line == 0 {
		return err
	}
	return atLine(n.line, err)
}

func (n *Node) put(f Field, value float64) { n.values[f], n.stated[f] = value, true }

// override takes over whatever other states.
func (n *Node) override(other *Node) {
	for f := range numericFields {
		if other.stated[f] {
			n.put(f, other.values[f])
		}
	}
	for t, text := range other.texts {
		n.texts[t] = cmp.Or(text, n.texts[t])
	}
}

// Graph is what a file states. Its links may repeat, but none is a self-link.
type Graph struct {
	Nodes []Node
	Links []mesh.Link
	// Qualities is parallel to the links that the file lists, or nil if no flag asks for any.
	Qualities []Quality
	// HasRates and HasPDRs say that some link states one.
	HasRates, HasPDRs  bool
	NodeKeys, LinkKeys Keys
	Warnings           []string
}

// HasText reports whether some node states a text.
func (g *Graph) HasText(t Text) bool {
	return slices.ContainsFunc(g.Nodes, func(n Node) bool { return n.texts[t] != "" })
}

// Warnf adds a warning.
func (g *Graph) Warnf(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

// Stating counts the nodes that state a field.
func (g *Graph) Stating(f Field) int {
	count := 0
	for i := range g.Nodes {
		if g.Nodes[i].stated[f] {
			count++
		}
	}
	return count
}

// Overlay lets a table of nodes override what g states. Nodes that g lacks are
// added, so that a mistyped id shows up as unreachable instead of vanishing.
func (g *Graph) Overlay(table *Graph) error {
	for _, w := range table.Warnings {
		g.Warnf("in the --nodes file: %s", w)
	}
	if len(table.Links) > 0 {
		g.Warnf("ignored the links in the --nodes file")
	}
	index := make(map[string]int, len(g.Nodes))
	for i := range g.Nodes {
		index[g.Nodes[i].ID] = i
	}
	var added []string
	for _, n := range table.Nodes {
		if i, known := index[n.ID]; known {
			g.Nodes[i].override(&n)
			continue
		}
		g.Nodes = append(g.Nodes, n)
		added = append(added, n.ID)
	}
	if len(added) > 0 {
		g.Warnf("the --nodes file adds %s that the network file lacks: %s", Count(len(added), "node"), List(added))
	}
	if len(g.Nodes) > MaxNodes {
		return errTooManyNodes
	}
	return nil
}
