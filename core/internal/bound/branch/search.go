// Package branch bounds the schedule by the cells that any routing tree must put
// on the cuts. It drops the order of the slots and solves a flow LP on the backend.
// Then it branches, at the few nodes that matter, on what a tree cannot do: split
// a node's flow between parents, split a packet, or use part of a cell.
package branch

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// ErrNoPrices is wrapped by the error for an LP that the backend did not solve.
var ErrNoPrices = errors.New("the backend gave no prices for the routing LP")

// Search is a depth-first branch-and-cut that tries to refute a target number of
// slots, and advances one node at a time.
//
// Most splits in an LP's flow are harmless, and a plain search would refute the
// same few real ones under every combination of the others. So each refutation
// records the decisions that it needs, and the search jumps back over the rest
// (conflict-directed backjumping; Prosser, 1993).
type Search struct {
	lp        *flowLP
	separator *cuts.Separator
	scope     Scope
	target    int
	// branches lead to the current node.
	branches []branch
	// activity is each node's share in recent refutations.
	activity []float64
	// root has no decisions, and domain those last looked at.
	root, domain *domain
	// dual has the last LP's multipliers, and zero has none: it refutes only contradictions.
	dual, zero *dual
	decisions  []decision
	// weightedPasses counts the searches for weighted cuts at the current node.
	weightedPasses int
	slotCells      []float64
	// rootPrices are those of the cuts in the root's LP, and latestPrices in the last few that differ.
	rootPrices   []cuts.Priced
	latestPrices [][]cuts.Priced

	// Known are cuts that join the LP if it breaks them.
	Known []cuts.Priced
	// Best is the highest bound so far.
	Best *bound.Evidence
	// Nodes counts the nodes since the target was set.
	Nodes int
	// Work is the effort spent outside the backend, in steps of some ten nanoseconds.
	Work int
}

// branch is a split on the way to the current node.
type branch struct {
	taken decision
	// refuted is set once the other side is done with.
	refuted *refutation
}

const (
	// cutsPerPass is how many cliques join the LP before it is solved again, for each hundred nodes.
	cutsPerPass = 20
	// maxWeightedPasses ends the search for weighted cuts at the root, where each may gain next to nothing.
	maxWeightedPasses = 10
	// rowPatience is how many solves a row may go without a price.
	rowPatience = 200
	// violation is the least excess, in slots, for which a cut is added.
	violation = 0.01
	// keptPrices is the length of latestPrices.
	keptPrices = 8
)

// Scope is how much of the problem a search looks at.
type Scope struct {
	// Nodes is the size of the region, which lies around the Cuts.
	Nodes int
	Cuts  []cuts.Priced
	// FirstSlots and LastSlots are how many slots are spelled out. Together they must
	// not exceed a certified bound.
	FirstSlots, LastSlots int
	// SequenceWork, if the region is the whole network, is how long to search the schedules
	// of each tree whose loads fit.
	SequenceWork int
}

// NewSearch starts a search. upper is the length of a known schedule. Call Aim
// first, and Close when done.
func NewSearch(b backend.Backend, separator *cuts.Separator, scope Scope, upper int) *Search {
	r := newRegion(separator.Instance, scope.Cuts, scope.Nodes)
	ends := newBoundary(r, scope.FirstSlots, scope.LastSlots)
	s := &Search{lp: newFlowLP(newLayout(ends, upper), b), separator: separator, scope: scope, activity: make([]float64, r.Net.Len()),
		root: newDomain(r), domain: newDomain(r), dual: newDual(ends), zero: newDual(ends), Best: &bound.Evidence{}}
	s.zero.set(&bound.Multipliers{Potentials: make([]int64, len(r.supply))}, s.root)
	s.zero.Multipliers = &bound.Multipliers{}
	for _, c := range scope.Cuts {
		s.lp.add(c.Cut)
	}
	return s
}

// Aim starts again with a new target. It keeps the cuts and what branching has learned.
func (s *Search) Aim(target int) { s.target, s.branches, s.Nodes = target, s.branches[:0], 0 }

// Lower lowers the target without starting again, since what is refuted stays so.
func (s *Search) Lower(target int) { s.target = min(s.target, target) }

// Target is the number of slots that the search is trying to refute.
func (s *Search) Target() int { return s.target }

// Close frees the backend's session.
func (s *Search) Close() error { return s.lp.close() }

// Whole reports whether the region is the whole network.
func (s *Search) Whole() bool { return s.lp.whole }

// Solves counts the LPs solved.
func (s *Search) Solves() int { return s.lp.solves }

// Size is the number of non-zeros in the LP.
func (s *Search) Size() int { return s.lp.size }

// Prices returns those of the cuts in the root's LP, and in the latest others.
func (s *Search) Prices() [][]cuts.Priced {
	return append([][]cuts.Priced{s.rootPrices}, s.latestPrices...)
}

// Step works on the current node, and returns its solution unless it has none. The
// target is refuted once Best exceeds it. If the solution is Final, the target stands,
// and the search can only go on with a lower one.
func (s *Search) Step(ctx context.Context) (*Solution, error) {
	if err := s.lp.prune(rowPatience); err != nil {
		return nil, err
	}
	s.Nodes++
	slots, why, err := s.solve(ctx, s.path())
	if why != nil {
		s.backtrack(*why)
	}
	if why != nil || err != nil {
		return nil, err
	}
	if len(s.branches) == 0 {
		s.lp.pin(s.dual.Multipliers)
		s.raise(refutation{slots: bound.Slots(s.dual.total, s.dual.scale), proof: &bound.Step{Multipliers: s.dual.Multipliers}})
	}
	choices := s.choices()
	if s.separate(slots, len(choices) == 0) {
		s.Nodes--
		return nil, nil //nolint:nilnil // The node is not done.
	}
	s.weightedPasses = 0
	solution := s.solution(cuts.Whole(slots), len(choices) == 0)
	if solution.Integral && s.scope.SequenceWork > 0 && s.Whole() {
		return s.sequence(ctx, solution), nil
	}
	if choices = s.shortlist(choices); len(choices) == 0 {
		solution.Final = true
		return solution, nil
	}
	b, err := s.choose(ctx, choices, slots)
	if err != nil {
		return nil, err
	}
	s.branches = append(s.branches, b)
	return solution, nil
}

