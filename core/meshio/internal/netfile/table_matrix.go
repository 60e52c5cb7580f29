package netfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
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
func (t *table) findMatrix() *matrix {
	first := slices.IndexFunc(t.rows, func(r row) bool { return len(r.cells) > 1 })
	if first < 0 || len(t.opts.Columns) > 0 || t.isNodeTable {
		return nil
	}
	top, below := t.rows[first], t.rows[first+1:]
	if len(below) < 2 {
		return nil
	}
	candidates := []*matrix{
		{labels: top.cells[1:], emptyCorner: top.cells[0] == "", numberInCorner: isNumber(top.cells[0]), size: len(top.cells) - 1, start: top.line + 1, indent: 1},
		{labels: top.cells, size: len(top.cells), start: top.line + 1, indent: 1},
		{labels: top.cells, size: len(top.cells), start: top.line + 1},
		{size: top.width - 1, start: top.line, indent: 1},
		{size: top.width, start: top.line},
	}
	for _, m := range candidates {
		body := below
		if m.labels == nil {
			body = t.rows[first:]
		}
		if (m.size > 2 || m.size == 2 && m.emptyCorner) && m.fits(body, t.opts.Range > 0) && (m.certain() || t.countRows(m.start) == m.size) {
			return m
		}
	}
	return nil
}

// certain says that names stand both above and beside the values, so that any flaw is the matrix's.
func (m *matrix) certain() bool { return m.labels != nil && m.indent == 1 && !m.numberInCorner }

// fits judges by the first rows. Unless it is certain, the diagonal must be
// empty, or be ones among zeros and ones.
func (m *matrix) fits(body []row, positionsExpected bool) bool {
	labels := map[string]bool{}
	for _, label := range m.labels {
		labels[foldID(label)] = true
	}
	isRow := func(r *row) bool {
		named := m.labels == nil || m.indent == 0 || labels[foldID(r.cells[0])]
		return named && len(r.cells) <= m.indent+m.size && (r.width >= m.indent+m.size || m.emptyCorner) &&
			!slices.ContainsFunc(r.cells[m.indent:], func(cell string) bool {
				_, ok := matrixValue(cell, &numberStyle{})
				return !ok && !isNumber(cell)
			})
	}
	if m.certain() {
		return mostly(body, isRow)
	}
	if len(body) > m.size || positionsExpected && m.size <= 4 || len(labels) < len(m.labels) {
		return false
	}
	zeros, ones, binary := 0, 0, true
	for i, r := range body {
		if !isRow(&r) {
			return false
		}
		for j := range m.size {
			value, ok := matrixValue(r.cell(m.indent+j), &numberStyle{})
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
func matrixValue(cell string, style *numberStyle) (value float64, ok bool) {
	if cell == "0" || isBlank(cell) || strings.EqualFold(cell, "inf") || cell == "∞" {
		return 0, true
	}
	value, err := style.parse(strings.TrimSuffix(cell, "%"), false)
	if err != nil {
		value, err = parseMark(cell)
	}
	return value, err == nil
}

func (t *table) countRows(start int) (count int) {
	for r, err := range rows(t.text, t.separator) {
		if err != nil || t.ctx.Err() != nil {
			break
		}
		if r.line >= start && r.comment == "" {
			count++
		}
	}
	return count
}

// readMatrix links the pairs with a value other than 0. Under --range, the values are distances.
func (t *table) readMatrix(m *matrix) error {
	t.hasNodeList, t.start, t.oneWay = true, m.start, oneWayIsUsual
	t.RangeApplied = t.opts.Range > 0 && !t.opts.hasNodeTable()
	if count := t.countRows(m.start); t.ctx.Err() != nil {
		return t.ctx.Err()
	} else if count != m.size {
		return atLine(m.start, fmt.Errorf("the matrix has %d columns and %d rows; give each node one of each, or get a complete copy of the file", m.size, count))
	}
	if err := t.listMatrixNodes(m); err != nil {
		return err
	}
	style := newNumberStyle(t.opts.Decimal)
	style.semicolons = t.separator == ';'
	count, filled, binary := 0, 0, true
	// zeros marks, by sender and receiver, the cells that hold the number 0 and are not just blank.
	zeros := make([][]bool, m.size)
	err := t.eachRow(func(r *row) error {
		source := t.Nodes[count].ID
		if count++; m.indent == 1 {
			source = r.cells[0]
		}
		if _, known := t.numbers[source]; !known || len(r.cells) > m.indent+m.size {
			return fmt.Errorf("the row of %s does not fit the matrix; give it a column, and one value for each node", Quote(source))
		}
		rowZeros := make([]bool, len(r.cells)-m.indent)
		zeros[t.nodeOf[t.numbers[source]]] = rowZeros
		for j, cell := range r.cells[m.indent:] {
			value, ok := matrixValue(cell, style)
			if !ok {
				return fmt.Errorf("the matrix has %s in column %d; write a number, and settle its marks with --decimal", Quote(cell), m.indent+j+1)
			}
			l := link{source: source, target: t.Nodes[j].ID, directed: true}
			rowZeros[j] = value == 0 && !isBlank(cell)
			if value == 0 || l.source == l.target {
				continue
			}
			if filled, binary = filled+1, binary && value == 1; t.RangeApplied && value > t.opts.Range {
				continue
			}
			if err := t.addWeighted(l, cell, style); err != nil {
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
	case t.pdr.found || t.rate.found:
		t.cutUnansweredLinks(zeros)
	case !binary && 2*filled >= m.size*(m.size-1):
		t.Warnf("every value of the matrix but 0 was read as a link; if they are distances, add --range R, and if delivery ratios, --pdr weight")
	}
	return err
}

// cutUnansweredLinks lets a pair only interfere if one direction was measured as 0. In a matrix with all
// its values on one side of the diagonal, the zeros on the other side were not measured.
func (t *table) cutUnansweredLinks(zeros [][]bool) {
	var above, below bool
	var unanswered []int
	for k, l := range t.links {
		from := t.nodeOf[l.from]
		to := t.nodeOf[l.to]
		above = above || from < to
		below = below || from > to
		if from < len(zeros[to]) && zeros[to][from] {
			unanswered = append(unanswered, k)
		}
	}
	if !above || !below || len(unanswered) == 0 || !t.revise() {
		return
	}
	for _, k := range unanswered {
		t.qualities[k].setRatio(0)
		t.links[k].directed = false
	}
	t.Warnf("took %s only to interfere, since the other direction is 0, starting at node %s",
		Count(len(unanswered), "pair"), Quote(t.names[t.links[unanswered[0]].from]))
}

func (t *table) listMatrixNodes(m *matrix) error {
	ids := slices.Clone(m.labels)
	if m.indent == 1 {
		k := 0
		for r, err := range rows(t.text, t.separator) {
			if err != nil || r.line < m.start || r.comment != "" {
				continue
			}
			if m.labels == nil {
				ids = append(ids, r.cells[0])
			} else if foldID(ids[k]) == foldID(r.cells[0]) { // a header is often restyled
				ids[k] = r.cells[0]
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
		if _, added, err := t.node(id); err != nil {
			return err
		} else if !added {
			return fmt.Errorf("the matrix names %s twice; give each node one row and one column", Quote(id))
		}
	}
	return nil
}
