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

// mirrored is the lower bound from which on lp_solve may negate a column, and
// so swap its bounds in the basis file.
const mirrored = -1e6

// basis names a vertex: the basic columns are determined by as many tight rows,
// and each other column is at a bound.
type basis struct {
	columns, rows []int
	levels        []float64 // of the tight rows
	atUpper       map[int]bool
}

// readBasis reads the file of -wbas. "XL C3 R1" makes a column basic and holds a
// row at its right-hand side, XU at the far end of its range, and "UL C2" puts
// a column at its upper bound.
func readBasis(text string, m *modelfmt.Model) (b basis, ok bool) {
	b.atUpper = map[int]bool{}
	index := func(name string, count int) (int, bool) {
		n, err := strconv.Atoi(name[1:])
		return n - 1, err == nil && 1 <= n && n <= count
	}
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) < 2 || fields[0] == "NAME" {
			continue
		}
		j, ok := index(fields[1], len(m.Columns))
		if !ok {
			return basis{}, false
		}
		if len(fields) == 2 {
			b.atUpper[j] = fields[0] == "UL"
			continue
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
		x[j] = nonbasicValue(c, printed[j], b.atUpper[j])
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

// nonbasicValue returns the bound that was printed. The basis decides only if
// the two look the same.
func nonbasicValue(c modelfmt.Column, printed float64, atUpper bool) float64 {
	looksLike := func(bound float64) bool { return math.Abs(bound-printed) <= adapter.PrintError*math.Abs(printed) }
	switch lower, upper := looksLike(c.Lower), looksLike(c.Upper); {
	case upper && (!lower || atUpper != (c.Lower <= mirrored)):
		return c.Upper
	case lower:
		return c.Lower
	default:
		return printed
	}
}
