package wire

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/pb"
)

var errRagged = errors.New("the lists of an edit differ in length")

// Unpacker joins one session's edits into a model, and then into changes to it.
// It checks their shape; their numbers are for [modelfmt] to validate.
type Unpacker struct {
	// columns and rows count what the backend has already been given.
	columns, rows int
	pending       modelfmt.Change
	edited        bool
}

// Add takes in the next edit.
func (u *Unpacker) Add(e *pb.Edit) error {
	u.edited = true
	return errors.Join(
		u.addColumns(e.GetColumns()),
		u.addRows(e.GetRows()),
		u.addTerms(e.GetTerms()),
		u.addCosts(e.GetCosts()),
		addBounds(&u.pending.ColumnBounds, e.GetColumnBounds()),
		addBounds(&u.pending.RowBounds, e.GetRowBounds()),
	)
}

// Change returns the edits since the last Model or Change as one change, and
// whether there were any.
func (u *Unpacker) Change() (modelfmt.Change, bool) {
	c, edited := u.pending, u.edited
	*u = Unpacker{columns: u.columns + len(c.Columns), rows: u.rows + len(c.Rows)}
	return c, edited
}

// Model returns the model that a session's first edits make.
func (u *Unpacker) Model(load *pb.Load) (*modelfmt.Model, error) {
	c, _ := u.Change()
	m := &modelfmt.Model{Name: load.GetName(), Maximize: load.GetMaximize(), Offset: load.GetOffset(), Rows: c.Rows}
	m.Columns = slices.Grow(m.Columns, len(c.Columns))
	for _, col := range c.Columns {
		m.Columns = append(m.Columns, col.Column)
	}
	c.Columns, c.Rows = nil, nil
	return m, m.Apply(c)
}

func (u *Unpacker) addColumns(c *pb.Columns) error {
	n := len(c.GetName())
	if !allEqual(n, len(c.GetCost()), len(c.GetLower()), len(c.GetUpper()), len(c.GetInteger())) {
		return errRagged
	}
	u.pending.Columns = roomFor(u.pending.Columns, n)
	for j := range n {
		u.pending.Columns = append(u.pending.Columns, modelfmt.NewColumn{Column: modelfmt.Column{
			Name: c.Name[j], Cost: c.Cost[j], Lower: c.Lower[j], Upper: c.Upper[j], Integer: c.Integer[j],
		}})
	}
	return nil
}

func (u *Unpacker) addRows(r *pb.Rows) error {
	n := len(r.GetName())
	if !allEqual(n, len(r.GetLower()), len(r.GetUpper())) {
		return errRagged
	}
	u.pending.Rows = roomFor(u.pending.Rows, n)
	for i := range n {
		u.pending.Rows = append(u.pending.Rows, modelfmt.Row{Name: r.Name[i], Lower: r.Lower[i], Upper: r.Upper[i]})
	}
	return nil
}

func (u *Unpacker) addTerms(t *pb.Terms) error {
	total := 0
	for _, count := range t.GetCount() {
		total += int(count)
	}
	if len(t.GetRow()) != len(t.GetCount()) || !allEqual(total, len(t.GetColumn()), len(t.GetCoefficient())) {
		return errRagged
	}
	// One allocation serves all the rows of an edit.
	terms := make([]modelfmt.Term, total)
	for k := range terms {
		terms[k] = modelfmt.Term{Var: modelfmt.Var(t.Column[k]), Coef: t.Coefficient[k]}
	}
	for k, row := range t.GetRow() {
		n := t.Count[k]
		if err := u.addRun(int(row), terms[:n:n]); err != nil {
			return err
		}
		terms = terms[n:]
	}
	return nil
}

func (u *Unpacker) addRun(row int, run []modelfmt.Term) error {
	switch i := row - u.rows; {
	case i >= len(u.pending.Rows):
		return fmt.Errorf("an edit has terms for row %d, which does not exist", row)
	case i >= 0 && u.pending.Rows[i].Terms == nil:
		u.pending.Rows[i].Terms = run
	case i >= 0:
		u.pending.Rows[i].Terms = append(u.pending.Rows[i].Terms, run...)
	default:
		for _, t := range run {
			j := int(t.Var) - u.columns
			if j < 0 || j >= len(u.pending.Columns) {
				return fmt.Errorf("an edit has a term in row %d and column %d, and neither is new", row, t.Var)
			}
			u.pending.Columns[j].Entries = append(u.pending.Columns[j].Entries, modelfmt.Entry{Row: row, Coef: t.Coef})
		}
	}
	return nil
}

func (u *Unpacker) addCosts(c *pb.Costs) error {
	if len(c.GetColumn()) != len(c.GetCost()) {
		return errRagged
	}
	u.pending.Costs = roomFor(u.pending.Costs, len(c.GetColumn()))
	for k, j := range c.GetColumn() {
		u.pending.Costs = append(u.pending.Costs, modelfmt.Var(j).Times(c.Cost[k]))
	}
	return nil
}

func addBounds(to *[]modelfmt.Bounds, b *pb.Bounds) error {
	if !allEqual(len(b.GetIndex()), len(b.GetLower()), len(b.GetUpper())) {
		return errRagged
	}
	for k, index := range b.GetIndex() {
		*to = append(*to, modelfmt.Bounds{Index: int(index), Lower: b.Lower[k], Upper: b.Upper[k]})
	}
	return nil
}

func allEqual(n int, others ...int) bool {
	return !slices.ContainsFunc(others, func(m int) bool { return m != n })
}
