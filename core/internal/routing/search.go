// Package routing bounds the schedule by the loads that any routing tree must put
// on the cuts. It drops the order of the slots and solves a flow LP on the backend.
// Then it branches, at the few nodes that matter, on what a tree cannot do: split
// a node's flow between parents, or split a packet.
package routing

import (
	"container/heap"
	"context"
	"errors"
	"math"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/prices"
	"github.com/rps/rps/plugins/backend"
)

// ErrNoPrices is wrapped by the error for an LP that the backend did not solve.
var ErrNoPrices = errors.New("the backend gave no prices for the routing LP")

// Search is a branch-and-cut that advances one case at a time.
type Search struct {
	lp        *flowLP
	separator *cuts.Separator
	open      frontier
	// settled is the least bound of the cases that need no more branching.
	settled float64
	limits  []span
	gains   map[choiceKey]gain
	// Cases counts the cases worked on since the last restart.
	Cases int
}

const (
	// cutsPerRound is how many cliques join the LP before it is solved again.
	cutsPerRound = 20
	// rowPatience is how many solves a row may go without a price.
	rowPatience = 200
	// violation is the least excess, in slots, for which a cut is added.
	violation = 0.01
)

// NewSearch starts a search on the region of size nodes around the given cuts.
// upper is the length of a known schedule. Call Close when done.
func NewSearch(g *conflict.Graph, b backend.Backend, separator *cuts.Separator, around []*cuts.Cut, size, upper int) *Search {
	s := &Search{lp: newFlowLP(newRegion(g, around, size), b, upper), separator: separator, gains: map[choiceKey]gain{}}
	s.limits = make([]span, len(s.lp.arcs))
	s.lp.add(around...)
	s.Restart()
	return s
}

// Restart drops the cases, and keeps the cuts and what branching has learned.
func (s *Search) Restart() {
	s.open, s.settled, s.Cases = frontier{}, math.Inf(1), 0
	heap.Push(&s.open, &branch{})
}

// Close frees the backend's session.
func (s *Search) Close() error { return s.lp.close() }

// Add gives the LP more cuts.
func (s *Search) Add(more []*cuts.Cut) { s.lp.add(more...) }

// Bound is the fewest slots that any tree needs.
func (s *Search) Bound() int {
	if len(s.open.cases) == 0 {
		return prices.Slots(s.settled)
	}
	return prices.Slots(min(s.settled, s.open.least()))
}

// Exhausted reports whether every case is settled. Step needs an open one.
func (s *Search) Exhausted() bool { return len(s.open.cases) == 0 }

// Whole reports whether the region is the whole network.
func (s *Search) Whole() bool { return s.lp.whole }

// Solves counts the LPs solved.
func (s *Search) Solves() int { return s.lp.solves }

// Size is the number of non-zeros in the LP.
func (s *Search) Size() int {
	size := 2 * len(s.lp.arcs)
	for _, r := range s.lp.rows {
		size += len(r.terms)
	}
	return size
}

// Outcome is what a step did with its case.
type Outcome int

// The outcomes.
const (
	Deferred Outcome = iota // its bound rose above that of others
	Branched
	Settled // its flow is a tree within the region, and breaks no cut
)

// Step works on the most promising open case. lower is a bound proven elsewhere,
// below which cases need not be told apart. If sketch is not nil, it receives the
// case's flow, unless the case is deferred.
func (s *Search) Step(ctx context.Context, lower int, sketch *Sketch) (Outcome, error) {
	if err := s.lp.prune(rowPatience); err != nil {
		return Deferred, err
	}
	s.open.raiseFloor(lower)
	b := s.open.cases[0]
	s.Cases++
	choices, err := s.tighten(ctx, b)
	if err != nil || choices == nil {
		heap.Fix(&s.open, 0)
		return Deferred, err
	}
	if sketch != nil {
		sketch.copyFrom(s.lp)
	}
	if len(choices) == 0 {
		heap.Pop(&s.open)
		s.settled = min(s.settled, b.bound)
		return Settled, nil
	}
	sides, err := s.choose(ctx, b, choices)
	if err != nil {
		heap.Fix(&s.open, 0)
		return Deferred, err
	}
	heap.Pop(&s.open)
	for _, side := range sides {
		heap.Push(&s.open, side)
	}
	return Branched, nil
}

// tighten solves the case's LP and adds cuts until none is broken. It returns the
// ways to branch, or nil as soon as the bound says that other cases come first.
func (s *Search) tighten(ctx context.Context, b *branch) ([]choice, error) {
	level := s.open.level(b)
	for {
		if err := s.solve(ctx, b); err != nil {
			return nil, err
		}
		if b.parent != nil && s.open.level(b) > level || math.IsInf(b.bound, 1) {
			return nil, nil
		}
		found, _ := s.separator.Cliques(s.lp.used, s.lp.load, b.bound+violation, cutsPerRound)
		if s.lp.add(found...) {
			continue
		}
		// Weighted cuts are dear to find and seldom bind, so they are the last resort.
		choices := s.choices()
		if len(choices) > 0 && b.parent != nil || !s.lp.add(s.separator.Weighted(s.lp.used, s.lp.load, float64(s.open.level(b)))) {
			return choices, nil
		}
	}
}

// solve raises the case's bound to that of its LP.
func (s *Search) solve(ctx context.Context, b *branch) error {
	b.restrict(s.lp, s.limits)
	bound, err := s.lp.solve(ctx, s.limits)
	b.bound = max(b.bound, bound)
	return err
}
