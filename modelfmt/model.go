// Package modelfmt is the neutral form in which a mixed-integer linear program
// travels between the core and a solver backend.
//
// A [Model] is plain data. Write one with a [Builder], edit it between solves
// with a [Change], and test a point against it with [Model.Check].
package modelfmt

import (
	"fmt"
	"math"
	"slices"
)

// Model optimises Offset + Σ Cost·x over its columns x, subject to its rows.
// A missing bound is an infinity of the right sign.
type Model struct {
	Name     string
	Maximize bool
	Offset   float64
	Columns  []Column
	Rows     []Row
}

// Column is a variable. Its name is for people only and may be empty.
type Column struct {
	Name         string
	Cost         float64
	Lower, Upper float64
	Integer      bool
}

// Row requires Lower ≤ Σ Terms ≤ Upper. A column appears in it at most once.
type Row struct {
	Name         string
	Lower, Upper float64
	Terms        []Term
}

// Var is the index of a column in [Model.Columns].
type Var int

// Term is a coefficient times a column.
type Term struct {
	Var  Var
	Coef float64
}

// Times returns the term coef·v.
func (v Var) Times(coef float64) Term { return Term{Var: v, Coef: coef} }

// Nonzeros counts the terms of all rows.
func (m *Model) Nonzeros() int {
	n := 0
	for i := range m.Rows {
		n += len(m.Rows[i].Terms)
	}
	return n
}

// HasIntegers reports whether m is a MILP rather than an LP.
func (m *Model) HasIntegers() bool {
	return slices.ContainsFunc(m.Columns, func(c Column) bool { return c.Integer })
}

// Clone returns a model that [Model.Apply] can change without touching m.
// The two share their rows' terms, which Apply never overwrites.
func (m *Model) Clone() *Model {
	c := *m
	c.Columns = slices.Clone(m.Columns)
	c.Rows = slices.Clone(m.Rows)
	return &c
}

// Validate reports the first NaN, infinite coefficient, unknown column or
// repeated column. Crossed bounds are valid: they make the model infeasible.
func (m *Model) Validate() error {
	if !finite(m.Offset) {
		return fmt.Errorf("the objective constant is %v; it must be finite", m.Offset)
	}
	if err := validateColumns(m.Columns, 0); err != nil {
		return err
	}
	return validateRows(m.Rows, 0, len(m.Columns))
}

func validateColumns(columns []Column, first int) error {
	for j, c := range columns {
		if !finite(c.Cost) {
			return fmt.Errorf("%s has cost %v; it must be finite", label("column", first+j, c.Name), c.Cost)
		}
		if err := validateBounds(c.Lower, c.Upper); err != nil {
			return fmt.Errorf("%s: %w", label("column", first+j, c.Name), err)
		}
	}
	return nil
}

func validateRows(rows []Row, first, columns int) error {
	if len(rows) == 0 {
		return nil
	}
	lastRow := make([]int, columns)
	for i, r := range rows {
		err := validateBounds(r.Lower, r.Upper)
		for _, t := range r.Terms {
			switch {
			case t.Var < 0 || int(t.Var) >= columns:
				err = fmt.Errorf("column %d does not exist; the model has %d", t.Var, columns)
			case !finite(t.Coef):
				err = fmt.Errorf("column %d has coefficient %v; it must be finite", t.Var, t.Coef)
			case lastRow[t.Var] == i+1:
				err = fmt.Errorf("column %d appears twice; add its coefficients", t.Var)
			default:
				lastRow[t.Var] = i + 1
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", label("row", first+i, r.Name), err)
		}
	}
	return nil
}

func validateBounds(lower, upper float64) error {
	if math.IsNaN(lower) || math.IsNaN(upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		return fmt.Errorf("the bounds are [%v, %v]; each must be a number or an infinity of its own sign", lower, upper)
	}
	return nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func label(kind string, index int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s %d", kind, index)
	}
	return fmt.Sprintf("%s %d (%q)", kind, index, name)
}
