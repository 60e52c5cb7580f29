package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rps/rps/core/formulate"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/subgradient"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// paperIterations is the default cap for PaperRelaxation. μ halves at nearly
// every iteration, so the loop converges well within it.
const paperIterations = 50

// lagrangian runs Algorithm 1 on the paper's relaxation (18). It runs to the
// algorithm's own end even if the first schedule is already known to be shortest.
func (r *run) lagrangian(ctx context.Context) (StopReason, error) {
	if err := r.checkPaper("--relaxation cliques"); err != nil {
		return "", err
	}
	if err := r.raiseToGatewayBound(); err != nil {
		return "", err
	}
	p, err := r.loadPaperRelaxation(ctx)
	if err != nil {
		return "", err
	}
	defer p.session.Close() //nolint:errcheck // The answer is already in.

	result, err := subgradient.Maximize(ctx, p, subgradient.Options{
		Start:         []float64{r.opts.Lambda2},
		MaxIterations: cmp.Or(r.opts.MaxIterations, paperIterations),
		Observe:       p.record,
	})
	switch {
	case errors.Is(err, errStopped):
		r.best.Warn(err.Error())
		return "", nil
	case result.Stop == subgradient.Converged:
		return StoppedByConvergence, nil
	case result.Stop == subgradient.Capped:
		return StoppedByIterations, nil
	}
	return "", err
}

// errStopped ends the loop when a subproblem is stopped with no point, and so no subgradient.
var errStopped = errors.New("a subproblem was cut short before it had a schedule, so the trace lacks it")

// paperRelaxation solves (18) on the backend, which holds the model throughout.
type paperRelaxation struct {
	run     *run
	model   *formulate.Relaxation
	session backend.Session
	// start is the latest point, or always nil under PaperFormulation.
	start []float64

	// These describe the latest subproblem: the length of its schedule, whether it
	// was solved to optimality, and whether the time limit or an interrupt ended it.
	slots          int
	exact, stopped bool
}

func (r *run) loadPaperRelaxation(ctx context.Context) (*paperRelaxation, error) {
	relax := formulate.RelaxTight
	if r.opts.Formulation == PaperFormulation {
		relax = formulate.RelaxPaper
	}
	model, err := relax(ctx, r.net, r.paperOptions())
	if err != nil {
		return nil, explainRefusal(err)
	}
	p := &paperRelaxation{run: r, model: model}
	if r.opts.Formulation == TightFormulation {
		if p.start, err = model.EncodePlan(r.best.Plan()); err != nil {
			return nil, incumbent.Internal(err)
		}
	}
	p.session, err = r.backend.Load(ctx, model.Model)
	return p, err
}

// Evaluate is Steps 2 and 3. It also offers the iterate's schedule and its bound.
func (p *paperRelaxation) Evaluate(ctx context.Context, lambda []float64) (subgradient.Evaluation, error) {
	res, err := p.solve(ctx, lambda[0])
	if err != nil {
		return subgradient.Evaluation{}, err
	}
	if p.slots, err = p.run.offerPoint(p.model.Program, res.Values); err != nil {
		return subgradient.Evaluation{}, err
	}
	if p.start != nil {
		p.start = res.Values
	}

	// An unproven incumbent lies above Z, and so bounds nothing. No cost is
	// negative, so 0 is a bound when the backend has none.
	objective := 0.0
	if p.exact = res.Status == backend.Optimal; p.exact {
		objective = res.Objective
	} else if res.HasBound && res.Bound > 0 {
		objective = min(res.Bound, res.Objective)
	}
	z := p.model.Value(lambda[0], objective)
	if err := p.run.best.RaiseByVerdict(wholeSlots(z), fmt.Sprintf("The relaxation (18) has the value %.6g at λ₂ = %.6g.", z, lambda[0])); err != nil {
		return subgradient.Evaluation{}, err
	}
	_, upper := p.run.best.Gap()
	return subgradient.Evaluation{Value: z, Subgradient: []float64{p.model.Subgradient(res.Values)}, Upper: float64(upper)}, nil
}

// solve returns a result that has a point, or an error.
func (p *paperRelaxation) solve(ctx context.Context, lambda2 float64) (backend.Result, error) {
	if err := p.session.Update(ctx, p.model.Price(lambda2)); err != nil {
		return backend.Result{}, err
	}
	var incumbent []float64
	res, err := p.session.Solve(ctx, backend.Options{Start: p.start, OnProgress: func(news backend.Progress) {
		if news.Values != nil {
			incumbent = news.Values
		}
	}})
	p.stopped = stoppedByCaller(res)
	switch {
	case err != nil && incumbent != nil:
		// It is no iterate, but it may be the best schedule.
		_, invalid := p.run.offerPoint(p.model.Program, incumbent)
		return res, errors.Join(err, invalid)
	case err != nil, res.HasPoint():
		return res, err
	case p.stopped:
		return res, errStopped
	}
	return res, unsettled(res)
}

func (p *paperRelaxation) record(it subgradient.Iteration) bool {
	r := p.run
	r.iterations = append(r.iterations, Iteration{
		Value: it.Value, Step: it.Step, Mu: it.Mu, Lambda2: it.Lambda[0], Subgradient: it.Subgradient[0],
		Slots: p.slots, Elapsed: time.Since(r.began),
	})
	if !p.exact {
		r.best.Warn(fmt.Sprintf("the subproblem of iteration %d was cut short, so its value is only a lower bound on Z", len(r.iterations)))
	}
	return !p.stopped
}
