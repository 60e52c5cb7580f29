package netfile

import (
	"slices"
	"strings"
)

// maxTableChecks bounds the rows that are tried as the header of a second table, since each try takes long.
const maxTableChecks = 50

// tableFinder walks down a text in search of a second table.
type tableFinder struct {
	*table
	// first is the first table's header, or nil, and data counts the rows below it.
	first *header
	data  int
	// last is the latest row of data, and title the line of a lone cell after it, or 0.
	last   row
	title  int
	checks int
}

// cutSecondTable leaves out whatever follows the first table, if another starts below it.
func (t *table) cutSecondTable() {
	if !mayHoldTwoTables(t.text) {
		return
	}
	f := tableFinder{table: t}
	for i, r := range t.rows[:min(len(t.rows), maxTitleRows)] {
		if h := t.asHeader(r, t.separator, t.rows[i+1:]); h != nil && !h.weak() {
			f.first = h
			break
		}
	}
	line := f.find()
	if line == 0 || !t.revise() {
		return
	}
	t.Warnf("a second table starts at line %d, and only the first was read; put the other in a file or sheet of its own", line)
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
		if err != nil || f.ctx.Err() != nil || f.checks == maxTableChecks {
			break
		}
		afterGap := r.line > previous+1
		previous = r.line
		switch {
		case r.comment != "" || f.first != nil && (r.line <= f.first.line || slices.Equal(r.cells, f.first.cells)):
		case f.data > 0 && (r.cells[0] == "Table:" || afterGap && len(r.cells) == 1 || strings.HasPrefix(r.cells[0], "Table: ")):
			f.title = r.line
		case f.data > 0 && f.startsTable(r, afterGap):
			if f.title > 0 {
				return f.title
			}
			return r.line
		default:
			f.data++
			f.title = 0
			f.last = row{width: r.width, cells: append(f.last.cells[:0], r.cells...)}
		}
	}
	return 0
}

// startsTable reports whether a row is a header, and not one more row of the first table.
func (f *tableFinder) startsTable(r *row, afterGap bool) bool {
	if !afterGap && f.title == 0 && !startsHeader(r.cells[0]) || slices.ContainsFunc(r.cells, isNumber) {
		return false
	}
	words := slices.DeleteFunc(slices.Clone(r.cells), isBlank)
	if len(words) < 2 || f.first == nil && f.title == 0 && f.data < maxTitleRows {
		return false // What stands above may be a preamble.
	}
	f.checks++
	if h := f.asHeader(*r, f.separator, nil); h != nil && !h.weak() && (h.layout.ofLinks() || h.layout.has(fieldID)) {
		return !f.mentions(r, r.cells[0]) || f.first != nil && slices.Contains(f.first.cells, r.cells[0])
	}
	unlike := f.title > 0 || f.first != nil && len(r.cells) > f.first.width
	for column, cell := range r.cells {
		numeric := func(r *row) bool { return isNumber(r.cell(column)) }
		unlike = unlike || f.first != nil && !isBlank(cell) && numeric(&f.last) && mostly(f.body(), numeric)
	}
	// A name in the first table's header may well come again. An id would come in other rows.
	words = slices.DeleteFunc(words, func(word string) bool { return f.first != nil && slices.Contains(f.first.cells, word) })
	return unlike && (afterGap || f.title > 0) && !f.mentions(r, words...)
}

// startsHeader knows the usual names of a table's first column.
func startsHeader(cell string) bool {
	return len(cell) <= len("source") && slices.Contains([]string{"id", "node", "name", "source", "src", "from"}, strings.ToLower(cell))
}
