package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
)

const (
	// minEfficacy is the least distance of the point from a cut worth having.
	minEfficacy = 1e-4
	// maxDynamism is the widest ratio of a cut's coefficients.
	maxDynamism = 1e5
	// safety is the share of a cut's size by which it is relaxed against the
	// round-off in its derivation.
	safety = 1e-12
	// maxParallelism is the largest cosine between two cuts of one round.
	maxParallelism = 0.95
	// A cut may have baseLength terms, and one more for every columnsPerTerm.
	baseLength, columnsPerTerm = 100, 8
	// maxAge is how many rounds a cut stays in the pool without being broken.
	maxAge = 3
)

// cut is a candidate Σ terms ≤ Upper.
type cut struct {
	modelfmt.Row
	norm, score float64
	age         int
}

// offer cleans up result·x ≤ limit, and pools it if it is sound and deep enough.
func (s *Separator) offer(limit float64) bool {
	largest, length := 0.0, 0
	for _, j := range s.result.Index {
		if v := &s.variables[j]; v.lower != v.upper {
			largest = max(largest, math.Abs(s.result.Values[j]))
		}
	}
	if largest < interior {
		return false
	}
	size, violation, norm := math.Abs(limit), 0.0, 0.0
	for _, j := range s.result.Index {
		a, v := s.result.Values[j], &s.variables[j]
		if v.lower != v.upper && math.Abs(a)*maxDynamism >= largest {
			length++
			size += math.Abs(a) * max(1, math.Abs(v.value))
			violation += a * v.value
			norm += a * a
			continue
		}
		s.result.Values[j] = 0
		if least := min(a*v.lower, a*v.upper); least >= -math.MaxFloat64 {
			limit -= least
		} else if math.Abs(a) > negligible*negligibleShare*largest {
			return false
		}
	}
	if length > s.maxLength || !(violation-limit > minEfficacy*math.Sqrt(norm)) {
		return false
	}
	c := cut{Row: modelfmt.Row{Lower: math.Inf(-1), Terms: make([]modelfmt.Term, 0, length)}, norm: math.Sqrt(norm)}
	for _, j := range s.result.Index {
		if a := s.result.Values[j]; a != 0 {
			c.Terms = append(c.Terms, modelfmt.Var(j).Times(a))
		}
	}
	c.Upper = s.safeLimit(c.Terms, limit+safety*size)
	s.pool = append(s.pool, c)
	return true
}

// negligibleShare sharpens negligible for a term without a bound in a cut.
const negligibleShare = 1e-2

// safeLimit rounds the limit down if the terms are always whole.
func (s *Separator) safeLimit(terms []modelfmt.Term, limit float64) float64 {
	for _, t := range terms {
		if !s.variables[t.Var].integer || t.Coef != math.Round(t.Coef) {
			return limit
		}
	}
	return math.Floor(limit + interior)
}

// choose takes the deepest cuts from the pool, short ones first among equals,
// and skips those that are nearly parallel to one already taken.
func (s *Separator) choose(limit int) []modelfmt.Row {
	for i := range s.pool {
		c := &s.pool[i]
		c.score = (c.activity(s.x) - c.Upper) / c.norm
		if c.score < minEfficacy {
			c.score = 0
		}
		c.score /= math.Pow(float64(len(c.Terms)), 0.25)
		c.age++
	}
	slices.SortStableFunc(s.pool, func(a, b cut) int { return cmp.Compare(b.score, a.score) })
	var chosen []modelfmt.Row
	s.result.Clear()
	direction := s.result.Values
	candidates := s.pool[:min(len(s.pool), 4*limit)]
	for i := range candidates {
		c := &candidates[i]
		if c.score == 0 || len(chosen) == limit {
			continue
		}
		chosen, c.age = append(chosen, c.Row), 0
		for _, t := range c.Terms {
			direction[t.Var] = t.Coef / c.norm
		}
		for k := i + 1; k < len(candidates); k++ {
			if other := &candidates[k]; other.score > 0 && other.activity(direction) > maxParallelism*other.norm {
				other.score = 0
			}
		}
		for _, t := range c.Terms {
			direction[t.Var] = 0
		}
	}
	s.pool = slices.DeleteFunc(s.pool, func(c cut) bool { return c.age > maxAge })
	return chosen
}

func (c *cut) activity(x []float64) float64 {
	sum := 0.0
	for _, t := range c.Terms {
		sum += t.Coef * x[t.Var]
	}
	return sum
}
