package core

import (
	"context"
	"errors"
	"fmt"

	"github.com/rps/rps/core/formulate"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// Model returns the model that [Solve] sends to the backend under [ILP], for the
// interference rule and formulation in opts. Its optimum is the fewest slots.
// A model that would not fit in memory is refused with [ErrTooLarge].
func Model(ctx context.Context, net *mesh.Network, opts Options) (*modelfmt.Model, error) {
	p, err := mesh.Ideal(net, opts.Interference)
	if err != nil {
		return nil, err
	}
	return ProblemModel(ctx, p, opts)
}

// ProblemModel is [Model] for any radio.
func ProblemModel(ctx context.Context, p *mesh.Problem, opts Options) (*modelfmt.Model, error) {
	opts.OnProgress = nil
	r, err := newRun(p, nil, opts)
	if err != nil {
		return nil, err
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

// ilp has the backend solve a time-indexed model, even if the first schedule is
// already known to be shortest.
func (r *run) ilp(ctx context.Context) error {
	if r.opts.Formulation == PaperFormulation {
		return r.paperILP(ctx)
	}
	s, err := r.tightSearch(ctx)
	if err != nil {
		return err
	}
	return r.solveSearch(ctx, s)
}

// paperILP applies the gateway's bound last, so that a proof is the backend's
// whenever the backend has one.
func (r *run) paperILP(ctx context.Context) error {
	s, err := r.paperSearch(ctx)
	if err == nil {
		err = r.solveSearch(ctx, s)
	}
	unfinished := r.open()
	err = errors.Join(err, r.raiseToGatewayBound())
	if unfinished && !r.open() {
		r.best.Warn("the backend did not finish the paper's program; counting packets proves the schedule shortest")
	}
	return err
}

// paperSearch gives the backend no start and no bound.
func (r *run) paperSearch(ctx context.Context) (slotSearch, error) {
	program, err := formulate.Paper(ctx, r.net, r.modelOptions(memoryBudget()))
	return slotSearch{program: program, title: "the paper's program", horizon: r.net.Transmissions()}, explainRefusal(err)
}

// tightSearch takes its horizon and its start from the best schedule so far.
func (r *run) tightSearch(ctx context.Context) (slotSearch, error) {
	if err := r.raiseToGatewayBound(); err != nil {
		return slotSearch{}, err
	}
	lower, upper := r.best.Gap()
	program, err := formulate.Tight(ctx, r.net, r.modelOptions(memoryBudget()), formulate.Search{Horizon: upper, LowerBound: lower})
	if err != nil {
		return slotSearch{}, explainRefusal(err)
	}
	start, err := program.Encode(r.best.Best().Tree, r.best.Best().Schedule)
	return slotSearch{program: program, title: tightTitle, horizon: upper, options: backend.Options{Start: start}}, err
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
			search.Cliques[k] = append(search.Cliques[k], r.graph.Link(a))
		}
	}
	program, err := formulate.Tight(ctx, r.net, r.modelOptions(min(maxBytes, memoryBudget())), search)
	if err == nil {
		err = r.solveSearch(ctx, slotSearch{program: program, title: tightTitle, horizon: search.Horizon, options: backend.Options{Threads: threads}})
	}
	if ctx.Err() != nil {
		return nil //nolint:nilerr // Being stopped is no failure.
	}
	return explainRefusal(err)
}

// open reports whether the bound is still below the best schedule.
func (r *run) open() bool {
	lower, upper := r.best.Gap()
	return lower < upper
}

func (r *run) modelOptions(maxBytes int64) formulate.Options {
	return formulate.Options{Interference: r.opts.Interference, MaxBytes: maxBytes}
}

// explainRefusal turns a refusal for size into ErrTooLarge, with the remedy.
func explainRefusal(err error) error {
	if _, refused := errors.AsType[*formulate.TooLargeError](err); refused {
		return fmt.Errorf("%w: %w; use --method auto, which is made for large networks", ErrTooLarge, err)
	}
	return err
}
