package simplex

import (
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// primalTolerance is how far a scaled variable may lie outside its bounds.
	primalTolerance = 1e-7
	// modelTolerance tightens that where scaling would magnify it beyond what
	// the model's own check allows, down to minTolerance, which is near noise.
	modelTolerance = modelfmt.Tolerance / 4
	minTolerance   = 1e-11
)

// SetCost sets the objective coefficient of column j.
func (s *Solver) SetCost(j int, cost float64) {
	s.trueCost[j] = cost * s.scale[j] * s.costScale
	s.costsScaled = false
}

// SetBounds sets the bounds of column j.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	lower, upper = lower/s.scale[j], upper/s.scale[j]
	s.trueLower[j], s.trueUpper[j] = lower, upper
	s.lower[j], s.upper[j] = lower, upper
}

// SetRowBounds sets the bounds of row i.
func (s *Solver) SetRowBounds(i int, lower, upper float64) { s.SetBounds(s.n+i, -upper, -lower) }

// AddRows appends rows. Their logicals join the basis, so it stays dual feasible.
func (s *Solver) AddRows(rows []modelfmt.Row) {
	if len(rows) == 0 {
		return
	}
	first, size := s.m, 0
	s.m += len(rows)
	s.resize()
	for _, row := range rows {
		size += len(row.Terms) + 1
	}
	var arena sparse.Arena[sparse.Entry]
	var codes sparse.Arena[uint32]
	arena.Reserve(size)
	codes.Reserve(size)
	for k, row := range rows {
		i, logical := first+k, s.n+first+k
		divisor := rowDivisor(row, s.scale)
		entries := arena.Take(len(row.Terms))
		for _, t := range row.Terms {
			if a := t.Coef * s.scale[t.Var] / divisor; a != 0 {
				entries = append(entries, sparse.Entry{Index: int(t.Var), Value: a})
				s.columns[t.Var] = append(s.columns[t.Var], sparse.Entry{Index: i, Value: a})
			}
		}
		s.rows[i], s.packed[i] = entries, pack(entries, &codes)
		s.nonzeros += len(entries)
		s.columns[logical] = append(arena.Take(1), sparse.Entry{Index: i, Value: 1})
		s.scale[logical], s.state[logical] = divisor, Basic
		s.initialise(logical, -row.Upper, -row.Lower)
		s.factored = s.factored && s.extendBasis(i)
	}
}

// extendBasis adds row i and its logical to the factors, if they can take it.
func (s *Solver) extendBasis(i int) bool {
	s.border = s.border[:0]
	for _, e := range s.rows[i] {
		if s.state[e.Index] == Basic {
			s.border = append(s.border, sparse.Entry{Index: s.position[e.Index], Value: e.Value})
		}
	}
	s.basic, s.position[s.n+i] = append(s.basic, s.n+i), i
	return s.factor.AddRow(s.border)
}

// RemoveRows deletes the rows that are marked. The basis is kept whole if their
// logicals are basic.
func (s *Solver) RemoveRows(marked []bool) {
	renumbered, kept := make([]int, s.m), 0
	for i := range s.m {
		if marked[i] {
			s.nonzeros -= len(s.rows[i])
			continue
		}
		from, to := s.n+i, s.n+kept
		renumbered[i], s.rows[kept], s.packed[kept] = kept, s.rows[i], s.packed[i]
		s.columns[to], s.state[to] = s.columns[from], s.state[from]
		s.columns[to][0].Index = kept
		for _, array := range s.variableArrays() {
			(*array)[to] = (*array)[from]
		}
		kept++
	}
	if kept == s.m {
		return
	}
	for j, column := range s.columns[:s.n] {
		column = slices.DeleteFunc(column, func(e sparse.Entry) bool { return marked[e.Index] })
		for k := range column {
			column[k].Index = renumbered[column[k].Index]
		}
		s.columns[j] = column
	}
	s.m = kept
	s.resize()
	s.factored, s.priced = false, false
}

func (s *Solver) initialise(j int, lower, upper float64) {
	s.SetBounds(j, lower, upper)
	s.weight[j] = 1
	s.tolerance[j] = max(minTolerance, min(primalTolerance, modelTolerance/s.scale[j]))
}

func (s *Solver) variableArrays() [14]*[]float64 {
	return [...]*[]float64{
		&s.scale, &s.trueCost, &s.trueLower, &s.trueUpper, &s.cost, &s.lower, &s.upper, &s.tolerance,
		&s.value, &s.reduced, &s.weight, &s.devex, &s.violation, &s.certificate.reduced,
	}
}

func (s *Solver) resize() {
	total := s.n + s.m
	for _, array := range s.variableArrays() {
		*array = sparse.Resize(*array, total)
	}
	s.columns = sparse.Resize(s.columns, total)
	s.state = sparse.Resize(s.state, total)
	s.position = sparse.Resize(s.position, total)
	s.rows = sparse.Resize(s.rows, s.m)
	s.packed = sparse.Resize(s.packed, s.m)
	s.candidates.Reset(total)
	s.row.Reset(total)
	s.rho.Reset(s.m)
	s.column.Reset(s.m)
	s.scratch.Reset(s.m)
}
