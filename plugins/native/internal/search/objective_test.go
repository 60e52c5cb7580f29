package search

import (
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
)

func TestCostStep(t *testing.T) {
	for _, c := range []struct {
		costs []float64
		want  float64
	}{
		{[]float64{6, -9, 0}, 3},
		{[]float64{0.5, 1.0 / 3}, 1.0 / 6},
		{[]float64{0.1, 2.001}, 0.001},
		{[]float64{1, math.Pi}, 0},
		{[]float64{1, 1 + 1e-9}, 0},
		{[]float64{0}, 0},
	} {
		columns := []modelfmt.Column{{}}
		for _, cost := range c.costs {
			columns = append(columns, modelfmt.Column{Cost: cost, Integer: true})
		}
		if got := costStep(columns); got != c.want {
			t.Errorf("costs %v: got %v, want %v", c.costs, got, c.want)
		}
		if columns[0].Cost = 3; costStep(columns) != 0 {
			t.Errorf("costs %v: a continuous column left a step", c.costs)
		}
	}
}

func TestGridSparesTheNextValue(t *testing.T) {
	g := grid{offset: 0.5, step: 2, gap: absoluteGap}
	for _, value := range []float64{10.5, 10.5 + 1e-8, 10.5 - 1e-8, 9} {
		if cutoff := g.cutoff(value); cutoff <= 8.5 || cutoff > 8.6 {
			t.Errorf("the cutoff for %v is %v, want just above 8.5", value, cutoff)
		}
	}
	for bound, want := range map[float64]float64{8.5 + 1e-7: 8.5, 8.6: 10.5, -1.4: 0.5, math.Inf(-1): math.Inf(-1)} {
		if got := g.lift(bound); got != want {
			t.Errorf("%v lifts to %v, want %v", bound, got, want)
		}
	}
}
