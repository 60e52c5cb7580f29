package table

import (
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// maxTableChecks bounds the rows that are tried as the header of a second table, since each try takes long.
const maxTableChecks = 50

// tableFinder walks down a text in search of a second table.
type tableFinder struct {
	*reader
	// first is the first table's header, or nil, and data counts the rows below it.
	first *header
	data  int
	// last is the latest row of data, and title the line of a lone cell after it, or 0.
	last   Row
	title  int
	checks int
}

// cutSecondTable leaves out whatever follows the first table, if another starts below it.
func (t *reader) cutSecondTable() {
	if !mayHoldTwoTables(t.text) {
		return
	}
	f := tableFinder{reader: t}
	for i, r := range t.rows[:min(len(t.rows), maxTitleRows)] {
		if h := asHeader(t.Builder, r, t.separator, t.rows[i+1:]); h != nil && !h.weak() {
			f.first = h
			break
		}
	}
	line := f.find()
	if line == 0 || !t.Revise() {
		return
	}
	t.Warnf("a second table starts at line %d, and only the first was read; "+
		"put the other in a file or sheet of its own", line)
	offset := 0
	for range line - 1 {
		offset += strings.IndexByte(t.text[offset:], '\n') + 1
	}
	t.text = t.text[:offset]
	t.sample = takeSample(t.text, t.separator)
}

// mayHoldTwoTables spares most files a closer look. Below its first row, a text needs a gap, or a row
// that starts as a title or a header does.
func mayHoldTwoTables(text string) bool {
	const filler = " \t\n,;|\""
	_, rest, _ := strings.Cut(strings.Trim(text, filler), "\n")
	for line := range strings.Lines(rest) {
		line = strings.TrimLeft(line, filler)
		end := strings.IndexAny(line, filler)
		if line == "" || end > 0 && (startsHeader(line[:end]) || line[:end] == "Table:") {
			return true
		}
	}
	return false
}

// find returns the line at which the second table starts, or 0.
func (f *tableFinder) find() int {
	previous := 0
	for r, err := range rows(f.text, f.separator) {
		if err != nil || f.Ctx.Err() != nil || f.checks == maxTableChecks {
			break
		}
		afterGap := r.Line > previous+1
		previous = r.Line
		switch {
		case r.Comment != "" || f.first != nil && (r.Line <= f.first.Line || slices.Equal(r.Cells, f.first.Cells)):
		case f.data > 0 && (r.Cells[0] == "Table:" || afterGap && len(r.Cells) == 1 ||
			strings.HasPrefix(r.Cells[0], "Table: ")):
			f.title = r.Line
		case f.data > 0 && f.startsTable(r, afterGap):
			if f.title > 0 {
				return f.title
			}
			return r.Line
		default:
			f.data++
			f.title = 0
			f.last = Row{width: r.width, Cells: append(f.last.Cells[:0], r.Cells...)}
		}
	}
	return 0
}

// startsTable reports whether a row is a header, and not one more row of the first table.
func (f *tableFinder) startsTable(r *Row, afterGap bool) bool {
	if !afterGap && f.title == 0 && !startsHeader(r.Cells[0]) || slices.ContainsFunc(r.Cells, textscan.IsNumber) {
		return false
	}
	words := slices.DeleteFunc(slices.Clone(r.Cells), textscan.IsBlank)
	if len(words) < 2 || f.first == nil && f.title == 0 && f.data < maxTitleRows {
		return false // What stands above may be a preamble.
	}
	f.checks++
	h := asHeader(f.Builder, *r, f.separator, nil)
	if h != nil && !h.weak() && (h.layout.OfLinks() || h.layout.Has(netgraph.FieldID)) {
		return !f.mentions(r, r.Cells[0]) || f.first != nil && slices.Contains(f.first.Cells, r.Cells[0])
	}
	unlike := f.title > 0 || f.first != nil && len(r.Cells) > f.first.width
	for column, cell := range r.Cells {
		numeric := func(r *Row) bool { return textscan.IsNumber(r.Cell(column)) }
		unlike = unlike || f.first != nil && !textscan.IsBlank(cell) && numeric(&f.last) && mostly(f.body(), numeric)
	}
	// A name in the first table's header may well come again. An id would come in other rows.
	words = slices.DeleteFunc(words,
		func(word string) bool { return f.first != nil && slices.Contains(f.first.Cells, word) })
	return unlike && (afterGap || f.title > 0) && !f.mentions(r, words...)
}

// startsHeader knows the usual names of a table's first column.
func startsHeader(cell string) bool {
	return len(cell) <= len("source") &&
		slices.Contains([]string{"id", "node", "name", "source", "src", "from"}, strings.ToLower(cell))
}