// separate adds cuts that the last solution breaks, and reports whether there were any.
// Weighted cuts are costly to find and seldom bind, so they are looked for only at the two ends of a path.
func (s *Search) separate(slots float64, integral bool) bool {
	lp, before := s.lp, s.separator.Work()
	defer func() { s.Work += s.separator.Work() - before }()
	slots = max(slots, min(lp.objective, float64(s.target)))
	found, _ := s.separator.Cliques(lp.used, lp.arcCells, slots+violation, cutsPerPass*(1+len(lp.supply)/150))
	for _, c := range s.Known {
		if c.Slots(lp.arcCells) > slots+violation {
			found = append(found, c.Cut)
		}
	}
	added := lp.add(found...)
	if s.separateBoundary(slots) || added {
		return true
	}
	if s.weightedPasses++; s.weightedPasses > maxWeightedPasses && !integral {
		return false
	}
	return (integral || len(s.branches) == 0) && lp.add(s.separator.Weighted(lp.used, lp.arcCells, math.Ceil(slots), 1+len(lp.supply)/100)...)
}

// separateBoundary adds the cliques that a boundary slot overloads, or the slots in between.
func (s *Search) separateBoundary(slots float64) (added bool) {
	lp := s.lp
	if lp.cells() == 0 {
		return false
	}
	if s.slotCells == nil {
		s.slotCells = make([]float64, lp.Arcs())
	}
	overloaded := func(length float64, cells func(a instance.Arc) float64) []*cuts.Cut {
		var used []instance.Arc
		for _, a := range lp.arcs {
			if s.slotCells[a] = cells(a); s.slotCells[a] > trickle {
				used = append(used, a)
			} else {
				s.slotCells[a] = 0
			}
		}
		return s.separator.SlotCliques(used, s.slotCells, length+violation, cutsPerPass)
	}
	for _, slot := range lp.slots() {
		for _, c := range overloaded(1, func(a instance.Arc) float64 { return lp.cellsIn(a, slot) }) {
			added = lp.addRow(bound.Row{Kind: bound.SlotRow, Cut: c, Slot: slot}) || added
		}
	}
	for _, c := range overloaded(max(0, slots-float64(lp.first+lp.last)), lp.middleCells) {
		added = lp.addRow(bound.Row{Kind: bound.MiddleRow, Cut: c}) || added
	}
	return added
}

// backtrack carries a refutation up, to the deepest branch that it depends on and
// whose other side is still open.
func (s *Search) backtrack(why refutation) {
	for depth := len(s.branches) - 1; depth >= 0; depth-- {
		b := &s.branches[depth]
		switch {
		case !why.uses(depth):
			// This split made no difference, so its other side is refuted too.
		case b.refuted == nil:
			b.taken, b.refuted = b.taken.opposite(), &why
			s.branches = s.branches[:depth+1]
			return
		case !b.refuted.uses(depth):
			why = *b.refuted
		default:
			why = join(b.taken, why, *b.refuted, depth)
		}
	}
	s.branches = s.branches[:0]
	s.raise(why)
}

func (s *Search) raise(why refutation) {
	if why.slots > s.Best.Slots {
		s.Best = &bound.Evidence{Slots: why.slots, Source: bound.Branching, Proof: why.proof, Groups: s.lp.group,
			FirstSlots: s.scope.FirstSlots, LastSlots: s.scope.LastSlots}
	}
}

// path returns the decisions of the current node, in storage that is reused.
func (s *Search) path() []decision {
	s.decisions = s.decisions[:0]
	for _, b := range s.branches {
		s.decisions = append(s.decisions, b.taken)
	}
	return s.decisions
}

// solve returns a bound for the trees that follow the decisions, and its reasons if it refutes the target.
func (s *Search) solve(ctx context.Context, path []decision) (float64, *refutation, error) {
	d := s.zero
	if s.domain.set(path); d.value(s.domain) != bound.Impossible {
		m, err := s.lp.solve(ctx, s.domain)
		if err != nil {
			return 0, nil, err
		}
		d = s.dual
		d.set(m, s.root)
		s.keepPrices(m.Cuts(), len(path) == 0)
	}
	slots := d.slots(s.domain)
	if bound.Slots(d.value(s.domain), d.scale) <= s.target {
		return slots, nil, nil
	}
	why := s.explain(d, path)
	s.bump(why, path)
	return slots, &why, nil
}

func (s *Search) keepPrices(priced []cuts.Priced, root bool) {
	if root {
		s.rootPrices = priced
		return
	}
	same := func(a, b cuts.Priced) bool { return a.ID == b.ID && math.Abs(a.Price-b.Price) < trickle }
	s.latestPrices = slices.DeleteFunc(s.latestPrices, func(old []cuts.Priced) bool { return slices.EqualFunc(old, priced, same) })
	s.latestPrices = append(s.latestPrices[max(0, len(s.latestPrices)+1-keptPrices):], priced)
}
