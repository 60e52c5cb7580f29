// Package cuts finds inequalities that every whole point meets and that the
// optimum of the relaxation breaks.
//
// Each cut is derived from a weighted sum of rows. The simplex method only
// suggests the weights, so its errors can make a cut useless but not false.
package cuts

import (
	"context"
	"math"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/clique"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// interior is how far from a bound or a whole number a value must be to count.
	interior = 1e-6
	// minFraction is how fractional a column must be to be worth cutting off.
	minFraction = 5e-3
)

// Separator finds cuts for one model, round after round.
type Separator struct {
	// model has the columns' current bounds, and the relaxation's rows: first
	// those of the model proper, then the cuts.
	model *modelfmt.Model
	// byColumn is the transpose of the model proper, for continuous columns.
	byColumn [][]sparse.Entry
	lp       *simplex.Solver
	domain   *domain.Domain

	table  *clique.Table
	probed []bool
	// above and below hold each continuous column's variable bounds.
	above, below [][]variableBound
	// linking marks the rows that state one.
	linking []bool

	// variables describes the columns, and then each row's value, at the point x.
	x         []float64
	variables []variable
	// work counts the terms visited in this round.
	work int
	// maxLength is the most terms that a cut of the present family may have.
	maxLength int
	pool      []cut

	// Working space: a sum of rows, the knapsack made of it, and the cut.
	sum, substituted, result sparse.Vector
	knapsack                 knapsack
}

// variable is a column or the value of a row.
type variable struct {
	lower, upper, value float64
	integer             bool
	// For a continuous column, the variable bounds nearest to the point, or nil.
	above, below *variableBound
	// distance is how far the value is from the nearest bound of any kind.
	distance float64
}

// New returns a separator for the model that lp and d hold. The caller keeps the
// model's bounds and rows in step with theirs, and appends only cuts.
func New(model *modelfmt.Model, lp *simplex.Solver, d *domain.Domain) *Separator {
	n := len(model.Columns)
	s := &Separator{
		model: model, byColumn: make([][]sparse.Entry, n), lp: lp, domain: d,
		table: clique.New(model), probed: make([]bool, n),
		above: make([][]variableBound, n), below: make([][]variableBound, n),
	}
	for i, row := range model.Rows {
		for _, t := range row.Terms {
			if !model.Columns[t.Var].Integer {
				s.byColumn[t.Var] = append(s.byColumn[t.Var], sparse.Entry{Index: i, Value: t.Coef})
			}
		}
		s.linking = append(s.linking, s.readVariableBounds(row))
	}
	s.result.Reset(n)
	return s
}

// Separate returns up to limit cuts that the relaxation's optimum breaks, and
// that point in different directions. The domain must be at depth 0.
func (s *Separator) Separate(ctx context.Context, limit int) []modelfmt.Row {
	s.x = s.lp.Values(s.x)
	s.probeFractional(ctx)
	s.describe()
	for _, separate := range []func(context.Context){s.impliedBoundCuts, s.cliqueCuts, s.rowCuts, s.gomoryCuts} {
		s.beginFamily()
		separate(ctx)
	}
	return s.choose(limit)
}

func (s *Separator) beginFamily() { s.work, s.maxLength = 0, baseLength+len(s.x)/columnsPerTerm }

// spent reports whether a family of cuts has had its share of the round.
func (s *Separator) spent(ctx context.Context) bool {
	const baseWork, workPerVariable = 200_000, 200
	return s.work > baseWork+workPerVariable*len(s.variables) || ctx.Err() != nil
}

func (s *Separator) describe() {
	s.variables = s.variables[:0]
	for j, c := range s.model.Columns {
		s.variables = append(s.variables, variable{lower: c.Lower, upper: c.Upper, value: s.x[j], integer: c.Integer})
	}
	for i, row := range s.model.Rows {
		v := variable{lower: row.Lower, upper: row.Upper, value: s.lp.Activity(i), integer: true}
		for _, t := range row.Terms {
			if v.integer = s.model.Columns[t.Var].Integer && t.Coef == math.Round(t.Coef); !v.integer {
				break
			}
		}
		v.integer = v.integer && v.lower == math.Round(v.lower) && v.upper == math.Round(v.upper)
		s.variables = append(s.variables, v)
	}
	for j := range s.variables {
		v := &s.variables[j]
		v.distance = min(v.value-v.lower, v.upper-v.value)
		if j < len(s.x) && !v.integer {
			s.pickVariableBounds(j)
		}
	}
	s.sum.Reset(len(s.variables))
	s.substituted.Reset(len(s.variables))
}

// addRow adds weight·(row i's terms - row i's value), which is zero, to the sum.
func (s *Separator) addRow(i int, weight float64) {
	terms := s.model.Rows[i].Terms
	for _, t := range terms {
		s.sum.Add(int(t.Var), weight*t.Coef)
	}
	s.sum.Add(len(s.x)+i, -weight)
	s.work += len(terms)
}

func fractionality(x float64) float64 { return math.Abs(x - math.Round(x)) }
