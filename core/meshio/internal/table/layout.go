package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// settleLayout decides what the columns mean and where the data starts.
func (t *reader) settleLayout() error {
	if len(t.Options.Columns) > 0 {
		return t.useNamedColumns()
	}
	startsList := func(r Row) bool {
		return strings.IndexByte(r.Cells[0], ':') == len(r.Cells[0])-1 && r.Cells[0] != ""
	}
	if t.separator == blanks && t.Options.Range == 0 && !t.IsNodeTable &&
		!slices.ContainsFunc(t.rows, func(r Row) bool { return !startsList(r) }) {
		t.layout = netgraph.Layout{netgraph.FieldSource, netgraph.FieldTargets} // as in "a: b c"
		return nil
	}
	if h, above := t.findHeader(t.Builder); h != nil && t.Options.Header != "no" {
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

func (t *reader) useNamedColumns() (err error) {
	if t.layout, err = namedLayout(t.Builder, t.Options.Columns); err != nil {
		return err
	}
	t.keys = t.Options.Columns
	if !t.layout.OfLinks() {
		t.width = len(t.layout) // a cell too many may be the rest of a decimal comma
	}
	if h, above := t.findHeader(t.Builder); h != nil && t.Options.Header != "no" {
		isHeader, err := t.confirmHeader(h, above)
		if isHeader || err != nil {
			t.heading = h.Cells
			t.start = h.Line + 1
			return err
		}
	}
	return t.skipTitle()
}

// confirmHeader tells a header of two names from a link between two nodes.
func (t *reader) confirmHeader(h *header, above int) (bool, error) {
	if t.Options.Header == "yes" || h.Comment != "" || h.certain {
		return true, nil
	}
	source, target := h.ends()
	placeholders := len(source) == 1 && textscan.Squeeze(source) != "u" // "a b" is far more often a link
	switch named := t.mentions(&h.Row, source, target); {
	case !named && !h.weak():
		return true, nil
	case placeholders || named && above > 0:
		return false, nil
	case !named:
		t.Warnf("line %d was read as a header; if %s and %s are nodes, give --header no",
			h.Line, message.Quote(source), message.Quote(target))
		return true, nil
	case h.weak():
		t.Warnf("line %d was read as a link; if it is a header, give --header yes", h.Line)
		return false, nil
	}
	return false, message.AtLine(h.Line, fmt.Errorf("%s and %s may be a header or a link, "+
		"since a node has such a name; say which with --header yes or --header no",
		message.Quote(source), message.Quote(target)))
}

// mentions reports whether a row unlike r holds one of the names.
func (t *reader) mentions(r *Row, names ...string) bool {
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	if !slices.ContainsFunc(names, func(name string) bool { return strings.Count(t.text, name) > 1 }) {
		return false
	}
	for other, err := range rows(t.text, t.separator) {
		if err != nil || t.Ctx.Err() != nil {
			break
		}
		if other.Comment == "" && !slices.Equal(other.Cells, r.Cells) &&
			slices.ContainsFunc(other.Cells, func(c string) bool { return slices.Contains(names, c) }) {
			return true
		}
	}
	return false
}

func (t *reader) useHeader(h *header, above int) error {
	if h.twice != "" {
		return message.AtLine(h.Line, fmt.Errorf("two columns are named %s; %s",
			message.Quote(h.twice), t.remedy("rename one")))
	}
	t.layout = h.layout
	t.heading = h.Cells
	t.start = h.Line + 1
	t.width = h.width
	t.keys = h.Cells
	for _, r := range t.rows[:above] {
		if len(r.Cells) == len(h.Cells) {
			t.Warnf("skipped line %d, above the header", r.Line)
		}
	}
	if t.layout.Has(netgraph.FieldTargets) {
		t.width = 0
		return nil
	}
	if err := t.checkHeaderWidth(h); err != nil {
		return err
	}
	if !t.layout.OfLinks() {
		t.useUnknownColumns(h)
	}
	return nil
}

// checkHeaderWidth catches a header whose names hold spaces where spaces part
// the cells, which would shift every column after them.
func (t *reader) checkHeaderWidth(h *header) error {
	if t.separator != blanks || slices.Equal(t.layout[:2],
		netgraph.Layout{netgraph.FieldSource, netgraph.FieldTarget}) {
		return nil
	}
	widest := 0
	for r, err := range rows(t.text, t.separator) {
		if err != nil {
			return err
		}
		if r.Line >= t.start && r.Comment == "" {
			widest = max(widest, r.width)
			if widest >= h.width {
				return nil
			}
		}
	}
	if widest == 0 {
		return nil
	}
	return message.AtLine(h.Line, fmt.Errorf("the header has %d words, but no row has more than %d; %s",
		h.width, widest, t.remedy("write one word for each column")))
}

// useUnknownColumns takes the first for the ids if those are missing, and warns
// of those with numbers, which may be loads or heights under another name.
func (t *reader) useUnknownColumns(h *header) {
	data := slices.DeleteFunc(slices.Clone(t.rows), func(r Row) bool { return r.Line < t.start })
	var unused []string
	for column, f := range t.layout {
		switch {
		case f != netgraph.FieldIgnored || t.IsNamed(h.Cells[column]):
		case !t.layout.Has(netgraph.FieldID) && mostly(data, func(r *Row) bool { return r.Cell(column) != "" }):
			t.layout[column] = netgraph.FieldID
			t.Warnf("took column %d, %s, as the ids; name another one \"id\" to use that", column+1,
				message.Quote(h.Cells[column]))
		case h.Cells[column] != "" && mostly(data, func(r *Row) bool { return textscan.IsNumber(r.Cell(column)) }):
			unused = append(unused, h.Cells[column])
		}
	}
	if len(unused) > 0 {
		t.Warnf("ignored %s of numbers: %s; --map, as in --map packets=KEY, puts one to use",
			message.Count(len(unused), "column"), message.List(unused))
	}
}

// guessLayout serves a table without a known header.
func (t *reader) guessLayout() error {
	indent := maxColumns
	for _, r := range t.body() {
		indent = min(indent, slices.IndexFunc(r.Cells, func(c string) bool { return c != "" }))
	}
	wide := func(n int) bool { return mostly(t.body(), func(r *Row) bool { return len(r.Cells) >= indent+n }) }
	numeric := func(n int) bool {
		return mostly(t.body(), func(r *Row) bool { return textscan.IsNumber(r.Cell(indent + n)) })
	}
	t.layout = slices.Repeat(netgraph.Layout{netgraph.FieldIgnored}, indent)
	switch {
	case t.Options.Range > 0 && numeric(1) && numeric(2) && (!t.Options.HasNodeTable() || t.distinct(indent)):
		t.layout = append(t.layout, netgraph.FieldID, netgraph.X, netgraph.Y, netgraph.Z)
		if t.Options.HasNodeTable() {
			t.Warnf("the rows were read as id, x and y; if they are weighted links, give --columns source,target")
		}
		h := asHeader(t.Builder, t.caption, t.separator, t.rows)
		if h != nil && t.Options.Header != "no" && wide(h.width+1) {
			return message.AtLine(h.Line, fmt.Errorf("the comment names fewer columns than the rows have; %s",
				t.remedy("name them all")))
		}
	case t.IsNodeTable && numeric(1) && !wide(4):
		t.layout = append(t.layout, netgraph.FieldID, netgraph.Packets, netgraph.Gateway)
		t.Warnf("there is no known header, so the columns were read as id, packets and gateway")
	case t.IsNodeTable:
		return message.AtLine(t.rows[0].Line, errors.New("there is no known header; "+
			"start with one such as id,packets,gateway"))
	default:
		t.layout = append(t.layout, netgraph.FieldSource, netgraph.FieldTarget, netgraph.FieldIgnored)
	}
	t.width = len(t.layout)
	return nil
}

func (t *reader) distinct(column int) bool {
	seen := map[string]bool{}
	for _, r := range t.rows {
		seen[r.Cell(column)] = true
	}
	return len(seen) == len(t.rows)
}

// skipTitle passes over the leading rows that cannot be data. It never skips the
// last row, so a table with no data at all gets an error with its line.
func (t *reader) skipTitle() error {
	for i, r := range t.rows[:min(len(t.rows)-1, maxTitleRows)] {
		if forced := i == 0 && t.Options.Header == "yes"; forced {
			t.start = r.Line + 1
			continue
		}
		if t.Options.Header == "no" || !t.isTitle(&r) {
			break
		}
		if t.guessed && t.layout.Has(netgraph.Z) && len(r.Cells) == len(t.layout) &&
			len(t.rows[i+1].Cells) == len(r.Cells) {
			return message.AtLine(r.Line, fmt.Errorf("the header %s is not known; %s",
				message.List(r.Cells), t.remedy("use the names id, x, y and z")))
		}
		t.start = r.Line + 1
		t.Warnf("skipped line %d, %s, as a title or an unknown header",
			r.Line, message.Quote(strings.Join(r.Cells, " ")))
	}
	return nil
}

func (t *reader) isTitle(r *Row) bool {
	if !t.layout.OfLinks() {
		for column, f := range t.layout {
			if f < netgraph.NumericFields &&
				strings.IndexAny(strings.TrimLeft(r.Cell(column), "+-−."), "0123456789") == 0 {
				return false
			}
		}
		return len(r.Cells) == 1 || slices.ContainsFunc(r.Cells[1:],
			func(c string) bool { return !textscan.IsBlank(c) })
	}
	if t.layout.Has(netgraph.FieldTargets) || netgraph.IsParentKey(t.keyOf(netgraph.FieldTarget)) {
		return false
	}
	source := t.layout.Column(netgraph.FieldSource)
	target := t.layout.Column(netgraph.FieldTarget)
	numbered := func(r *Row) bool { return textscan.IsNumber(r.Cell(source)) && textscan.IsNumber(r.Cell(target)) }
	wordsAboveNumbers := !textscan.IsNumber(r.Cell(source)) && !textscan.IsNumber(r.Cell(target)) &&
		mostly(t.body(), numbered)
	for column, cell := range r.Cells[:min(len(r.Cells), netgraph.MaxHeaderCells)] {
		isWord := column != source && column != target && !textscan.IsBlank(cell) && !textscan.IsNumber(cell) &&
			!t.guessed
		wordsAboveNumbers = wordsAboveNumbers ||
			isWord && mostly(t.body(), func(r *Row) bool { return textscan.IsNumber(r.Cell(column)) })
	}
	_, _, err := t.linkEnds(r)
	return (err != nil || wordsAboveNumbers) && !t.mentions(r, r.Cell(source), r.Cell(target))
}

// remedy adds the flag that settles a table's layout, where it applies.
func (t *reader) remedy(edit string) string {
	if t.IsNodeTable {
		return edit
	}
	return edit + ", or name the columns with --columns"
}

// refuseWKT is for a table that names no positions or links besides.
func refuseWKT(first *Row) error {
	for _, cell := range first.Cells {
		kind, _, found := strings.Cut(strings.ToUpper(cell), "(")
		if found && strings.HasSuffix(strings.TrimRight(kind, " ZM"), "POINT") {
			return message.Unread("a table with WKT geometry", "export the layer as GeoJSON")
		}
	}
	return nil
}
