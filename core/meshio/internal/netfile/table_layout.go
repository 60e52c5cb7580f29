package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// settleLayout decides what the columns mean and where the data starts.
func (t *table) settleLayout() error {
	if len(t.opts.Columns) > 0 {
		return t.useNamedColumns()
	}
	startsList := func(r row) bool { return strings.IndexByte(r.cells[0], ':') == len(r.cells[0])-1 && r.cells[0] != "" }
	if t.separator == blanks && t.opts.Range == 0 && !t.isNodeTable && !slices.ContainsFunc(t.rows, func(r row) bool { return !startsList(r) }) {
		t.layout = layout{fieldSource, fieldTargets} // as in "a: b c"
		return nil
	}
	if h, above := t.findHeader(t.builder); h != nil && t.opts.Header != "no" {
		isHeader, err := t.confirmHeader(h, above)
		if err != nil {
			return err
		}
		if isHeader {
			return t.useHeader(h, above)
		}
	}
	t.guessed = true
	if err := cmp.Or(refuseWKT(&t.body()[0]), t.guessLayout()); err != nil {
		return err
	}
	return t.skipTitle()
}

func (t *table) useNamedColumns() (err error) {
	if t.layout, err = t.namedLayout(t.opts.Columns); err != nil {
		return err
	}
	t.keys = t.opts.Columns
	if !t.layout.ofLinks() {
		t.width = len(t.layout) // a cell too many may be the rest of a decimal comma
	}
	if h, above := t.findHeader(t.builder); h != nil && t.opts.Header != "no" {
		isHeader, err := t.confirmHeader(h, above)
		if isHeader || err != nil {
			t.heading, t.start = h.cells, h.line+1
			return err
		}
	}
	return t.skipTitle()
}

// confirmHeader tells a header of two names from a link between two nodes.
func (t *table) confirmHeader(h *header, above int) (bool, error) {
	if t.opts.Header == "yes" || h.comment != "" || h.certain {
		return true, nil
	}
	source, target := h.ends()
	placeholders := len(source) == 1 && squeeze(source) != "u" // "a b" is far more often a link
	switch named := t.mentions(&h.row, source, target); {
	case !named && !h.weak():
		return true, nil
	case placeholders || named && above > 0:
		return false, nil
	case !named:
		t.Warnf("line %d was read as a header; if %s and %s are nodes, give --header no", h.line, Quote(source), Quote(target))
		return true, nil
	case h.weak():
		t.Warnf("line %d was read as a link; if it is a header, give --header yes", h.line)
		return false, nil
	}
	return false, atLine(h.line, fmt.Errorf("%s and %s may be a header or a link, since a node has such a name; say which with --header yes or --header no",
		Quote(source), Quote(target)))
}

// mentions reports whether a row unlike r holds one of the names.
func (t *table) mentions(r *row, names ...string) bool {
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	if !slices.ContainsFunc(names, func(name string) bool { return strings.Count(t.text, name) > 1 }) {
		return false
	}
	for other, err := range rows(t.text, t.separator) {
		if err != nil || t.ctx.Err() != nil {
			break
		}
		if other.comment == "" && !slices.Equal(other.cells, r.cells) &&
			slices.ContainsFunc(other.cells, func(c string) bool { return slices.Contains(names, c) }) {
			return true
		}
	}
	return false
}

func (t *table) useHeader(h *header, above int) error {
	if h.twice != "" {
		return atLine(h.line, fmt.Errorf("two columns are named %s; %s", Quote(h.twice), t.remedy("rename one")))
	}
	t.layout, t.heading, t.start, t.width = h.layout, h.cells, h.line+1, h.width
	t.keys = h.cells
	for _, r := range t.rows[:above] {
		if len(r.cells) == len(h.cells) {
			t.Warnf("skipped line %d, above the header", r.line)
		}
	}
	if t.layout.has(fieldTargets) {
		t.width = 0
		return nil
	}
	if err := t.checkHeaderWidth(h); err != nil {
		return err
	}
	if !t.layout.ofLinks() {
		t.useUnknownColumns(h)
	}
	return nil
}

// checkHeaderWidth catches a header whose names hold spaces where spaces part
// the cells, which would shift every column after them.
func (t *table) checkHeaderWidth(h *header) error {
	if t.separator != blanks || slices.Equal(t.layout[:2], layout{fieldSource, fieldTarget}) {
		return nil
	}
	widest := 0
	for r, err := range rows(t.text, t.separator) {
		if err != nil {
			return err
		}
		if r.line >= t.start && r.comment == "" {
			if widest = max(widest, r.width); widest >= h.width {
				return nil
			}
		}
	}
	if widest == 0 {
		return nil
	}
	return atLine(h.line, fmt.Errorf("the header has %d words, but no row has more than %d; %s",
		h.width, widest, t.remedy("write one word for each column")))
}

