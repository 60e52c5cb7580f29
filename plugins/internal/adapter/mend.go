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
	// mendTime is how long mending may go on after a stop, to save an incumbent.
	mendTime = 350 * time.Millisecond
)

// runForPoints runs a job on the reduced model, under any objective, and offers
// its points. In the claim returned, Values is feasible or nil.
func (s *search) runForPoints(ctx context.Context, job *Job) (Claim, error) {
	milp := job.Model.HasIntegers()
	offer := func(x []float64) bool {
		// A rounded point can pass the usual tolerance and still beat the optimum.
		return (!s.Rounds || !milp || s.model.Check(x, noise) == nil) && s.offer(x)
	}
	var last []float64
	job.OnPoint = func(x []float64) {
		last = x
		offer(x)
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
	if offer(x) {
		claim.Values = x
		if claim.Status != backend.Optimal || !s.Rounds || math.Abs(job.Model.Objective(x)-claim.Objective) <= objectivePrintError {
			return claim, err
		}
	}
	if milp {
		if mended := s.mend(ctx, job.Model, x); s.offer(mended) {
			claim.Values = mended
		}
	}
	return claim, err
}

// mend returns the best point of m with the integer values of x, or nil. That
// restores digits lost in print, and rows broken by rounding the integers.
func (s *search) mend(ctx context.Context, m *modelfmt.Model, x []float64) []float64 {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(mendTime, cancel) })()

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
