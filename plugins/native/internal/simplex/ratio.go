package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// manyBreakpoints is the number from which passing them a group at a time, which
// is quadratic, may cost more than sorting them.
const manyBreakpoints = 256

// blockSize is how many variables are sifted before the limit on the step is renewed.
const blockSize = 64

// breakpoint is where a dual step drives a variable's reduced cost to zero.
type breakpoint struct {
	variable int
	// The step there is slack/pivot. Signs are chosen to make pivot positive.
	pivot, slack float64
}

// ratioTest is the working space of chooseEntering.
type ratioTest struct {
	points []breakpoint
	groups []int // the boundaries in points of the groups of near ties
	flips  []breakpoint
}

// chooseEntering is the bound-flipping ratio test with Harris's tolerance. The
// dual objective rises at the rate |excess|, and less after each breakpoint at
// which a variable flips to its other bound. It returns a large pivot near the
// top and sets ratio.flips, or returns -1 if the rise never ends.
func (s *Solver) chooseEntering(excess, tolerance, leastPivot float64) int {
	t := &s.ratio
	slope := math.Abs(excess) - tolerance
	reach := s.collectBreakpoints(math.Copysign(1, excess), slope, leastPivot)
	points := s.nearBreakpoints(t.points, slope, reach)
	passed := 0
	if len(points) > manyBreakpoints {
		passed, slope, reach = s.skipAhead(points, slope, reach)
	}
	t.groups = append(t.groups[:0], passed)
	for slope > 0 {
		if passed == len(points) {
			return -1
		}
		var drop float64
		count := passed
		passed, drop, reach = s.pass(points, passed, reach)
		if passed == count {
			return -1 // only a NaN is never passed
		}
		slope -= drop
		t.groups = append(t.groups, passed)
	}
	return t.pickPivot()
}

// collectBreakpoints lists the variables that limit the step, and returns the
// longest step that keeps them all within the tolerance. No step passes a variable
// whose flip would use up the slope, so what lies beyond one is left out.
func (s *Solver) collectBreakpoints(sign, slope, leastPivot float64) float64 {
	points, reach, limit := s.ratio.points[:0], math.Inf(1), math.MaxFloat64
	var block [blockSize]int
	for variables := range slices.Chunk(s.row.Index, blockSize) {
		for _, j := range s.within(&block, variables, sign, limit) {
			way := direction[s.state[j]]
			if s.state[j] == free {
				way = math.Copysign(1, sign*s.row.Values[j])
			}
			p := breakpoint{j, sign * way * s.row.Values[j], way * s.reduced[j]}
			if !(p.pivot > leastPivot) {
				continue
			}
			if p.slack < 0 {
				p.slack = 0
			}
			points = append(points, p)
			if p.slack+dualTolerance < limit*p.pivot {
				step := (p.slack + dualTolerance) / p.pivot
				if step < reach {
					reach = step
				}
				if p.pivot*(s.upper[j]-s.lower[j]) >= slope {
					limit = step
				}
			}
		}
	}
	s.ratio.points = points
	return reach
}

// within returns, in block, the variables that are free or have a breakpoint
// before the given step. Half of the signs are wrong, at random, so it has no branch.
func (s *Solver) within(block *[blockSize]int, variables []int, sign, step float64) []int {
	row := s.row.Values
	states, reduced, count := s.state[:len(row)], s.reduced[:len(row)], uint(0)
	step *= sign
	for _, j := range variables {
		state := states[j]
		block[count%blockSize] = j
		count += uint(sparse.Count(direction[state]*(step*row[j]-reduced[j]) > 0) | sparse.Count(state == free))
	}
	return block[:count]
}

// nearBreakpoints discards, in a few passes of growing reach, the breakpoints
// that lie far beyond the top.
func (s *Solver) nearBreakpoints(points []breakpoint, slope, reach float64) []breakpoint {
	const few, growth = 16, 8
	if len(points) <= few {
		return points
	}
	passed := 0
	for slope > 0 && passed < len(points) && finite(reach) {
		var drop float64
		passed, drop, reach = s.pass(points, passed, growth*reach)
		slope -= drop
	}
	return points[:passed]
}

// skipAhead passes all but the last few breakpoints before the top at once. It
// returns how many, and the slope and the reach after them.
func (s *Solver) skipAhead(points []breakpoint, slope, reach float64) (passed int, slopeLeft, next float64) {
	const spared = 32
	drop := func(p breakpoint) float64 { return p.pivot * (s.upper[p.variable] - s.lower[p.variable]) }
	if _, first, _ := s.pass(points, 0, reach); first >= slope {
		return 0, slope, reach // a crowd of ties, which is the usual case
	}
	slices.SortFunc(points, func(a, b breakpoint) int { return cmp.Compare(a.slack*b.pivot, b.slack*a.pivot) })
	top := 0
	for left := slope; top < len(points) && left > drop(points[top]); top++ {
		left -= drop(points[top])
	}
	passed, next = max(0, top-spared), math.Inf(1)
	for _, p := range points[:passed] {
		slope -= drop(p)
	}
	for _, p := range points[passed:] {
		next = min(next, (p.slack+dualTolerance)/p.pivot)
	}
	return passed, slope, next
}

// pass moves the breakpoints within reach to the front of points[from:]. It
// returns where they end, what they take from the slope, and the next reach.
func (s *Solver) pass(points []breakpoint, from int, reach float64) (end int, drop, next float64) {
	end, next = from, math.Inf(1)
	for k := from; k < len(points); k++ {
		p := points[k]
		if p.slack <= reach*p.pivot*(1+1e-15) {
			drop += p.pivot * (s.upper[p.variable] - s.lower[p.variable])
			points[k], points[end] = points[end], p
			end++
		} else if p.slack+dualTolerance < next*p.pivot {
			next = (p.slack + dualTolerance) / p.pivot
		}
	}
	return end, drop, next
}

// pickPivot takes the last group that has a pivot of a fair size.
func (t *ratioTest) pickPivot() int {
	if len(t.groups) == 1 {
		return -1
	}
	largest := 0.0
	for _, p := range t.points[t.groups[0]:t.groups[len(t.groups)-1]] {
		if p.pivot > largest {
			largest = p.pivot
		}
	}
	fair := min(largest/10, 1)
	for g := len(t.groups) - 1; ; g-- {
		start := t.groups[g-1]
		best := t.points[start]
		for _, p := range t.points[start+1 : t.groups[g]] {
			if p.pivot > best.pivot {
				best = p
			}
		}
		if best.pivot >= fair {
			t.flips = t.points[:start]
			return best.variable
		}
	}
}
