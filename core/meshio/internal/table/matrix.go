package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// matrix is a square table with a row and a column for each node.
type matrix struct {
	// labels name the columns, or are nil.
	labels []string
	// emptyCorner and numberInCorner describe the cell before them. Beside an empty one, rows may be short.
	emptyCorner, numberInCorner bool
	size                        int
	// start is the first line of values, and indent is 1 if each row starts with its node.
	start, indent int
}

// findMatrix returns nil unless the table is a matrix. Below any title, it is a
// square of values, with or without the nodes' names above and beside it.
func (t *reader) findMatrix() *matrix {
	first := slices.IndexFunc(t.rows, func(r Row) bool { return len(r.Cells) > 1 })
	if first < 0 || len(t.Options.Columns) > 0 || t.IsNodeTable {
		return nil
	}
	top := t.rows[first]
	below := t.rows[first+1:]
	if len(below) < 2 {
		return nil
	}
	candidates := []*matrix{
		{labels: top.Cells[1:], emptyCorner: top.Cells[0] == "", numberInCorner: textscan.IsNumber(top.Cells[0]),
			size: len(top.Cells) - 1, start: top.Line + 1, indent: 1},
		{labels: top.Cells, size: len(top.Cells), start: top.Line + 1, indent: 1},
		{labels: top.Cells, size: len(top.Cells), start: top.Line + 1},
		{size: top.width - 1, start: top.Line, indent: 1},
		{size: top.width, start: top.Line},
	}
	for _, m := range candidates {
		body := below
		if m.labels == nil {
			body = t.rows[first:]
		}
		if (m.size > 2 || m.size == 2 && m.emptyCorner) && m.fits(body, t.Options.Range > 0) &&
			(m.certain() || t.countRows(m.start) == m.size) {
			return m
		}
	}
	return nil
}

// certain says that names stand both above and beside the values, so that any flaw is the matrix's.
func (m *matrix) certain() bool { return m.labels != nil && m.indent == 1 && !m.numberInCorner }

// fits judges by the first rows. Unless it is certain, the diagonal must be
// empty, or be ones among zeros and ones.
func (m *matrix) fits(body []Row, positionsExpected bool) bool {
	labels := map[string]bool{}
	for _, label := range m.labels {
		labels[netgraph.FoldID(label)] = true
	}
	isRow := func(r *Row) bool {
		named := m.labels == nil || m.indent == 0 || labels[netgraph.FoldID(r.Cells[0])]
		return named && len(r.Cells) <= m.indent+m.size && (r.width >= m.indent+m.size || m.emptyCorner) &&
			!slices.ContainsFunc(r.Cells[m.indent:], func(cell string) bool {
				_, ok := matrixValue(cell, &textscan.NumberStyle{})
				return !ok && !textscan.IsNumber(cell)
			})
	}
	if m.certain() {
		return mostly(body, isRow)
	}
	if len(body) > m.size || positionsExpected && m.size <= 4 || len(labels) < len(m.labels) {
		return false
	}
	zeros := 0
	ones := 0
	binary := true
	for i, r := range body {
		if !isRow(&r) {
			return false
		}
		for j := range m.size {
			value, ok := matrixValue(r.Cell(m.indent+j), &textscan.NumberStyle{})
			binary = binary && ok && (value == 0 || value == 1)
			if i == j && ok && value == 0 {
				zeros++
			} else if i == j && value == 1 {
				ones++
			}
		}
	}
	return zeros == len(body) || binary && ones == len(body)
}

// matrixValue reads a number or a mark. No value, and an endless distance, are 0.
func matrixValue(cell string, style *textscan.NumberStyle) (value float64, ok bool) {
	if cell == "0" || textscan.IsBlank(cell) || strings.EqualFold(cell, "inf") || cell == "∞" {
		return 0, true
	}
	value, err := style.Parse(strings.TrimSuffix(cell, "%"), false)
	if err != nil {
		value, err = netgraph.ParseMark(cell)
	}
	return value, err == nil
}

