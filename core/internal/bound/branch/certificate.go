package branch

import (
	"math"

	"github.com/rps/rps/modelfmt"
)

// certificate is a proof of a bound, made from numbers that the backend only suggests.
//
// Add up the LP's rows with any multipliers of the right signs. Every real routing
// satisfies the sum, and pays no ransom, so it has
//
//	scale·T ≥ constant + Σ reduced·flow.
//
// This is weak duality. A wrong or imprecise answer from a backend can weaken the
// bound, but never make it false.
type certificate struct {
	scale, constant float64
	reduced         []float64
}

// roundoff is a generous bound on the relative error of the certificate's sums.
const roundoff = 1e-12

// set takes one multiplier for each of the model's rows, which are all equations
// or upper limits.
func (c *certificate) set(l *layout, model *modelfmt.Model, duals []float64) {
	c.reduced = append(c.reduced[:0], make([]float64, len(model.Columns))...)
	c.constant = 0
	magnitude, most := 0.0, float64(l.g.Net.Packets()+1)
	for i, y := range duals {
		row := &model.Rows[i]
		if y == 0 || y > 0 && row.Lower < row.Upper {
			continue
		}
		c.constant += y * row.Upper
		magnitude += math.Abs(y) * (math.Abs(row.Upper) + most*float64(len(row.Terms)))
		for _, t := range row.Terms {
			c.reduced[t.Var] -= y * t.Coef
		}
	}
	// The margins' sends lie between 0 and 1.
	for _, reduced := range c.reduced[len(l.arcs):l.slots] {
		c.constant += min(reduced, 0)
	}
	c.constant -= roundoff * magnitude
	// Since T ≥ 0, a larger scale is safe. It covers the case of no prices at all.
	c.scale, c.reduced = max(-c.reduced[l.slots], 1), c.reduced[:len(l.arcs)]
}

// bound is the least T of any routing whose flows are within limits.
func (c *certificate) bound(limits []span) float64 {
	sum := c.constant
	for j, reduced := range c.reduced {
		if reduced < 0 {
			sum += reduced * float64(limits[j].most)
		} else {
			sum += reduced * float64(limits[j].least)
		}
	}
	if bound := sum / c.scale; bound > 0 && !math.IsInf(bound, 1) {
		return bound
	}
	return 0
}
