// Package table reads rows of cells as links, nodes or a matrix, and finds their separator and header.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// rowsBeforeCut is how many full rows make a short, unfinished last row a sign
// that the file was cut off.
const rowsBeforeCut = 3

type reader struct {
	*netgraph.Builder
	*sample
	text string

	layout netgraph.Layout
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

// Read hands the nodes and links of a text to b. Its rows may be links, nodes, or a matrix.
func Read(b *netgraph.Builder, text string) error {
	t := &reader{Builder: b, sample: sampleTable(text, b), text: text}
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
		if f := t.layout[column]; f < netgraph.NumericFields {
			t.Units[f] = netgraph.UnitOf(key)
		}
		if t.layout[column] == netgraph.Packets && t.Options.Loads.Names(key) {
			t.layout[column] = netgraph.FieldIgnored
		}
	}
	if t.layout.OfLinks() {
		return t.readLinks()
	}
	return t.readNodes()
}

// eachRow calls read on the rows of data, and checks that their widths agree.
func (t *reader) eachRow(read func(*Row) error) error {
	var hidden, shortened message.Tally
	count := 0
	narrowest := maxColumns
	lastLine := strings.Count(strings.TrimRight(t.text, "\n\t ,;"), "\n") + 1
	for r, err := range rows(t.text, t.separator) {
		if err != nil {
			return err
		}
		if r.Line < t.start || slices.Equal(r.Cells, t.heading) {
			continue
		}
		if r.Comment != "" {
			if !strings.HasSuffix(r.Comment, " ") && t.separator != blanks && r.width == t.body()[0].width {
				hidden.Add(r.Comment + r.Cells[0])
			}
			continue
		}
		if r.remark && t.separator != blanks && t.separator != '\t' {
			shortened.Add(r.Cells[len(r.Cells)-1])
		}
		if r.Line == lastLine && t.isTotal(r) {
			t.Warnf("skipped line %d as a row of totals", r.Line)
			continue
		}
		if r.unfinished && r.width < narrowest && count >= rowsBeforeCut {
			return message.AtLine(r.Line, errors.New("the last row is short, so the file looks cut off; "+
				"complete the row, or end it with a line break"))
		}
		t.Line = r.Line
		if err := read(r); err != nil {
			return message.AtLine(r.Line, err)
		}
		count++
		narrowest = min(narrowest, r.width)
	}
	hidden.Report(t, "row", "skipped %s as comments, starting with %s; put quotes around an id that starts so")
	shortened.Report(t, "row", "cut a comment from %s, starting after %s; put quotes around a cell that holds a #")
	return nil
}

func (t *reader) isTotal(r *Row) bool {
	return slices.Contains([]string{"total", "totals", "grandtotal", "sum", "summe", "gesamt"},
		textscan.Squeeze(r.Cells[0])) &&
		r.Cell(t.layout.Column(netgraph.FieldTarget)) == "" && t.layout != nil
}

func (t *reader) checkWidth(r *Row) error {
	if t.width == 0 || len(r.Cells) <= t.width {
		return nil
	}
	edit := "put quotes around a cell that holds the separator"
	if t.separator == ',' {
		edit = "put quotes around a cell that holds a comma, also a decimal comma"
	}
	return fmt.Errorf("the row has %d cells where %d are expected; %s", len(r.Cells), t.width, t.remedy(edit))
}

// checkID refuses what is left of another separator, as in "a, b" among "a b".
func (t *reader) checkID(id string) error {
	if t.separator == blanks && t.Options.Separator == "" && endsInSeparator(id) {
		return fmt.Errorf("the id %s ends in a separator that other rows lack; use the same one in every row",
			message.Quote(id))
	}
	return nil
}

