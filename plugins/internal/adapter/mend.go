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
	// printError bounds the relative error of a value printed to 6 digits.
	printError = 1e-5
	// driftError is how far a continuous column may have to move to make up for
	// the rounding of nearly whole integer columns.
	driftError = 1e-3
	// sumError is the relative round-off in a row's activity.
	sumError = 1e-14
	// mendTime is how long mending may go on after a stop, to save an incumbent.
	mendTime = 400 * time.Millisecond
)

// runForPoints runs a job on the reduced model, under any objective, and offers
// its points. In the claim returned, Values is feasible or nil.
func (s *search) runForPoints(ctx context.Context, job *Job) (Claim, error) {
	// A rounded point can pass the usual tolerance and still be off in value.
	tolerance := modelfmt.Tolerance
	if s.Rounds {
		tolerance = noise
	}
	var last []float64
	job.OnPoint = func(x []float64) {
		last = x
		s.offer(x, tolerance)
	}
	claim, err := s.run(ctx, job)
	if claim.Values == nil {
		claim.Values = last
	}
	if x := claim.Values; x != nil {
		exact := s.offer(x, tolerance)
		if exact && (claim.Status != backend.Optimal || Agree(job.Model.Objective(x), claim.Objective)) {
			return claim, err
		}
		ctx, cancel := linger(ctx)
		defer cancel()
		claim.Values = s.refine(ctx, job.Model, x, func(x []float64) bool { return s.offer(x, modelfmt.Tolerance) })
	}
	return claim, err
}

// linger returns a context that ends mendTime after ctx does.
func linger(ctx context.Context) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(mendTime, cancel) })
	return later, func() {
		forget()
		cancel()
	}
}

// mend returns x if it is accepted, and otherwise refines it.
func (s *search) mend(ctx context.Context, m *modelfmt.Model, x []float64, accept func([]float64) bool) []float64 {
	if accept(x) {
		return x
	}
	return s.refine(ctx, m, x, accept)
}

// refine looks for an accepted point of m next to x, or returns nil. The solver
// optimises the correction to x, so the digits that it prints add to those of x.
func (s *search) refine(ctx context.Context, m *modelfmt.Model, x []float64, accept func([]float64) bool) []float64 {
	if len(x) != len(m.Columns) || slices.ContainsFunc(x, math.IsNaN) {
		return nil
	}
	for _, drift := range []float64{0, driftError} {
		correction, centre, moving := around(m, x, drift)
		if len(correction.Rows) == 0 {
			continue
		}
		claim, err := s.run(ctx, &Job{Model: correction, Careful: drift > 0})
		if err != nil || claim.Status != backend.Optimal || len(claim.Values) != len(moving) {
			continue
		}
		for k, j := range moving {
			centre[j] += claim.Values[k]
		}
		if accept(centre) {
			return centre
		}
	}
	if accept(x) {
		return x
	}
	return nil
}

// around returns m restricted to a small box, with its origin moved to centre,
// which is x within its bounds. Only the columns listed in moving are left.
func around(m *modelfmt.Model, x []float64, drift float64) (box *modelfmt.Model, centre []float64, moving []int) {
	box, centre = &modelfmt.Model{}, make([]float64, len(x))
	index := slices.Repeat([]modelfmt.Var{-1}, len(x))
	for j, c := range m.Columns {
		centre[j] = min(max(x[j], c.Lower), c.Upper)
		reach := printError*math.Abs(centre[j]) + drift
		if c.Integer {
			reach = math.Floor(reach)
		}
		c.Lower, c.Upper = max(c.Lower-centre[j], -reach), min(c.Upper-centre[j], reach)
		if c.Lower < c.Upper {
			index[j] = modelfmt.Var(len(moving))
			moving, box.Columns = append(moving, j), append(box.Columns, c)
		}
	}
	for _, r := range m.Rows {
		var terms []modelfmt.Term
		activity, size := 0.0, 0.0
		for _, t := range r.Terms {
			activity += t.Coef * centre[t.Var]
			size += math.Abs(t.Coef * centre[t.Var])
			if index[t.Var] >= 0 {
				terms = append(terms, index[t.Var].Times(t.Coef))
			}
		}
		if slack := sumError * size; len(terms) > 0 {
			box.Rows = append(box.Rows, modelfmt.Row{Lower: r.Lower - activity - slack, Upper: r.Upper - activity + slack, Terms: terms})
		}
	}
	return box, centre, moving
}
