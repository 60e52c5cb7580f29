package adapter

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

const (
	// Two objective values agree within absoluteGap + relativeGap·|value|, which
	// is what the solvers' feasibility tolerances leave open.
	absoluteGap = 1e-6
	relativeGap = 1e-8
	// farValue is where solvers put the stand-in bounds of unbounded columns.
	farValue = 1e9
)

// Agree reports whether two objective values are the same but for tolerances.
func Agree(a, b float64) bool {
	return math.Abs(a-b) <= absoluteGap+relativeGap*min(math.Abs(a), math.Abs(b))
}

func unknown(format string, args ...any) Claim {
	return Claim{Status: backend.Unknown, Reason: fmt.Sprintf(format, args...)}
}

// settles reports whether c ends the search: it is a verdict, or a limit was hit.
func (c Claim) settles() bool { return c.Status != backend.Unknown || c.Limit != backend.NoLimit }

// decide returns a verdict that can be trusted, or Unknown.
func (s *search) decide(ctx context.Context) (Claim, error) {
	if s.infeasible {
		return Claim{Status: backend.Infeasible}, nil
	}
	if len(s.columns) == 0 {
		s.offer([]float64{})
		if !s.ray {
			return Claim{Status: backend.Optimal}, nil
		}
	}
	if s.ray {
		return s.diagnose(ctx, Claim{Status: backend.InfeasibleOrUnbounded})
	}
	verdict, err := s.attempt(ctx, false)
	if err == nil && !verdict.settles() || errors.As(err, new(*crashError)) {
		s.bound = math.Inf(-1)
		if verdict, err = s.attempt(ctx, true); !verdict.settles() {
			s.bound = math.Inf(-1)
		}
	}
	if err == nil && s.distrust != "" && verdict.Status != backend.Unknown {
		return unknown("%s says %s, but %s", s.Name, verdict.Status, s.distrust), nil
	}
	return verdict, err
}

// attempt solves the model once and tests what the solver says of it.
func (s *search) attempt(ctx context.Context, careful bool) (Claim, error) {
	job := &Job{Model: s.model, Options: s.options, Careful: careful}
	if s.model.HasIntegers() {
		job.OnBound = s.raiseBound
		if !careful {
			job.Start = s.best
		}
	}
	claim, err := s.runForPoints(ctx, job)
	switch {
	case err != nil || claim.Status == backend.Unknown:
		return claim, err
	case claim.Status == backend.Optimal:
		return s.confirmOptimum(ctx, claim)
	case claim.Status == backend.Infeasible && !claim.Doubtful && s.best == nil:
		return claim, nil
	default:
		s.bound = math.Inf(-1)
		return s.diagnose(ctx, claim)
	}
}

func (s *search) confirmOptimum(ctx context.Context, claim Claim) (Claim, error) {
	far := func(v float64) bool { return math.Abs(v) >= farValue }
	if claim.Values == nil || slices.ContainsFunc(claim.Values, far) {
		if verdict, err := s.findRay(ctx); s.best != nil && verdict.settles() || err != nil {
			return verdict, err
		}
	}
	if claim.Values == nil {
		return stoppedOr(ctx, unknown("the point that %s calls optimal is not feasible, and could not be repaired", s.Name)), nil
	}
	// The point has the value claimed, and no better one is known.
	value := s.model.Objective(claim.Values)
	if !s.sameOptimum(value, claim.Objective) || !s.sameOptimum(value, s.value) {
		return unknown("%s claims the optimum %v, but the best point that passes the checks has %v",
			s.Name, s.objective(claim.Objective), s.objective(s.value)), nil
	}
	return claim, nil
}

// sameOptimum is [Agree], with room for what a solver gains by moving a
// continuous column out of a row by its tolerance.
func (s *search) sameOptimum(a, b float64) bool {
	return Agree(a, b) || slices.ContainsFunc(s.model.Columns, func(c modelfmt.Column) bool {
		return !c.Integer && math.Abs(a-b) <= absoluteGap+modelfmt.Tolerance*min(math.Abs(c.Cost), math.Abs(a))
	})
}

func stoppedOr(ctx context.Context, c Claim) Claim {
	c.Limit = reached(ctx)
	return c
}

// diagnose tests a claim that the model has no optimum, by two questions that
// the solvers answer better: is there a point, and is there an improving ray?
func (s *search) diagnose(ctx context.Context, claim Claim) (Claim, error) {
	if s.best == nil {
		verdict, err := s.findPoint(ctx, claim.Status == backend.Infeasible)
		if err != nil || verdict.Status == backend.Infeasible && s.best == nil {
			return verdict, err
		}
		if s.best == nil {
			doubt := unknown("%s says %s, which a second solve did not confirm", s.Name, claim.Status)
			doubt.Limit = verdict.Limit
			return doubt, nil
		}
	}
	if verdict, err := s.findRay(ctx); err != nil || verdict.settles() {
		return verdict, err
	}
	return unknown("%s says %s, but the model has a point and no improving ray was found", s.Name, claim.Status), nil
}

// findPoint solves the model without its objective.
func (s *search) findPoint(ctx context.Context, careful bool) (Claim, error) {
	model := s.model.Clone()
	for j := range model.Columns {
		model.Columns[j].Cost = 0
	}
	claim, err := s.runForPoints(ctx, &Job{Model: model, Careful: careful})
	if err == nil && claim.Doubtful && !careful {
		return s.findPoint(ctx, true)
	}
	return claim, err
}

// findRay says Unbounded if it finds and checks a direction in which any point
// can improve for ever. With rational data, integrality does not block one.
func (s *search) findRay(ctx context.Context) (Claim, error) {
	none, found := Claim{Status: backend.Unknown}, Claim{Status: backend.Unbounded}
	switch {
	case s.ray:
		return found, nil
	case s.relaxed || !slices.ContainsFunc(s.model.Columns, improvesForever):
		return none, nil
	}
	cone := recessionCone(s.model)
	claim, err := s.run(ctx, &Job{Model: cone, Careful: true})
	if err != nil || claim.Status != backend.Optimal {
		return stoppedOr(ctx, none), err
	}
	if cone.Check(claim.Values, noise) == nil && cone.Objective(claim.Values) < -absoluteGap {
		return found, nil
	}
	return none, nil
}

// recessionCone returns the LP of the directions, within the unit box, that no
// bound or row of m limits.
func recessionCone(m *modelfmt.Model) *modelfmt.Model {
	side := func(bound, open float64) float64 {
		if math.IsInf(bound, 0) {
			return open
		}
		return 0
	}
	cone := m.Clone()
	for j, c := range cone.Columns {
		cone.Columns[j] = modelfmt.Column{Cost: c.Cost, Lower: side(c.Lower, -1), Upper: side(c.Upper, 1)}
	}
	for i, r := range cone.Rows {
		cone.Rows[i].Lower, cone.Rows[i].Upper = side(r.Lower, r.Lower), side(r.Upper, r.Upper)
	}
	return cone
}
