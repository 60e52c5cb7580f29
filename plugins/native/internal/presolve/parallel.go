package presolve

import (
	"math"

	"github.com/rps/rps/modelfmt"
)

// mergeParallelRows folds each row that is a multiple of an earlier one into it.
// It tells merged, unless that is nil, which of the kept row's sides were row i's.
func (r *reducer) mergeParallelRows(merged func(i, kept int, factor float64, ownsLower, ownsUpper bool)) {
	first := make(map[uint64]int, len(r.Rows))
	for i := range r.Rows {
		row := &r.Rows[i]
		if len(row.Terms) < 2 {
			continue
		}
		key := fingerprint(row.Terms)
		earlier, seen := first[key]
		if !seen {
			first[key] = i
			continue
		}
		kept := &r.Rows[earlier]
		// The kept row's tolerance must not grow much in the other's units.
		const maxFactor = 1e3
		factor := r.ratio(row.Terms, kept.Terms)
		if math.Abs(factor) < 1/maxFactor || math.Abs(factor) > maxFactor {
			continue
		}
		lower := max(kept.Lower, min(row.Lower/factor, row.Upper/factor))
		upper := min(kept.Upper, max(row.Lower/factor, row.Upper/factor))
		if lower > upper+epsilon {
			continue // The simplex method can judge whether that is infeasible.
		}
		if merged != nil {
			merged(i, earlier, factor, lower > kept.Lower, upper < kept.Upper)
		}
		kept.Lower, kept.Upper = min(lower, upper), upper
		r.deleteRow(i)
	}
}

// fingerprint is the same for multiples of a row, in any order of terms.
func fingerprint(terms []modelfmt.Term) uint64 {
	lead := terms[0]
	for _, t := range terms {
		if t.Var < lead.Var {
			lead = t
		}
	}
	const odd = 0x9e3779b97f4a7c15
	var sum uint64
	for _, t := range terms {
		h := (uint64(t.Var)<<32 | uint64(math.Float32bits(float32(t.Coef/lead.Coef)))) * odd
		sum += (h ^ h>>29) * odd
	}
	return sum
}

// ratio returns the factor by which a is a multiple of b, or 0 if it is none.
func (r *reducer) ratio(a, b []modelfmt.Term) float64 {
	r.mark(b)
	if len(a) != len(b) || r.sum.Values[a[0].Var] == 0 {
		return 0
	}
	factor := a[0].Coef / r.sum.Values[a[0].Var]
	for _, t := range a {
		if cancel(t.Coef, -factor*r.sum.Values[t.Var]) != 0 {
			return 0
		}
	}
	return factor
}

// mark sets r.sum to the terms, so that they can be looked up by column.
func (r *reducer) mark(terms []modelfmt.Term) {
	r.sum.Clear()
	for _, t := range terms {
		r.sum.Add(int(t.Var), t.Coef)
	}
}
