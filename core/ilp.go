package core

import (
	"context"
	"errors"
	"fmt"

	"github.com/rps/rps/core/formulate"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// ProblemModel returns the model that [SolveProblem] sends to the backend under [ILP], for the
// formulation in opts. Its optimum is the fewest slots. Under [RoutingFormulation] it is the
// first model of several, and its optimum is a lower bound on them.
//
// A model that would not fit in memory is refused with [ErrTooLarge]. [PaperFormulation]
// refuses all radios but the ideal one with [ErrUnsupported].
func ProblemModel(ctx context.Context, p *mesh.Problem, opts Options) (*modelfmt.Model, error) {
	opts.OnProgress = nil
	r, err := newRun(p, nil, opts)
	if err != nil {
		return nil, err
	}
	if r.opts.Formulation == RoutingFormulation {
		s, err := r.newRoutingSearch(ctx)
		if err != nil {
			return nil, err
		}
		return s.program, nil
	}
	build := r.tightSearch
	if r.opts.Formulation == PaperFormulation {
		build = r.paperSearch
	}
	s, err := build(ctx)
	if err != nil {
		return nil, err
	}
	return s.program.Model, nil
}

// ilp has the backend solve a model, even if the first schedule is already known to be shortest.
func (r *run) ilp(ctx context.Context) (StopReason, error) {
	switch r.opts.Formulation {
	case RoutingFormulation:
		return r.routingILP(ctx)
	case PaperFormulation:
		return "", r.paperILP(ctx)
	}
	s, err := r.tightSearch(ctx)
	if err != nil {
		return "", err
	}
	return "", r.solveSearch(ctx, s)
}

// paperILP applies the gateway's bound last, so that a proof is the backend's
// whenever the backend has one.
func (r *run) paperILP(ctx context.Context) error {
	s, err := r.paperSearch(ctx)
	if err == nil {
		err = r.solveSearch(ctx, s)
	}
	unfinished := r.best.Open()
	err = errors.Join(err, r.raiseToGatewayBound())
	if unfinished && !r.best.Open() {
		r.best.Warn("the backend did not finish the paper's program; counting packets proves the schedule shortest")
	}
	return err
}

// paperSearch gives the backend no start and no bound.
func (r *run) paperSearch(ctx context.Context) (slotSearch, error) {
	if err := r.checkPaper("--formulation tight"); err != nil {
		return slotSearch{}, err
	}
	program, err := formulate.Paper(ctx, r.net, r.paperOptions())
	return slotSearch{program: program, title: "the paper's program", horizon: r.net.Transmissions()}, explainRefusal(err)
}

// tightSearch takes its horizon and its start from the best schedule so far.
func (r *run) tightSearch(ctx context.Context) (slotSearch, error) {
	if err := r.raiseToGatewayBound(); err != nil {
		return slotSearch{}, err
	}
	lower, upper := r.best.Gap()
	program, err := formulate.TightProblem(ctx, r.problem, memoryBudget(), formulate.Search{Horizon: upper, LowerBound: lower})
	if err != nil {
		return slotSearch{}, explainRefusal(err)
	}
	start, err := program.EncodePlan(r.best.Plan())
	return slotSearch{program: program, title: tightTitle, horizon: upper, options: backend.Options{Start: start}}, incumbent.Internal(err)
}

const tightTitle = "the time-indexed model"

// closeGap asks the backend for the shortest schedule that beats the best so far,
// so that "infeasible" is a proof too. The cliques are known bottlenecks, which
// strengthen the model. It may run beside other workers. It refuses with
// [ErrTooLarge] a model above maxBytes, and returns nil when ctx ends.
func (r *run) closeGap(ctx context.Context, threads int, maxBytes int64, cliques [][]instance.Arc) error {
	lower, upper := r.best.Gap()
	if lower >= upper {
		return nil
	}
	search := formulate.Search{Horizon: upper - 1, LowerBound: lower, Cliques: make([][]mesh.Transmission, len(cliques))}
	for k, clique := range cliques {
		for _, a := range clique {
			search.Cliques[k] = append(search.Cliques[k], r.inst.Link(a))
		}
	}
	program, err := formulate.TightProblem(ctx, r.problem, min(maxBytes, memoryBudget()), search)
	if err == nil {
		err = r.solveSearch(ctx, slotSearch{program: program, title: tightTitle, horizon: search.Horizon, options: backend.Options{Threads: threads}})
	}
	if ctx.Err() != nil {
		return nil //nolint:nilerr // Being stopped is no failure.
	}
	return explainRefusal(err)
}

func (r *run) paperOptions() formulate.Options {
	return formulate.Options{Interference: r.problem.Interference(), MaxBytes: memoryBudget()}
}

// checkPaper refuses a radio that the paper lacks, and names what takes it.
func (r *run) checkPaper(remedy string) error {
	if err := formulate.CheckPaper(r.problem); err != nil {
		return fmt.Errorf("%w: %w; use %s", ErrUnsupported, err, remedy)
	}
	return nil
}

// explainRefusal turns a refusal for the size of a model, or of its coefficients, into
// ErrTooLarge, with the remedy.
func explainRefusal(err error) error {
	if errors.As(err, new(*formulate.TooLargeError)) || errors.As(err, new(*formulate.UnsupportedError)) {
		return fmt.Errorf("%w: %w; use --method auto, which is made for large networks, "+
			"or --method ilp --formulation routing", ErrTooLarge, err)
	}
	return err
}
