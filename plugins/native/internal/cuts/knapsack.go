package cuts

import "math"

// negligible is the size of a coefficient that only cancellation explains.
const negligible = 1e-11

// knapsack is Σ weight·t ≤ capacity over items t that are at least zero, each the
// distance of a variable from one of its bounds.
type knapsack struct {
	items    []item
	capacity float64
	// The best cut so far is Σ cut·t ≤ limit, over the items as they stood then.
	best     []item
	limit    float64
	efficacy float64
	// Working space.
	order    []int
	divisors []float64
	sums     []float64
	trial    []item
}

// item is t = sign·(variable - bound), where the bound is the constant, plus
// slope·x[binary] for a variable bound.
type item struct {
	variable int
	sign     float64
	bound    variableBound
	// value is t at the point, and span its upper bound.
	weight, value, span float64
	integer             bool
}

// complement measures a bounded item from its other bound, and returns the
// change in the capacity.
func (t *item) complement() float64 {
	shift := -t.weight * t.span
	t.bound.constant += t.sign * t.span
	t.sign, t.weight, t.value = -t.sign, -t.weight, t.span-t.value
	return shift
}

// buildKnapsack turns sign·sum ≤ 0 into a knapsack, and reports whether that
// has a fractional item to cut on.
func (s *Separator) buildKnapsack(sign float64) bool {
	k, integers := &s.knapsack, &s.substituted
	k.items, k.capacity = k.items[:0], 0
	integers.Clear()
	for _, j := range s.sum.Index {
		a, v := sign*s.sum.Values[j], &s.variables[j]
		switch {
		case v.lower == v.upper:
			k.capacity -= a * v.lower
		case math.Abs(a) < negligible:
			// Without a bound to charge it to, the term is taken for round-off.
			if least := min(a*v.lower, a*v.upper); least >= -math.MaxFloat64 {
				k.capacity -= least
			} else {
				k.capacity += math.Abs(a * v.value)
			}
		case v.integer:
			integers.Add(j, a)
		case !s.addContinuous(j, a):
			return false
		}
	}
	fractional := false
	for _, j := range integers.Index {
		a, v := integers.Values[j], &s.variables[j]
		t := item{variable: j, sign: 1, bound: variableBound{constant: v.lower}, span: v.upper - v.lower, integer: true}
		if v.upper-v.value < v.value-v.lower {
			t.sign, t.bound.constant = -1, v.upper
		}
		if math.IsInf(t.bound.constant, 0) {
			return false
		}
		t.weight, t.value = t.sign*a, max(0, t.sign*(v.value-t.bound.constant))
		k.capacity -= a * t.bound.constant
		k.items = append(k.items, t)
		fractional = fractional || fractionality(t.value) > interior
	}
	return fractional
}

// addContinuous measures a·x[j] from the nearest bound. In a tie it takes the
// one that gives a positive weight, because such an item can be left out.
func (s *Separator) addContinuous(j int, a float64) bool {
	v, k := &s.variables[j], &s.knapsack
	below, above := variableBound{constant: v.lower}, variableBound{constant: v.upper}
	if v.below != nil {
		below = *v.below
	}
	if v.above != nil {
		above = *v.above
	}
	down, up := v.value-below.at(s.x), above.at(s.x)-v.value
	useAbove := up < down
	if math.Abs(up-down) <= interior {
		useAbove = a < 0
	}
	t := item{variable: j, sign: 1, bound: below, weight: a, value: max(0, down), span: math.Inf(1)}
	if useAbove {
		t.sign, t.bound, t.weight, t.value = -1, above, -a, max(0, up)
	}
	if math.IsInf(t.bound.constant, 0) {
		return false
	}
	k.capacity -= a * t.bound.constant
	if t.bound.slope != 0 {
		s.substituted.Add(t.bound.binary, a*t.bound.slope)
	}
	if t.weight < 0 {
		k.items = append(k.items, t)
	}
	return true
}

// keep makes Σ weight·t ≤ limit over the items the best cut, if it is.
func (k *knapsack) keep(items []item, limit float64) bool {
	violation, norm := -limit, 0.0
	for i := range items {
		t := &items[i]
		violation += t.weight * t.value
		norm += t.weight * t.weight
	}
	if !(violation > k.efficacy*math.Sqrt(norm)) || norm == 0 {
		return false
	}
	k.best, k.limit, k.efficacy = append(k.best[:0], items...), limit, violation/math.Sqrt(norm)
	return true
}

// offerKnapsackCut writes the knapsack's best cut in the model's columns.
func (s *Separator) offerKnapsackCut() bool {
	limit := s.knapsack.limit
	s.result.Clear()
	for _, t := range s.knapsack.best {
		a := t.weight * t.sign
		if a == 0 {
			continue
		}
		limit += a * t.bound.constant
		if t.bound.slope != 0 {
			s.result.Add(t.bound.binary, -a*t.bound.slope)
		}
		if t.variable < len(s.x) {
			s.result.Add(t.variable, a)
			continue
		}
		terms := s.model.Rows[t.variable-len(s.x)].Terms
		s.work += len(terms)
		for _, term := range terms {
			s.result.Add(int(term.Var), a*term.Coef)
		}
	}
	return s.offer(limit)
}
