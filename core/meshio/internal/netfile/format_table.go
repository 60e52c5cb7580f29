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

// tableFormat is rows of cells: links, nodes, or a matrix. The table_*.go files have the details.
type tableFormat struct{}

func (tableFormat) matches(*document) bool { return true }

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

func (tableFormat) read(b *builder, d *document) error {
	t := &table{builder: b, sample: sampleTable(d.text, b), text: d.text}
	if len(t.rows) == 0 {
		return cmp.Or(t.err, errors.New("the file holds only comments and empty rows; it needs nodes and links"))
	}
	t.cutSecondTable()
	if m := t.findMatrix(); m != nil {
		return t.readMatrix(m)
	}
	if err := t.settleLayout(); err != nil {
		return err
	}
	for column, key := range t.keys {
		if f := t.layout[column]; f < numericFields {
			t.units[f] = unitOf(key)
		}
		if t.layout[column] == Packets && t.opts.Loads.names(key) {
			t.layout[column] = fieldIgnored
		}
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
		t.line = r.line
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
		r.cell(t.layout.column(fieldTarget)) == "" && t.layout != nil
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
	if t.guessed {
		t.axes = axesGuessed
	} else if len(t.opts.Columns) > 0 {
		t.axes = axesCertain
	}
	style := t.numberStyle()
	idColumn := t.layout.column(fieldID)
	if idColumn < 0 {
		if t.isNodeTable {
			return atLine(t.start-1, errors.New(`no column holds the ids; add one named "id"`))
		}
		t.Warnf("no column holds ids, so the nodes are numbered from 1")
	}
	return t.eachRow(func(r *row) error {
		n := Node{ID: r.cell(idColumn)}
		if idColumn < 0 {
			n.ID = strconv.Itoa(len(t.Nodes) + 1)
		}
		if err := t.describe(&n, r, style); err != nil {
			return err
		}
		if err := t.addNode(&n); err != nil {
			if _, repeated := t.numbers[n.ID]; repeated && t.guessed && !t.isNodeTable {
				return fmt.Errorf("%w (if the rows are links, omit --range; if they have no ids, give --columns x,y,z)", err)
			}
			return err
		}
		return t.readNodeQuality(n.ID, r, style)
	})
}

// describe gives a node what its row says of it.
func (t *table) describe(n *Node, r *row, style *numberStyle) error {
	if err := cmp.Or(t.checkWidth(r), t.checkID(n.ID)); err != nil {
		return err
	}
	for column, f := range t.layout[:min(len(t.layout), len(r.cells))] {
		if f < numericFields || f == fieldRole {
			if err := n.set(f, r.cells[column], style); err != nil {
				return err
			}
		}
		if column < len(t.keys) {
			t.setText(n, t.keys[column], r.cells[column])
			if err := t.setLoad(n, t.keys[column], r.cells[column], style); err != nil {
				return err
			}
		}
	}
	if n.stated[X] != n.stated[Y] || n.stated[Latitude] != n.stated[Longitude] {
		return fmt.Errorf("node %s has only one coordinate; give both, or neither", Quote(n.ID))
	}
	return nil
}

// readNodeQuality takes a rate or a delivery ratio that the --nodes file gives a node.
func (t *table) readNodeQuality(id string, r *row, style *numberStyle) error {
	var q Quality
	for column, key := range t.keys[:min(len(t.keys), len(r.cells))] {
		if t.isNodeTable && t.layout[column] == fieldIgnored {
			if err := t.setQuality(&q, key, r.cells[column], style); err != nil {
				return err
			}
		}
	}
	if q != (Quality{}) {
		if t.nodeQualities == nil {
			t.nodeQualities = map[int]Quality{}
		}
		i := t.nodeOf[t.numbers[id]]
		t.nodeQualities[i] = q.lowerStated(t.nodeQualities[i])
	}
	return nil
}

// keyOf gives the name of a field's column, or "".
func (t *table) keyOf(f Field) string {
	if column := t.layout.column(f); column >= 0 && column < len(t.keys) {
		return t.keys[column]
	}
	return ""
}

// numberStyle learns from all the table's numbers before any is read.
func (t *table) numberStyle() *numberStyle {
	style := newNumberStyle(t.opts.Decimal)
	style.semicolons = t.separator == ';'
	if t.rate.key == "" && t.opts.Loads == (LoadKeys{}) && !slices.ContainsFunc(t.layout, func(f Field) bool { return f < numericFields }) {
		return style
	}
	for r, err := range rows(t.text, t.separator) {
		if err != nil || t.ctx.Err() != nil {
			break
		}
		for column, cell := range r.cells[:min(len(r.cells), len(t.layout))] {
			if f := t.layout[column]; r.line < t.start || r.comment != "" {
				break
			} else if f < numericFields {
				style.observe(f, cell)
			} else if column < len(t.keys) && (t.rate.isIn(t.keys[column]) || t.opts.Loads.names(t.keys[column])) {
				style.observe(Packets, cell)
			}
		}
	}
	return style
}
