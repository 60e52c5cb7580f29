package mps

import (
	"context"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// byColumn is a matrix whose column j fills row and coef from start[j] up to
// start[j+1]. At 12 bytes a term, it is the only copy that Write makes.
type byColumn struct {
	start []int
	row   []int32
	coef  []float64
}

func transpose(ctx context.Context, m *modelfmt.Model) (byColumn, error) {
	start := make([]int, len(m.Columns)+1)
	for i := range m.Rows {
		for _, t := range m.Rows[i].Terms {
			start[t.Var+1]++
		}
	}
	for j := range m.Columns {
		start[j+1] += start[j]
	}
	terms := start[len(m.Columns)]
	matrix := byColumn{start: start, row: make([]int32, terms), coef: make([]float64, terms)}
	next := slices.Clone(start)
	for i := range m.Rows {
		if err := ctx.Err(); err != nil {
			return byColumn{}, err
		}
		for _, t := range m.Rows[i].Terms {
			matrix.row[next[t.Var]], matrix.coef[next[t.Var]] = int32(i), t.Coef
			next[t.Var]++
		}
	}
	return matrix, nil
}
