package backend_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// boxSolver solves LPs that have finite bounds and no rows.
type boxSolver struct{}

func (boxSolver) Solve(_ context.Context, model *modelfmt.Model, _ backend.Options) (backend.Result, error) {
	if len(model.Rows) > 0 {
		return backend.Result{Status: backend.Unknown, Reason: "the model has rows"}, nil
	}
	x := make([]float64, len(model.Columns))
	for j, c := range model.Columns {
		x[j] = c.Lower
		if (c.Cost > 0) == model.Maximize {
			x[j] = c.Upper
		}
	}
	return backend.Result{Status: backend.Optimal, Values: x}, nil
}

// The solver gives only a status and a point. Sessions, updates, the objective
// and the bound come from New. A plugin's main function would call Serve(b).
func ExampleNew() {
	b := backend.New(backend.Info{Name: "box", Capabilities: backend.Capabilities{Continuous: true}}, boxSolver{})

	ctx := context.Background()
	session, err := b.Load(ctx, &modelfmt.Model{Columns: []modelfmt.Column{{Cost: 2, Lower: 1, Upper: 4}}})
	if err != nil {
		log.Fatal(err)
	}
	if err := session.Update(ctx, modelfmt.Change{Costs: []modelfmt.Term{{Var: 0, Coef: -3}}}); err != nil {
		log.Fatal(err)
	}
	res, err := session.Solve(ctx, backend.Options{})
	fmt.Println(res.Status, res.Values, res.Objective, res.Bound, err)
	// Output: optimal [4] -12 -12 <nil>
}
