package simplex

import (
	"math"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// dualTolerance is how far a reduced cost may have the wrong sign during
	// the dual method. What remains at the end goes to the primal method.
	dualTolerance = 1e-7
	// perturbation is the relative size of the random change to costs that
	// breaks ties. It must stand clear of dualTolerance.
	perturbation = 1e-5
	// degenerateShare is the share of columns with a zero reduced cost from which
	// costs are perturbed before the first pivot, and not only after a stall.
	degenerateShare = 0.05
	// freeBox is the range of a free variable in phase one. It is wide so that
	// such variables enter the basis first.
	freeBox = 1000
)

// dualInfeasibility is positive if moving variable j would lower the objective.
func (s *Solver) dualInfeasibility(j int, reduced float64) float64 {
	state := s.state[j]
	if state == free {
		return math.Abs(reduced)
	}
	return -direction[state] * reduced
}

func (s *Solver) flippable(j int) bool { return s.upper[j]-s.lower[j] < hugeBound }

func (s *Solver) countDualInfeasible() (wrong, unflippable int) {
	for j, d := range s.reduced {
		if s.dualInfeasibility(j, d) > dualTolerance {
			wrong++
			if !s.flippable(j) {
				unflippable++
			}
		}
	}
	return wrong, unflippable
}

// makeDualFeasible flips the variables that it can and shifts the costs of the
// rest. The basic values are then out of date.
func (s *Solver) makeDualFeasible() {
	for j, d := range s.reduced {
		switch {
		case s.dualInfeasibility(j, d) <= dualTolerance:
		case s.flippable(j):
			s.flip(j)
		default:
			s.shiftCost(j, s.randomShift(j)-d)
		}
	}
}

// shiftCost changes the working cost of a nonbasic variable.
func (s *Solver) shiftCost(j int, by float64) {
	s.cost[j] += by
	s.reduced[j] += by
	s.objective += by * s.value[j]
	s.costsMoved = true
}

// randomShift returns a small random change of cost that holds j on its bound.
func (s *Solver) randomShift(j int) float64 {
	return direction[s.state[j]] * perturbation * (1 + math.Abs(s.trueCost[j])) * (1 + s.random.Float64())
}

// perturbCosts breaks the ties that make the dual method stall. The logicals
// are spared the first time: costs on them make the optimum harder to reach.
func (s *Solver) perturbCosts() {
	states := s.state
	if !s.perturbed {
		states = states[:s.n]
	}
	for j, state := range states {
		if direction[state] != 0 {
			s.shiftCost(j, s.randomShift(j))
		}
	}
	s.perturbed, s.run.stalled = true, 0
}

// dualDegenerate reports whether so many columns could enter at no cost that
// most pivots would be ties. Unperturbed, such pivots also wander: they end at an
// optimum far from the last, which breaks more of the rows that are yet to come.
func (s *Solver) dualDegenerate() bool {
	ties := 0
	for j, d := range s.reduced[:s.n] {
		ties += sparse.Count(direction[s.state[j]] != 0) & sparse.Count(d*d < dualTolerance*dualTolerance)
	}
	return float64(ties) > degenerateShare*float64(s.n)
}

// dualPhaseOne minimises the sum of dual infeasibilities. That is the same
// program with every variable boxed near zero, for which any basis is dual
// feasible. If some remain, the primal method will find the model unbounded,
// unless the dual method first finds it infeasible.
func (s *Solver) dualPhaseOne() Status {
	for j := range s.state {
		switch hasLower, hasUpper := s.lower[j] > -hugeBound, s.upper[j] < hugeBound; {
		case hasLower && hasUpper:
			s.lower[j], s.upper[j] = 0, 0
		case hasLower:
			s.lower[j], s.upper[j] = 0, 1
		case hasUpper:
			s.lower[j], s.upper[j] = -1, 0
		default:
			s.lower[j], s.upper[j] = -freeBox, freeBox
		}
	}
	s.boundsMoved = true
	s.placeNonbasics()
	s.makeDualFeasible()
	s.computeValues()
	s.listViolations()
	cutoff := s.run.cutoff
	s.run.cutoff = math.Inf(1)
	status := s.dual()
	s.run.cutoff = cutoff
	s.restoreBounds()
	s.placeNonbasics()
	if status == Infeasible {
		return Trouble // zero is feasible in the boxed program
	}
	return status
}
