package netfile

import (
	"fmt"
	"slices"
	"strings"
)

const (
	// maxTitleRows is how many rows may stand above a table.
	maxTitleRows = 20
	// maxHeaderCells is how many of a header's cells are looked at.
	maxHeaderCells = 500
)

// layout gives each column's meaning.
type layout []Field

func (l layout) column(f Field) int { return slices.Index(l, f) }
func (l layout) has(f Field) bool   { return slices.Contains(l, f) }
func (l layout) ofLinks() bool      { return l.has(fieldSource) && l.has(fieldTarget) }
func (l layout) hasPosition() bool {
	return l.has(X) && l.has(Y) || l.has(Latitude) && l.has(Longitude)
}

func (l layout) String() string {
	names := make([]string, len(l))
	for i, f := range l {
		names[i] = f.String()
	}
	return strings.Join(names, ",")
}

// matchColumns gives each field to the cell that names it best. If two do so
// equally, twice is their name.
func matchColumns(cells []string, known []synonyms) (l layout, twice string) {
	l = slices.Repeat(layout{fieldIgnored}, len(cells))
	for _, s := range known {
		best, bestRank, tie := -1, 0, false
		for i, cell := range cells[:min(len(cells), maxHeaderCells)] {
			switch rank := s.rank(cell); {
			case rank < 0 || l[i] != fieldIgnored:
			case best < 0 || rank < bestRank:
				best, bestRank, tie = i, rank, false
			case rank == bestRank:
				tie = true
			}
		}
		if best >= 0 {
			l[best] = s.field
		}
		if tie {
			twice = cells[best]
		}
	}
	return l, twice
}

// namedLayout reads --columns.
func namedLayout(names []string) (layout, error) {
	l, _ := matchColumns(names, linkColumns)
	if !l.ofLinks() {
		l, _ = matchColumns(names, nodeColumns)
	}
	for i, name := range names {
		if l[i] == fieldIgnored && squeeze(name) != "" && squeeze(name) != "weight" {
			return nil, fmt.Errorf("--columns has an unknown or repeated name, %s; use source, target and type for links, "+
				"or id, packets, gateway, x, y, z, lat and lon for nodes, and - to skip a column", Quote(name))
		}
	}
	if !l.ofLinks() && !l.hasPosition() {
		return nil, fmt.Errorf("--columns %s names neither links nor positions; include source and target, x and y, or lat and lon", l)
	}
	return l, nil
}

// header is a row that names the columns.
type header struct {
	row
	layout layout
	// twice is a name that two columns have, or "".
	twice string
}

// asHeader returns nil unless r names enough columns to read the rows below.
func asHeader(r row, separator byte, below []row, nodeTable bool) *header {
	if separator == blanks {
		r.cells = slices.DeleteFunc(slices.Clone(r.cells), func(c string) bool { return strings.IndexAny(c, "([") == 0 })
		r.width = len(r.cells)
	}
	if r.attributes != "" {
		return nil
	}
	if l, twice := matchColumns(r.cells, linkColumns); l.ofLinks() {
		if slices.ContainsFunc(r.cells, isNumber) || len(below) == 0 && couldBeNode(r.cell(l.column(fieldSource))) {
			return nil
		}
		return &header{row: r, layout: l, twice: twice}
	}
	l, twice := matchColumns(r.cells, nodeColumns)
	if !l.hasPosition() && !l.has(Packets) && (!nodeTable || !l.has(Gateway) && !l.has(fieldRole)) {
		return nil
	}
	// With no id either, "x y" is a header only above numbers: it may be a link.
	for column, f := range l {
		fits := func(r *row) bool {
			return new(Node).set(f, r.cell(column), &numberStyle{decimal: '.'}) == nil || isNumber(r.cell(column))
		}
		if f < numericFields && !l.has(fieldID) && (f == Gateway && isGatewayWord(squeeze(r.cell(0))) || !mostly(below, fits)) {
			return nil
		}
	}
	return &header{row: r, layout: l, twice: twice}
}

// findHeader returns the leading row with the largest share of known names, and
// how many rows stand above it. The comment above the table counts if it is as
// wide as the table.
func (s *sample) findHeader(nodeTable bool) (best *header, above int) {
	bestShare := 0.0
	for i, r := range s.rows[:min(len(s.rows), maxTitleRows)] {
		h := asHeader(r, s.separator, s.rows[i+1:], nodeTable)
		if h == nil || i > 0 && h.weak() && len(s.rows[i-1].cells) == len(r.cells) {
			continue
		}
		known := len(slices.DeleteFunc(slices.Clone(h.layout), func(f Field) bool { return f == fieldIgnored }))
		if share := float64(known) / float64(len(h.layout)); best == nil || share > bestShare && !h.weak() {
			best, bestShare, above = h, share, i
		}
	}
	if best == nil || best.weak() {
		h := asHeader(s.caption, s.separator, s.rows, nodeTable)
		if h != nil && slices.ContainsFunc(s.rows, func(r row) bool { return r.width == h.width }) {
			return h, 0
		}
	}
	return best, above
}

// ends are the names of a link's two ends.
func (h *header) ends() (source, target string) {
	return h.cell(h.layout.column(fieldSource)), h.cell(h.layout.column(fieldTarget))
}

// weak reports whether the row, such as "u v", reads as well as a link.
func (h *header) weak() bool {
	source, target := h.ends()
	return h.layout.ofLinks() && len(h.cells) == 2 && (couldBeNode(source) || couldBeNode(target))
}
