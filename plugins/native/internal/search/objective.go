package search

import (
	"math"

	"github.com/rps/rps/modelfmt"
)

const (
	// A point is optimal if none is better by absoluteGap plus relativeGap of its
	// value. absoluteGap shrinks with the costs if they are all below 1.
	absoluteGap, relativeGap = 1e-6, 1e-9
	// stepMargin is the share of a step by which a bound may overshoot a value
	// of the objective without ruling it out.
	stepMargin = 1e-3
)

// grid describes the values that an objective can take.
type grid struct {
	// Every value is offset plus a whole number of steps, unless step is 0.
	offset, step float64
	gap          float64
}

func newGrid(model *modelfmt.Model) grid {
	g := grid{offset: model.Offset, step: costStep(model.Columns)}
	largest := 0.0
	for _, c := range model.Columns {
		largest = max(largest, math.Abs(c.Cost))
	}
	if g.gap = absoluteGap; largest > 0 {
		g.gap *= min(1, largest)
	}
	return g
}

// costStep returns the greatest common divisor of the costs, if they are all
// short decimals or simple fractions on integer columns, and otherwise 0.
func costStep(columns []modelfmt.Column) float64 {
	// A cost may miss its multiple by this share, as decimals do in binary.
	const representation, maxMultiple = 1e-14, 1e11
scales:
	for _, scale := range [...]float64{1, 3600, 1e6} {
		var divisor int64
		for _, c := range columns {
			if c.Cost == 0 {
				continue
			}
			multiple := math.Abs(c.Cost) * scale
			if !c.Integer || multiple > maxMultiple {
				return 0
			}
			if math.Abs(multiple-math.Round(multiple)) > representation*multiple {
				continue scales
			}
			for b := int64(math.Round(multiple)); b != 0; {
				divisor, b = b, divisor%b
			}
		}
		return float64(divisor) / scale
	}
	return 0
}

// cutoff returns the bound above which nothing improves on the given value.
func (g grid) cutoff(value float64) float64 {
	if math.IsInf(value, 1) {
		return value
	}
	noise := g.gap + relativeGap*math.Abs(value-g.offset)
	if g.step <= g.gap {
		return value - noise
	}
	noise = min(noise, g.step/4)
	below := g.offset + g.step*math.Floor((value-noise-g.offset)/g.step)
	return min(value-noise, below+max(noise, stepMargin*g.step))
}

// lift raises a bound to the next value that the objective can take.
func (g grid) lift(bound float64) float64 {
	if g.step <= g.gap || math.IsInf(bound, 0) {
		return bound
	}
	margin := max(stepMargin*g.step, g.gap+relativeGap*math.Abs(bound-g.offset))
	if margin > g.step/4 {
		return bound
	}
	return g.offset + g.step*math.Ceil((bound-margin-g.offset)/g.step)
}
