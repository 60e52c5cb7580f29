package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rps/rps/core/formulate"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// boundNoise is how far above the truth a solver's bound may lie, through its
// tolerances and the three decimals that some print.
const boundNoise = 1e-3

// slotSearch is a model whose points are the schedules of at most horizon slots,
// and whose objective is their length.
type slotSearch struct {
	program *formulate.Program
	// title names the model in a proof's reason.
	title   string
	horizon int
	options backend.Options
}

// solveSearch gives r.best the backend's schedules and bounds as they come. It
// returns nil after a proof or at the time limit.
func (r *run) solveSearch(ctx context.Context, s slotSearch) error {
	model := s.program.Model
	r.opts.Logger.Debug("solving "+s.title, "horizon", s.horizon,
		"columns", len(model.Columns), "rows", len(model.Rows), "nonzeros", model.Nonzeros())
	session, err := r.backend.Load(ctx, model)
	if err != nil {
		return err
	}
	defer session.Close() //nolint:errcheck // The answer is already in.

	// A bound above the horizon says "infeasible", which only the outcome may claim.
	var fault error
	s.options.OnProgress = func(p backend.Progress) {
		if p.Values != nil {
			_, err := r.offerPoint(s.program, p.Values)
			fault = cmp.Or(fault, err)
		}
		if p.HasBound && fault == nil && p.Bound < float64(s.horizon)+boundNoise {
			fault = r.raiseByBackend(s.title, p.Bound)
		}
	}
	res, err := session.Solve(ctx, s.options)
	if err == nil && res.HasPoint() {
		_, err = r.offerPoint(s.program, res.Values)
	}
	if err = cmp.Or(err, fault); err != nil {
		return err
	}
	return r.concludeSearch(s, res)
}

func (r *run) concludeSearch(s slotSearch, res backend.Result) error {
	var err error
	switch {
	case res.Status == backend.Optimal:
		err = r.raiseByBackend(s.title, res.Objective)
	case res.Limit == backend.NoLimit && (res.Status == backend.Infeasible || res.Status == backend.InfeasibleOrUnbounded):
		// Every column is bounded, so either status means infeasible.
		err = r.raiseByBackend(s.title, float64(s.horizon+1))
	case res.HasBound && res.Bound < float64(s.horizon)+boundNoise:
		err = r.raiseByBackend(s.title, res.Bound)
	}
	switch {
	case err != nil:
		return fmt.Errorf("the backend's answer (%s) is wrong: %w", res.Status, err)
	case stoppedByCaller(res):
		return nil
	case r.best.Open(), res.Status == backend.Unknown:
		return unsettled(res)
	}
	return nil
}

// offerPoint gives r.best the schedule that a point stands for, and returns its length.
func (r *run) offerPoint(program *formulate.Program, x []float64) (int, error) {
	plan, err := program.DecodePlan(x)
	if err != nil {
		return 0, fmt.Errorf("the backend's answer is wrong: %w", err)
	}
	return len(plan.Schedule), r.best.Offer(plan)
}

func (r *run) raiseByBackend(title string, bound float64) error {
	slots := wholeSlots(bound)
	verdict := fmt.Sprintf("The backend proved, on %s, that no schedule ends before slot %d.", title, slots)
	return r.best.RaiseByVerdict(slots, verdict)
}

// wholeSlots rounds a solver's bound on the length up to a number of slots.
func wholeSlots(bound float64) int {
	if !(bound > 0) {
		return 0
	}
	return int(math.Ceil(min(bound, math.MaxInt32) - boundNoise))
}

func stoppedByCaller(res backend.Result) bool {
	return res.Limit == backend.TimeLimit || res.Limit == backend.Interrupt
}

// unsettled is the error for a solve that ended by itself with less than was asked.
func unsettled(res backend.Result) error {
	message := fmt.Sprintf("the backend ended without a proof, with the status %s", res.Status)
	if res.Reason != "" {
		message += ": " + res.Reason
	}
	return errors.New(message)
}
