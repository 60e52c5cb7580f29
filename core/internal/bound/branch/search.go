// Package branch bounds the schedule by the loads that any routing tree must put
// on the cuts. It drops the order of the slots and solves a flow LP on the backend.
// Then it branches, at the few nodes that matter, on what a tree cannot do: split
// a node's flow between parents, or split a packet.
package branch

import (
	"context"
	"errors"
	"math"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/plugins/backend"
)

// ErrNoPrices is wrapped by the error for an LP that the backend did not solve.
var ErrNoPrices = errors.New("the backend gave no prices for the routing LP")

// Search is a depth-first branch-and-cut that tries to refute a target number of
// slots, and advances one case at a time.
//
// Most splits in an LP's flow are harmless, and a plain search would refute the
// same few real ones under every combination of the others. So each refutation
// records the decisions that it needs, and the search jumps back over the rest.
type Search struct {
	lp        *flowLP
	separator *cuts.Separator
	target    int
	// forks are the branches that lead to the current case.
	forks []fork
	// blame is each node's share in recent refutations.
	blame     []float64
	limits    []span
	decisions []decision

	// Bound is the fewest slots that any tree needs.
	Bound int
	// Cases counts the cases since the target was set.
	Cases int
}

// fork is a branch: two decisions of which every tree follows exactly one.
type fork struct {
	taken, other decision
	// refuted is set once the other side is done with.
	refuted *refutation
}

const (
	// cutsPerRound is how many cliques join the LP before it is solved again.
	cutsPerRound = 20
	// rowPatience is how many solves a row may go without a price.
	rowPatience = 200
	// violation is the least excess, in slots, for which a cut is added.
	violation = 0.01
)

// Scope is how much of the problem a search looks at.
type Scope struct {
	// Nodes is the size of the region, which lies around the Cuts.
	Nodes int
	Cuts  []*cuts.Cut
	// FirstSlots and LastSlots are how many slots are spelled out. Together they must
	// not exceed a proven bound.
	FirstSlots, LastSlots int
}

// NewSearch starts a search. upper is the length of a known schedule. Call Aim
// first, and Close when done.
func NewSearch(g *instance.Graph, b backend.Backend, separator *cuts.Separator, scope Scope, upper int) (*Search, error) {
	l, err := newLayout(newRegion(g, scope.Cuts, scope.Nodes), scope, upper)
	if err != nil {
		return nil, err
	}
	s := &Search{lp: newFlowLP(l, b), separator: separator, blame: make([]float64, g.Net.Len()), limits: make([]span, len(l.arcs))}
	s.lp.add(scope.Cuts...)
	return s, nil
}

// Aim starts again with a new target. It keeps the cuts and what branching has learned.
func (s *Search) Aim(target int) { s.target, s.forks, s.Cases = target, s.forks[:0], 0 }

// Lower lowers the target without starting again, since what is refuted stays so.
func (s *Search) Lower(target int) { s.target = min(s.target, target) }

// Target is the number of slots that the search is trying to refute.
func (s *Search) Target() int { return s.target }

// Close frees the backend's session.
func (s *Search) Close() error { return s.lp.close() }

// Add gives the LP more cuts.
func (s *Search) Add(more []*cuts.Cut) { s.lp.add(more...) }

// Whole reports whether the region is the whole network.
func (s *Search) Whole() bool { return s.lp.whole }

// Solves counts the LPs solved.
func (s *Search) Solves() int { return s.lp.solves }

// Size is the number of non-zeros in the LP.
func (s *Search) Size() int { return s.lp.model.Nonzeros() }

// Step works on the current case, and returns its flow unless the case is refuted.
// The target is refuted once Bound exceeds it. If the flow is Settled, the target
// stands, and the search can only go on with a lower one.
func (s *Search) Step(ctx context.Context) (*Sketch, error) {
	if err := s.lp.prune(rowPatience); err != nil {
		return nil, err
	}
	s.Cases++
	bound, choices, err := s.tighten(ctx)
	if err != nil {
		return nil, err
	}
	if prices.Slots(bound) > s.target {
		why := s.explain(s.path())
		s.credit(why, s.path())
		s.backtrack(why)
		return nil, nil //nolint:nilnil // A refuted case has no flow.
	}
	sketch := newSketch(s.lp, prices.Slots(bound), len(choices) == 0)
	if sketch.Settled {
		return sketch, nil
	}
	f, err := s.choose(ctx, choices, bound)
	if err != nil {
		return nil, err
	}
	s.forks = append(s.forks, f)
	return sketch, nil
}

// tighten solves the case's LP and adds cuts, until none is broken or the bound
// passes the target. It returns the bound and the ways to branch.
func (s *Search) tighten(ctx context.Context) (float64, []choice, error) {
	for {
		bound, err := s.solve(ctx, s.path())
		if len(s.forks) == 0 {
			s.Bound = max(s.Bound, prices.Slots(bound))
			s.lp.pinPriced()
		}
		if err != nil || prices.Slots(bound) > s.target {
			return bound, nil, err
		}
		found, _ := s.separator.Cliques(s.lp.used, s.lp.load, bound+violation, cutsPerRound)
		if s.lp.add(found...) {
			continue
		}
		// Weighted cuts are dear to find and seldom bind, so they are kept for the two ends of a path.
		choices := s.choices()
		if len(choices) > 0 && len(s.forks) > 0 || !s.lp.add(s.separator.Weighted(s.lp.used, s.lp.load, math.Ceil(bound))) {
			return bound, choices, nil
		}
	}
}

// backtrack carries a refutation up, to the deepest fork that it depends on and
// whose other side is still open.
func (s *Search) backtrack(why refutation) {
	for depth := len(s.forks) - 1; depth >= 0; depth-- {
		f := &s.forks[depth]
		switch {
		case !why.uses(depth):
			// This fork made no difference, so its other side is refuted too.
		case f.refuted == nil:
			f.taken, f.other, f.refuted = f.other, f.taken, &why
			s.forks = s.forks[:depth+1]
			return
		case !f.refuted.uses(depth):
			why = *f.refuted
		default:
			why = join(why, *f.refuted, depth)
		}
	}
	s.forks, s.Bound = s.forks[:0], max(s.Bound, why.slots)
}

// path returns the decisions of the current case, in storage that is reused.
func (s *Search) path() []decision {
	s.decisions = s.decisions[:0]
	for _, f := range s.forks {
		s.decisions = append(s.decisions, f.taken)
	}
	return s.decisions
}

// solve returns a bound for the trees that follow the decisions.
func (s *Search) solve(ctx context.Context, path []decision) (float64, error) {
	if !s.restrict(path) {
		return math.Inf(1), nil
	}
	if err := s.lp.solve(ctx, s.limits); err != nil {
		return 0, err
	}
	return s.lp.proof.bound(s.limits), nil
}
