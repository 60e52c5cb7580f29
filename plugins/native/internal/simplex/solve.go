package simplex

import (
	"context"
	"math"

	"github.com/rps/rps/plugins/native/internal/lu"
)

// Status is how a solve ended.
type Status int

// The ends of a solve.
const (
	unfinished Status = iota
	Optimal
	Infeasible
	Unbounded // the point is feasible, and a ray from it improves for ever
	CutOff    // the bound has passed the cutoff
	Exhausted // the iterations allowed are used up
	Stopped   // the context ended
	Trouble   // no verdict could be confirmed
)

// Limits let a solve end before the optimum.
type Limits struct {
	// Cutoff ends the solve once the optimum is proven to be above it.
	Cutoff float64
	// Iterations is the most pivots to make, or 0 for any number.
	Iterations int
}

// NoLimits solves to the end.
func NoLimits() Limits { return Limits{Cutoff: math.Inf(1)} }

const (
	// maxRounds is how often the dual and the primal method may hand the basis
	// to each other. Two rounds nearly always do; after strictRounds, they are
	// chasing noise.
	maxRounds, strictRounds = 30, 4
	// maxInstabilities is how many singular bases and bad pivots one solve survives,
	// and stableAfter how many it takes to make the factorisation careful.
	maxInstabilities, stableAfter = 200, 3
	// A solve that takes this many pivots, and as many again for each variable,
	// is going round in circles.
	cyclingBase, cyclingPerVariable = 100_000, 100
)

// run is the state of one call of Solve or Probe.
type run struct {
	ctx context.Context
	// cutoff is scaled, and not looked at again before iteration nextCutoffCheck.
	cutoff          float64
	nextCutoffCheck int
	lastIteration   int
	cyclingAt       int
	instabilities   int
	// stalled counts the pivots in a row that left the objective as it was.
	stalled int
	// optimality starts at optimalityTolerance, and grows if noise exceeds it.
	optimality float64
	probing    bool
	// cold says that the solve began without a basis.
	cold bool
}

// Solve optimises from the current basis.
func (s *Solver) Solve(ctx context.Context, limits Limits) Status {
	if !s.costsScaled {
		s.scaleCosts()
	}
	s.begin(ctx, limits)
	s.certificate.bound = math.Inf(-1)
	if s.boundsCross() {
		s.row.Clear()
		return Infeasible
	}
	s.factor.Threshold = lu.Sparse
	if s.run.cold = !s.started; s.run.cold {
		s.crash()
	}
	s.started = true
	status := s.alternate()
	if (status == Exhausted || status == Stopped) && s.factored {
		s.certifyBound()
	}
	s.restoreCosts()
	s.restoreBounds()
	return status
}

func (s *Solver) begin(ctx context.Context, limits Limits) {
	s.run = run{
		ctx:           ctx,
		cutoff:        (limits.Cutoff - s.offset) * s.costScale,
		lastIteration: math.MaxInt,
		optimality:    optimalityTolerance,
		cyclingAt:     s.iterations + cyclingBase + cyclingPerVariable*len(s.state),
	}
	if limits.Iterations > 0 {
		s.run.lastIteration = s.iterations + limits.Iterations
	}
}

func (s *Solver) boundsCross() bool {
	uppers := s.upper[:len(s.lower)]
	for j, lower := range s.lower {
		if lower > uppers[j] && lower > uppers[j]+s.tolerance[j] {
			return true
		}
	}
	return false
}

// alternate runs the dual method, which may move costs, and the primal method,
// which may move bounds, until a basis is optimal with nothing moved.
func (s *Solver) alternate() Status {
	for round := range maxRounds {
		if round >= strictRounds {
			s.run.optimality = min(4*s.run.optimality, dualTolerance)
		}
		s.placeNonbasics()
		if !s.factored && !s.factorize() {
			return Stopped
		}
		if !s.priced {
			s.price()
		}
		if status := s.reachFeasibility(round == 0); status != Optimal {
			return status
		}
		s.restoreCosts()
		s.certifyBound()
		if !s.accurate() {
			s.noteInstability()
			s.factored, s.priced = false, false
			continue
		}
		copy(s.reduced, s.certificate.reduced)
		s.priced = true
		if s.certificate.dualFeasible {
			return Optimal
		}
		if s.certificate.bound > s.run.cutoff {
			return CutOff
		}
		if status := s.primal(); status != Optimal {
			return status
		}
		s.restoreBounds()
	}
	return Trouble
}

// reachFeasibility returns Optimal once the basis is primal feasible. It gets
// there by the dual method, so the basis is then optimal or nearly so.
func (s *Solver) reachFeasibility(first bool) Status {
	if wrong, unflippable := s.countDualInfeasible(); wrong > 0 {
		// A basis that only a change of costs has spoilt is left to the primal
		// method, unless it is the trivial one.
		if s.computeValues(); s.listViolations() == 0 && (s.iterations > 0 || !s.run.cold) {
			return Optimal
		}
		if first && unflippable > 0 {
			if status := s.dualPhaseOne(); status != Optimal {
				return status
			}
		}
		s.makeDualFeasible()
	}
	s.computeValues()
	// Under a cutoff most solves end after a few pivots, too few to repay this.
	if s.listViolations() > 0 && !s.perturbed && !finite(s.run.cutoff) && s.dualDegenerate() {
		s.perturbCosts()
	}
	return s.dual()
}

// interrupted returns the reason, if any, for making no more pivots.
func (s *Solver) interrupted() Status {
	switch {
	case s.iterations >= s.run.lastIteration:
		return Exhausted
	case s.run.ctx.Err() != nil:
		return Stopped
	case s.iterations >= s.run.cyclingAt || s.run.instabilities > maxInstabilities:
		return Trouble
	}
	return unfinished
}

func (s *Solver) noteInstability() {
	if s.run.instabilities++; s.run.instabilities >= stableAfter {
		s.factor.Threshold = lu.Stable
	}
}

func (s *Solver) restoreCosts() {
	if s.costsMoved {
		copy(s.cost, s.trueCost)
		s.costsMoved, s.priced = false, false
	}
	s.perturbed = false
}

func (s *Solver) restoreBounds() {
	if s.boundsMoved {
		copy(s.lower, s.trueLower)
		copy(s.upper, s.trueUpper)
		s.boundsMoved = false
	}
}
