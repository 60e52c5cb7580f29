package modelfmt_test

import (
	"fmt"

	"github.com/rps/rps/modelfmt"
)

func Example() {
	b := modelfmt.NewBuilder("knapsack")
	tent, stove := b.Binary("tent"), b.Binary("stove")
	b.Maximize()
	b.SetCost(tent, 5)
	b.SetCost(stove, 3)
	b.AtMost("weight", 4, tent.Times(3), stove.Times(2))
	model, err := b.Model()
	if err != nil {
		fmt.Println(err)
		return
	}

	fmt.Println(model.Objective([]float64{1, 0}), model.Check([]float64{1, 0}, modelfmt.Tolerance))
	fmt.Println(model.Check([]float64{1, 1}, modelfmt.Tolerance))
	// Output:
	// 5 <nil>
	// row 0 ("weight") is 5, outside [-Inf, 4]
}
