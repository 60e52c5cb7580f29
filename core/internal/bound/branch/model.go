package branch

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
)

// layout is the flow LP of a region: minimise T over flows on the arcs, with
// conservation at each supernode, and the rows of package bound.
//
// Its variables are T, the boundary cells, two artificial variables for each supernode,
// and the columns. An artificial variable lets a packet appear or vanish at a prohibitive
// cost. It keeps the LP feasible, so that even a hopeless case ends in prices that can be checked.
//
// Where rates are not 1, a kept node picks a convex combination of loads on its arcs, each
// with its cells rounded up, and may add any flow at the plain rate.
type layout struct {
	*boundary
	// penalty is the cost of an artificial variable.
	penalty float64
	// freeCells loosens each CellsRow.
	freeCells float64
	columns   []column
	// columnsOf lists the columns of each of the region's arcs, the plain flow first.
	columnsOf [][]int32
	// choiceRow is the row in which each node that rounds picks its load.
	choiceRow map[int32]int
	rows      []bound.Row
}

// slotsVar is T.
const slotsVar modelfmt.Var = 0

func (l *layout) cellVar(cell int32) modelfmt.Var { return modelfmt.Var(1 + cell) }

func (l *layout) artificialVar(group int) modelfmt.Var { return modelfmt.Var(l.cells() + 2*group - 1) }

func (l *layout) columnVar(k int32) modelfmt.Var {
	return l.artificialVar(len(l.supply)) + modelfmt.Var(k)
}

// firstRow is the position of rows[0]. The supernodes but the gateways' come first, then the choices.
func (l *layout) firstRow() int { return len(l.supply) - 1 + len(l.choiceRow) }

// newLayout has no cuts yet. upper is the length of a known schedule.
func newLayout(b *boundary, upper int) *layout {
	l := &layout{boundary: b, penalty: float64(upper + 1), columnsOf: make([][]int32, len(b.arcs)), choiceRow: map[int32]int{}}
	for j, a := range b.arcs {
		cells := float64(b.Unit) * b.RelayRate(a).Cost()
		l.addColumn(column{kind: flowColumn, arc: int32(j), packets: int32(b.Unit), cells: cells})
		if b.start[j] == b.start[j+1] {
			continue
		}
		if l.rows = append(l.rows, bound.Row{Kind: bound.CellsRow, Index: int32(a)}); b.Rate(a).Num > 1 {
			l.addColumn(column{kind: spareColumn, arc: int32(j), cells: 1})
			l.rows = append(l.rows, bound.Row{Kind: bound.PacketsRow, Index: int32(a)})
		}
	}
	for _, v := range b.senders {
		if b.rounds(v) {
			l.choiceRow[v] = l.firstRow()
			l.addColumn(column{kind: idleColumn, arc: -1, node: v})
		}
		for _, slot := range b.slots() {
			// The row needs all of the node's arcs in the LP.
			if row := (bound.Row{Kind: bound.QueueRow, Index: v, Slot: slot}); b.kept[v] && l.mayBind(row) {
				l.rows = append(l.rows, row)
			}
		}
	}
	return l
}

// mayBind is false at a node with a wire, since the row counts only cells.
func (l *layout) mayBind(queue bound.Row) (owes bool) {
	if l.HasWire(int(queue.Index)) {
		return false
	}
	l.queueTerms(queue, func(_ int32, _ instance.Rate, owed bool) { owes = owes || owed })
	return owes && l.stock(queue) < int(max(queue.Slot, 1))
}

// model states the LP, with every column at 0.
func (l *layout) model() *modelfmt.Model {
	m := &modelfmt.Model{Name: "routing", Columns: make([]modelfmt.Column, l.columnVar(int32(len(l.columns)))), Rows: make([]modelfmt.Row, l.firstRow())}
	m.Columns[slotsVar] = modelfmt.Column{Upper: math.Inf(1), Cost: 1}
	for cell := range int32(l.cells()) {
		m.Columns[l.cellVar(cell)].Upper = 1
	}
	for group := 1; group < len(l.supply); group++ {
		lost, supply := l.artificialVar(group), float64(l.supply[group]/l.Unit)
		m.Columns[lost] = modelfmt.Column{Upper: math.Inf(1), Cost: l.penalty}
		m.Columns[lost+1] = m.Columns[lost]
		m.Rows[group-1] = modelfmt.Row{Lower: supply, Upper: supply, Terms: []modelfmt.Term{lost.Times(1), (lost + 1).Times(-1)}}
	}
	for _, i := range l.choiceRow {
		m.Rows[i] = modelfmt.Row{Lower: 1, Upper: 1}
	}
	for k, c := range l.columns {
		for _, e := range l.entries(c, 0) {
			m.Rows[e.Row].Terms = append(m.Rows[e.Row].Terms, l.columnVar(int32(k)).Times(e.Coef))
		}
	}
	for _, row := range l.rows {
		m.Rows = append(m.Rows, l.state(row))
	}
	return m
}

