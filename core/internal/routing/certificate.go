package routing

import "math"

// certificate is a proof of a bound, made from numbers that the backend only
// suggests. For any prices λ ≥ 0 on the cuts and potentials y on the places,
// every routing that fits in T slots has
//
//	T·Σλ ≥ Σ λ·idle + Σ y·supply + Σ (toll − y(from) + y(to))·flow,
//
// where an arc's toll is Σ λ·weight. This is weak duality. So a wrong or imprecise
// answer from a backend can weaken the bound, but never make it false.
type certificate struct {
	// toll and reduced are each column's cost before and after the potentials.
	toll, reduced []float64
	constant      float64
	priceSum      float64
}

// roundoff is a generous bound on the relative error of the certificate's sums.
const roundoff = 1e-12

func (c *certificate) set(lp *flowLP, potential []float64) {
	clear(c.toll)
	c.constant, c.priceSum = 0, 0
	for _, r := range lp.rows {
		if r.price > 0 {
			c.priceSum, c.constant = c.priceSum+r.price, c.constant+r.price*float64(r.Idle)
			for _, t := range r.terms {
				c.toll[t.Var] += r.price * t.Coef
			}
		}
	}
	magnitude := c.constant
	for p, y := range potential {
		c.constant, magnitude = c.constant+y*lp.supply[p], magnitude+math.Abs(y)*lp.supply[p]
	}
	for j, toll := range c.toll {
		from, to := potential[lp.from[j]], potential[lp.to[j]]
		c.reduced[j] = toll - from + to
		magnitude += (toll + math.Abs(from) + math.Abs(to)) * float64(lp.unlimited().most)
	}
	c.constant -= roundoff * magnitude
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
	// Since T ≥ 0, a larger divisor is safe. It covers the case of no prices at all.
	if bound := sum / max(c.priceSum, 1); bound > 0 && !math.IsInf(bound, 1) {
		return bound
	}
	return 0
}
