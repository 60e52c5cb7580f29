package search_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/search"
)

// withBigM loosens the rows that tie a flow to its switch.
func withBigM(seed uint64) (hard, easy *modelfmt.Model) {
	loosen := func(bigM float64) *modelfmt.Model {
		m := modeltest.FixedCharge(modeltest.Source(seed), 4, 8)
		for _, row := range m.Rows[4:] {
			row.Terms[1].Coef = -bigM
		}
		return m
	}
	return loosen(math.Pow(10, float64(5+seed%5))), loosen(100)
}

func badlyScaled(seed uint64) (hard, easy *modelfmt.Model) {
	easy = modeltest.Small(seed)
	return modeltest.Distort(modeltest.Source(seed), easy, 4.5), easy
}

// farFromZero moves every column by about a million.
func farFromZero(seed uint64) (hard, easy *modelfmt.Model) {
	const shift = 1 << 20
	easy = modeltest.Small(seed)
	hard = easy.Clone()
	for j := range hard.Columns {
		c := &hard.Columns[j]
		c.Lower, c.Upper, hard.Offset = c.Lower+shift, c.Upper+shift, hard.Offset-shift*c.Cost
	}
	for i := range hard.Rows {
		for _, t := range hard.Rows[i].Terms {
			hard.Rows[i].Lower += shift * t.Coef
			hard.Rows[i].Upper += shift * t.Coef
		}
	}
	return hard, easy
}

// boundsAsRows frees every column, and hides its bounds in a row.
func boundsAsRows(seed uint64) (hard, easy *modelfmt.Model) {
	easy = modeltest.Small(seed)
	hard = easy.Clone()
	for j, c := range slices.Clone(hard.Columns) {
		hard.Rows = append(hard.Rows, modelfmt.Row{Lower: 3 * c.Lower, Upper: 3 * c.Upper, Terms: []modelfmt.Term{modelfmt.Var(j).Times(3)}})
		hard.Columns[j].Lower, hard.Columns[j].Upper = math.Inf(-1), math.Inf(1)
	}
	return hard, easy
}

// wideCosts makes a few columns a million times costlier than the rest.
func wideCosts(seed uint64) (hard, easy *modelfmt.Model) {
	easy = modeltest.Small(seed)
	for j := 0; j < len(easy.Columns); j += 3 {
		easy.Columns[j].Cost *= 1e6
	}
	return easy, easy
}

// On models that strain the arithmetic the search may give up, and may use the
// tolerance to find a better point. It must never rule out the true optimum.
func TestHardNumbersGiveNoFalseProof(t *testing.T) {
	for name, pair := range map[string]func(uint64) (hard, easy *modelfmt.Model){
		"big M": withBigM, "badly scaled": badlyScaled, "far from zero": farFromZero,
		"bounds as rows": boundsAsRows, "wide costs": wideCosts,
	} {
		t.Run(name, func(t *testing.T) {
			seeds, undecided := modeltest.Seeds(25), uint64(0)
			for seed := range seeds {
				hard, easy := pair(seed)
				want := modeltest.Optimum(t, easy)
				for k := range uint64(4) {
					result := search.Solve(t.Context(), hard, search.Options{Settings: settings(k), Seed: seed})
					const slack = 1e-2 // what the gap allows at a value of ten million
					if result.Status == search.Infeasible {
						result.Bound = math.Inf(1)
					}
					if result.Bound > want+slack || result.Status == search.Unbounded && !math.IsInf(want, -1) {
						t.Errorf("seed %d, %+v: got status %d and the bound %v; the optimum is %v", seed, settings(k), result.Status, result.Bound, want)
					}
					if result.Status == search.Unfinished {
						undecided++
					}
				}
			}
			if t.Logf("%d of %d undecided", undecided, 4*seeds); undecided > seeds/25 {
				t.Error("that is more than 1%")
			}
		})
	}
}
