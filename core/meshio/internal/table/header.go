package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

const (
	// maxTitleRows is how many rows may stand above a table.
	maxTitleRows = 20
)

// linkLayout matches a header of links. Beside a node's parent or its list of
// neighbours, its id is the source, and the other columns may describe it.
func linkLayout(b *netgraph.Builder, cells []string) (l netgraph.Layout, twice string) {
	l, twice = netgraph.MatchColumns(cells, netgraph.LinkColumns, b.Mapping)
	if l.Has(netgraph.FieldTarget) && l.Has(netgraph.FieldTargets) {
		l[l.Column(netgraph.FieldTargets)] = netgraph.FieldIgnored
	}
	target := l.Column(netgraph.FieldTarget)
	hasParents := target >= 0 && netgraph.IsParentKey(cells[target])
	if !hasParents && !l.Has(netgraph.FieldTargets) {
		return l, twice
	}
	nodes, _ := netgraph.MatchColumns(cells, netgraph.NodeColumns, b.Mapping)
	if b.IsNodeTable || nodes.HasPosition() && b.Options.Range > 0 && !l.OfLinks() {
		return nil, ""
	}
	for column, f := range nodes {
		switch {
		case l[column] != netgraph.FieldIgnored:
		case f == netgraph.FieldID && !l.Has(netgraph.FieldSource):
			l[column] = netgraph.FieldSource
		case f != netgraph.FieldID && hasParents:
			l[column] = f
		}
	}
	return l, twice
}

// namedLayout reads --columns.
func namedLayout(b *netgraph.Builder, names []string) (netgraph.Layout, error) {
	l, _ := linkLayout(b, names)
	if !l.Has(netgraph.FieldSource) && !l.Has(netgraph.FieldTarget) ||
		!l.OfLinks() && slices.ContainsFunc(names, netgraph.IsParentKey) {
		l, _ = netgraph.MatchColumns(names, netgraph.NodeColumns, b.Mapping)
	}
	for i, name := range names {
		if l[i] == netgraph.FieldIgnored && textscan.Squeeze(name) != "" && textscan.Squeeze(name) != "weight" &&
			!b.IsNamed(name) {
			return nil, fmt.Errorf("--columns has an unknown or repeated name, %s; "+
				"use source, target or targets, and type for links, "+
				"or id, packets, gateway, x, y, z, lat and lon for nodes, and - to skip a column", message.Quote(name))
		}
	}
	if !l.OfLinks() && !l.HasPosition() {
		return nil, fmt.Errorf("--columns %s names neither links nor positions; "+
			"include source and target, x and y, or lat and lon", l)
	}
	return l, nil
}

// header is a row that names the columns.
type header struct {
	Row
	layout netgraph.Layout
	// twice is a name that two columns have, or "".
	twice string
	// certain says that a cell beside a link's ends shows the row to be a header.
	certain bool
}

// asHeader returns nil unless r names enough columns to read the rows below.
func asHeader(b *netgraph.Builder, r Row, separator byte, below []Row) *header {
	if separator == blanks {
		r.Cells = joinHeaderWords(r.Cells, below)
		r.width = len(r.Cells)
	}
	if r.attributes != "" || len(r.Cells) < 2 {
		return nil
	}
	if l, twice := linkLayout(b, r.Cells); l.OfLinks() {
		h := &header{Row: r, layout: l, twice: twice, certain: l.Has(netgraph.FieldType)}
		for column, f := range l {
			numeric := func(r *Row) bool { return textscan.IsNumber(r.Cell(column)) }
			h.certain = h.certain ||
				f == netgraph.FieldIgnored && !textscan.IsBlank(r.Cells[column]) && mostly(below, numeric)
		}
		if slices.ContainsFunc(r.Cells, textscan.IsNumber) || len(below) == 0 && h.weak() {
			return nil
		}
		return h
	}
	l, twice := netgraph.MatchColumns(r.Cells, netgraph.NodeColumns, b.Mapping)
	if !l.HasPosition() && !l.Has(netgraph.Packets) && (!b.IsNodeTable ||
		!l.Has(netgraph.Gateway) && !l.Has(netgraph.FieldRole) && !slices.ContainsFunc(r.Cells, b.IsNamed)) {
		return nil
	}
	// Without an id, "x y" is a header only above numbers: it may be a link.
	if !l.Has(netgraph.FieldID) && !fitsLayout(l, below) {
		return nil
	}
	return &header{Row: r, layout: l, twice: twice, certain: true}
}

// fitsLayout reports whether most rows hold what the layout expects.
func fitsLayout(l netgraph.Layout, rows []Row) bool {
	for column, f := range l {
		readable := func(r *Row) bool {
			_, err := netgraph.ParseField(f, r.Cell(column), &textscan.NumberStyle{})
			return err == nil || textscan.IsBlank(r.Cell(column)) ||
				f != netgraph.Gateway && textscan.IsNumber(r.Cell(column))
		}
		if f < netgraph.NumericFields && !mostly(rows, readable) {
			return false
		}
	}
	return true
}

// joinHeaderWords mends a header that blanks have cut into more words than the
// rows have cells, such as "Node ID  X (m)  Y (m)".
func joinHeaderWords(words []string, below []Row) []string {
	excess := len(words)
	for _, r := range below {
		excess = min(excess, len(words)-len(r.Cells))
	}
	var cells []string
	for _, word := range words {
		isUnit := strings.IndexAny(word, "([") == 0
		last := len(cells) - 1
		if last >= 0 && len(cells[last]) < lookahead &&
			(isUnit || excess > 0 && len(below) > 0 && netgraph.IsSecondWord(word)) {
			cells[last] += " " + word
			excess--
			continue
		}
		cells = append(cells, word)
	}
	return cells
}

// findHeader returns the leading row with the most known names, and how many rows
// stand above it. The comment above the table counts if it is as wide as the table.
func (s *sample) findHeader(b *netgraph.Builder) (best *header, above int) {
	for i, r := range s.rows[:min(len(s.rows), maxTitleRows)] {
		h := asHeader(b, r, s.separator, s.rows[i+1:])
		if h == nil || h.weak() && (best != nil || i > 0 && len(s.rows[i-1].Cells) == len(r.Cells)) {
			continue
		}
		if best == nil || cmp.Or(h.known()-best.known(), len(best.Cells)-len(h.Cells)) > 0 {
			best = h
			above = i
		}
	}
	if best == nil || best.weak() {
		h := asHeader(b, s.caption, s.separator, s.rows)
		if h != nil && slices.ContainsFunc(s.rows, func(r Row) bool { return r.width == h.width }) {
			return h, 0
		}
	}
	return best, above
}

func (h *header) known() int {
	return len(slices.DeleteFunc(slices.Clone(h.layout),
		func(f netgraph.Field) bool { return f == netgraph.FieldIgnored }))
}

// ends are the names of a link's two ends.
func (h *header) ends() (source, target string) {
	return h.Cell(h.layout.Column(netgraph.FieldSource)), h.Cell(max(h.layout.Column(netgraph.FieldTarget),
		h.layout.Column(netgraph.FieldTargets)))
}

// weak reports whether the row, such as "u v", reads as well as a link.
func (h *header) weak() bool {
	source, target := h.ends()
	return !h.certain && (netgraph.CouldBeNode(source) || netgraph.CouldBeNode(target))
}
