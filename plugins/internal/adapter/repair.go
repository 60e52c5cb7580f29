package adapter

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

const (
	// PrintError bounds the relative error of a value printed to 6 digits.
	PrintError = 1e-5
	// objectivePrintError bounds the error of an objective printed to 8 decimals.
	objectivePrintError = 1e-8
	// repairTime is how long a repair may go on after a stop, to save an incumbent.
	repairTime = 350 * time.Millisecond
)

// runForPoints runs a job on the reduced model, under any objective, and offers
// its points. In the claim returned, Values is feasible or nil.
func (s *search) runForPoints(ctx context.Context, job *Job) (Claim, error) {
	milp := job.Model.HasIntegers()
	// A point that uses up the tolerance can beat the optimum: 36.249999 for 36.25.
	offerExact := func(x []float64) bool {
		s.roundIntegers(x)
		return (!milp || isExact(s.model, x)) && s.offer(x)
	}
	var last []float64
	job.OnPoint = func(x []float64) {
		last = x
		offerExact(x)
	}
	claim, err := s.run(ctx, job)
	x := claim.Values
	if x == nil {
		x = last
	}
	claim.Values = nil
	if x == nil {
		return claim, err
	}
	if offerExact(x) {
		claim.Values = x
		if claim.Status != backend.Optimal || !s.Rounds || math.Abs(job.Model.Objective(x)-claim.Objective) <= objectivePrintError {
			return claim, err
		}
	}
	// Within the tolerance is good enough after a stop, or if the repair fails.
	tolerable := func() bool { return !s.Rounds && s.offer(x) }
	if ctx.Err() != nil && tolerable() {
		claim.Values = x
	} else if repaired := s.repair(ctx, job.Model, x); s.offer(repaired) {
		claim.Values = repaired
	} else if tolerable() {
		claim.Values = x
	}
	return claim, err
}

// isExact reports whether x breaks no bound or row by more than round-off. It is
// stricter than [modelfmt.Model.Check] with large terms, which 6 digits can pass.
func isExact(m *modelfmt.Model, x []float64) bool {
	const roundoff = 1e-13 // of the sum of a row's terms' sizes
	for _, r := range m.Rows {
		sum, slack := 0.0, noise
		for _, t := range r.Terms {
			sum += t.Coef * x[t.Var]
			slack += roundoff * math.Abs(t.Coef*x[t.Var])
		}
		if sum < r.Lower-slack || sum > r.Upper+slack {
			return false
		}
	}
	return m.Check(x, noise) == nil
}

// repair returns the best point of m with the integer values of x, or nil. That
// restores digits lost in print, and rows broken by rounding the integers.
func (s *search) repair(ctx context.Context, m *modelfmt.Model, x []float64) []float64 {
	if !m.HasIntegers() {
		return nil
	}
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(repairTime, cancel) })()

	// A large integer is itself uncertain. The first pass solves for the small
	// correction to it, which prints in full, and the second pass fixes it.
	for _, doubt := range []float64{PrintError, 0} {
		rest, origin, moving := s.around(m, x, doubt)
		if doubt > 0 && !rest.HasIntegers() {
			continue
		}
		if len(moving) > 0 {
			claim, err := s.run(later, &Job{Model: rest})
			if err != nil || claim.Status != backend.Optimal || len(claim.Values) != len(moving) {
				return nil
			}
			for k, j := range moving {
				origin[j] += claim.Values[k]
			}
		}
		x = origin
	}
	return x
}

// around returns what is left of m once each integer column is measured from its
// value in x, and held within a relative doubt of it. Its columns are listed in
// moving, and their values are to be added to origin.
func (s *search) around(m *modelfmt.Model, x []float64, doubt float64) (rest *modelfmt.Model, origin []float64, moving []int) {
	rest, origin = &modelfmt.Model{}, make([]float64, len(x))
	index := slices.Repeat([]modelfmt.Var{-1}, len(x))
	for j, c := range m.Columns {
		if c.Integer {
			origin[j] = min(max(math.Round(x[j]), c.Lower), c.Upper)
			reach := math.Floor(doubt * math.Abs(origin[j]))
			c.Lower, c.Upper = max(c.Lower-origin[j], -reach), min(c.Upper-origin[j], reach)
			if !s.Rounds || c.Lower == c.Upper {
				continue
			}
		} else if s.Rounds && x[j] == 0 && c.Lower == 0 {
			continue // 0 prints in full, and most columns are there
		}
		index[j] = modelfmt.Var(len(moving))
		moving, rest.Columns = append(moving, j), append(rest.Columns, c)
	}
	for _, r := range m.Rows {
		var terms []modelfmt.Term
		activity := 0.0
		for _, t := range r.Terms {
			activity += t.Coef * origin[t.Var]
			if index[t.Var] >= 0 {
				terms = append(terms, index[t.Var].Times(t.Coef))
			}
		}
		if len(terms) > 0 {
			rest.Rows = append(rest.Rows, modelfmt.Row{Lower: r.Lower - activity, Upper: r.Upper - activity, Terms: terms})
		}
	}
	return rest, origin, moving
}
