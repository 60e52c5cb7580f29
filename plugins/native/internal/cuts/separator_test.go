package cuts

import (
	"context"
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// No cut of any round, chosen or not, may remove any feasible point.
func TestCutsKeepEveryPoint(t *testing.T) {
	checked := 0
	for seed := range modeltest.Seeds(240) {
		model := modeltest.Small(seed)
		points, _ := modeltest.Points(t, model)
		if seed%2 == 0 {
			// Other costs reach other values of the continuous columns.
			other := model.Clone()
			for j := range other.Columns {
				other.Columns[j].Cost = float64(j%3 - 1)
			}
			more, _ := modeltest.Points(t, other)
			points = append(points, more...)
		}
		lp := simplex.New(model)
		s := New(model, lp, domain.New(model))
		for round := 0; round < 6 && lp.Solve(t.Context(), simplex.NoLimits()) == simplex.Optimal; round++ {
			rows := s.Separate(t.Context(), 10)
			for _, c := range s.pool {
				checked++
				for _, x := range points {
					if excess := c.activity(x) - c.Upper; excess > 1e-7*c.norm {
						t.Fatalf("seed %d, round %d: %+v cuts off %v by %v", seed, round, c.Row, x, excess)
					}
				}
			}
			model.Rows = append(model.Rows, rows...)
			lp.AddRows(rows)
		}
	}
	if checked < 1000 {
		t.Errorf("only %d cuts were found", checked)
	}
}

// Each family alone must raise the bound of a model of its kind.
func TestEachFamilyCuts(t *testing.T) {
	for name, c := range map[string]struct {
		model    *modelfmt.Model
		separate func(*Separator, context.Context)
	}{
		"clique":  {modeltest.Packing(modeltest.Source(1), 15, 50), (*Separator).cliqueCuts},
		"cover":   {modeltest.Knapsacks(modeltest.Source(1), 12, 1), (*Separator).rowCuts},
		"flow":    {modeltest.FixedCharge(modeltest.Source(1), 6, 15), (*Separator).rowCuts},
		"gomory":  {modeltest.Knapsacks(modeltest.Source(1), 12, 3), (*Separator).gomoryCuts},
		"implied": {weakBigM(), (*Separator).impliedBoundCuts},
	} {
		t.Run(name, func(t *testing.T) {
			lp := simplex.New(c.model)
			lp.Solve(t.Context(), simplex.NoLimits())
			before := lp.Bound()
			s := New(c.model, lp, domain.New(c.model))
			s.x = lp.Values(nil)
			s.probeFractional(t.Context())
			s.describe()
			s.beginFamily()
			c.separate(s, t.Context())
			lp.AddRows(s.choose(100))
			if status := lp.Solve(t.Context(), simplex.NoLimits()); status != simplex.Optimal || lp.Bound() < before+1e-3 {
				t.Errorf("status %d, and the bound went from %v to %v", status, before, lp.Bound())
			}
		})
	}
}

// weakBigM lets one switch open two flows through a single loose row.
func weakBigM() *modelfmt.Model {
	return &modelfmt.Model{
		Columns: []modelfmt.Column{{Cost: 5, Upper: 1, Integer: true}, {Cost: -1, Upper: 3}, {Cost: -1, Upper: 3}},
		Rows:    []modelfmt.Row{{Lower: math.Inf(-1), Terms: []modelfmt.Term{{Var: 0, Coef: -100}, {Var: 1, Coef: 1}, {Var: 2, Coef: 1}}}},
	}
}
