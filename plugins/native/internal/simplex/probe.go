package simplex

import (
	"context"
	"math"

	"github.com/rps/rps/modelfmt"
)

// snapshot is what a probe changes.
type snapshot struct {
	bounds                               []modelfmt.Bounds
	state                                []State
	basic                                []int
	value, reduced, weight, proofReduced []float64
}

// Probe is the outcome of a few dual pivots under trial bounds.
type Probe struct {
	// Estimate approximates the optimum, and Bound is proven. Both are +Inf if
	// the trial is infeasible or above the cutoff.
	Estimate, Bound float64
}

// Probe tries tighter bounds on some columns, each listed once, and leaves the
// solver as it was. It may be called after [Optimal], before any edit.
func (s *Solver) Probe(ctx context.Context, trial []modelfmt.Bounds, limits Limits) Probe {
	s.begin(ctx, limits)
	if !s.factored || !s.priced {
		return Probe{Estimate: s.Bound(), Bound: s.Bound()}
	}
	s.run.probing = true
	proof := s.certificate
	s.save()
	s.factor.Freeze()
	s.objective = proof.bound
	s.impose(trial)
	probe := Probe{Estimate: math.Inf(1), Bound: math.Inf(1)}
	if status := s.dual(); status != Infeasible && status != CutOff {
		if s.certifyBound(); s.certificate.bound <= s.run.cutoff {
			probe = Probe{Estimate: s.toModel(s.objective), Bound: s.Bound()}
		}
	}
	s.factor.Thaw()
	for _, b := range s.saved.bounds {
		s.SetBounds(b.Index, b.Lower, b.Upper)
	}
	s.restoreCosts()
	s.restore()
	s.certificate, s.priced = proof, true
	return probe
}

// impose sets the trial bounds, and moves the nonbasic columns with them.
func (s *Solver) impose(trial []modelfmt.Bounds) {
	change := &s.scratch
	change.Clear()
	s.saved.bounds = s.saved.bounds[:0]
	for _, b := range trial {
		j := b.Index
		if s.state[j] == free {
			continue
		}
		s.saved.bounds = append(s.saved.bounds, modelfmt.Bounds{Index: j, Lower: s.lower[j] * s.scale[j], Upper: s.upper[j] * s.scale[j]})
		s.SetBounds(j, b.Lower, b.Upper)
		if s.state[j] == Basic {
			continue
		}
		if x := min(max(s.value[j], s.lower[j]), s.upper[j]); x != s.value[j] {
			change.AddScaled(x-s.value[j], s.columns[j])
			s.objective += (x - s.value[j]) * s.reduced[j]
			s.value[j] = x
		}
		if b.Lower == b.Upper {
			s.state[j] = fixed
		}
	}
	if len(change.Index) > 0 {
		s.factor.Solve(change)
		for _, i := range change.Index {
			s.value[s.basic[i]] -= change.Values[i]
		}
	}
	s.listViolations()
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
