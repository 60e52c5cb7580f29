package simplex

import (
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/lu"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// State says where a variable stands in a basis.
type State uint8

// The states of a variable. A row's state is that of its logical, so a row at
// its upper bound is AtLower.
const (
	AtLower State = iota
	AtUpper
	Basic
	fixed // nonbasic, between equal bounds
	free  // nonbasic at zero, with no bounds
)

// direction is the way in which a variable in each state can move. A free one
// can move both ways and is treated apart. Its length spares a bounds check.
var direction = [256]float64{AtLower: 1, AtUpper: -1}

// Basis is the state of each column and then of each row.
type Basis []State

// Basis returns a copy of the current basis.
func (s *Solver) Basis() Basis { return slices.Clone(s.state) }

// IsBasic reports whether column j is in the basis.
func (s *Solver) IsBasic(j int) bool { return s.state[j] == Basic }

// IsRowBasic reports whether the logical of row i is in the basis.
func (s *Solver) IsRowBasic(i int) bool { return s.state[s.n+i] == Basic }

// SetBasis makes the next solve start from b. Rows beyond its end are basic.
// Any b will do: one that is singular or of the wrong size is repaired.
func (s *Solver) SetBasis(b Basis) {
	s.started = true
	for j, old := range s.state {
		state := Basic
		if j < len(b) {
			state = b[j]
		}
		if (state == Basic) != (old == Basic) {
			s.factored, s.priced = false, false
			s.weight[j] = 1
		}
		s.state[j] = state
	}
}

// factorize factorises the basis, and repairs it with logicals if it is singular.
// It reports false if the solve was stopped meanwhile.
func (s *Solver) factorize() bool {
	s.basic = s.basic[:0]
	for j, state := range slices.Backward(s.state) { // logicals first
		if state == Basic {
			s.basic = append(s.basic, j)
		}
	}
	owners, err := s.factor.Factorize(s.run.ctx, s.m, s.columns, s.basic)
	if s.factored = err == nil; !s.factored {
		return false
	}
	if len(s.basic) != s.m || slices.Contains(owners, lu.Missing) {
		s.repair(owners)
	}
	s.basic = append(s.basic[:0], owners...)
	for i, j := range s.basic {
		s.position[j] = i
	}
	return true
}

func (s *Solver) repair(owners []int) {
	s.priced = false
	s.run.instabilities++
	for _, j := range s.basic {
		s.state[j] = fixed
	}
	for i := range owners {
		if owners[i] == lu.Missing {
			owners[i] = s.n + i
			s.weight[s.n+i] = 1
		}
		s.state[owners[i]] = Basic
	}
	s.placeNonbasics()
}

// placeNonbasics puts each nonbasic variable on a bound: the side that it was on
// if that still exists, and otherwise the nearer.
func (s *Solver) placeNonbasics() {
	lowers, uppers, values := s.lower[:len(s.state)], s.upper[:len(s.state)], s.value[:len(s.state)]
	for j, state := range s.state {
		lower, upper := lowers[j], uppers[j]
		switch {
		case state == Basic:
		case lower == upper:
			s.state[j], values[j] = fixed, lower
		case state == AtLower && lower > -hugeBound:
			values[j] = lower
		case state == AtUpper && upper < hugeBound:
			values[j] = upper
		case !finite(lower) && !finite(upper):
			s.state[j], values[j] = free, 0
		case math.Abs(values[j]-lower) <= math.Abs(upper-values[j]):
			s.state[j], values[j] = AtLower, lower
		default:
			s.state[j], values[j] = AtUpper, upper
		}
	}
}

// hugeBound is the size from which resting on a bound costs so many digits that
// a variable does it only for want of a nearer one.
const hugeBound = 1e9

// flip moves a nonbasic variable to its other bound, and returns the step.
func (s *Solver) flip(j int) float64 {
	old := s.value[j]
	if s.state[j] == AtLower {
		s.state[j], s.value[j] = AtUpper, s.upper[j]
	} else {
		s.state[j], s.value[j] = AtLower, s.lower[j]
	}
	return s.value[j] - old
}

// exchange makes entering the basic variable of row r, and rests the one that
// leaves on the given bound. The factors must be ready for an update.
func (s *Solver) exchange(r, entering int, side State) {
	leaving := s.basic[r]
	s.state[leaving], s.value[leaving] = side, s.lower[leaving]
	if side == AtUpper {
		s.value[leaving] = s.upper[leaving]
	}
	if s.lower[leaving] == s.upper[leaving] {
		s.state[leaving] = fixed
	}
	s.basic[r], s.position[entering], s.state[entering] = entering, r, Basic
	s.factor.Update(r, &s.column)
	s.iterations++
}

// computeValues solves for the basic variables, and sets the objective.
func (s *Solver) computeValues() {
	rhs := &s.scratch
	rhs.Clear()
	objective := 0.0
	for j, x := range s.value {
		if x != 0 && s.state[j] != Basic {
			objective += s.cost[j] * x
			for _, e := range s.columns[j] {
				rhs.Values[e.Index] -= x * e.Value
			}
		}
	}
	rhs.Reindex()
	s.factor.Solve(rhs)
	for i, j := range s.basic {
		s.value[j] = rhs.Values[i]
		objective += s.cost[j] * rhs.Values[i]
	}
	s.objective = objective
}

// computeColumn sets column to B⁻¹ times the column of variable j.
func (s *Solver) computeColumn(j int) {
	s.column.Clear()
	s.column.AddScaled(1, s.columns[j])
	s.factor.SolveEntering(&s.column)
}

// pivotsAgree compares the pivot as found from its row and from its column.
// A difference shows that the factors have lost accuracy.
func (s *Solver) pivotsAgree(r, entering int) bool {
	const updatedTolerance, freshTolerance = 1e-7, 1e-3
	tolerance := updatedTolerance
	if s.factor.Updates() == 0 {
		tolerance = freshTolerance
	}
	a, b := s.row.Values[entering], s.column.Values[r]
	return math.Abs(a-b) <= tolerance*math.Abs(b) && math.Abs(b) > sparse.Tiny
}

// stale reports whether a fresh factorisation would pay.
func (s *Solver) stale() bool { return s.factor.Stale(2 * (s.nonzeros + 4*s.n)) }
