package subgradient

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
)

type function func(lambda []float64) Evaluation

func (f function) Evaluate(_ context.Context, lambda []float64) (Evaluation, error) {
	return f(lambda), nil
}

// tent is min(1 + 4λ, 1 − 20λ), whose subgradient at its peak, 0, is taken to be 4.
func tent(lambda []float64) Evaluation {
	if len(lambda) == 0 || lambda[0] == 0 {
		return Evaluation{Value: 1, Subgradient: []float64{4}, Upper: 5}
	}
	return Evaluation{Value: 1 - 20*lambda[0], Subgradient: []float64{-20}, Upper: 5}
}

func trace(t *testing.T, f function, o Options) (rows [][3]float64, result Result) {
	t.Helper()
	o.Observe = func(it Iteration) bool {
		rows = append(rows, [3]float64{it.Lambda[0], it.Step, it.Mu})
		return true
	}
	result, err := Maximize(t.Context(), f, o)
	if err != nil {
		t.Fatal(err)
	}
	return rows, result
}

func TestStepsFollowThePaper(t *testing.T) {
	got, result := trace(t, tent, Options{MaxIterations: 3})
	want := [][3]float64{{0, 2 * 4.0 / 16, 2}, {2, 44.0 / 400, 1}, {0, 0.5 * 4 / 16, 0.5}}
	if !slices.Equal(got, want) || result.Stop != Capped || result.Value != 1 || result.Lambda[0] != 0 {
		t.Errorf("λ, θ, μ = %v, want %v; result %+v", got, want, result)
	}
}

func TestHalvingOnNoGainBreaksTheCycle(t *testing.T) {
	if _, r := trace(t, tent, Options{MaxIterations: 100, Patience: math.MaxInt}); r.Stop != Capped {
		t.Errorf("the printed rule alone ended with %+v, want a cycle", r)
	}
	if _, r := trace(t, tent, Options{MaxIterations: 100}); r.Stop != Converged {
		t.Errorf("ended with %+v, want convergence", r)
	}
}

func TestPatience(t *testing.T) {
	rows, _ := trace(t, tent, Options{MaxIterations: 7, Patience: 3})
	for i, want := range []float64{2, 2, 2, 1, 1, 1, 0.5} {
		if rows[i][2] != want {
			t.Errorf("iteration %d has μ = %v, want %v", i+1, rows[i][2], want)
		}
	}
}

// Z = −Σ|λᵢ − (i+1)| gains a term, and its upper bound falls, as the loop runs.
func TestMultipliersGrowAndTheUpperBoundFalls(t *testing.T) {
	upper := 8.0
	_, r := trace(t, func(lambda []float64) Evaluation {
		upper /= 2
		e := Evaluation{Value: -6, Upper: upper}
		for i, l := range append(slices.Clone(lambda), 0)[:min(len(lambda)+1, 3)] {
			peak := float64(i + 1)
			e.Value += peak - math.Abs(l-peak)
			e.Subgradient = append(e.Subgradient, math.Copysign(1, peak-l))
		}
		return e
	}, Options{Patience: 5})
	if r.Stop != Converged || distance(r.Lambda, []float64{1, 2, 3}) > 1e-4 {
		t.Errorf("got %+v, want λ = 1, 2, 3", r)
	}
}

func TestEarlyEnds(t *testing.T) {
	r, err := Maximize(t.Context(), function(tent), Options{Observe: func(Iteration) bool { return false }})
	if err != nil || r.Stop != Stopped || r.Iterations != 1 {
		t.Errorf("stopped by Observe: %+v, %v", r, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err = Maximize(ctx, function(tent), Options{Observe: func(Iteration) bool { cancel(); return true }})
	if !errors.Is(err, context.Canceled) || r.Value != 1 {
		t.Errorf("cancelled: %+v, %v", r, err)
	}
	for _, bad := range []Evaluation{{}, {Value: math.NaN(), Subgradient: []float64{1}}} {
		if _, err := Maximize(t.Context(), function(func([]float64) Evaluation { return bad }), Options{Start: []float64{0}}); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	s := make([]float64, 1)
	cycle := function(func(lambda []float64) Evaluation {
		s[0] = math.Copysign(1, 1-lambda[0])
		return Evaluation{Subgradient: s, Upper: 1}
	})
	allocations := func(iterations int) float64 {
		return testing.AllocsPerRun(5, func() {
			r, err := Maximize(t.Context(), cycle, Options{Start: []float64{0}, Patience: math.MaxInt, MaxIterations: iterations})
			if err != nil || r.Iterations != iterations {
				t.Fatal(r, err)
			}
		})
	}
	if few, many := allocations(2), allocations(1000); many > few {
		t.Errorf("%v allocations in 2 iterations, %v in 1000", few, many)
	}
}
