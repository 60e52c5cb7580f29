// Package subgradient is Algorithm 1 of Liu, Sheu, Liou and Liao, "Using the
// Lagrange Relaxation Method to Solve the Routing and Packet Scheduling Problem
// in IEEE 802.16 Mesh Networks": it maximises a Lagrangian bound Z(λ) over λ ≥ 0.
//
// The loop owns the multipliers, μ, the step and the stopping rule. What is
// relaxed, and how the subproblem is solved, is up to a [Relaxation].
package subgradient

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// Relaxation is a minimisation with some of its constraints priced.
type Relaxation interface {
	// Evaluate solves the subproblem at lambda, which it must not change or keep.
	Evaluate(ctx context.Context, lambda []float64) (Evaluation, error)
}

// Evaluation is what one subproblem yields.
type Evaluation struct {
	// Value is Z(λ), or a lower bound on it.
	Value float64
	// Subgradient is how far the subproblem's solution breaks each priced
	// constraint. Entries beyond the end of lambda add multipliers, which start
	// at 0. The slice may be reused by the next evaluation.
	Subgradient []float64
	// Upper is the objective of the best feasible solution known, the paper's
	// Z_upper. It may fall from one evaluation to the next.
	Upper float64
}

// Options steer [Maximize]. The zero value is the paper's setting.
type Options struct {
	// Start holds the first multipliers. Those it lacks start at 0.
	Start []float64
	// Mu is the first μ; default 2.
	Mu float64
	// Patience is how many iterations in a row may fail to raise the best value
	// before μ is halved; default 1.
	Patience int
	// Epsilon is Step 7's ε; default 1e-6.
	Epsilon float64
	// MaxIterations caps the loop; 0 means no cap.
	MaxIterations int
	// Observe, if set, sees each iteration, and ends the loop by returning false.
	Observe func(Iteration) bool
}

// Iteration is one pass of Steps 2 to 6. Its slices are valid only during the
// call to [Options.Observe].
type Iteration struct {
	Evaluation
	// Lambda holds the multipliers that were evaluated.
	Lambda []float64
	// Step is the θ that leads away from Lambda, and Mu the μ in it.
	Step, Mu float64
}

// Stop is why the loop ended.
type Stop int

// The reasons.
const (
	Stopped   Stop = iota // by Observe, or by an error
	Converged             // by Step 7
	Capped                // by MaxIterations
)

// Result is the outcome of [Maximize].
type Result struct {
	// Value is the highest value seen, or -Inf if none was, and Lambda is where.
	Value      float64
	Lambda     []float64
	Iterations int
	Stop       Stop
}

const (
	defaultMu      = 2
	defaultEpsilon = 1e-6
	// significant is the number of ε's that Step 6 takes for a "significant
	// change", which the paper leaves open.
	significant = 10
)

// Maximize runs Algorithm 1. If ctx ends or the relaxation fails, it returns
// that error together with the result so far.
//
// It adds one rule to the printed algorithm: Step 6 also halves μ when the
// value fails to rise. Without it, λ can jump between two points for ever.
func Maximize(ctx context.Context, relaxation Relaxation, o Options) (Result, error) {
	// Step 1: initialise λ and μ. Z_upper comes with each evaluation.
	lambda, mu := slices.Clone(o.Start), cmp.Or(o.Mu, defaultMu)
	patience, epsilon := cmp.Or(o.Patience, 1), cmp.Or(o.Epsilon, defaultEpsilon)
	best := Result{Value: math.Inf(-1)}
	var next []float64
	for stale := 0; ctx.Err() == nil; lambda, next = next, lambda {
		// Steps 2 and 3: solve for Z(λ), and find a subgradient s.
		e, err := relaxation.Evaluate(ctx, lambda)
		if err == nil {
			err = e.validate(len(lambda))
		}
		if err != nil {
			return best, err
		}
		for len(lambda) < len(e.Subgradient) {
			lambda = append(lambda, 0)
		}
		best.Iterations++
		if stale++; e.Value > best.Value {
			best.Value, best.Lambda, stale = e.Value, append(best.Lambda[:0], lambda...), 0
		}

		// Steps 4 and 5: size the step, and take it.
		theta := e.stepSize(mu)
		next = step(next, lambda, theta, e.Subgradient)

		// Step 6: if that achieves little, halve μ and step again.
		if change := distance(next, lambda); stale >= patience || (change > 0 && change < significant*epsilon) {
			mu, stale = mu/2, 0
			theta = e.stepSize(mu)
			next = step(next, lambda, theta, e.Subgradient)
		}
		if o.Observe != nil && !o.Observe(Iteration{Evaluation: e, Lambda: lambda, Step: theta, Mu: mu}) {
			return best, nil
		}

		// Step 7: stop when λ has settled, as it has if s = 0.
		if distance(next, lambda) < epsilon {
			best.Stop = Converged
			return best, nil
		}
		if best.Iterations == o.MaxIterations {
			best.Stop = Capped
			return best, nil
		}
	}
	return best, ctx.Err()
}

func (e Evaluation) validate(multipliers int) error {
	if len(e.Subgradient) < multipliers {
		return fmt.Errorf("the subgradient has %d entries for %d multipliers", len(e.Subgradient), multipliers)
	}
	if gap := e.Upper - e.Value; math.IsNaN(gap) || math.IsInf(gap, 0) {
		return fmt.Errorf("the relaxation's value is %v and its upper bound %v; both must be finite", e.Value, e.Upper)
	}
	return nil
}

// stepSize is θ = μ·(Z_upper − Z(λ)) / ‖s‖², or 0 if there is nowhere to go.
func (e Evaluation) stepSize(mu float64) float64 {
	norm := 0.0
	for _, s := range e.Subgradient {
		norm += s * s
	}
	if norm == 0 {
		return 0
	}
	return mu * max(e.Upper-e.Value, 0) / norm
}

// step returns max{λ + θ·s, 0}, in dst's storage.
func step(dst, lambda []float64, theta float64, s []float64) []float64 {
	dst = dst[:0]
	for i, l := range lambda {
		dst = append(dst, max(l+theta*s[i], 0))
	}
	return dst
}

func distance(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		sum += (a[i] - b[i]) * (a[i] - b[i])
	}
	return math.Sqrt(sum)
}
