package routing

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/prices"
)

// branch is a case of the search: the trees of its parent whose load on arc is within span.
type branch struct {
	parent *branch
	arc    conflict.Arc
	span   span
	bound  float64
	// serial is its place in the order of creation.
	serial int
}

// restrict sets limits to what the case allows. An arc that carries a packet is
// its sender's only way out, and in a tree nothing comes back along it.
func (b *branch) restrict(lp *flowLP, limits []span) {
	for j := range limits {
		limits[j] = lp.unlimited()
	}
	for g := lp.g; b.parent != nil; b = b.parent {
		own := &limits[lp.column[b.arc]]
		own.least, own.most = max(own.least, b.span.least), min(own.most, b.span.most)
		if b.span.least == 0 {
			continue
		}
		from, to := int(g.From[b.arc]), int(g.To[b.arc])
		for _, a := range g.Out(from) {
			if j := lp.column[a]; a != b.arc && j >= 0 {
				limits[j].most = 0
			}
		}
		if back := g.Arc(to, from); back != conflict.NoArc {
			limits[lp.column[back]].most = 0
		}
	}
}

// frontier is a heap of open cases. Only whole slots count, so among the cases
// of the lowest level it goes depth first, which keeps the LP's basis warm.
type frontier struct {
	cases         []*branch
	floor, serial int
}

func (f *frontier) level(b *branch) int { return max(f.floor, prices.Slots(b.bound)) }

func (f *frontier) raiseFloor(floor int) {
	if floor > f.floor {
		f.floor = floor
		heap.Init(f)
	}
}

// least is the lowest bound of any open case.
func (f *frontier) least() float64 {
	return slices.MinFunc(f.cases, func(a, b *branch) int { return cmp.Compare(a.bound, b.bound) }).bound
}

func (f *frontier) Len() int      { return len(f.cases) }
func (f *frontier) Swap(i, j int) { f.cases[i], f.cases[j] = f.cases[j], f.cases[i] }

func (f *frontier) Less(i, j int) bool {
	a, b := f.cases[i], f.cases[j]
	return cmp.Or(f.level(a)-f.level(b), b.serial-a.serial) < 0
}

func (f *frontier) Push(x any) {
	b := x.(*branch) //nolint:forcetypeassert // Only branches are pushed.
	f.serial++
	b.serial, f.cases = f.serial, append(f.cases, b)
}

func (f *frontier) Pop() any {
	last := f.cases[len(f.cases)-1]
	f.cases = f.cases[:len(f.cases)-1]
	return last
}

// choice is a way to branch: the arc carries at most this many packets, or more.
type choice struct {
	choiceKey
	arc    conflict.Arc
	atMost int32
	// stake is the flow that has to move, and promise the expected rise of the bound.
	stake, promise float64
}

// choiceKey groups the choices that are expected to behave alike.
type choiceKey struct {
	sender     int32
	fractional bool
}

// gain sums the rises of the bound, for each packet at stake, over some trials.
type gain struct{ sum, trials float64 }

// estimate starts hopeful, so that each choice gets its trial.
func (g gain) estimate() float64 { return (g.sum + hopedGain) / (g.trials + 1) }

const (
	hopedGain = 0.1
	// fractionWorth ranks a fractional flow against a split one.
	fractionWorth = 0.3
	// trials is how many choices have both sides solved before one is taken.
	trials = 4
	// usefulRise is the share by which a side's bound may pass the level and still count.
	usefulRise = 0.05
)

// choices lists the nodes whose flow splits or is fractional, most promising first.
func (s *Search) choices() []choice {
	lp, list := s.lp, []choice{}
	for i := 0; i < len(lp.used); {
		c, total := choice{choiceKey: choiceKey{sender: lp.g.From[lp.used[i]]}, arc: lp.used[i]}, 0.0
		for ; i < len(lp.used) && lp.g.From[lp.used[i]] == c.sender; i++ {
			if total += lp.load[lp.used[i]]; lp.load[lp.used[i]] > lp.load[c.arc] {
				c.arc = lp.used[i]
			}
		}
		main := lp.load[c.arc]
		switch fraction := math.Abs(main - math.Round(main)); {
		case total-main > trickle:
			c.stake, c.promise = max(1, total-main), total-main
		case fraction > trickle:
			// Half a packet matters most on a trunk that crosses priced cuts.
			c.fractional, c.atMost, c.stake = true, int32(main), 1
			c.promise = fractionWorth * main * fraction * (0.1 + lp.toll[lp.column[c.arc]])
		default:
			continue
		}
		// An imprecise flow could suggest a branch that restricts nothing.
		if limit := lp.limits[lp.column[c.arc]]; limit.least <= c.atMost && c.atMost < limit.most {
			c.promise *= s.gains[c.choiceKey].estimate()
			list = append(list, c)
		}
	}
	slices.SortStableFunc(list, func(a, b choice) int { return cmp.Compare(b.promise, a.promise) })
	return list
}

// choose returns the two sides of the best choice, the more hopeful one last.
func (s *Search) choose(ctx context.Context, b *branch, choices []choice) ([2]*branch, error) {
	var best [2]*branch
	level, bestScore := s.open.level(b), 0.0
	for _, c := range choices[:min(len(choices), trials)] {
		sides := [2]*branch{
			{parent: b, arc: c.arc, bound: b.bound, span: span{0, c.atMost}},
			{parent: b, arc: c.arc, bound: b.bound, span: span{c.atMost + 1, s.lp.unlimited().most}},
		}
		score := 1.0
		for _, side := range sides {
			if err := s.solve(ctx, side); err != nil {
				return best, err
			}
			score *= min(side.bound, 1+(1+usefulRise)*float64(level)) - b.bound + violation
		}
		g := s.gains[c.choiceKey]
		s.gains[c.choiceKey] = gain{g.sum + math.Sqrt(score)/c.stake, g.trials + 1}
		if sides[0].bound < sides[1].bound-trickle {
			sides[0], sides[1] = sides[1], sides[0]
		}
		if score > bestScore*1.01 {
			best, bestScore = sides, score
		}
		if s.open.level(sides[1]) > level {
			return sides, nil
		}
	}
	return best, nil
}
