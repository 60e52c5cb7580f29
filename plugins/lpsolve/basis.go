package lpsolve

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/adapter"
)

// basis names a vertex: the basic columns are determined by as many tight rows,
// and each other column is at a bound.
type basis struct {
	columns, rows []int
	levels        []float64 // of the tight rows
}

// readBasis reads the file of -wbas. "XL C3 R1" makes a column basic and holds a
// row at its right-hand side, and XU holds it at the far end of its range.
func readBasis(text string, m *modelfmt.Model) (b basis, ok bool) {
	index := func(name string, count int) (int, bool) {
		n, err := strconv.Atoi(name[1:])
		return n - 1, err == nil && 1 <= n && n <= count
	}
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) != 3 || fields[0] == "NAME" {
			continue
		}
		j, ok := index(fields[1], len(m.Columns))
		if !ok {
			return basis{}, false
		}
		i, ok := index(fields[2], len(m.Rows))
		if !ok {
			return basis{}, false
		}
		// mps.Write makes the bound nearer to 0 the right-hand side.
		near, far := m.Rows[i].Upper, m.Rows[i].Lower
		if math.Abs(far) < math.Abs(near) {
			near, far = far, near
		}
		if fields[0] == "XU" && !math.IsInf(far, 0) {
			near = far
		}
		b.columns, b.rows, b.levels = append(b.columns, j), append(b.rows, i), append(b.levels, near)
	}
	return b, true
}

// vertex computes in full the point that lp_solve printed to 6 digits, and its
// row duals. It returns nil if the basis is singular.
func (b basis) vertex(ctx context.Context, m *modelfmt.Model, printed []float64) (x, duals []float64) {
	x, duals = make([]float64, len(m.Columns)), make([]float64, len(m.Rows))
	for j, c := range m.Columns {
		x[j] = nonbasicValue(c, printed[j])
	}
	primal, dual := newSystem(len(b.rows)), newSystem(len(b.rows))
	place := slices.Repeat([]int{-1}, len(m.Columns))
	for k, j := range b.columns {
		place[j], dual.rhs[k] = k, m.Columns[j].Cost
	}
	for k, i := range b.rows {
		primal.rhs[k] = b.levels[k]
		for _, t := range m.Rows[i].Terms {
			if place[t.Var] < 0 {
				primal.rhs[k] -= t.Coef * x[t.Var]
			} else {
				primal.set(k, place[t.Var], t.Coef)
				dual.set(place[t.Var], k, t.Coef)
			}
		}
	}
	values, prices := primal.solve(ctx), dual.solve(ctx)
	if values == nil || prices == nil {
		return nil, nil
	}
	for k := range b.rows {
		x[b.columns[k]], duals[b.rows[k]] = values[k], prices[k]
	}
	return x, duals
}

// nonbasicValue returns the bound that was printed. The basis file cannot tell:
// it is written in terms of columns that lp_solve has negated.
func nonbasicValue(c modelfmt.Column, printed float64) float64 {
	bound := c.Lower
	if math.Abs(c.Upper-printed) < math.Abs(c.Lower-printed) {
		bound = c.Upper
	}
	if math.Abs(bound-printed) > adapter.PrintError*(1+math.Abs(printed)) {
		return printed // a column may also rest at 0, between its bounds
	}
	return bound
}
