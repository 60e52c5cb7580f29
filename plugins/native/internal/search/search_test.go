package search_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/search"
)

// settings crosses presolve, cuts and heuristics, on and off.
func settings(k uint64) search.Settings {
	return search.Settings{NoPresolve: k&1 != 0, NoCuts: k&2 != 0, NoHeuristics: k&4 != 0}
}

// solve returns the optimum in the terms of modeltest.Optimum. It also checks
// the point, and that no bound along the way passes the final value.
func solve(ctx context.Context, model *modelfmt.Model, opts search.Options) (float64, error) {
	highest := math.Inf(-1)
	opts.OnProgress = func(_ []float64, bound float64) { highest = max(highest, bound) }
	result := search.Solve(ctx, model, opts)
	switch result.Status {
	case search.Infeasible:
		return math.Inf(1), nil
	case search.Unbounded:
		return math.Inf(-1), nil
	case search.Optimal:
		value := model.Objective(result.Point)
		if highest > value && !modeltest.Close(highest, value) {
			return 0, fmt.Errorf("the bound %v was reported, above the optimum %v", highest, value)
		}
		return value, model.Check(result.Point, modelfmt.Tolerance)
	default:
		return 0, fmt.Errorf("unfinished: %s", result.Reason)
	}
}

func TestAgainstEnumeration(t *testing.T) {
	for seed := range modeltest.Seeds(120) {
		model := modeltest.Small(seed)
		want := modeltest.Optimum(t, model)
		if seed%5 == 0 {
			model = modeltest.Distort(modeltest.Source(seed), model, 2)
		}
		for k := range uint64(8) {
			got, err := solve(t.Context(), model, search.Options{Settings: settings(k), Seed: seed})
			if err != nil || !modeltest.Close(got, want) {
				t.Fatalf("seed %d, %+v: got %v, %v; want %v", seed, settings(k), got, err, want)
			}
		}
	}
}

func medium(seed uint64) *modelfmt.Model {
	r := modeltest.Source(seed)
	switch seed % 4 {
	case 0:
		return modeltest.Knapsacks(r, 20, 3)
	case 1:
		return modeltest.Packing(r, 40, 100)
	case 2:
		return modeltest.FixedCharge(r, 9, 26)
	default:
		return modeltest.Random(r, modeltest.Shape{Integers: 50, Continuous: 10, Rows: 35})
	}
}

// These models are too large to enumerate, and have real trees.
func TestSettingsAndThreadsAgree(t *testing.T) {
	for seed := range modeltest.Seeds(8) {
		model := medium(seed)
		var want float64
		for k := range uint64(8) {
			got, err := solve(t.Context(), model, search.Options{Settings: settings(k), Seed: k, Threads: int(1 + (seed+k)%3)})
			if k == 0 {
				want = got
			}
			if err != nil || !modeltest.Close(got, want) {
				t.Fatalf("seed %d, %+v: got %v, %v; want %v", seed, settings(k), got, err, want)
			}
		}
	}
}

func TestOneThreadIsRepeatable(t *testing.T) {
	for seed := range uint64(4) {
		opts := search.Options{Threads: 1, Seed: seed}
		first, second := search.Solve(t.Context(), medium(seed), opts), search.Solve(t.Context(), medium(seed), opts)
		if !reflect.DeepEqual(first, second) {
			t.Errorf("seed %d: got %+v, then %+v", seed, first, second)
		}
	}
}

func TestStopLeavesAValidBound(t *testing.T) {
	for seed := range modeltest.Seeds(4) {
		model := medium(seed)
		want, err := solve(t.Context(), model, search.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for asks, status := 0, search.Unfinished; status == search.Unfinished; asks += 1 + asks/2 {
			ctx := &modeltest.Countdown{Context: t.Context(), Left: asks}
			result := search.Solve(ctx, model, search.Options{})
			status = result.Status
			switch {
			case result.Bound > want && !modeltest.Close(result.Bound, want):
				t.Fatalf("seed %d, %d asks: the bound %v is above the optimum %v", seed, asks, result.Bound, want)
			case status == search.Optimal && !modeltest.Close(model.Objective(result.Point), want),
				status == search.Infeasible && !math.IsInf(want, 1), result.Reason != "":
				t.Fatalf("seed %d, %d asks: got %+v; the optimum is %v", seed, asks, result, want)
			case ctx.Left < -500:
				t.Fatalf("seed %d: the search went on for %d steps after its stop", seed, -ctx.Left)
			}
		}
	}
}

func TestNodeLimit(t *testing.T) {
	model := modeltest.Knapsacks(modeltest.Source(1), 60, 10)
	result := search.Solve(t.Context(), model, search.Options{Settings: search.Settings{NodeLimit: 5}})
	if result.Status != search.Unfinished || result.Nodes != 5 || result.Reason == "" || !(result.Bound < model.Objective(result.Point)) {
		t.Errorf("got %+v, want a gap after 5 nodes", result)
	}
}
