package core

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/routing"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/subgradient"
	"github.com/rps/rps/modelfmt"
	backend "github.com/rps/rps/plugins/backend/contract"
)

const (
	routingTitle = "the routing model"
	// seedIterations is how long the clique prices are sought that choose the model's first rows.
	seedIterations = 400
	// firstRound is the backend's time for the first solve. It doubles whenever it runs out,
	// but a solve gets at most roundShare of the time left, so that its tree can be packed.
	firstRound   = 2 * time.Second
	longestRound = 24 * time.Hour
	roundShare   = 0.8
	// separatedTrees is how many of a solve's last trees are searched for cliques.
	separatedTrees = 3
	// roundPatience is how many of the core's searches in a row may fail before the backend's next turn.
	roundPatience = 2
)

// routingSearch is ILP under RoutingFormulation. In each round the backend chooses a tree
// and bounds the slots. The core packs that tree, and adds the cliques that it overloads.
type routingSearch struct {
	*run
	model   *routing.Model
	program *modelfmt.Model
	// priced are the likely bottlenecks.
	priced []cuts.Priced
	// averageTree follows the flow under their prices. It stands in when a round finds no tree in time.
	averageTree mesh.Tree
}

// newRoutingSearch writes the first model. It needs no backend.
func (r *run) newRoutingSearch(ctx context.Context) (*routingSearch, error) {
	if err := r.raiseToGatewayBound(); err != nil {
		return nil, err
	}
	separator := cuts.NewSeparator(r.inst, r.best.Certified)
	relaxation := prices.NewRelaxation(separator, r.best.Gap)
	options := subgradient.Options{Patience: prices.Patience, MaxIterations: seedIterations}
	if _, err := subgradient.Maximize(ctx, relaxation, options); err != nil {
		return nil, err
	}
	lower, upper := r.best.Gap()
	var first []*cuts.Cut
	for _, c := range append(prices.GatewayCuts(r.inst, lower), relaxation.Priced...) {
		first = append(first, c.Cut)
	}
	model, program, err := routing.New(separator, lower, upper, first)
	s := &routingSearch{run: r, model: model, program: program, priced: relaxation.Priced}
	s.averageTree = relaxation.AverageTree()
	return s, incumbent.Internal(err)
}

// routingILP has the backend solve at least once, even if the first schedule is known to be shortest.
func (r *run) routingILP(ctx context.Context) (StopReason, error) {
	s, err := r.newRoutingSearch(ctx)
	if err != nil {
		return "", err
	}
	session, err := r.backend.Load(ctx, s.program)
	if err != nil {
		return "", err
	}
	defer session.Close() //nolint:errcheck // The answer is already in.

	improver := r.searcher().NewImprover()
	for allowed := firstRound; ; {
		// A backend that fails may have sent a good tree first.
		trees, solved, err := s.solveRound(ctx, session, allowed)
		latest := trees[len(trees)-1]
		if !solved && err == nil && len(trees) == 1 {
			latest = s.averageTree
		}
		err = errors.Join(err, r.improveWhileItPays(ctx, improver, latest, s.priced, roundPatience))
		if err != nil || ctx.Err() != nil || !r.best.Open() {
			return "", err
		}
		change := s.tighten(trees)
		if solved && len(change.Rows) == 0 {
			// The bound can rise no further. What is left of the gap lies in the order of the slots.
			err := r.improveWhileItPays(ctx, improver, latest, s.priced, finalPatience)
			return unlessCutShort(ctx, StoppedByConvergence), err
		}
		if !solved {
			allowed = min(2*allowed, longestRound)
		}
		if err := session.Update(ctx, change); err != nil {
			return "", err
		}
	}
}

// solveRound solves the model from the best plan's tree, and takes the backend's bounds. It returns
// that tree and then the backend's, even beside an error, and whether the last is optimal for the model.
func (s *routingSearch) solveRound(
	ctx context.Context, session backend.Session, allowed time.Duration,
) (trees []mesh.Tree, solved bool, err error) {
	deadline, limited := ctx.Deadline()
	if limited {
		allowed = min(allowed, max(time.Duration(roundShare*float64(time.Until(deadline))), firstRound/4))
	}
	trees = []mesh.Tree{s.best.Plan().Tree}
	lower, _ := s.best.Gap()
	start := s.model.Point(trees[0], lower)
	var fault error
	take := func(news backend.Progress) {
		if news.Values != nil && fault == nil && !slices.Equal(news.Values, start) {
			tree, err := s.model.Tree(news.Values)
			if err != nil {
				fault = err
				return
			}
			trees = append(trees, tree)
		}
		if news.HasBound && fault == nil {
			fault = s.raiseByBackend(routingTitle, news.Bound)
		}
	}
	res, err := session.Solve(ctx, backend.Options{TimeLimit: allowed, Start: start, OnProgress: take})
	if err != nil {
		return trees, false, err
	}
	solved = res.Status == backend.Optimal
	if solved {
		take(backend.Progress{Values: res.Values, Bound: res.Objective, HasBound: true})
	} else {
		take(backend.Progress{Values: res.Values, Bound: res.Bound, HasBound: res.HasBound})
	}
	s.opts.Logger.Debug("solved "+routingTitle, "cliques", s.model.Cuts(), "status", res.Status,
		"objective", res.Objective, "bound", res.Bound)
	if fault != nil {
		return trees, false, fmt.Errorf("the backend's answer (%s) is wrong: %w", res.Status, fault)
	}
	// A gap that the user has set ends a round too.
	solved = solved || res.Limit == backend.OtherLimit && res.HasPoint() && res.HasBound
	if !solved && res.Limit != backend.TimeLimit && ctx.Err() == nil {
		return trees, false, unsettled(res)
	}
	return trees, solved, nil
}

// tighten returns the cliques that the last trees and the best plan's overload, and the new limits of T.
func (s *routingSearch) tighten(trees []mesh.Tree) modelfmt.Change {
	lower, upper := s.best.Gap()
	change := modelfmt.Change{ColumnBounds: s.model.Limit(lower, upper)}
	for _, tree := range append(trees[max(len(trees)-separatedTrees, 0):], s.best.Plan().Tree) {
		change.Rows = append(change.Rows, s.model.Separate(tree, lower)...)
	}
	return change
}
