//go:build unix

package host_test

import (
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
	"github.com/rps/rps/plugins/native"
)

// BenchmarkLaunch is the whole life of a plugin that solves one tiny model.
func BenchmarkLaunch(b *testing.B) {
	h := host.New(config(b))
	for b.Loop() {
		opened, err := h.Open(b.Context(), "native")
		must(b, err)
		solve(b, load(b, opened, knapsack()), backend.Options{})
		must(b, opened.Close())
	}
}

// BenchmarkRoundTrip changes a cost and solves again. The difference between its
// two cases is the cost of the protocol and the checks.
func BenchmarkRoundTrip(b *testing.B) {
	run := func(b *testing.B, solver backend.Backend) {
		s := load(b, solver, banded(1000, 300, 10))
		for i := 0; b.Loop(); i++ {
			must(b, s.Update(b.Context(), modelfmt.Change{Costs: []modelfmt.Term{{Var: 0, Coef: float64(i % 2 * 3)}}}))
			solve(b, s, backend.Options{})
		}
	}
	b.Run("in-process", func(b *testing.B) { run(b, native.New()) })
	b.Run("plugin", func(b *testing.B) { run(b, open(b, "native")) })
}

// BenchmarkLoad sends ten million non-zeros to a plugin that only keeps them.
func BenchmarkLoad(b *testing.B) {
	model, solver := banded(500_000, 500_000, 20), open(b, "waits")
	for b.Loop() {
		s, err := solver.Load(b.Context(), model)
		must(b, err)
		must(b, s.Close())
	}
}

// banded returns a covering LP whose rows each have width terms.
func banded(columns, rows, width int) *modelfmt.Model {
	m := &modelfmt.Model{}
	for j := range columns {
		m.Columns = append(m.Columns, modelfmt.Column{Cost: float64(1 + j%7), Upper: 1})
	}
	for i := range rows {
		terms := make([]modelfmt.Term, width)
		for k := range terms {
			terms[k] = modelfmt.Var((3*i + k) % columns).Times(1)
		}
		m.Rows = append(m.Rows, modelfmt.Row{Lower: 1, Upper: math.Inf(1), Terms: terms})
	}
	return m
}
