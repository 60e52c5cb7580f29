package mps

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/internal/names"
)

// Write streams m to w as free MPS that HiGHS, CBC and lp_solve read alike.
//
// The file is always a minimisation, so a maximised objective is negated. An
// objective constant becomes the cost of a last column, which a last row holds
// at 1. A comment says so in both cases. A name that is missing, repeated or
// unsafe in some solver is replaced by _c or _r and its index, counted from 0.
// The right-hand side of a ranged row is its bound nearer to 0.
//
// Crossed bounds, and finite numbers of magnitude [Infinity] or more, have no
// form that the solvers agree on, and are errors.
func Write(ctx context.Context, w io.Writer, m *modelfmt.Model) error {
	if err := m.Validate(); err != nil {
		return err
	}
	out := &writer{ctx: ctx, out: bufio.NewWriterSize(w, 1<<16), model: minimization(m)}
	out.names = names.Of(out.model)
	if err := out.checkNumbers(); err != nil {
		return err
	}
	out.line("NAME ", out.names.Model, " FREE")
	if m.Maximize {
		out.line("* The model is a maximisation: this objective is its negation.")
	}
	if m.Offset != 0 {
		out.line("* The last column and row carry the objective's constant.")
	}
	out.rows()
	out.columns()
	out.rightHandSides()
	out.bounds()
	out.line("ENDATA")
	if out.err != nil {
		return out.err
	}
	return out.out.Flush()
}

// minimization returns m without Maximize and Offset.
func minimization(m *modelfmt.Model) *modelfmt.Model {
	if !m.Maximize && m.Offset == 0 {
		return m
	}
	plain := m.Clone()
	if m.Offset != 0 {
		// lp_solve prunes optima when a column with a cost is in no row.
		one := modelfmt.Var(len(m.Columns))
		plain.Columns = append(plain.Columns, modelfmt.Column{Name: "constant", Cost: m.Offset, Upper: math.Inf(1)})
		plain.Rows = append(plain.Rows, modelfmt.Row{Name: "constant_is_1", Lower: 1, Upper: 1, Terms: []modelfmt.Term{one.Times(1)}})
	}
	if m.Maximize {
		for j := range plain.Columns {
			plain.Columns[j].Cost = 0 - plain.Columns[j].Cost
		}
	}
	plain.Maximize, plain.Offset = false, 0
	return plain
}

// writer keeps the first error, after which it writes nothing.
type writer struct {
	ctx   context.Context
	out   *bufio.Writer
	model *modelfmt.Model
	names names.Table
	lines int
	err   error
}

func (w *writer) checkNumbers() error {
	huge := func(v float64) bool { return math.Abs(v) >= Infinity && !math.IsInf(v, 0) }
	check := func(kind, name string, lower, upper float64, hugeCoefficient bool) error {
		if lower > upper {
			return fmt.Errorf("%s %s has the crossed bounds [%g, %g], which MPS cannot express", kind, name, lower, upper)
		}
		if hugeCoefficient || huge(lower) || huge(upper) || huge(upper-lower) {
			return fmt.Errorf("%s %s has a number of %g or more, which solvers read as infinite; rescale it", kind, name, Infinity)
		}
		return nil
	}
	for j, c := range w.model.Columns {
		if err := check("column", w.names.Columns[j], c.Lower, c.Upper, huge(c.Cost)); err != nil {
			return err
		}
	}
	for i, r := range w.model.Rows {
		hugeTerm := slices.ContainsFunc(r.Terms, func(t modelfmt.Term) bool { return huge(t.Coef) })
		if err := check("row", w.names.Rows[i], r.Lower, r.Upper, hugeTerm); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) line(parts ...string) { w.end(w.begin(parts)) }

// value writes a line that ends in a number.
func (w *writer) value(v float64, parts ...string) {
	buf := append(w.begin(parts), ' ')
	if whole := int32(v); float64(whole) == v {
		w.end(strconv.AppendInt(buf, int64(whole), 10)) // several times faster
	} else {
		w.end(strconv.AppendFloat(buf, v, 'g', -1, 64))
	}
}

func (w *writer) begin(parts []string) []byte {
	buf := w.out.AvailableBuffer()
	for _, part := range parts {
		buf = append(buf, part...)
	}
	return buf
}

func (w *writer) end(buf []byte) {
	if w.err == nil && w.lines%linesPerPoll == 0 {
		w.err = w.ctx.Err()
	}
	if w.lines++; w.err == nil {
		_, w.err = w.out.Write(append(buf, '\n'))
	}
}

// rowForm returns the type and right-hand side that stand for r. A ranged row
// hangs from its bound nearer to 0, so that adding the range loses least.
func rowForm(r *modelfmt.Row) (kind string, rhs float64) {
	const noLimit = 1e30 // infinite in every solver
	switch {
	case r.Lower == r.Upper:
		return "E", r.Lower
	case math.Abs(r.Lower) < math.Abs(r.Upper):
		return "G", r.Lower
	default:
		return "L", min(r.Upper, noLimit)
	}
}

func (w *writer) rows() {
	w.line("ROWS")
	w.line(" N obj")
	for i := range w.model.Rows {
		kind, _ := rowForm(&w.model.Rows[i])
		w.line(" ", kind, " ", w.names.Rows[i])
	}
}

func (w *writer) columns() {
	w.line("COLUMNS")
	matrix, err := transpose(w.ctx, w.model)
	if err != nil {
		w.err = err
		return
	}
	integer := false
	for j, c := range w.model.Columns {
		if w.err != nil {
			return
		}
		if c.Integer != integer {
			integer = c.Integer
			w.marker(integer)
		}
		from, to := matrix.start[j], matrix.start[j+1]
		if c.Cost != 0 || from == to {
			w.value(c.Cost, " ", w.names.Columns[j], " obj")
		}
		for k := from; k < to; k++ {
			w.value(matrix.coef[k], " ", w.names.Columns[j], " ", w.names.Rows[matrix.row[k]])
		}
	}
	if integer {
		w.marker(false)
	}
}

func (w *writer) marker(integer bool) {
	if integer {
		w.line(" MARKER 'MARKER' 'INTORG'")
	} else {
		w.line(" MARKER 'MARKER' 'INTEND'")
	}
}

func (w *writer) rightHandSides() {
	w.line("RHS") // CBC needs the heading even if nothing follows
	for i := range w.model.Rows {
		if _, rhs := rowForm(&w.model.Rows[i]); rhs != 0 {
			w.value(rhs, " RHS ", w.names.Rows[i])
		}
	}
	started := false
	for i, r := range w.model.Rows {
		if span := r.Upper - r.Lower; span > 0 && !math.IsInf(span, 1) {
			if !started {
				w.line("RANGES")
				started = true
			}
			w.value(span, " RNG ", w.names.Rows[i])
		}
	}
}

// bounds leaves out only the defaults that every solver shares.
func (w *writer) bounds() {
	w.line("BOUNDS")
	for j, c := range w.model.Columns {
		name := w.names.Columns[j]
		noLower, noUpper := math.IsInf(c.Lower, -1), math.IsInf(c.Upper, 1)
		switch {
		case c.Lower == c.Upper:
			w.value(c.Lower, " FX BND ", name)
			continue
		case noLower && noUpper:
			w.line(" FR BND ", name)
			continue
		case noLower:
			w.line(" MI BND ", name)
		case c.Lower != 0:
			w.value(c.Lower, " LO BND ", name)
		}
		if !noUpper {
			w.value(c.Upper, " UP BND ", name)
		} else if c.Integer {
			w.line(" PL BND ", name)
		}
	}
}