func (t *reader) readNodes() error {
	t.HasNodeList = true
	if t.guessed {
		t.Axes = netgraph.AxesGuessed
	} else if len(t.Options.Columns) > 0 {
		t.Axes = netgraph.AxesCertain
	}
	style := t.numberStyle()
	idColumn := t.layout.Column(netgraph.FieldID)
	if idColumn < 0 {
		if t.IsNodeTable {
			return message.AtLine(t.start-1, errors.New(`no column holds the ids; add one named "id"`))
		}
		t.Warnf("no column holds ids, so the nodes are numbered from 1")
	}
	return t.eachRow(func(r *Row) error {
		n := netgraph.Node{ID: r.Cell(idColumn)}
		if idColumn < 0 {
			n.ID = strconv.Itoa(len(t.Nodes) + 1)
		}
		if err := t.describe(&n, r, style); err != nil {
			return err
		}
		if err := t.AddNode(&n); err != nil {
			if t.Mentioned(n.ID) && t.guessed && !t.IsNodeTable {
				return fmt.Errorf("%w (if the rows are links, omit --range; if they have no ids, give --columns x,y,z)",
					err)
			}
			return err
		}
		return t.readNodeQuality(n.ID, r, style)
	})
}

// describe gives a node what its row says of it.
func (t *reader) describe(n *netgraph.Node, r *Row, style *textscan.NumberStyle) error {
	if err := cmp.Or(t.checkWidth(r), t.checkID(n.ID)); err != nil {
		return err
	}
	for column, f := range t.layout[:min(len(t.layout), len(r.Cells))] {
		if f < netgraph.NumericFields || f == netgraph.FieldRole {
			if err := n.Set(f, r.Cells[column], style); err != nil {
				return err
			}
		}
		if column < len(t.keys) {
			t.SetText(n, t.keys[column], r.Cells[column])
			if err := t.SetLoad(n, t.keys[column], r.Cells[column], style); err != nil {
				return err
			}
		}
	}
	if n.Stated[netgraph.X] != n.Stated[netgraph.Y] || n.Stated[netgraph.Latitude] != n.Stated[netgraph.Longitude] {
		return fmt.Errorf("node %s has only one coordinate; give both, or neither", message.Quote(n.ID))
	}
	return nil
}

// readNodeQuality takes a rate or a delivery ratio that the --nodes file gives a node.
func (t *reader) readNodeQuality(id string, r *Row, style *textscan.NumberStyle) error {
	var q netgraph.Quality
	for column, key := range t.keys[:min(len(t.keys), len(r.Cells))] {
		if t.IsNodeTable && t.layout[column] == netgraph.FieldIgnored {
			if err := t.SetQuality(&q, key, r.Cells[column], style); err != nil {
				return err
			}
		}
	}
	t.SetNodeQuality(id, q)
	return nil
}

// keyOf gives the name of a field's column, or "".
func (t *reader) keyOf(f netgraph.Field) string {
	if column := t.layout.Column(f); column >= 0 && column < len(t.keys) {
		return t.keys[column]
	}
	return ""
}

// numberStyle learns from all the table's numbers before any is read.
func (t *reader) numberStyle() *textscan.NumberStyle {
	style := textscan.NewNumberStyle(t.Options.Decimal)
	style.Semicolons = t.separator == ';'
	if t.Options.Rate == "" && t.Options.Loads == (netgraph.LoadKeys{}) &&
		!slices.ContainsFunc(t.layout, func(f netgraph.Field) bool { return f < netgraph.NumericFields }) {
		return style
	}
	for r, err := range rows(t.text, t.separator) {
		if err != nil || t.Ctx.Err() != nil {
			break
		}
		for column, cell := range r.Cells[:min(len(r.Cells), len(t.layout))] {
			if f := t.layout[column]; r.Line < t.start || r.Comment != "" {
				break
			} else if f < netgraph.NumericFields {
				style.Observe(cell, f >= netgraph.X)
			} else if column < len(t.keys) && t.HoldsAmounts(t.keys[column]) {
				style.Observe(cell, t.Options.Capacities)
			}
		}
	}
	return style
}