// entries returns a column's coefficients in the equations, and in the first count of rows.
func (l *layout) entries(c column, count int) []modelfmt.Entry {
	var entries []modelfmt.Entry
	add := func(row int, coef float64) {
		if row >= 0 && coef != 0 {
			entries = append(entries, modelfmt.Entry{Row: row, Coef: coef})
		}
	}
	if c.kind == loadColumn || c.kind == idleColumn {
		add(l.choiceRow[c.node], 1)
	}
	if c.arc < 0 {
		return entries
	}
	a := l.arcs[c.arc]
	add(int(l.group[l.From[a]])-1, float64(int(c.packets)/l.Unit))
	add(int(l.group[l.To[a]])-1, -float64(int(c.packets)/l.Unit))
	for i, row := range l.rows[:count] {
		switch row.Kind {
		case bound.WholeRow, bound.MiddleRow:
			if at, in := slices.BinarySearch(row.Cut.Arcs, a); in {
				add(l.firstRow()+i, row.Cut.Share(at)*c.cells)
			}
		case bound.CellsRow, bound.PacketsRow:
			if row.Index == int32(a) {
				add(l.firstRow()+i, l.supplies(row, c))
			}
		}
	}
	return entries
}

// supplies is the coefficient of one of its arc's columns in a CellsRow or PacketsRow.
func (l *layout) supplies(row bound.Row, c column) float64 {
	if row.Kind == bound.CellsRow {
		return -c.cells
	}
	return -float64(int(c.packets) * l.Cells(instance.Arc(row.Index), 1))
}

// state writes a row out, without the arcs inside a supernode.
func (l *layout) state(row bound.Row) modelfmt.Row {
	out := modelfmt.Row{Lower: math.Inf(-1), Upper: float64(l.limit(row))}
	add := func(v modelfmt.Var, coef float64) {
		if coef != 0 {
			out.Terms = append(out.Terms, v.Times(coef))
		}
	}
	addBoundary := func(j int32, coef float64) {
		for cell := l.start[j]; cell < l.start[j+1]; cell++ {
			add(l.cellVar(cell), coef)
		}
	}
	switch row.Kind {
	case bound.WholeRow, bound.MiddleRow:
		add(slotsVar, -1)
		for i, a := range row.Cut.Arcs {
			if j := l.index[a]; j >= 0 {
				for _, k := range l.columnsOf[j] {
					add(l.columnVar(k), row.Cut.Share(i)*l.columns[k].cells)
				}
				if row.Kind == bound.MiddleRow {
					addBoundary(j, -row.Cut.Share(i))
				}
			}
		}
	case bound.SlotRow:
		for i, a := range row.Cut.Arcs {
			if cell := l.cell(a, row.Slot); cell >= 0 {
				add(l.cellVar(cell), row.Cut.Share(i))
			}
		}
	case bound.CellsRow, bound.PacketsRow:
		out.Upper += l.freeCells
		addBoundary(l.index[row.Index], 1)
		for _, k := range l.columnsOf[l.index[row.Index]] {
			add(l.columnVar(k), l.supplies(row, l.columns[k]))
		}
	case bound.QueueRow:
		l.queueTerms(row, func(cell int32, rate instance.Rate, owed bool) {
			if owed {
				add(l.cellVar(cell), 1/float64(rate.Cells(1)))
			} else {
				add(l.cellVar(cell), -1/rate.Cost())
			}
		})
	}
	return out
}

// limit is a row's right side, with T on the left.
func (b *boundary) limit(row bound.Row) int {
	switch row.Kind {
	case bound.WholeRow:
		return -row.Cut.Idle
	case bound.MiddleRow:
		return -int(b.first + b.last)
	case bound.SlotRow:
		return 1
	case bound.QueueRow:
		return b.stock(row)
	}
	return 0
}
