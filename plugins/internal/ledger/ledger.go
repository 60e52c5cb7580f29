// Package ledger keeps what is known during one solve: the best point that has
// passed the model's check, and the best bound that has been claimed.
package ledger

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// objectiveTolerance is the relative difference below which two objective
// values agree. A point may break rows by modelfmt.Tolerance, and so beat a true
// bound by about as much.
const objectiveTolerance = modelfmt.Tolerance

// Ledger is the record of one solve of Model. It is not safe for concurrent use.
type Ledger struct {
	Model *modelfmt.Model

	// Values is feasible if HasPoint is set. It is the ledger's own copy, and is
	// replaced rather than overwritten.
	Values    []float64
	Objective float64
	HasPoint  bool

	Bound    float64
	HasBound bool
}

// OfferPoint keeps x if it is feasible and the best so far. An error says why
// it is not feasible.
func (l *Ledger) OfferPoint(x []float64) (kept bool, err error) {
	if l.HasPoint && slices.Equal(x, l.Values) {
		return false, nil
	}
	if err := l.Model.Check(x, modelfmt.Tolerance); err != nil {
		return false, err
	}
	objective := l.Model.Objective(x)
	if l.HasPoint && !l.Better(objective, l.Objective) {
		return false, nil
	}
	l.Values, l.Objective, l.HasPoint = slices.Clone(x), objective, true
	return true, nil
}

// OfferBound keeps bound if it is finite and the tightest so far.
func (l *Ledger) OfferBound(bound float64) (kept bool) {
	if math.IsNaN(bound) || math.IsInf(bound, 0) || l.HasBound && !l.Better(l.Bound, bound) {
		return false
	}
	l.Bound, l.HasBound = bound, true
	return true
}

// Better reports whether objective value a is better than b.
func (l *Ledger) Better(a, b float64) bool {
	if l.Model.Maximize {
		return a > b
	}
	return a < b
}

// Agree reports whether v is the objective value a, within tolerance. The
// model's constant widens the tolerance only by its round-off.
func (l *Ledger) Agree(a, v float64) bool {
	const roundoff = 1e-12
	return math.Abs(a-v) <= objectiveTolerance*(1+math.Abs(a-l.Model.Offset))+roundoff*math.Abs(a)
}

// Beats reports whether objective value a is better than v beyond tolerance.
func (l *Ledger) Beats(a, v float64) bool { return l.Better(a, v) && !l.Agree(a, v) }

// Refutes reports whether the best point shows bound to be false.
func (l *Ledger) Refutes(bound float64) bool { return l.HasPoint && l.Beats(l.Objective, bound) }
