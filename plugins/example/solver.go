package main

import (
	"context"
	"fmt"
	"math"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// solver is the part to rewrite: have Solve call your own solver, and delete search.go.
type solver struct{}

// Solve returns a proof, or stops when ctx ends. The library sees to the rest:
// time limits, objective values, and keeping the best point that was reported.
func (solver) Solve(ctx context.Context, model *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	for j, c := range model.Columns {
		if !c.Integer || math.IsInf(c.Upper-c.Lower, 0) {
			return backend.Result{}, fmt.Errorf("column %d (%q) is not a bounded integer, the only kind that this backend solves", j, c.Name)
		}
	}

	best, err := search(ctx, model, opts.Start, func(x []float64) {
		opts.OnProgress(backend.Progress{Values: x})
	})
	switch {
	case err != nil:
		return backend.Result{}, err
	case best == nil:
		return backend.Result{Status: backend.Infeasible}, nil
	default:
		return backend.Result{Status: backend.Optimal, Values: best}, nil
	}
}
