package subgradient_test

import (
	"context"
	"fmt"

	"github.com/rps/rps/core/subgradient"
)

// cover is min 2x + 5y over binary x and y, with x + y ≥ 1 priced.
type cover struct{}

func (cover) Evaluate(_ context.Context, lambda []float64) (subgradient.Evaluation, error) {
	value, shortfall := lambda[0], 1.0
	for _, cost := range []float64{2, 5} {
		if cost < lambda[0] {
			value += cost - lambda[0]
			shortfall--
		}
	}
	// Taking y alone is feasible, at a cost of 5.
	return subgradient.Evaluation{Value: value, Subgradient: []float64{shortfall}, Upper: 5}, nil
}

func ExampleMaximize() {
	result, err := subgradient.Maximize(context.Background(), cover{}, subgradient.Options{Start: []float64{0}})
	fmt.Println(result.Value, result.Stop == subgradient.Converged, err)
	// Output: 2 true <nil>
}
