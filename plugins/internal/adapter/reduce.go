package adapter

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/mps"
)

// noise is how far bounds may cross, or miss a whole number, by round-off alone.
const noise = 1e-9

// reduction restates a model in the form that [Job.Model] promises. Each solver
// misreads or mis-solves some of what it takes out.
type reduction struct {
	original, model *modelfmt.Model
	// columns and rows give the original index of each that was kept.
	columns, rows []int
	// origin has, for each original column, its value if it was not kept, and
	// otherwise the value from which the kept column is measured.
	origin []float64
	// The original objective is offset + the model's objective / scale.
	offset, scale float64
	// rowScale is the factor by which each kept row was multiplied.
	rowScale []float64

	infeasible bool // some bounds or some row cannot be met
	ray        bool // a column in no row improves the objective without end
	relaxed    bool // a huge finite bound was dropped
	distorted  bool // the solver may drop a coefficient that matters
}

func reduce(m *modelfmt.Model) *reduction {
	r := &reduction{original: m, model: &modelfmt.Model{}, origin: make([]float64, len(m.Columns)), offset: m.Offset, scale: 1}
	if m.Maximize {
		r.scale = -1
	}
	used := r.keepRows()
	r.keepColumns(used)
	r.shiftColumns()
	r.scaleObjective()
	r.scaleRows()
	return r
}

func isZero(t modelfmt.Term) bool { return t.Coef == 0 }

// keepRows takes over the rows that constrain a column, and marks those columns.
func (r *reduction) keepRows() (used []bool) {
	used = make([]bool, len(r.original.Columns))
	for i, row := range r.original.Rows {
		if slices.ContainsFunc(row.Terms, isZero) {
			row.Terms = slices.DeleteFunc(slices.Clone(row.Terms), isZero)
		}
		if len(row.Terms) == 0 {
			r.infeasible = r.infeasible || row.Lower > noise || row.Upper < -noise
			continue
		}
		row.Name = ""
		row.Lower, row.Upper = r.relax(r.uncross(row.Lower, row.Upper))
		if math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1) {
			continue
		}
		for _, t := range row.Terms {
			used[t.Var] = true
		}
		r.rows, r.model.Rows = append(r.rows, i), append(r.model.Rows, row)
	}
	return used
}

// keepColumns takes over the used columns and puts each other at its best value.
func (r *reduction) keepColumns(used []bool) {
	index := make([]modelfmt.Var, len(used))
	for j, c := range r.original.Columns {
		if c.Integer {
			c.Lower, c.Upper = math.Ceil(c.Lower-noise), math.Floor(c.Upper+noise)
		}
		c.Lower, c.Upper = r.uncross(c.Lower, c.Upper)
		c.Name, c.Cost = "", c.Cost*r.scale
		if !used[j] {
			r.origin[j] = r.settle(c)
			r.offset += r.original.Columns[j].Cost * r.origin[j]
			continue
		}
		c.Lower, c.Upper = r.relax(c.Lower, c.Upper)
		index[j] = modelfmt.Var(len(r.columns))
		r.columns, r.model.Columns = append(r.columns, j), append(r.model.Columns, c)
	}
	if len(r.columns) == len(used) {
		return
	}
	for i := range r.model.Rows {
		terms := slices.Clone(r.model.Rows[i].Terms)
		for k := range terms {
			terms[k].Var = index[terms[k].Var]
		}
		r.model.Rows[i].Terms = terms
	}
}

func (r *reduction) settle(c modelfmt.Column) float64 {
	switch {
	case improvesForever(c):
		r.ray = true
	case c.Cost > 0:
		return c.Lower + 0
	case c.Cost < 0:
		return c.Upper + 0
	}
	return min(max(0, c.Lower), c.Upper) + 0
}

func improvesForever(c modelfmt.Column) bool {
	return c.Cost > 0 && math.IsInf(c.Lower, -1) || c.Cost < 0 && math.IsInf(c.Upper, 1)
}

func (r *reduction) uncross(lower, upper float64) (float64, float64) {
	r.infeasible = r.infeasible || lower > upper+noise
	return lower, max(lower, upper)
}

// relax drops bounds that one solver would read as infinite and another not.
func (r *reduction) relax(lower, upper float64) (float64, float64) {
	if lower <= -mps.Infinity && !math.IsInf(lower, -1) {
		lower, r.relaxed = math.Inf(-1), true
	}
	if upper >= mps.Infinity && !math.IsInf(upper, 1) {
		upper, r.relaxed = math.Inf(1), true
	}
	return lower, upper
}

// restrict returns the kept part of a point of the original model.
func (r *reduction) restrict(x []float64) []float64 {
	kept := make([]float64, len(r.columns))
	for k, j := range r.columns {
		kept[k] = x[j] - r.origin[j]
	}
	return kept
}

// expand is the inverse of restrict.
func (r *reduction) expand(kept []float64) []float64 {
	x := slices.Clone(r.origin)
	for k, j := range r.columns {
		x[j] += kept[k]
	}
	return x
}

// objective converts an objective value or bound to the original model's terms.
func (r *reduction) objective(v float64) float64 { return r.offset + v/r.scale }

// duals converts row duals to the original model's terms.
func (r *reduction) duals(kept []float64) []float64 {
	y := make([]float64, len(r.original.Rows))
	for k, i := range r.rows {
		y[i] = kept[k]*r.rowScale[k]/r.scale + 0
	}
	return y
}
