package native_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native/internal/modeltest"
)

func mustProve(tb testing.TB, session backend.Session, opts backend.Options) backend.Result {
	tb.Helper()
	result, err := session.Solve(tb.Context(), opts)
	if err != nil || result.Status != backend.Optimal {
		tb.Fatalf("got %s (%s), %v; want an optimum", result.Status, result.Reason, err)
	}
	return result
}

func mustUpdate(tb testing.TB, session backend.Session, change modelfmt.Change) {
	tb.Helper()
	if err := session.Update(tb.Context(), change); err != nil {
		tb.Fatal(err)
	}
}

// BenchmarkLP sets a cold solve beside warm ones of the same degenerate program.
func BenchmarkLP(b *testing.B) {
	model := modeltest.Congestion(modeltest.Source(1), 40, 150)
	b.Run("cold", func(b *testing.B) {
		for b.Loop() {
			mustProve(b, load(b, model), backend.Options{})
		}
	})
	// Each edit undoes the last one and hinders a column that is in use.
	for _, c := range []struct {
		name string
		edit func(last, j int) modelfmt.Change
	}{
		{"unchanged", func(int, int) modelfmt.Change { return modelfmt.Change{} }},
		{"bounds", func(last, j int) modelfmt.Change {
			return modelfmt.Change{ColumnBounds: []modelfmt.Bounds{{Index: last, Upper: math.Inf(1)}, {Index: j}}}
		}},
		{"costs", func(last, j int) modelfmt.Change {
			return modelfmt.Change{Costs: []modelfmt.Term{modelfmt.Var(last).Times(0), modelfmt.Var(j).Times(0.01)}}
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			session, r, last := load(b, model), modeltest.Source(1), 1
			x := mustProve(b, session, backend.Options{}).Values
			for b.Loop() {
				j := 1 + r.IntN(len(x)-1)
				for x[j] < 1 {
					j = 1 + r.IntN(len(x)-1)
				}
				mustUpdate(b, session, c.edit(last, j))
				x, last = mustProve(b, session, backend.Options{}).Values, j
			}
		})
	}
}

// BenchmarkMILP sets the whole solver beside itself without each of its parts,
// and on two threads.
func BenchmarkMILP(b *testing.B) {
	for _, c := range []struct {
		name  string
		model *modelfmt.Model
	}{
		{"knapsacks", modeltest.Knapsacks(modeltest.Source(1), 50, 5)},
		{"packing", modeltest.Packing(modeltest.Source(1), 110, 350)},
		{"fixed-charge", modeltest.FixedCharge(modeltest.Source(1), 14, 45)},
	} {
		run := func(name string, opts backend.Options) {
			b.Run(fmt.Sprintf("%s/%s", c.name, name), func(b *testing.B) {
				for b.Loop() {
					opts.Seed++
					mustProve(b, load(b, c.model), opts)
				}
			})
		}
		run("all", backend.Options{Threads: 1})
		run("two-threads", backend.Options{Threads: 2})
		for _, part := range []string{"presolve", "cuts", "heuristics"} {
			run("no-"+part, backend.Options{Threads: 1, Params: map[string]string{part: "off"}})
		}
	}
}
