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
	touched                  []int32
	target, curvature, floor float32
	// multipliers says that the margins follow the excess, down to floor, and are not fixed.
	multipliers bool
}

const (
	// Each sweep adds weightStep to a broken cut's weight, and takes a share of
	// weightDecay off what any cut has gained.
	weightStep, weightDecay = 0.25, 0.03
	// Each sweep adds multiplierStep of a cut's excess to its margin, aiming half a slot below
	// the target, and takes a share of multiplierDecay off it.
	multiplierStep, multiplierDecay = 0.5, 0.01
	// Above a target of curvatureSlots the curvature falls, since the multipliers grow with the target.
	curvatureSlots = 300
	// Above a target of slackSlots the slack stays the same, since packing loses no more.
	slackSlots = 100
	// firstMultipliers is their sum when prices give them, as a share of the target for each gateway.
	firstMultipliers = 0.4
	// quietSweeps is how long a cut stays watched while it is below the target.
	quietSweeps = 20
	// rewardedSlack is the slack that Settings.SlackReward rewards, as a share of the target.
	rewardedSlack = 0.1
)

func (p *penalties) rewardMargin() float32 { return max(2, rewardedSlack*p.target) }

func (p *penalties) begin(settings Settings, gateways int) {
	if multipliers := settings.PenaltyCurvature > 0; multipliers != p.multipliers || settings.Priced {
		p.multipliers = multipliers
		for k := range p.States {
			p.States[k].margin = 0
		}
	}
	p.target = float32(settings.Target)
	p.floor = float32(settings.LeastSlack) * min(p.target, slackSlots)
	p.curvature = float32(settings.PenaltyCurvature)*min(1, curvatureSlots/p.target) + float32(settings.SlackReward)/(2*p.rewardMargin())
	total := 0.0
	for _, c := range settings.Cuts {
		total += c.Price
	}
	for _, c := range settings.Cuts {
		if k := p.Add(c.Cut, watched{weight: 1}); settings.Priced && c.Price > 0 {
			p.States[k].margin = firstMultipliers * p.target * float32(float64(2+gateways)*c.Price/total)
		}
	}
}

// watch takes in a cut that needs these slots, and reports whether it is new.
func (p *penalties) watch(c *cuts.Cut, slots float64) bool {
	k := len(p.Cuts)
	if p.Add(c, watched{weight: 1}) < k {
		return false
	}
	p.update(k, slots)
	return true
}

// update raises the penalty of the k-th cut if these slots break it, and otherwise lowers it.
func (p *penalties) update(k int, slots float64) {
	w := &p.States[k]
	if w.excess = float32(slots - float64(p.target)); w.excess > 1e-4 {
		w.weight += weightStep
	}
	w.weight += weightDecay * (1 - w.weight)
	if p.multipliers {
		w.margin = max(p.floor, (1-multiplierDecay)*w.margin+multiplierStep*(w.excess+0.5))
	} else {
		w.margin = p.rewardMargin()
	}
	if w.quiet++; w.excess > -1 || p.multipliers && (w.excess > -w.margin || w.margin > p.floor) {
		w.quiet = 0
	}
}

func (p *penalties) forget() {
	p.Prune(func(w watched) bool { return w.quiet > quietSweeps })
}

// Hardest returns the cuts that have lately been broken, the most stubborn first.
func (p *penalties) Hardest() []cuts.Priced {
	stubborn := make([]cuts.Priced, len(p.Cuts))
	for k, state := range p.States {
		stubborn[k] = cuts.Priced{Cut: p.Cuts[k], Price: float64(state.weight) - 1.01}
	}
	return cuts.ByPrice(stubborn)
}

// marginalPrices adds to each arc what one more cell would cost, and returns the work that took.
func (p *penalties) marginalPrices(arcPrice []float32) (work int) {
	for k, c := range p.Cuts {
		w := p.States[k]
		price := 2 * p.curvature * positive(w.excess+w.margin)
		if w.excess > 0 {
			price += w.weight
		}
		if price /= float32(c.PerSlot()); price > 0 {
			for i, a := range c.Arcs {
				arcPrice[a] += price * float32(c.Weights[i])
			}
			work += len(c.Arcs) / 8
		}
	}
	return work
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

// Prices returns the watched cuts with their multipliers, from which another run can go on.
func (p *penalties) Prices() []cuts.Priced {
	priced := make([]cuts.Priced, len(p.Cuts))
	for k, c := range p.Cuts {
		if priced[k].Cut = c; p.multipliers {
			priced[k].Price = float64(p.States[k].margin)
		}
	}
	return priced
}
