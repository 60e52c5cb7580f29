package cuts

import (
	"math"
	"slices"
)

const (
	// maxDivisors is how many weights are tried as the unit of rounding.
	maxDivisors = 8
	// minRemainder keeps the rounded capacity's fraction away from 0 and 1, where
	// round-off would decide the cut.
	minRemainder = 0.01
	// maxQuotient is the largest capacity, in units, whose fraction is reliable.
	maxQuotient = 1e7
	// maxComplements is how many items are tried from their other bound.
	maxComplements = 16
)

// round is Marchand and Wolsey's complemented mixed-integer rounding: it seeks
// the divisor, and then the bounds, that give the deepest cut. With the divisor
// 1 on a tableau row, that is Gomory's mixed-integer cut.
func (k *knapsack) round() bool {
	k.divisors = append(k.divisors[:0], 1)
	k.order = k.order[:0]
	for i := range k.items {
		t := &k.items[i]
		if w := math.Abs(t.weight); t.integer && t.value > interior && w > interior {
			k.order = append(k.order, i)
			if len(k.divisors) < maxDivisors && !slices.ContainsFunc(k.divisors, func(d float64) bool { return math.Abs(d-w) < interior }) {
				k.divisors = append(k.divisors, w)
			}
		}
	}
	divisor, best := 0.0, 0.0
	try := func(d float64) bool {
		efficacy := k.roundingEfficacy(d)
		if efficacy <= best*(1+interior) {
			return false
		}
		divisor, best = d, efficacy
		return true
	}
	for _, d := range k.divisors {
		try(d)
	}
	if best == 0 {
		return false
	}
	for _, d := range [...]float64{divisor / 2, divisor / 4, divisor / 8} {
		try(d)
	}
	for _, i := range k.order[:min(len(k.order), maxComplements)] {
		if t := &k.items[i]; !math.IsInf(t.span, 1) {
			item, capacity := *t, k.capacity
			if k.capacity += t.complement(); !try(divisor) {
				*t, k.capacity = item, capacity
			}
		}
	}
	limit := math.Floor(k.capacity / divisor)
	k.trial = append(k.trial[:0], k.items...)
	for i := range k.trial {
		k.trial[i].weight = k.trial[i].rounded(1/divisor, k.capacity/divisor-limit)
	}
	return k.keep(k.trial, limit)
}

// rounded returns the item's coefficient in the cut, when the knapsack is
// multiplied by scale and its capacity then has the given fraction.
func (t *item) rounded(scale, fraction float64) float64 {
	w := t.weight * scale
	if !t.integer {
		return w / (1 - fraction)
	}
	floor := math.Floor(w)
	if excess := w - floor - fraction; excess > 0 {
		return floor + excess/(1-fraction)
	}
	return floor
}

// roundingEfficacy returns the point's distance from the cut for a divisor.
func (k *knapsack) roundingEfficacy(divisor float64) float64 {
	quotient := k.capacity / divisor
	fraction := quotient - math.Floor(quotient)
	if fraction < minRemainder || fraction > 1-minRemainder || math.Abs(quotient) > maxQuotient {
		return 0
	}
	violation, norm, scale := -math.Floor(quotient), negligible, 1/divisor
	for i := range k.items {
		t := &k.items[i]
		w := t.rounded(scale, fraction)
		violation += w * t.value
		norm += w * w
	}
	return violation / math.Sqrt(norm)
}
