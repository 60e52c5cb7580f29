package simplex

import (
	"math"
	"slices"
)

const (
	// maxDevexError is how far a reference weight may overstate its column
	// before all weights start again.
	maxDevexError = 1e3
	// boundPerturbation is the relative size of the random widening of bounds
	// that breaks ties. It must stand clear of primalTolerance.
	boundPerturbation = 1e-6
)

// primal runs the primal simplex method, with Devex pricing, from a primal
// feasible basis with current reduced costs. Optimal means only that it has no
// more to do: the caller checks the basis against the true bounds.
func (s *Solver) primal() Status {
	s.resetDevex()
	s.listImproving()
	s.run.stalled = 0
	for {
		if s.stale() && !s.rebuildPrimal() {
			return Stopped
		}
		entering := s.chooseImproving()
		if entering < 0 {
			return Optimal
		}
		if status := s.interrupted(); status != unfinished {
			return status
		}
		if status := s.primalIteration(entering); status != unfinished {
			return status
		}
	}
}

func (s *Solver) rebuildPrimal() bool {
	if !s.factorize() {
		return false
	}
	s.price()
	s.computeValues()
	s.listImproving()
	return true
}

func (s *Solver) resetDevex() {
	for j := range s.devex {
		s.devex[j] = 1
	}
}

func (s *Solver) listImproving() {
	s.candidates.Clear()
	for j := range s.state {
		s.noteImproving(j)
	}
}

func (s *Solver) noteImproving(j int) {
	if s.dualInfeasibility(j, s.reduced[j]) > s.certificate.tolerance/2 {
		s.candidates.Add(j)
	}
}

func (s *Solver) chooseImproving() int {
	best, steepest := -1, 0.0
	for k, j := range slices.Backward(s.candidates.Members) {
		if d := s.dualInfeasibility(j, s.reduced[j]); d <= s.certificate.tolerance/2 {
			s.candidates.RemoveAt(k)
		} else if d*d > steepest*s.devex[j] {
			best, steepest = j, d*d/s.devex[j]
		}
	}
	return best
}

func (s *Solver) primalIteration(entering int) Status {
	way := -math.Copysign(1, s.reduced[entering])
	s.computeColumn(entering)
	r, step := s.chooseBlocking(way, minPivot)
	if r < 0 || step > hugeBound {
		r, step = s.chooseBlocking(way, lastResortPivot)
	}
	if span := s.upper[entering] - s.lower[entering]; finite(span) && span <= step {
		s.moveBasics(s.flip(entering))
		s.iterations++
		return unfinished
	}
	if r < 0 {
		return s.followRay(entering, way)
	}
	s.factor.SolveLeaving(r, &s.rho)
	s.computeRow()
	if !s.pivotsAgree(r, entering) {
		if s.factor.Updates() == 0 {
			s.devex[entering] *= 1e6 // let other columns go first
		}
		return s.recoverPrimal()
	}
	leaving := s.basic[r]
	s.moveBasics(way * step)
	s.value[entering] += way * step
	s.stepDuals(entering, leaving)
	s.updateDevex(entering, leaving)
	s.exchange(r, entering, s.restLeaving(leaving, way*s.column.Values[r] > 0))
	s.weight[entering] = max(minWeight, s.rho.SquaredNorm()/(s.column.Values[r]*s.column.Values[r]))
	for _, j := range s.row.Index {
		s.noteImproving(j)
	}
	if s.run.stalled++; step > primalTolerance {
		s.run.stalled = 0
	} else if s.run.stalled >= 4*stallLimit {
		s.perturbBounds()
	}
	return unfinished
}

// restLeaving returns the side on which a variable leaves. If it had already
// strayed beyond that bound, the bound moves to it, so that no other value has to.
func (s *Solver) restLeaving(j int, falling bool) State {
	side, bound := AtUpper, &s.upper[j]
	if falling {
		side, bound = AtLower, &s.lower[j]
	}
	if direction[side]*(*bound-s.value[j]) > minTolerance {
		if s.lower[j] == s.upper[j] {
			s.lower[j], s.upper[j] = s.value[j], s.value[j]
		}
		*bound, s.boundsMoved = s.value[j], true
	}
	return side
}

func (s *Solver) recoverPrimal() Status {
	if s.noteInstability(); !s.rebuildPrimal() {
		return Stopped
	}
	return unfinished
}

// followRay deals with a column that nothing blocks.
func (s *Solver) followRay(entering int, way float64) Status {
	if s.factor.Updates() > 0 {
		return s.recoverPrimal()
	}
	if !s.certifyRay(entering, way) {
		s.reduced[entering] = 0
		return unfinished
	}
	// The verdict also needs a point within the true bounds. Any will do.
	s.restoreBounds()
	clear(s.cost)
	clear(s.reduced)
	s.costsMoved = true
	s.placeNonbasics()
	s.computeValues()
	s.listViolations()
	s.run.cutoff = math.Inf(1)
	if status := s.dual(); status != Optimal {
		return status
	}
	return Unbounded
}

// chooseBlocking is Harris's two-pass ratio test: the largest pivot among the
// rows that block within the tolerance. It returns -1 and +Inf if none blocks.
func (s *Solver) chooseBlocking(way, leastPivot float64) (row int, step float64) {
	reach := math.Inf(1)
	for _, i := range s.column.Index {
		if room, pivot := s.room(i, way); pivot > leastPivot {
			if room += s.tolerance[s.basic[i]] / 2; room < reach*pivot {
				reach = room / pivot
			}
		}
	}
	row, step = -1, math.Inf(1)
	if !finite(reach) {
		return row, step
	}
	largest := leastPivot
	for _, i := range s.column.Index {
		if room, pivot := s.room(i, way); pivot > largest && room/pivot <= reach {
			row, step, largest = i, room/pivot, pivot
		}
	}
	return row, step
}

// room returns how far the basic variable of row i can move, and how fast it does.
func (s *Solver) room(i int, way float64) (room, rate float64) {
	j, rate := s.basic[i], way*s.column.Values[i]
	if rate > 0 {
		return max(0, s.value[j]-s.lower[j]), rate
	}
	return max(0, s.upper[j]-s.value[j]), -rate
}

func (s *Solver) moveBasics(step float64) {
	for _, i := range s.column.Index {
		s.value[s.basic[i]] -= step * s.column.Values[i]
	}
}

func (s *Solver) updateDevex(entering, leaving int) {
	exact := 1 + s.column.SquaredNorm()
	if s.devex[entering] > maxDevexError*exact {
		s.resetDevex()
	}
	pivot := s.row.Values[entering]
	weight := min(s.devex[entering], exact) / (pivot * pivot)
	for _, j := range s.row.Index {
		if w := weight * s.row.Values[j] * s.row.Values[j]; w > s.devex[j] {
			s.devex[j] = w
		}
	}
	s.devex[leaving] = max(1, weight)
}

// perturbBounds gives each basic variable that sits on a bound a little room.
func (s *Solver) perturbBounds() {
	for _, j := range s.basic {
		x := s.value[j]
		room := boundPerturbation * (1 + math.Abs(x)) * (1 + s.random.Float64())
		if x-s.lower[j] < primalTolerance {
			s.lower[j] = x - room
		}
		if s.upper[j]-x < primalTolerance {
			s.upper[j] = x + room
		}
	}
	s.boundsMoved, s.run.stalled = true, 0
}
