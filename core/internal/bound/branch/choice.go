package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
)

// choice is a way to branch.
type choice struct {
	bound.Split
	promise float64
}

const (
	// A node that splits its flow is ranked by the flow that strays, plus mainWorth of the flow
	// that does not, the more so for its dual cost. fractionWorth ranks a fractional flow.
	mainWorth, costWorth, fractionWorth = 0.3, 2, 0.3
	// A node in every recent refutation ranks 1 + activityWorth times as high.
	activityWorth, activityDecay = 3, 0.95
	// trials is how many of the first choices have both sides solved before one is taken.
	trials = 2
)

// choices lists the nodes whose flow splits or is fractional, most promising first.
func (s *Search) choices() []choice {
	lp := s.lp
	var list []choice
	for i := 0; i < len(lp.used); {
		main, sender, total := lp.used[i], lp.From[lp.used[i]], 0.0
		for ; i < len(lp.used) && lp.From[lp.used[i]] == sender; i++ {
			if total += lp.packets[lp.used[i]]; lp.packets[lp.used[i]] > lp.packets[main] {
				main = lp.used[i]
			}
		}
		// An imprecise flow could suggest a branch that restricts nothing.
		if c, limit := s.choiceAt(main, total), s.domain.spans[lp.index[main]]; c.promise > 0 && limit.least <= c.AtMost && c.AtMost < limit.most {
			c.promise *= 1 + activityWorth*s.activity[sender]
			list = append(list, c)
		}
	}
	slices.SortStableFunc(list, func(a, b choice) int { return cmp.Compare(b.promise, a.promise) })
	return list
}

// choiceAt takes a node's busiest arc and all that it sends. The promise is 0 if a tree can do that.
func (s *Search) choiceAt(a instance.Arc, total float64) choice {
	lp, unit := s.lp, float64(s.lp.Unit)
	c, main, stray, cost := choice{Split: bound.Split{Arc: a}}, lp.packets[a]/unit, (total-lp.packets[a])/unit, s.dual.cost(a)
	cells := lp.arcCells[a]
	switch {
	case stray > trickle:
		c.promise = stray + mainWorth*main*(1+costWorth*cost)
	case lp.rounds(lp.From[a]) && fraction(cells) > trickle:
		c.AtMost = int32(lp.RelayRate(a).Packets(int(cells)))
		c.promise = fractionWorth * main * (math.Ceil(cells) - cells) * (0.1 + cost)
	case fraction(main) > trickle:
		// Half a packet matters most on a trunk that crosses priced cuts.
		c.AtMost, c.promise = int32(main)*int32(unit), fractionWorth*main*fraction(main)*(0.1+cost)
	}
	return c
}

func fraction(x float64) float64 { return math.Abs(x - math.Round(x)) }

// cellChoice returns a fractional boundary cell, the nearer to an end of the schedule the better.
func (s *Search) cellChoice() (best choice) {
	lp := s.lp
	for _, slot := range lp.slots() {
		for _, a := range lp.used {
			cell := lp.cell(a, slot)
			if cell < 0 || fraction(lp.boundaryCells[cell]) <= trickle {
				continue
			}
			c := choice{bound.Split{Arc: a, Slot: slot}, fraction(lp.boundaryCells[cell]) / float64(slot*slot)}
			if c.promise > best.promise && !slices.ContainsFunc(s.domain.cells, func(d decision) bool { return d.Split == c.Split }) {
				best = c
			}
		}
	}
	return best
}

// bump notes which nodes a refutation rested on. They are likely to matter again, as
// in the conflict activity of SAT solvers (Moskewicz and others, 2001).
func (s *Search) bump(why refutation, path []decision) {
	for _, v := range s.lp.senders {
		s.activity[v] *= activityDecay
	}
	for _, depth := range why.depths {
		s.activity[s.lp.From[path[depth].Arc]] += 1 - activityDecay
	}
}

// shortlist is the first few choices, the first fractional one, which rank alone would
// seldom reach although it often ends a case at once, and a boundary cell.
func (s *Search) shortlist(choices []choice) []choice {
	list := slices.Clip(choices[:min(len(choices), trials)])
	if k := slices.IndexFunc(choices, func(c choice) bool { return c.AtMost > 0 }); k >= trials {
		list = append(list, choices[k])
	}
	if c := s.cellChoice(); c.promise > 0 {
		list = append(list, c)
	}
	return list
}

// choose is strong branching: it tries both sides of a few choices, and returns the one
// that raises the bound most. If one of its sides is refuted, that is the side tried.
func (s *Search) choose(ctx context.Context, choices []choice, slots float64) (branch, error) {
	var best branch
	bestScore := 0.0
	for _, c := range choices {
		b := branch{taken: decision{c.Split, true}}
		var rise [2]float64
		for side, d := range []decision{b.taken, b.taken.opposite()} {
			path := append(s.path(), d)
			after, why, err := s.solve(ctx, path)
			if err != nil || why != nil {
				return branch{taken: d.opposite(), refuted: why}, err
			}
			rise[side] = max(after-slots, 0)
		}
		if rise[1] < rise[0]-trickle {
			b.taken = b.taken.opposite()
		}
		if score := (rise[0] + violation) * (rise[1] + violation); score > 1.01*bestScore {
			best, bestScore = b, score
		}
	}
	return best, nil
}