func (t *reader) countRows(start int) (count int) {
	for r, err := range rows(t.text, t.separator) {
		if err != nil || t.Ctx.Err() != nil {
			break
		}
		if r.Line >= start && r.Comment == "" {
			count++
		}
	}
	return count
}

// readMatrix links the pairs with a value other than 0. Under --range, the values are distances.
func (t *reader) readMatrix(m *matrix) error {
	t.HasNodeList = true
	t.start = m.start
	t.OneWay = netgraph.OneWayIsUsual
	t.RangeApplied = t.Options.Range > 0 && !t.Options.HasNodeTable()
	if count := t.countRows(m.start); t.Ctx.Err() != nil {
		return t.Ctx.Err()
	} else if count != m.size {
		return message.AtLine(m.start, fmt.Errorf("the matrix has %d columns and %d rows; "+
			"give each node one of each, or get a complete copy of the file", m.size, count))
	}
	if err := t.listMatrixNodes(m); err != nil {
		return err
	}
	style := textscan.NewNumberStyle(t.Options.Decimal)
	style.Semicolons = t.separator == ';'
	count := 0
	filled := 0
	binary := true
	// zeros marks, by sender and receiver, the cells that hold the number 0 and are not just blank.
	zeros := make([][]bool, m.size)
	err := t.eachRow(func(r *Row) error {
		source := t.Nodes[count].ID
		count++
		if m.indent == 1 {
			source = r.Cells[0]
		}
		sender, known := t.IndexOf(source)
		if !known || len(r.Cells) > m.indent+m.size {
			return fmt.Errorf("the row of %s does not fit the matrix; give it a column, and one value for each node",
				message.Quote(source))
		}
		rowZeros := make([]bool, len(r.Cells)-m.indent)
		zeros[sender] = rowZeros
		for j, cell := range r.Cells[m.indent:] {
			value, ok := matrixValue(cell, style)
			if !ok {
				return fmt.Errorf("the matrix has %s in column %d; write a number, and settle its marks with --decimal",
					message.Quote(cell), m.indent+j+1)
			}
			l := netgraph.Link{Source: source, Target: t.Nodes[j].ID, Directed: true}
			rowZeros[j] = value == 0 && !textscan.IsBlank(cell)
			if value == 0 || l.Source == l.Target {
				continue
			}
			filled++
			binary = binary && value == 1
			if t.RangeApplied && value > t.Options.Range {
				continue
			}
			if err := t.AddWeighted(l, cell, style); err != nil {
				return err
			}
		}
		return nil
	})
	switch {
	case err != nil:
	case t.RangeApplied && binary:
		return errors.New("the matrix has only zeros and ones, which are no distances; omit --range")
	case t.RangeApplied:
		t.Warnf("the matrix was read as distances, since --range is given")
	case t.HasQualities():
		t.CutUnansweredLinks(zeros)
	case !binary && 2*filled >= m.size*(m.size-1):
		t.Warnf("every value of the matrix but 0 was read as a link; " +
			"if they are distances, add --range R, and if delivery ratios, --pdr weight")
	}
	return err
}

func (t *reader) listMatrixNodes(m *matrix) error {
	ids := slices.Clone(m.labels)
	if m.indent == 1 {
		k := 0
		for r, err := range rows(t.text, t.separator) {
			if err != nil || r.Line < m.start || r.Comment != "" {
				continue
			}
			if m.labels == nil {
				ids = append(ids, r.Cells[0])
			} else if netgraph.FoldID(ids[k]) == netgraph.FoldID(r.Cells[0]) { // a header is often restyled
				ids[k] = r.Cells[0]
			}
			k++
		}
	} else if m.labels == nil {
		for i := range m.size {
			ids = append(ids, strconv.Itoa(i+1))
		}
		t.Warnf("the rows were read as a matrix without names, so the nodes are numbered from 1")
	}
	for _, id := range ids {
		if _, added, err := t.FindOrAdd(id); err != nil {
			return err
		} else if !added {
			return fmt.Errorf("the matrix names %s twice; give each node one row and one column", message.Quote(id))
		}
	}
	return nil
}
