package native

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native/internal/presolve"
	"github.com/rps/rps/plugins/native/internal/search"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// dualityGap is how far, relatively, a point's value may be from the proven
// bound for the point to count as optimal.
const dualityGap = 1e-7

// solveLP solves from the last basis, or else from presolve's. If no verdict can
// be confirmed, it tries from scratch, and then with different scaling.
func (s *session) solveLP(ctx context.Context, opts backend.Options, settings search.Settings) backend.Result {
	seed := uint64(opts.Seed)
	if s.lp == nil {
		s.lp = simplex.New(s.model)
		if s.basis != nil {
			s.lp.SetBasis(s.basis)
		} else if !settings.NoPresolve {
			s.startFromPresolved(ctx, seed)
		}
	}
	result, confirmed := s.attemptLP(ctx, seed, opts.Start)
	for _, load := range []func(*modelfmt.Model) *simplex.Solver{simplex.New, simplex.NewUnscaled} {
		if confirmed {
			break
		}
		s.lp, seed = load(s.model), seed+1
		result, confirmed = s.attemptLP(ctx, seed, opts.Start)
	}
	return result
}

// startFromPresolved gives s.lp the basis that solves the presolved model. That
// is only a start, from which the whole model is solved and its verdict confirmed,
// so no answer rests on presolve, and updates need not know of it.
func (s *session) startFromPresolved(ctx context.Context, seed uint64) {
	reduction := presolve.RunLP(ctx, s.model)
	if reduction == nil {
		return
	}
	reduced := simplex.New(reduction.Model)
	reduced.Seed(seed)
	status := reduced.Solve(ctx, simplex.NoLimits())
	if status == simplex.Trouble {
		return
	}
	s.lp.SetBasis(reduction.Basis(reduced))
	if status == simplex.Stopped {
		// A stopped solve has a bound only if its basis is factorised.
		s.lp.Solve(context.WithoutCancel(ctx), simplex.Limits{Cutoff: math.Inf(1), Iterations: 1})
	}
}

func (s *session) attemptLP(ctx context.Context, seed uint64, start []float64) (result backend.Result, confirmed bool) {
	s.lp.Seed(seed)
	status := s.lp.Solve(ctx, simplex.NoLimits())
	if status == simplex.Infeasible {
		return backend.Result{Status: backend.Infeasible}, true
	}
	point := s.lp.Values(nil)
	if point == nil {
		point = []float64{}
	}
	err := s.model.Check(point, modelfmt.Tolerance)
	switch {
	case status == simplex.Stopped:
		if err != nil {
			point = nil
		}
		return s.unfinished(ctx, s.better(point, start), s.lp.Bound(), ""), true
	case status == simplex.Trouble:
		return s.unfinished(ctx, nil, math.Inf(-1), "numerical trouble: the simplex method could confirm no verdict"), false
	case err != nil:
		return s.unfinished(ctx, nil, s.lp.Bound(), "numerical trouble: at the simplex method's point, "+err.Error()), false
	case status == simplex.Unbounded:
		return backend.Result{Status: backend.Unbounded}, true
	}
	objective := s.model.Objective(point)
	if !(math.Abs(objective-s.lp.Bound()) <= dualityGap*max(1, math.Abs(objective), math.Abs(objective-s.model.Offset))) {
		return s.unfinished(ctx, point, s.lp.Bound(), "numerical trouble: the duals do not prove the point optimal"), false
	}
	result = backend.Result{
		Status: backend.Optimal, Values: point, Objective: objective,
		Bound: min(objective, s.lp.Bound()), HasBound: true, Duals: make([]float64, len(s.model.Rows)),
	}
	for i := range result.Duals {
		result.Duals[i] = s.toCaller(s.lp.Dual(i))
	}
	return result, true
}

// better returns start if it is feasible and beats point, which may be nil.
func (s *session) better(point, start []float64) []float64 {
	if start == nil || s.model.Check(start, modelfmt.Tolerance) != nil ||
		point != nil && s.model.Objective(point) <= s.model.Objective(start) {
		return point
	}
	return slices.Clone(start)
}
