package conformance

import (
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/oracle"
)

func TestNamesAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range Cases() {
		if seen[c.Name] {
			t.Errorf("two cases are called %s", c.Name)
		}
		seen[c.Name] = true
	}
}

func TestKnapsackOptimum(t *testing.T) {
	if got, _ := oracle.Solve(knapsack(1)); got.Optimum != knapsackOptimum {
		t.Errorf("the optimum is %v, not %v", got, knapsackOptimum)
	}
	if got, _ := oracle.Solve(nearTies()); got.Optimum != 3e6+knapsackOptimum {
		t.Errorf("with near ties the optimum is %v", got)
	}
}

func TestMarketSplitHasItsSolution(t *testing.T) {
	m, x := marketSplit()
	if err := m.Check(x, 0); err != nil || m.Objective(x) != 0 {
		t.Errorf("objective %v, error %v", m.Objective(x), err)
	}
}

func TestBulkyModelExceedsFourMiB(t *testing.T) {
	m, _ := bulkyModel()
	if bytes := 8 * m.Nonzeros(); bytes <= 4<<20 {
		t.Errorf("the coefficients take only %d bytes", bytes)
	}
}

func TestRandomIntegerModelsHaveBothOutcomes(t *testing.T) {
	count := map[backend.Status]int{}
	for seed := range uint64(randomModels) {
		_, want := randomIntegerModel(newDice(seed))
		count[want.status]++
	}
	if count[backend.Optimal] < randomModels/2 || count[backend.Infeasible] == 0 {
		t.Errorf("the outcomes are %v", count)
	}
}

func TestFailureShowsModelAndBothAnswers(t *testing.T) {
	m := plus(-2, maximise(columns{whole(3, 0, 4), col(-1, math.Inf(-1), inf)}, row(1, 5, 1, -2), row(2, 2, 0, 1)))
	s := session{model: m, updates: 1}
	given := backend.Result{Status: backend.Feasible, Values: []float64{1, 2}, Objective: -1, Limit: backend.TimeLimit}
	want := `the status is wrong
model, after update 1:
  maximise 3 x0 - 1 x1 - 2
  row 0: 1 <= 1 x0 - 2 x1 <= 5
  row 1: 1 x1 = 2
  0 <= x0 <= 4, integer
  x1 free
expected: optimal, objective 8
given:    feasible, limit time_limit, objective -1 at x = [1 2]`
	if got := s.failure("the status is wrong", optimal(8).String(), showResult(given)).Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestLargeModelIsShownInPart(t *testing.T) {
	m, _ := bulkyModel()
	for _, model := range []*modelfmt.Model{m, awkwardNames()} {
		if text := showModel(model); len(text) > 4000 {
			t.Errorf("the model takes %d bytes", len(text))
		}
	}
}
