package simplex

import (
	"context"
	"math"
)

// snapshot is what a probe changes.
type snapshot struct {
	state                                []State
	basic                                []int
	value, reduced, weight, proofReduced []float64
}

// Probe is the outcome of a few dual pivots under trial bounds.
type Probe struct {
	// Estimate approximates the optimum from below. It is no proof.
	Estimate float64
	// Pruned is set if the trial is proven infeasible or above the cutoff.
	Pruned bool
	// Solved is set if the pivots reached the optimum.
	Solved bool
}

// Probe tries tighter bounds on the basic column j, and leaves the solver as it
// was. It may be called after [Optimal], before any edit.
func (s *Solver) Probe(ctx context.Context, j int, lower, upper float64, limits Limits) Probe {
	s.begin(ctx, limits)
	if s.stale() && !s.factorize() || !s.factored || !s.priced || s.state[j] != Basic {
		return Probe{Estimate: s.Bound()}
	}
	s.run.probing = true
	proof, oldLower, oldUpper := s.certificate, s.lower[j]*s.scale[j], s.upper[j]*s.scale[j]
	s.save()
	s.factor.Freeze()
	s.SetBounds(j, lower, upper)
	s.objective = proof.bound
	s.listViolations()
	status := s.dual()
	probe := Probe{Estimate: s.toModel(s.objective), Pruned: status == Infeasible || status == CutOff, Solved: status == Optimal}
	if probe.Pruned {
		probe.Estimate = math.Inf(1)
	}
	s.factor.Thaw()
	s.SetBounds(j, oldLower, oldUpper)
	s.restoreCosts()
	s.restore()
	s.certificate, s.priced = proof, true
	return probe
}

// save copies the arrays that pivots change, and lends the certificate another.
func (s *Solver) save() {
	to := &s.saved
	to.state = append(to.state[:0], s.state...)
	to.basic = append(to.basic[:0], s.basic...)
	to.value = append(to.value[:0], s.value...)
	to.reduced = append(to.reduced[:0], s.reduced...)
	to.weight = append(to.weight[:0], s.weight...)
	if len(to.proofReduced) != len(s.reduced) {
		to.proofReduced = make([]float64, len(s.reduced))
	}
	s.certificate.reduced = to.proofReduced
}

func (s *Solver) restore() {
	from := &s.saved
	s.state, from.state = from.state, s.state
	s.basic, from.basic = from.basic, s.basic
	s.value, from.value = from.value, s.value
	s.reduced, from.reduced = from.reduced, s.reduced
	s.weight, from.weight = from.weight, s.weight
	for i, j := range s.basic {
		s.position[j] = i
	}
}
