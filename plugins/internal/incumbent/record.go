// Package incumbent keeps what is known during one solve: the best point that has
// passed the model's check, and the best bound that has been claimed.
package incumbent

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// objectiveTolerance is the relative difference below which two objective
// values agree. A point may break rows by modelfmt.Tolerance, and so beat a true
// bound by about as much.
const objectiveTolerance = modelfmt.Tolerance

// Record is the incumbent and the bound of one solve of Model. It is not safe
// for concurrent use.
type Record struct {
	Model *modelfmt.Model

	// Values is feasible if HasPoint is set. It is the record's own copy, and is
	// replaced rather than overwritten.
	Values    []float64
	Objective float64
	HasPoint  bool

	Bound    float64
	HasBound bool
}

// OfferPoint keeps x if it is feasible and the best so far. An error says why
// it is not feasible.
func (r *Record) OfferPoint(x []float64) (kept bool, err error) {
	if r.HasPoint && slices.Equal(x, r.Values) {
		return false, nil
	}
	if err := r.Model.Check(x, modelfmt.Tolerance); err != nil {
		return false, err
	}
	objective := r.Model.Objective(x)
	if r.HasPoint && !r.Better(objective, r.Objective) {
		return false, nil
	}
	r.Values, r.Objective, r.HasPoint = slices.Clone(x), objective, true
	return true, nil
}

// OfferBound keeps bound if it is finite and the tightest so far.
func (r *Record) OfferBound(bound float64) (kept bool) {
	if math.IsNaN(bound) || math.IsInf(bound, 0) || r.HasBound && !r.Better(r.Bound, bound) {
		return false
	}
	r.Bound, r.HasBound = bound, true
	return true
}

// Better reports whether objective value a is better than b.
func (r *Record) Better(a, b float64) bool {
	if r.Model.Maximize {
		return a > b
	}
	return a < b
}

// Agree reports whether v is the objective value a, within tolerance. The
// model's constant widens the tolerance only by its round-off.
func (r *Record) Agree(a, v float64) bool {
	const roundoff = 1e-12
	return math.Abs(a-v) <= objectiveTolerance*(1+math.Abs(a-r.Model.Offset))+roundoff*math.Abs(a)
}

// Beats reports whether objective value a is better than v beyond tolerance.
func (r *Record) Beats(a, v float64) bool { return r.Better(a, v) && !r.Agree(a, v) }

// Refutes reports whether the best point shows bound to be false.
func (r *Record) Refutes(bound float64) bool { return r.HasPoint && r.Beats(r.Objective, bound) }
