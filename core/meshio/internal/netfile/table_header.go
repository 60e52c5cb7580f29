package netfile

import (
	"cmp"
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
func (l layout) ofLinks() bool {
	return l.has(fieldSource) && (l.has(fieldTarget) || l.has(fieldTargets))
}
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

// matchColumns gives each field to the cell that --map names, or else to the one that names it best.
// If two do so
// equally, twice is their name.
func matchColumns(cells []string, known []synonyms, keys *mapping) (l layout, twice string) {
	l = slices.Repeat(layout{fieldIgnored}, len(cells))
	for _, s := range known {
		if i := slices.IndexFunc(cells, func(cell string) bool { return keys.names(s.field, cell) }); i >= 0 {
			l[i] = s.field
		}
	}
	for _, s := range known {
		if l.has(s.field) {
			continue
		}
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

// linkLayout matches a header of links. Beside a node's parent or its list of
// neighbours, its id is the source, and the other columns may describe it.
func (b *builder) linkLayout(cells []string) (l layout, twice string) {
	l, twice = matchColumns(cells, linkColumns, b.mapping)
	if l.has(fieldTarget) && l.has(fieldTargets) {
		l[l.column(fieldTargets)] = fieldIgnored
	}
	target := l.column(fieldTarget)
	hasParents := target >= 0 && isParentKey(cells[target])
	if !hasParents && !l.has(fieldTargets) {
		return l, twice
	}
	nodes, _ := matchColumns(cells, nodeColumns, b.mapping)
	if b.isNodeTable || nodes.hasPosition() && b.opts.Range > 0 && !l.ofLinks() {
		return nil, ""
	}
	for column, f := range nodes {
		switch {
		case l[column] != fieldIgnored:
		case f == fieldID && !l.has(fieldSource):
			l[column] = fieldSource
		case f != fieldID && hasParents:
			l[column] = f
		}
	}
	return l, twice
}

// namedLayout reads --columns.
func (b *builder) namedLayout(names []string) (layout, error) {
	l, _ := b.linkLayout(names)
	if !l.has(fieldSource) && !l.has(fieldTarget) || !l.ofLinks() && slices.ContainsFunc(names, isParentKey) {
		l, _ = matchColumns(names, nodeColumns, b.mapping)
	}
	for i, name := range names {
		if l[i] == fieldIgnored && squeeze(name) != "" && squeeze(name) != "weight" && !b.isNamed(name) {
			return nil, fmt.Errorf("--columns has an unknown or repeated name, %s; use source, target or targets, and type for links, "+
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
	// certain says that a cell beside a link's ends shows the row to be a header.
	certain bool
}

// asHeader returns nil unless r names enough columns to read the rows below.
func (b *builder) asHeader(r row, separator byte, below []row) *header {
	if separator == blanks {
		r.cells = joinHeaderWords(r.cells, below)
		r.width = len(r.cells)
	}
	if r.attributes != "" || len(r.cells) < 2 {
		return nil
	}
	if l, twice := b.linkLayout(r.cells); l.ofLinks() {
		h := &header{row: r, layout: l, twice: twice, certain: l.has(fieldType)}
		for column, f := range l {
			numeric := func(r *row) bool { return isNumber(r.cell(column)) }
			h.certain = h.certain || f == fieldIgnored && !isBlank(r.cells[column]) && mostly(below, numeric)
		}
		if slices.ContainsFunc(r.cells, isNumber) || len(below) == 0 && h.weak() {
			return nil
		}
		return h
	}
	l, twice := matchColumns(r.cells, nodeColumns, b.mapping)
	if !l.hasPosition() && !l.has(Packets) && (!b.isNodeTable || !l.has(Gateway) && !l.has(fieldRole) && !slices.ContainsFunc(r.cells, b.isNamed)) {
		return nil
	}
	// Without an id, "x y" is a header only above numbers: it may be a link.
	if !l.has(fieldID) && !l.fits(below) {
		return nil
	}
	return &header{row: r, layout: l, twice: twice, certain: true}
}

// fits reports whether most rows hold what the layout expects.
func (l layout) fits(rows []row) bool {
	for column, f := range l {
		readable := func(r *row) bool {
			_, err := parseField(f, r.cell(column), &numberStyle{})
			return err == nil || isBlank(r.cell(column)) || f != Gateway && isNumber(r.cell(column))
		}
		if f < numericFields && !mostly(rows, readable) {
			return false
		}
	}
	return true
}

// joinHeaderWords mends a header that blanks have cut into more words than the
// rows have cells, such as "Node ID  X (m)  Y (m)".
func joinHeaderWords(words []string, below []row) []string {
	excess := len(words)
	for _, r := range below {
		excess = min(excess, len(words)-len(r.cells))
	}
	var cells []string
	for _, word := range words {
		isUnit := strings.IndexAny(word, "([") == 0
		last := len(cells) - 1
		if last >= 0 && len(cells[last]) < lookahead && (isUnit || excess > 0 && len(below) > 0 && isSecondWord(word)) {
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
func (s *sample) findHeader(b *builder) (best *header, above int) {
	for i, r := range s.rows[:min(len(s.rows), maxTitleRows)] {
		h := b.asHeader(r, s.separator, s.rows[i+1:])
		if h == nil || h.weak() && (best != nil || i > 0 && len(s.rows[i-1].cells) == len(r.cells)) {
			continue
		}
		if best == nil || cmp.Or(h.known()-best.known(), len(best.cells)-len(h.cells)) > 0 {
			best, above = h, i
		}
	}
	if best == nil || best.weak() {
		h := b.asHeader(s.caption, s.separator, s.rows)
		if h != nil && slices.ContainsFunc(s.rows, func(r row) bool { return r.width == h.width }) {
			return h, 0
		}
	}
	return best, above
}

func (h *header) known() int {
	return len(slices.DeleteFunc(slices.Clone(h.layout), func(f Field) bool { return f == fieldIgnored }))
}

// ends are the names of a link's two ends.
func (h *header) ends() (source, target string) {
	return h.cell(h.layout.column(fieldSource)), h.cell(max(h.layout.column(fieldTarget), h.layout.column(fieldTargets)))
}

// weak reports whether the row, such as "u v", reads as well as a link.
func (h *header) weak() bool {
	source, target := h.ends()
	return !h.certain && (couldBeNode(source) || couldBeNode(target))
}
