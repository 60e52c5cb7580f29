package simplex

import (
	"math"
	"slices"
)

const (
	// minPivot is the smallest pivot taken by choice, and lastResortPivot the
	// smallest taken when a row offers nothing else.
	minPivot, lastResortPivot = 1e-7, 1e-11
	// minWeight keeps round-off from making an edge look infinitely steep.
	minWeight = 1e-4
	// stallLimit is how many degenerate pivots in a row bring on perturbation,
	// and longStall how many bring on more of it.
	stallLimit, longStall = 8, 50
)

// dual runs the dual simplex method from a dual feasible basis with current
// values and candidates. It returns Optimal for the working costs.
func (s *Solver) dual() Status {
	for {
		if s.stale() && !s.rebuildDual() {
			return Stopped
		}
		if s.objective > s.run.cutoff && s.passedCutoff() {
			return CutOff
		}
		leaving := s.chooseLeaving()
		if leaving < 0 {
			return Optimal
		}
		if status := s.interrupted(); status != unfinished {
			return status
		}
		if status := s.dualIteration(leaving); status != unfinished {
			return status
		}
	}
}

func (s *Solver) rebuildDual() bool {
	if !s.factorize() {
		return false
	}
	s.price()
	s.makeDualFeasible()
	s.computeValues()
	s.listViolations()
	return true
}

// passedCutoff checks the working objective's claim against the true costs.
func (s *Solver) passedCutoff() bool {
	const pause = 20 // iterations between checks, which each cost about two
	if s.iterations < s.run.nextCutoffCheck {
		return false
	}
	s.run.nextCutoffCheck = s.iterations + pause
	s.certifyBound()
	return s.certificate.bound > s.run.cutoff
}

// listViolations lists and counts the basic variables outside their bounds.
func (s *Solver) listViolations() int {
	s.candidates.Clear()
	for _, j := range s.basic {
		s.setValue(j, s.value[j])
	}
	return len(s.candidates.Members)
}

// setValue moves a basic variable, and keeps its violation current.
func (s *Solver) setValue(j int, x float64) {
	s.value[j] = x
	excess := s.lower[j] - x
	if over := x - s.upper[j]; over > excess {
		excess = over
	}
	if excess > s.tolerance[j] {
		s.violation[j] = excess * excess
		s.candidates.Add(j)
	} else {
		s.violation[j] = 0
	}
}

// chooseLeaving returns the basic variable on the steepest dual edge, or -1.
func (s *Solver) chooseLeaving() int {
	best, steepest := -1, 0.0
	for k, j := range slices.Backward(s.candidates.Members) {
		if v := s.violation[j]; v == 0 {
			s.candidates.RemoveAt(k)
		} else if v > steepest*s.weight[j] || best < 0 {
			best, steepest = j, v/s.weight[j]
		}
	}
	return best
}

func (s *Solver) dualIteration(leaving int) Status {
	r := s.position[leaving]
	s.factor.SolveLeaving(r, &s.rho)
	// The exact weight comes free. If the estimate flattered the row, choose again.
	estimate := s.weight[leaving]
	s.weight[leaving] = max(minWeight, s.rho.SquaredNorm())
	if 4*estimate < s.weight[leaving] {
		return unfinished
	}
	s.computeRow()
	side, bound := AtLower, s.lower[leaving]
	if s.value[leaving] > s.upper[leaving] {
		side, bound = AtUpper, s.upper[leaving]
	}
	excess := s.value[leaving] - bound
	entering := s.chooseEntering(excess, s.tolerance[leaving], minPivot)
	if entering < 0 {
		if s.certifyInfeasible(excess) {
			return Infeasible
		}
		if s.factor.Updates() > 0 || s.run.probing {
			return s.recoverDual()
		}
		if entering = s.chooseEntering(excess, s.tolerance[leaving], lastResortPivot); entering < 0 {
			return s.tolerate(leaving, excess)
		}
	}
	s.computeColumn(entering)
	if !s.pivotsAgree(r, entering) {
		if s.factor.Updates() == 0 {
			s.weight[leaving] *= 1e6 // let other rows go first
		}
		return s.recoverDual()
	}
	s.updateWeights(r, entering)
	s.applyFlips()
	s.stepValues(entering, (s.value[leaving]-bound)/s.column.Values[r])
	s.stepDuals(entering, leaving)
	s.exchange(r, entering, side)
	s.violation[leaving] = 0
	if s.run.stalled >= stallLimit && !s.perturbed || s.run.stalled >= longStall {
		s.perturbCosts()
	}
	return unfinished
}

// recoverDual starts again from fresh factors, which a probe cannot afford.
func (s *Solver) recoverDual() Status {
	if s.run.probing {
		return Exhausted
	}
	if s.noteInstability(); !s.rebuildDual() {
		return Stopped
	}
	return unfinished
}

// tolerate accepts a violation that no pivot can repair and that is too slight to
// prove infeasibility. Whoever uses the point checks it against the model.
func (s *Solver) tolerate(j int, excess float64) Status {
	const slight = 1e-5
	if math.Abs(excess) > slight {
		return Trouble
	}
	s.tolerance[j], s.violation[j] = 2*math.Abs(excess), 0
	return unfinished
}

// updateWeights is Forrest and Goldfarb's recurrence for dual steepest edges.
func (s *Solver) updateWeights(r, entering int) {
	tau := &s.scratch
	tau.Set(&s.rho)
	s.factor.Solve(tau)
	inverse, weight := 1/s.column.Values[r], s.weight[s.basic[r]]
	for _, i := range s.column.Index {
		j, ratio := s.basic[i], s.column.Values[i]*inverse
		w := s.weight[j] + ratio*(ratio*weight-2*tau.Values[i])
		if w < minWeight {
			w = minWeight
		}
		s.weight[j] = w
	}
	s.weight[entering] = max(minWeight, weight*inverse*inverse)
}

// applyFlips moves the variables that the ratio test passed to their other bounds.
func (s *Solver) applyFlips() {
	if len(s.ratio.flips) == 0 {
		return
	}
	change := &s.scratch
	change.Clear()
	for _, b := range s.ratio.flips {
		step := s.flip(b.variable)
		s.objective += step * s.reduced[b.variable]
		change.AddScaled(step, s.columns[b.variable])
	}
	s.factor.Solve(change)
	for _, i := range change.Index {
		j := s.basic[i]
		s.setValue(j, s.value[j]-change.Values[i])
	}
}

func (s *Solver) stepValues(entering int, step float64) {
	for _, i := range s.column.Index {
		j := s.basic[i]
		s.setValue(j, s.value[j]-step*s.column.Values[i])
	}
	if s.dualInfeasibility(entering, s.reduced[entering]) > 0 {
		// The tolerance let the reduced cost cross zero; never step backwards.
		s.shiftCost(entering, -s.reduced[entering])
	}
	s.setValue(entering, s.value[entering]+step)
	s.objective += step * s.reduced[entering]
	if math.Abs(s.reduced[entering]) < dualTolerance {
		s.run.stalled++
	} else {
		s.run.stalled = 0
	}
}

// stepDuals updates the reduced costs. Those of basic variables are noise.
func (s *Solver) stepDuals(entering, leaving int) {
	step := s.reduced[entering] / s.row.Values[entering]
	if step != 0 {
		reduced, row := s.reduced, s.row.Values
		for _, j := range s.row.Index {
			reduced[j] -= step * row[j]
		}
	}
	s.reduced[entering], s.reduced[leaving] = 0, -step
}
