package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// rowsBeforeCut is how many full rows make a short, unfinished last row a sign
// that the file was cut off.
const rowsBeforeCut = 3

// table reads an edge list or a table of nodes.
type table struct {
	*builder
	*sample
	text string

	layout layout
	// guessed says that neither a header nor --columns gave the layout.
	guessed bool
	// heading is the header's cells, or nil.
	heading []string
	// keys are the columns' names, from the header or from --columns.
	keys []string
	// start is the first line of data.
	start int
	// width is the most cells that a row may fill; 0 for any number.
	width int
}

func parseTable(b *builder, text string) error {
	t := &table{builder: b, sample: sampleTable(text, b.opts), text: text}
	if len(t.rows) == 0 {
		return cmp.Or(t.err, errors.New("the file holds only comments and empty rows; it needs nodes and links"))
	}
	if err := t.settleLayout(); err != nil {
		return err
	}
	if t.layout.ofLinks() {
		return t.readLinks()
	}
	return t.readNodes()
}

// eachRow calls read on the rows of data, and checks that their widths agree.
func (t *table) eachRow(read func(*row) error) error {
	var hidden, shortened tally
	count, narrowest := 0, maxColumns
	lastLine := strings.Count(strings.TrimRight(t.text, "\n\t ,;"), "\n") + 1
	for r, err := range rows(t.text, t.separator) {
		if err != nil {
			return err
		}
		if r.line < t.start || slices.Equal(r.cells, t.heading) {
			continue
		}
		if r.comment != "" {
			if !strings.HasSuffix(r.comment, " ") && t.separator != blanks && r.width == t.body()[0].width {
				hidden.add(r.comment + r.cells[0])
			}
			continue
		}
		if r.remark && t.separator != blanks && t.separator != '\t' {
			shortened.add(r.cells[len(r.cells)-1])
		}
		if r.line == lastLine && t.isTotal(r) {
			t.Warnf("skipped line %d as a row of totals", r.line)
			continue
		}
		if r.unfinished && r.width < narrowest && count >= rowsBeforeCut {
			return atLine(r.line, errors.New("the last row is short, so the file looks cut off; complete the row, or end it with a line break"))
		}
		if err := read(r); err != nil {
			return atLine(r.line, err)
		}
		count, narrowest = count+1, min(narrowest, r.width)
	}
	hidden.report(&t.Graph, "row", "skipped %s as comments, starting with %s; put quotes around an id that starts so")
	shortened.report(&t.Graph, "row", "cut a comment from %s, starting after %s; put quotes around a cell that holds a #")
	return nil
}

func (t *table) isTotal(r *row) bool {
	return slices.Contains([]string{"total", "totals", "grandtotal", "sum", "summe", "gesamt"}, squeeze(r.cells[0])) &&
		r.cell(t.layout.column(fieldTarget)) == ""
}

func (t *table) checkWidth(r *row) error {
	if t.width == 0 || len(r.cells) <= t.width {
		return nil
	}
	edit := "put quotes around a cell that holds the separator"
	if t.separator == ',' {
		edit = "put quotes around a cell that holds a comma, also a decimal comma"
	}
	return fmt.Errorf("the row has %d cells where %d are expected; %s", len(r.cells), t.width, t.remedy(edit))
}

// checkID refuses what is left of another separator, as in "a, b" among "a b".
func (t *table) checkID(id string) error {
	if t.separator == blanks && t.opts.Separator == "" && endsInSeparator(id) {
		return fmt.Errorf("the id %s ends in a separator that other rows lack; use the same one in every row", Quote(id))
	}
	return nil
}

func (t *table) readNodes() error {
	t.hasNodeList = true
	t.axesGuessed = t.guessed
	style := t.numberStyle()
	idColumn := t.layout.column(fieldID)
	if idColumn < 0 {
		if t.opts.NodeTable {
			return atLine(t.start-1, errors.New(`no column holds the ids; add one named "id"`))
		}
		t.Warnf("no column holds ids, so the nodes are numbered from 1")
	}
	return t.eachRow(func(r *row) error {
		n := Node{ID: r.cell(idColumn)}
		if idColumn < 0 {
			n.ID = strconv.Itoa(len(t.Nodes) + 1)
		}
		if err := cmp.Or(t.checkWidth(r), t.checkID(n.ID)); err != nil {
			return err
		}
		for column, f := range t.layout {
			if f < numericFields || f == fieldRole {
				if err := n.set(f, r.cell(column), style); err != nil {
					return err
				}
			}
		}
		for column, key := range t.keys {
			t.setText(&n, key, r.cell(column))
		}
		if n.stated[X] != n.stated[Y] || n.stated[Latitude] != n.stated[Longitude] {
			return fmt.Errorf("node %s has only one coordinate; give both, or neither", Quote(n.ID))
		}
		err := t.addNode(&n)
		if err != nil && t.guessed && !t.opts.NodeTable && t.repeats.count > 0 {
			return fmt.Errorf("%w (if the rows are links, omit --range)", err)
		}
		return err
	})
}

// numberStyle learns from all the table's numbers before any is read.
func (t *table) numberStyle() *numberStyle {
	style := newNumberStyle(t.opts.Decimal)
	style.semicolons = t.separator == ';'
	for r, err := range rows(t.text, t.separator) {
		if err != nil || t.ctx.Err() != nil {
			break
		}
		for column, cell := range r.cells[:min(len(r.cells), len(t.layout))] {
			if f := t.layout[column]; f < numericFields && r.line >= t.start && r.comment == "" {
				style.observe(f, cell)
			}
		}
	}
	return style
}
