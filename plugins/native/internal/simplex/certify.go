package simplex

import (
	"math"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// optimalityTolerance is the reduced cost that counts as zero in a proof,
	// and dualNoise the share of the largest dual that is added to it.
	optimalityTolerance, dualNoise = 1e-9, 1e-13
	// residualTolerance is how far Ax + s may be from zero, relative to its terms.
	residualTolerance = 1e-9
	// rayNoise is the share of a ray's largest multiplier below which a
	// coefficient that it yields counts as zero.
	rayNoise = 1e-11
	// sumNoise is the share of a sum's terms that round-off can account for.
	sumNoise = 1e-13
)

// certificate is the evidence for the last verdict. It is computed from the
// matrix and the true costs and bounds, so errors in the factors and the
// perturbations can weaken it but cannot make it false.
type certificate struct {
	reduced      []float64
	tolerance    float64
	bound        float64
	dualFeasible bool
	raySign      float64
}

// certifyBound takes the duals y of the current basis, and minimises
// (c - yᵀ[A I])·x over the variables' bounds. That is a lower bound for any y.
func (s *Solver) certifyBound() {
	c := &s.certificate
	c.tolerance = s.run.optimality + dualNoise*s.computeReduced(c.reduced, s.trueCost)
	s.sumBound()
}

func (s *Solver) sumBound() {
	c := &s.certificate
	bound, feasible := 0.0, true
	n := len(c.reduced)
	lowers, uppers, values, states := s.trueLower[:n], s.trueUpper[:n], s.value[:n], s.state[:n]
	for j, d := range c.reduced {
		x := values[j]
		switch {
		case d > c.tolerance:
			x = lowers[j]
			feasible = feasible && (states[j] == AtLower || states[j] == fixed || states[j] == Basic)
		case d < -c.tolerance:
			x = uppers[j]
			feasible = feasible && (states[j] == AtUpper || states[j] == fixed || states[j] == Basic)
		}
		bound += d * x
	}
	if math.IsNaN(bound) {
		bound = math.Inf(-1)
	}
	c.bound, c.dualFeasible = bound, feasible
}

// accurate reports whether the point and the certificate's duals solve their
// equations. If not, the factors have decayed.
func (s *Solver) accurate() bool {
	residual := &s.scratch
	residual.Clear()
	largest := 1.0
	for j, x := range s.value {
		if x == 0 {
			continue
		}
		if a := math.Abs(x); a > largest {
			largest = a
		}
		for _, e := range s.columns[j] {
			residual.Values[e.Index] += x * e.Value
		}
	}
	// Fresh factors are as good as they get, so only gross errors count then.
	slack := 1.0
	if s.factor.Updates() == 0 {
		slack = 1e3
	}
	ok := true
	for i, r := range residual.Values {
		limit := min(residualTolerance, s.tolerance[s.n+i]) + sumNoise*largest
		ok = ok && math.Abs(r) <= slack*limit && math.Abs(s.certificate.reduced[s.basic[i]]) <= slack*s.certificate.tolerance
	}
	clear(residual.Values)
	if ok && slack > 1 {
		s.widenDualTolerance()
	}
	return ok
}

// widenDualTolerance widens the tolerance to the error of fresh factors, which
// shows in the basic variables' reduced costs, and takes the bound again.
func (s *Solver) widenDualTolerance() {
	c := &s.certificate
	worst := 0.0
	for _, j := range s.basic {
		worst = max(worst, math.Abs(c.reduced[j]))
	}
	if worst > c.tolerance {
		c.tolerance = 2 * worst
		s.sumBound()
	}
}

// certifyInfeasible checks Farkas's lemma on the pivot row: every solution has
// row·x = 0, so there is none if the bounds keep row·x away from zero.
func (s *Solver) certifyInfeasible(excess float64) bool {
	sign, largest := math.Copysign(1, excess), 0.0
	for _, i := range s.rho.Index {
		largest = max(largest, math.Abs(s.rho.Values[i]))
	}
	most, size := 0.0, 0.0
	for _, j := range s.row.Index {
		a := sign * s.row.Values[j]
		x := s.upper[j]
		if a < 0 {
			x = s.lower[j]
		}
		if math.Abs(x) > hugeBound && math.Abs(a) <= rayNoise*largest {
			x = s.value[j]
		}
		most += a * x
		size += math.Abs(a * x)
	}
	s.certificate.raySign = sign
	return most < -(optimalityTolerance + sumNoise*size)
}

// certifyRay checks that the entering column's direction keeps Ax + s at zero
// and lowers the true objective by more than round-off.
func (s *Solver) certifyRay(entering int, way float64) bool {
	residual := &s.scratch
	residual.Clear()
	residual.AddScaled(1, s.columns[entering])
	slope, size, longest := s.trueCost[entering], math.Abs(s.trueCost[entering]), 1.0
	for _, i := range s.column.Index {
		if j, x := s.basic[i], s.column.Values[i]; math.Abs(x) > sparse.Tiny {
			residual.AddScaled(-x, s.columns[j])
			slope -= x * s.trueCost[j]
			size += math.Abs(x * s.trueCost[j])
			longest = max(longest, math.Abs(x))
		}
	}
	return way*slope < -optimalityTolerance*size && math.Sqrt(residual.SquaredNorm()) <= residualTolerance*longest
}

// Proof appends the terms of a row Σ terms ≤ limit that the columns' present
// bounds break, after Solve has returned the given status. For [Infeasible],
// every point within the rows' bounds meets it. Otherwise every such point does
// whose objective is at most cutoff. The limit is +Inf if there is no such row.
func (s *Solver) Proof(status Status, cutoff float64, terms []sparse.Entry) (_ []sparse.Entry, limit float64) {
	add := func(j int, a, noise float64) {
		switch {
		case math.Abs(a) <= noise:
			limit -= a * s.value[j]
		case j < s.n:
			terms = append(terms, sparse.Entry{Index: j, Value: a / s.scale[j]})
		default:
			limit -= min(a*s.trueLower[j], a*s.trueUpper[j])
		}
	}
	if status == Infeasible {
		for _, j := range s.row.Index {
			add(j, -s.certificate.raySign*s.row.Values[j], sparse.Tiny)
		}
		return terms, limit
	}
	limit = (cutoff - s.offset) * s.costScale
	for j, d := range s.certificate.reduced {
		add(j, d, s.certificate.tolerance)
	}
	return terms, limit
}
