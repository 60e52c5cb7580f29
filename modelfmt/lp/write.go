// Package lp reads and writes models in the CPLEX LP format, which people can
// read, and so can HiGHS, CBC, GLPK and the commercial solvers. It is not
// lp_solve's format of the same name.
package lp

import (
	"bufio"
	"context"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/internal/names"
)

// lineWidth is the column after which an expression goes on in the next line.
const lineWidth = 80

// one is the column that stands in for constants, which not all readers accept.
const one = "_one"

// Write streams m to w.
//
// A name that is missing, repeated or unsafe in some reader is replaced by _c or
// _r and its index, counted from 0. A row with two bounds becomes two rows, the
// second named _upper_ and the index, and a row with none is left out. An
// objective constant becomes the cost of a column _one, which a row holds at 1.
func Write(ctx context.Context, w io.Writer, m *modelfmt.Model) error {
	if err := m.Validate(); err != nil {
		return err
	}
	out := &writer{ctx: ctx, out: bufio.NewWriter(w), model: m, names: names.Of(m)}
	// Readers also insist on a term in each expression, and on one row.
	out.needsOne = m.Offset != 0 || len(m.Columns) == 0 || !slices.ContainsFunc(m.Rows, constrains)
	out.line(`\ ` + out.names.Model)
	out.objective()
	out.rows()
	out.bounds()
	out.integers("General", func(c modelfmt.Column) bool { return c.Integer && !binary(c) })
	out.integers("Binary", binary)
	out.line("End")
	if out.err != nil {
		return out.err
	}
	return out.out.Flush()
}

func constrains(r modelfmt.Row) bool { return !math.IsInf(r.Lower, -1) || !math.IsInf(r.Upper, 1) }

func binary(c modelfmt.Column) bool { return c.Integer && c.Lower == 0 && c.Upper == 1 }

// writer keeps the first error, after which it writes nothing.
type writer struct {
	ctx      context.Context
	out      *bufio.Writer
	model    *modelfmt.Model
	names    names.Table
	needsOne bool
	current  []byte // the line so far
	err      error
}

// word adds text to the current line, or to the next if it would not fit.
func (w *writer) word(text string) {
	if len(w.current) > 0 && len(w.current)+1+len(text) > lineWidth {
		w.line("")
		w.current = append(w.current, "  "...)
	}
	w.current = append(append(w.current, ' '), text...)
}

// line ends the current line with text.
func (w *writer) line(text string) {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err == nil {
		_, w.err = w.out.Write(append(append(w.current, text...), '\n'))
	}
	w.current = w.current[:0]
}

func number(v float64) string {
	if math.IsInf(v, -1) {
		return "-inf"
	}
	if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func (w *writer) term(coef float64, name string, first bool) {
	if math.Abs(coef) != 1 {
		name = number(math.Abs(coef)) + " " + name
	}
	switch {
	case coef < 0:
		w.word("- " + name)
	case first:
		w.word(name)
	default:
		w.word("+ " + name)
	}
}

func (w *writer) expression(label string, terms []modelfmt.Term) {
	w.word(label + ":")
	for k, t := range terms {
		w.term(t.Coef, w.names.Columns[t.Var], k == 0)
	}
	switch {
	case len(terms) > 0:
	case len(w.names.Columns) > 0:
		w.term(0, w.names.Columns[0], true)
	default:
		w.term(0, one, true)
	}
}

// objective also declares the columns that are in no row.
func (w *writer) objective() {
	if w.model.Maximize {
		w.line("Maximize")
	} else {
		w.line("Minimize")
	}
	inRow := make([]bool, len(w.model.Columns))
	for _, r := range w.model.Rows {
		for _, t := range r.Terms {
			inRow[t.Var] = inRow[t.Var] || constrains(r)
		}
	}
	var terms []modelfmt.Term
	for j, c := range w.model.Columns {
		if c.Cost != 0 || !inRow[j] {
			terms = append(terms, modelfmt.Var(j).Times(c.Cost))
		}
	}
	if len(terms) == 0 && w.needsOne {
		w.word("obj:")
	} else {
		w.expression("obj", terms)
	}
	if w.needsOne {
		w.term(w.model.Offset, one, len(terms) == 0)
	}
	w.line("")
}

func (w *writer) rows() {
	w.line("Subject To")
	row := func(name string, terms []modelfmt.Term, relation string, rhs float64) {
		w.expression(name, terms)
		w.line(" " + relation + " " + number(rhs))
	}
	for i, r := range w.model.Rows {
		name := w.names.Rows[i]
		if r.Lower == r.Upper {
			row(name, r.Terms, "=", r.Lower)
			continue
		}
		if !math.IsInf(r.Lower, -1) {
			row(name, r.Terms, ">=", r.Lower)
			name = "_upper_" + strconv.Itoa(i)
		}
		if !math.IsInf(r.Upper, 1) {
			row(name, r.Terms, "<=", r.Upper)
		}
	}
	if w.needsOne {
		w.line(" _constant: " + one + " = 1")
	}
}

func (w *writer) bounds() {
	w.line("Bounds")
	for j, c := range w.model.Columns {
		name := w.names.Columns[j]
		switch noUpper := math.IsInf(c.Upper, 1); {
		case binary(c) || c.Lower == 0 && noUpper:
		case c.Lower == c.Upper:
			w.line(" " + name + " = " + number(c.Lower))
		case math.IsInf(c.Lower, -1) && noUpper:
			w.line(" " + name + " free")
		case noUpper:
			w.line(" " + name + " >= " + number(c.Lower))
		default:
			w.line(" " + number(c.Lower) + " <= " + name + " <= " + number(c.Upper))
		}
	}
}

func (w *writer) integers(heading string, belongs func(modelfmt.Column) bool) {
	if !slices.ContainsFunc(w.model.Columns, belongs) {
		return
	}
	w.line(heading)
	for j, c := range w.model.Columns {
		if belongs(c) {
			w.word(w.names.Columns[j])
		}
	}
	w.line("")
}
