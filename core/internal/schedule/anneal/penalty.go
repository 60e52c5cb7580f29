package anneal

import (
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
)

// watched is a cut whose slots the search keeps up to date.
type watched struct {
	// excess is the cut's slots less the target; weight is the price of each slot of excess.
	excess, weight float32
	// margin is how far below the target the cut's quadratic penalty begins.
	margin float32
	// shift is the change of excess in the move being tried.
	shift float32
	// quiet counts the sweeps since the cut was last near the target.
	quiet int32
}

// penalties prices a tree by the watched cuts. Each costs its weight for each slot above
// the target, and curvature times the square of its slots above the margin.
type penalties struct {
	cuts.Pool[watched]
	touched   []int32
	curvature float32
}

// note adds more cells on an arc to the move being tried.
func (p *penalties) note(a instance.Arc, cells int) {
	for _, m := range p.ByArc[a] {
		s := &p.States[m.Cut]
		if s.shift == 0 {
			p.touched = append(p.touched, m.Cut)
		}
		s.shift += float32(cells) * m.Share
	}
}

type change struct {
	cut    int32
	excess float32
}

// price returns the cost of the noted move, appends its changes, and clears the notes.
func (p *penalties) price(changes []change) (float32, []change) {
	var cost float32
	for _, k := range p.touched {
		s := &p.States[k]
		if s.shift == 0 {
			continue
		}
		after := s.excess + s.shift
		s.shift = 0
		changes = append(changes, change{k, after})
		cost += s.weight*(positive(after)-positive(s.excess)) + p.curvature*(square(after+s.margin)-square(s.excess+s.margin))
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