// useUnknownColumns takes the first for the ids if those are missing, and warns
// of those with numbers, which may be loads or heights under another name.
func (t *table) useUnknownColumns(h *header) {
	data := slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool { return r.line < t.start })
	var unused []string
	for column, f := range t.layout {
		switch {
		case f != fieldIgnored || t.isNamed(h.cells[column]):
		case !t.layout.has(fieldID) && mostly(data, func(r *row) bool { return r.cell(column) != "" }):
			t.layout[column] = fieldID
			t.Warnf("took column %d, %s, as the ids; name another one \"id\" to use that", column+1, Quote(h.cells[column]))
		case h.cells[column] != "" && mostly(data, func(r *row) bool { return isNumber(r.cell(column)) }):
			unused = append(unused, h.cells[column])
		}
	}
	if len(unused) > 0 {
		t.Warnf("ignored %s of numbers: %s; --map, as in --map packets=KEY, puts one to use", Count(len(unused), "column"), List(unused))
	}
}

// guessLayout serves a table without a known header.
func (t *table) guessLayout() error {
	indent := maxColumns
	for _, r := range t.body() {
		indent = min(indent, slices.IndexFunc(r.cells, func(c string) bool { return c != "" }))
	}
	wide := func(n int) bool { return mostly(t.body(), func(r *row) bool { return len(r.cells) >= indent+n }) }
	numeric := func(n int) bool { return mostly(t.body(), func(r *row) bool { return isNumber(r.cell(indent + n)) }) }
	t.layout = slices.Repeat(layout{fieldIgnored}, indent)
	switch {
	case t.opts.Range > 0 && numeric(1) && numeric(2) && (!t.opts.hasNodeTable() || t.distinct(indent)):
		t.layout = append(t.layout, fieldID, X, Y, Z)
		if t.opts.hasNodeTable() {
			t.Warnf("the rows were read as id, x and y; if they are weighted links, give --columns source,target")
		}
		if h := t.asHeader(t.caption, t.separator, t.rows); h != nil && t.opts.Header != "no" && wide(h.width+1) {
			return atLine(h.line, fmt.Errorf("the comment names fewer columns than the rows have; %s", t.remedy("name them all")))
		}
	case t.isNodeTable && numeric(1) && !wide(4):
		t.layout = append(t.layout, fieldID, Packets, Gateway)
		t.Warnf("there is no known header, so the columns were read as id, packets and gateway")
	case t.isNodeTable:
		return atLine(t.rows[0].line, errors.New("there is no known header; start with one such as id,packets,gateway"))
	default:
		t.layout = append(t.layout, fieldSource, fieldTarget, fieldIgnored)
	}
	t.width = len(t.layout)
	return nil
}

func (t *table) distinct(column int) bool {
	seen := map[string]bool{}
	for _, r := range t.rows {
		seen[r.cell(column)] = true
	}
	return len(seen) == len(t.rows)
}

// skipTitle passes over the leading rows that cannot be data. It never skips the
// last row, so a table with no data at all gets an error with its line.
func (t *table) skipTitle() error {
	for i, r := range t.rows[:min(len(t.rows)-1, maxTitleRows)] {
		if forced := i == 0 && t.opts.Header == "yes"; forced {
			t.start = r.line + 1
			continue
		}
		if t.opts.Header == "no" || !t.isTitle(&r) {
			break
		}
		if t.guessed && t.layout.has(Z) && len(r.cells) == len(t.layout) && len(t.rows[i+1].cells) == len(r.cells) {
			return atLine(r.line, fmt.Errorf("the header %s is not known; %s", List(r.cells), t.remedy("use the names id, x, y and z")))
		}
		t.start = r.line + 1
		t.Warnf("skipped line %d, %s, as a title or an unknown header", r.line, Quote(strings.Join(r.cells, " ")))
	}
	return nil
}

func (t *table) isTitle(r *row) bool {
	if !t.layout.ofLinks() {
		for column, f := range t.layout {
			if f < numericFields && strings.IndexAny(strings.TrimLeft(r.cell(column), "+-−."), "0123456789") == 0 {
				return false
			}
		}
		return len(r.cells) == 1 || slices.ContainsFunc(r.cells[1:], func(c string) bool { return !isBlank(c) })
	}
	if t.layout.has(fieldTargets) || isParentKey(t.keyOf(fieldTarget)) {
		return false
	}
	source, target := t.layout.column(fieldSource), t.layout.column(fieldTarget)
	numbered := func(r *row) bool { return isNumber(r.cell(source)) && isNumber(r.cell(target)) }
	wordsAboveNumbers := !isNumber(r.cell(source)) && !isNumber(r.cell(target)) && mostly(t.body(), numbered)
	for column, cell := range r.cells[:min(len(r.cells), maxHeaderCells)] {
		isWord := column != source && column != target && !isBlank(cell) && !isNumber(cell) && !t.guessed
		wordsAboveNumbers = wordsAboveNumbers || isWord && mostly(t.body(), func(r *row) bool { return isNumber(r.cell(column)) })
	}
	_, _, err := t.linkEnds(r)
	return (err != nil || wordsAboveNumbers) && !t.mentions(r, r.cell(source), r.cell(target))
}

// remedy adds the flag that settles a table's layout, where it applies.
func (t *table) remedy(edit string) string {
	if t.isNodeTable {
		return edit
	}
	return edit + ", or name the columns with --columns"
}
