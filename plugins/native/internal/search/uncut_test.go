package search

import (
	"math"
	"testing"

	"github.com/rps/rps/plugins/native/internal/modeltest"
)

func TestUncutAttemptProvesOnlyWhatItFinishes(t *testing.T) {
	finished := 0
	for seed := range modeltest.Seeds(20) {
		model := modeltest.Knapsacks(modeltest.Source(seed), 7, 3)
		for j := range model.Columns {
			model.Columns[j].Upper = 2
		}
		want, best := modeltest.Optimum(t, model), newIncumbent(model, nil)
		best.offerStart(make([]float64, len(model.Columns)))
		s := newStage(plan{threads: 1, best: best}, model.Clone())
		s.tree.setRoot(&node{bound: math.Inf(-1)}, 1)
		w := s.newWorker(0)
		w.outside = 1000 * int(seed%2) // the budget
		w.tryUncut(t.Context())
		if best.bound > want || s.tree.halted && (best.bound != want || best.value() != want) {
			t.Errorf("seed %d: the bound is %v and the best %v; the optimum is %v", seed, best.bound, best.value(), want)
		}
		if s.tree.halted {
			finished++
		}
	}
	if finished < 10 {
		t.Errorf("only %d attempts finished", finished)
	}
}
