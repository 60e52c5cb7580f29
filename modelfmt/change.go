package modelfmt

import (
	"fmt"
	"slices"
)

// Change is an edit to a model between two solves. New columns come first, then
// new rows, then costs and bounds, so each part may refer to the ones before it.
type Change struct {
	Columns      []NewColumn
	Rows         []Row
	Costs        []Term
	ColumnBounds []Bounds
	RowBounds    []Bounds
}

// NewColumn is a column to append, with its coefficients in the existing rows.
type NewColumn struct {
	Column
	Entries []Entry
}

// Entry is a new column's coefficient in one row.
type Entry struct {
	Row  int
	Coef float64
}

// Bounds replaces both bounds of the column or row at Index.
type Bounds struct {
	Index        int
	Lower, Upper float64
}

// Apply edits m. If the change is invalid, m is left as it was.
// m keeps the terms of the new rows, so the caller must not reuse them.
func (m *Model) Apply(c Change) error {
	if err := m.validateChange(c); err != nil {
		return err
	}
	copied := map[int]bool{}
	for _, col := range c.Columns {
		v := Var(len(m.Columns))
		m.Columns = append(m.Columns, col.Column)
		for _, e := range col.Entries {
			row := &m.Rows[e.Row]
			if !copied[e.Row] {
				// A clone may share these terms.
				row.Terms, copied[e.Row] = slices.Clip(row.Terms), true
			}
			row.Terms = append(row.Terms, v.Times(e.Coef))
		}
	}
	m.Rows = append(m.Rows, c.Rows...)
	for _, t := range c.Costs {
		m.Columns[t.Var].Cost = t.Coef
	}
	for _, b := range c.ColumnBounds {
		m.Columns[b.Index].Lower, m.Columns[b.Index].Upper = b.Lower, b.Upper
	}
	for _, b := range c.RowBounds {
		m.Rows[b.Index].Lower, m.Rows[b.Index].Upper = b.Lower, b.Upper
	}
	return nil
}

func (m *Model) validateChange(c Change) error {
	for j, col := range c.Columns {
		if err := m.validateNewColumn(col, len(m.Columns)+j); err != nil {
			return err
		}
	}
	columns := len(m.Columns) + len(c.Columns)
	if err := validateRows(c.Rows, len(m.Rows), columns); err != nil {
		return err
	}
	for _, t := range c.Costs {
		if t.Var < 0 || int(t.Var) >= columns || !finite(t.Coef) {
			return fmt.Errorf("cannot give column %d of %d the cost %v", t.Var, columns, t.Coef)
		}
	}
	if err := validateNewBounds("column", c.ColumnBounds, columns); err != nil {
		return err
	}
	return validateNewBounds("row", c.RowBounds, len(m.Rows)+len(c.Rows))
}

func (m *Model) validateNewColumn(col NewColumn, index int) error {
	seen := make(map[int]bool, len(col.Entries))
	for _, e := range col.Entries {
		if e.Row < 0 || e.Row >= len(m.Rows) || seen[e.Row] || !finite(e.Coef) {
			return fmt.Errorf("%s has coefficient %v in row %d; give each of the %d rows at most one finite coefficient",
				label("column", index, col.Name), e.Coef, e.Row, len(m.Rows))
		}
		seen[e.Row] = true
	}
	return validateColumns([]Column{col.Column}, index)
}

func validateNewBounds(kind string, bounds []Bounds, count int) error {
	for _, b := range bounds {
		if b.Index < 0 || b.Index >= count {
			return fmt.Errorf("%s %d does not exist; the model has %d", kind, b.Index, count)
		}
		if err := validateBounds(b.Lower, b.Upper); err != nil {
			return fmt.Errorf("%s %d: %w", kind, b.Index, err)
		}
	}
	return nil
}
