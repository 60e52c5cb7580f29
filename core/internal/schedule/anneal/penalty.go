package anneal

import (
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
)

// watched is a cut whose load the search keeps up to date.
type watched struct {
	// excess is the cut's slots less the target; weight is the price of each slot of excess.
	excess, weight float32
	// shift is the change of excess, for each packet moved, in the move being tried.
	shift float32
	// quiet counts the sweeps since the cut was last near the target.
	quiet int32
}

type membership struct {
	cut    int32
	weight float32
}

// penalties prices a tree by the weighted excess of the watched cuts.
type penalties struct {
	cuts    []*cuts.Cut
	state   []watched
	known   map[uint64]bool
	byArc   [][]membership
	touched []int32
	// margin is how far below the target a gentle penalty begins. It leaves slack
	// where slack is free, which makes the tree easier to schedule.
	margin, gentle float32
}

func (p *penalties) watch(c *cuts.Cut, state watched) {
	if p.known[c.ID] {
		return
	}
	p.known[c.ID] = true
	for i, a := range c.Arcs {
		p.byArc[a] = append(p.byArc[a], membership{int32(len(p.cuts)), float32(c.Weights[i])})
	}
	p.cuts, p.state = append(p.cuts, c), append(p.state, state)
}

// forget drops the cuts that have been quiet for more than the given sweeps,
// once they are enough to pay for rebuilding the index.
func (p *penalties) forget(sweeps int32) {
	stale := 0
	for _, s := range p.state {
		if s.quiet > sweeps {
			stale++
		}
	}
	if 4*stale <= len(p.cuts) {
		return
	}
	old, state := slices.Clone(p.cuts), slices.Clone(p.state)
	p.cuts, p.state = p.cuts[:0], p.state[:0]
	clear(p.known)
	for _, c := range old {
		for _, a := range c.Arcs {
			p.byArc[a] = p.byArc[a][:0]
		}
	}
	for k, c := range old {
		if state[k].quiet <= sweeps {
			p.watch(c, state[k])
		}
	}
}

// note adds sign times the arc's weights to the move being tried.
func (p *penalties) note(a instance.Arc, sign float32) {
	for _, m := range p.byArc[a] {
		s := &p.state[m.cut]
		if s.shift == 0 {
			p.touched = append(p.touched, m.cut)
		}
		s.shift += sign * m.weight
	}
}

type change struct {
	cut    int32
	excess float32
}

// price returns the cost of the noted move for this many packets, appends its
// changes, and clears the notes.
func (p *penalties) price(packets float32, changes []change) (float32, []change) {
	var cost float32
	for _, k := range p.touched {
		s := &p.state[k]
		if s.shift == 0 {
			continue
		}
		after := s.excess + packets*s.shift
		s.shift = 0
		changes = append(changes, change{k, after})
		cost += s.weight*(positive(after)-positive(s.excess)) + p.gentle*(square(after+p.margin)-square(s.excess+p.margin))
	}
	p.touched = p.touched[:0]
	return cost, changes
}

func positive(x float32) float32 {
	if x > 0 {
		return x
	}
	return 0
}

func square(x float32) float32 { return positive(x) * x }
