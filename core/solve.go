// Package core solves the routing and packet scheduling problem: it finds the
// routing tree and the shortest slot schedule of a mesh, and proves that none is
// shorter. [Solve] is the front door.
package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/list"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
)

// ErrTooLarge is wrapped by the error for a model that would not fit in memory.
var ErrTooLarge = errors.New("the model is too large")

// ErrUnsupported is wrapped by the error for a radio that the paper's formulation or
// relaxation cannot express. The error names the settings, and the method to use.
var ErrUnsupported = errors.New("unsupported radio")

// Solve is [SolveProblem] on the ideal radio, under the rule in opts.
func Solve(ctx context.Context, net *mesh.Network, b backend.Backend, opts Options) (*Result, error) {
	p, err := mesh.Ideal(net, opts.Interference)
	if err != nil {
		return nil, err
	}
	return SolveProblem(ctx, p, b, opts)
}

// SolveProblem returns the best schedule that it finds, verified, with a proven bound.
//
// It holds a schedule from its first moments. So a time limit, a cancelled ctx
// or a failing backend is no error: the result says why the work stopped. Errors
// are for invalid options, [ErrTooLarge] and [ErrUnsupported]. The backend is first used
// when it is needed, which under [Auto] may be never.
func SolveProblem(ctx context.Context, p *mesh.Problem, b backend.Backend, opts Options) (*Result, error) {
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	r, err := newRun(p, b, opts)
	if err != nil {
		return nil, err
	}
	var stopped StopReason
	switch {
	case r.opts.Method == Auto:
		stopped, err = r.auto(ctx)
	case r.opts.Method == ILP:
		err = r.ilp(ctx)
	case r.opts.Relaxation == CliqueRelaxation:
		stopped, err = r.cliqueLagrangian(ctx)
	default:
		stopped, err = r.lagrangian(ctx)
	}
	switch {
	case errors.Is(err, ErrTooLarge), errors.Is(err, ErrUnsupported):
		return nil, err
	case err != nil && ctx.Err() == nil:
		stopped = StoppedByBackendFailure
	case errors.Is(ctx.Err(), context.Canceled):
		stopped = StoppedByInterrupt
	}
	if err != nil && !errors.Is(err, ctx.Err()) {
		r.best.Warn(err.Error())
	}
	return r.result(cmp.Or(stopped, StoppedByTimeLimit)), nil
}

// run is one call of Solve. A method gives what it finds to best, and returns
// when the gap is closed or ctx ends. Any other end needs an error or a StopReason.
type run struct {
	problem *mesh.Problem
	net     *mesh.Network
	opts    Options
	graph   *instance.Graph
	backend *metered
	best    *tracker

	fewestHops int
	iterations []Iteration
}

// newRun starts from a list schedule on the fewest-hops tree, with no bound.
func newRun(problem *mesh.Problem, b backend.Backend, opts Options) (*run, error) {
	if problem == nil || problem.Network() == nil {
		return nil, errors.New("the problem is empty; build one with mesh.NewProblem")
	}
	net := problem.Network()
	opts.Interference = problem.Interference()
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	opts = opts.withDefaults()
	r := &run{
		problem: problem,
		net:     net,
		opts:    opts,
		backend: &metered{backend: b, opts: opts},
		best:    &tracker{problem: problem, began: time.Now(), onProgress: opts.OnProgress},
	}
	r.graph = instance.Compile(problem).Graphs[0]
	plan := list.Schedule(r.graph.Instance, problem.CheapestTree())
	r.fewestHops = len(plan.Schedule)
	return r, r.best.Offer(plan)
}

// raiseToGatewayBound needs no search: a gateway takes one packet a slot, and
// none before the nearest can arrive.
func (r *run) raiseToGatewayBound() error {
	packets, gateways := r.net.Packets(), len(r.net.Gateways())
	if packets == 0 || !r.graph.UnitRates() {
		return nil
	}
	nearest := r.net.Len()
	for v := range r.net.Len() {
		if r.net.Node(v).Packets > 0 {
			nearest = min(nearest, r.net.Hops(v))
		}
	}
	reason := fmt.Sprintf("The gateway takes one packet a slot, and has %d to take", packets)
	if gateways > 1 {
		reason = fmt.Sprintf("Each of the %d gateways takes one packet a slot, and they have %d to take", gateways, packets)
	}
	if nearest > 1 {
		reason += fmt.Sprintf("; the nearest is %d hops away", nearest)
	}
	var arcs []instance.Arc
	for _, g := range r.net.Gateways() {
		arcs = append(arcs, r.graph.In(g)...)
	}
	return r.best.Raise((packets+gateways-1)/gateways+nearest-1, reason+".", arcs)
}

func (r *run) result(stopped StopReason) *Result {
	proof := r.best.top()
	if proof.byLoad {
		proof.arcs = r.busiestClique(proof.slots)
	}
	res := &Result{
		Problem:         r.problem,
		Tree:            r.best.plan.Tree,
		Schedule:        r.best.plan.Schedule,
		Channels:        r.best.plan.Channels,
		LowerBound:      proof.slots,
		Proof:           Proof{Reason: proof.reason, Bottleneck: r.busiest(proof.arcs)},
		FewestHopsSlots: r.fewestHops,
		Method:          r.opts.Method,
		Interference:    r.opts.Interference,
		Wins:            r.backend.wins,
		BackendSolves:   r.backend.solves,
		History:         r.best.history,
		Iterations:      r.iterations,
		Warnings:        r.best.warnings,
		Elapsed:         time.Since(r.best.began),
	}
	if r.opts.Method == Lagrangian {
		res.Relaxation = r.opts.Relaxation
	}
	if !res.Optimal() {
		res.StoppedBy = stopped
	}
	return res
}

// busiest returns those of arcs that carry packets in the best tree, by falling load.
func (r *run) busiest(arcs []instance.Arc) []mesh.Transmission {
	load := instance.Loads(r.net, r.best.plan.Tree)
	var links []mesh.Transmission
	for _, a := range arcs {
		if l := r.graph.Link(a); r.best.plan.Tree[l.From] == l.To && load[l.From] > 0 {
			links = append(links, l)
		}
	}
	slices.SortFunc(links, func(x, y mesh.Transmission) int { return cmp.Or(load[y.From]-load[x.From], x.From-y.From) })
	return slices.Compact(links)
}

// busiestClique returns the clique of the best tree that needs the most slots,
// if that is at least half of bound.
func (r *run) busiestClique(bound int) []instance.Arc {
	var loaded []conflict.Loaded
	for v, load := range instance.Loads(r.net, r.best.plan.Tree) {
		if p := r.best.plan.Tree[v]; p != mesh.NoParent && load > 0 {
			loaded = append(loaded, conflict.Loaded{Arc: r.graph.Arc(v, p), Load: float64(load), Tail: int32(r.net.Hops(p))})
		}
	}
	for _, threshold := range []int{bound - 1, bound / 2} {
		if found := conflict.NewFinder(r.graph).Heavy(loaded, float64(threshold)); len(found) > 0 {
			return found[0].Arcs
		}
	}
	return nil
}
