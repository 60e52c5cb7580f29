// Package oracle solves tiny mixed-integer programs with no solver's help, so
// that solvers can be tested against it.
//
// The continuous columns are projected out by Fourier–Motzkin elimination, and
// the integer ones are enumerated.
package oracle

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

const (
	// mostSteps caps the enumeration, at some milliseconds.
	mostSteps = 100_000
	// roundoff is the violation of a row that is only floating-point noise.
	roundoff = 1e-9
	// nearMiss is a violation that a solver's tolerances might forgive. If it
	// changes the answer, the model has no single right one.
	nearMiss = 10 * modelfmt.Tolerance
)

// Answer is the truth about a model.
type Answer struct {
	// Status is Optimal, Infeasible or Unbounded.
	Status  backend.Status
	Optimum float64
}

// Solve returns m's answer, or false if m is too large, if an integer column
// other than the last has no bounded range, or if the answer hangs on a tolerance.
func Solve(m *modelfmt.Model) (Answer, bool) {
	system, ok := project(m)
	if !ok {
		return Answer{}, false
	}
	least, ok := system.minimum(roundoff)
	lenient, lenientOK := system.minimum(nearMiss)
	switch {
	case !ok || !lenientOK || lenient < least-roundoff:
		return Answer{}, false
	case math.IsInf(least, 1):
		return Answer{Status: backend.Infeasible}, true
	case math.IsInf(least, -1):
		return Answer{Status: backend.Unbounded}, true
	case m.Maximize:
		least = -least
	}
	return Answer{Status: backend.Optimal, Optimum: m.Offset + least}, true
}

// enumeration is a depth-first search through the values of the integer columns.
type enumeration struct {
	*projection
	tolerance float64
	x         []float64
	steps     int
	least     float64
}

// minimum returns the least objective: +∞ if there is no point, -∞ if no limit.
func (p *projection) minimum(tolerance float64) (float64, bool) {
	if slices.ContainsFunc(p.constant, func(q inequality) bool { return q.rhs < -tolerance }) {
		return math.Inf(1), true
	}
	e := &enumeration{projection: p, tolerance: tolerance, x: make([]float64, p.width), least: math.Inf(1)}
	if len(p.integers) == 0 {
		return e.objective(), true
	}
	ok := e.assign(0)
	return e.least, ok
}

// assign tries each value of the integer columns from the k-th on.
func (e *enumeration) assign(k int) bool {
	j := e.integers[k]
	lower, upper := e.span(k)
	if k == len(e.integers)-1 {
		return e.descend(j, lower, upper)
	}
	if math.IsInf(upper-lower, 1) {
		return false
	}
	for e.x[j] = lower; e.x[j] <= upper; e.x[j]++ {
		if e.steps++; e.steps > mostSteps || !e.assign(k+1) {
			return false
		}
	}
	return true
}

// descend walks the last column from a finite end of its range for as long as
// the objective falls. That finds the least, since the objective is convex.
func (e *enumeration) descend(j int, lower, upper float64) bool {
	from, step := lower, 1.0
	if math.IsInf(lower, -1) {
		from, step = upper, -1
	}
	if math.IsInf(from, 0) {
		return false
	}
	previous := math.Inf(1)
	for e.x[j] = from; lower <= e.x[j] && e.x[j] <= upper; e.x[j] += step {
		value := e.objective()
		if value >= previous {
			break
		}
		if e.steps++; e.steps > mostSteps {
			return false
		}
		previous, e.least = value, min(e.least, value)
	}
	return true
}

// span returns the whole values that the k-th integer column may take, given
// those before it.
func (e *enumeration) span(k int) (lower, upper float64) {
	j := e.integers[k]
	lower, upper, e.x[j] = math.Inf(-1), math.Inf(1), 0
	for _, q := range e.limits[k] {
		if limit := (q.slack(e.x) + e.tolerance) / q.coefs[j]; q.coefs[j] > 0 {
			upper = min(upper, math.Floor(limit))
		} else {
			lower = max(lower, math.Ceil(limit))
		}
	}
	return lower, upper
}

// objective is the least value that the continuous columns can reach.
func (e *enumeration) objective() float64 {
	value := math.Inf(-1)
	for _, q := range e.floors {
		value = max(value, q.slack(e.x)/q.objectiveCoef())
	}
	return value
}

// Knapsack returns about the least model that an adapter cannot settle without
// running its solver, and its one optimal point.
func Knapsack() (*modelfmt.Model, []float64) {
	return &modelfmt.Model{
		Columns: []modelfmt.Column{{Cost: -2, Upper: 1, Integer: true}, {Cost: -3, Upper: 1, Integer: true}},
		Rows:    []modelfmt.Row{{Upper: 4, Terms: []modelfmt.Term{{Var: 0, Coef: 2}, {Var: 1, Coef: 3}}}},
	}, []float64{0, 1}
}
