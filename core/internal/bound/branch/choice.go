package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
)

// choice is a way to branch: the arc carries at most this flow, or more.
type choice struct {
	arc     instance.Arc
	atMost  int32
	promise float64
}

const (
	// A split is ranked by the flow that strays, plus mainWorth of the flow that
	// does not, the more so for its toll. fractionWorth ranks a fractional flow.
	mainWorth, tollWorth, fractionWorth = 0.3, 2, 0.3
	// A node in every recent refutation ranks 1 + blameWorth times as high.
	blameWorth, blameDecay = 3, 0.95
	// trials is how many of the first choices have both sides solved before one is taken.
	trials = 2
)

// choices lists the nodes whose flow splits or is fractional, most promising first.
func (s *Search) choices() []choice {
	lp := s.lp
	var list []choice
	for i := 0; i < len(lp.used); {
		c, sender, total := choice{arc: lp.used[i]}, lp.g.From[lp.used[i]], 0.0
		for ; i < len(lp.used) && lp.g.From[lp.used[i]] == sender; i++ {
			if total += lp.load[lp.used[i]]; lp.load[lp.used[i]] > lp.load[c.arc] {
				c.arc = lp.used[i]
			}
		}
		main := lp.load[c.arc] / float64(lp.g.Unit)
		total /= float64(lp.g.Unit)
		toll := lp.toll[lp.column[c.arc]]
		switch fraction := math.Abs(main - math.Round(main)); {
		case total-main > trickle:
			c.promise = total - main + mainWorth*main*(1+tollWorth*toll)
		case fraction > trickle:
			// Half a packet matters most on a trunk that crosses priced cuts.
			c.atMost, c.promise = int32(main), fractionWorth*main*fraction*(0.1+toll)
		default:
			continue
		}
		// An imprecise flow could suggest a branch that restricts nothing.
		if limit := lp.limits[lp.column[c.arc]]; limit.least <= c.atMost && c.atMost < limit.most {
			c.promise *= 1 + blameWorth*s.blame[sender]
			list = append(list, c)
		}
	}
	slices.SortStableFunc(list, func(a, b choice) int { return cmp.Compare(b.promise, a.promise) })
	return list
}

// credit notes which nodes a refutation rested on. They are likely to matter again.
func (s *Search) credit(why refutation, path []decision) {
	for _, v := range s.lp.senders {
		s.blame[v] *= blameDecay
	}
	for _, depth := range why.depths {
		s.blame[s.lp.g.From[path[depth].arc]] += 1 - blameDecay
	}
}

// shortlist is the first few choices, and the first fractional one, which rank
// alone would seldom reach although it often ends a case at once.
func shortlist(choices []choice) []choice {
	list := slices.Clip(choices[:min(len(choices), trials)])
	if k := slices.IndexFunc(choices, func(c choice) bool { return c.atMost > 0 }); k >= trials {
		list = append(list, choices[k])
	}
	return list
}

// choose tries both sides of a few choices, and returns the one that
// raises the bound most. If one of its sides is refuted, that is the side tried.
func (s *Search) choose(ctx context.Context, choices []choice, bound float64) (fork, error) {
	var best fork
	bestScore := 0.0
	for _, c := range shortlist(choices) {
		f := fork{taken: decision{c.arc, span{c.atMost + 1, s.lp.unlimited().most}}, other: decision{c.arc, span{0, c.atMost}}}
		var rise [2]float64
		for side, d := range []decision{f.taken, f.other} {
			path := append(s.path(), d)
			b, err := s.solve(ctx, path)
			if err != nil {
				return f, err
			}
			if rise[side] = max(b-bound, 0); prices.Slots(b) > s.target {
				why := s.explain(path)
				s.credit(why, path)
				if side == 0 {
					f.taken, f.other = f.other, f.taken
				}
				f.refuted = &why
				return f, nil
			}
		}
		if rise[1] < rise[0]-trickle {
			f.taken, f.other = f.other, f.taken
		}
		if score := (rise[0] + violation) * (rise[1] + violation); score > 1.01*bestScore {
			best, bestScore = f, score
		}
	}
	return best, nil
}
