package native_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native/internal/modeltest"
)

// cuttingPlanes drives a session as the core's bounding does.
type cuttingPlanes struct {
	routing *modeltest.Routing
	model   *modelfmt.Model // as the session has it
	session backend.Session
	result  backend.Result
	solves  int
	banned  int
}

// newCuttingPlanes solves the root.
func newCuttingPlanes(tb testing.TB, routing *modeltest.Routing) *cuttingPlanes {
	tb.Helper()
	c := &cuttingPlanes{routing: routing, model: routing.Model.Clone(), session: load(tb, routing.Model), banned: 1}
	c.solve(tb, modelfmt.Change{})
	return c
}

// solve makes a change, and adds cliques until none is overloaded.
func (c *cuttingPlanes) solve(tb testing.TB, change modelfmt.Change) {
	tb.Helper()
	for {
		if err := c.model.Apply(change); err != nil {
			tb.Fatal(err)
		}
		mustUpdate(tb, c.session, change)
		c.result = mustProve(tb, c.session, backend.Options{})
		c.solves++
		if change = (modelfmt.Change{Rows: c.routing.Separate(c.result.Values)}); change.Rows == nil {
			return
		}
	}
}

// branch bans the busiest arc in place of the one that it banned last.
func (c *cuttingPlanes) branch(tb testing.TB) {
	tb.Helper()
	flows := c.result.Values[1 : 1+c.routing.Arcs]
	lift := modelfmt.Bounds{Index: c.banned, Upper: c.routing.Model.Columns[c.banned].Upper}
	c.banned = 1 + slices.Index(flows, slices.Max(flows))
	c.solve(tb, modelfmt.Change{ColumnBounds: []modelfmt.Bounds{lift, {Index: c.banned}}})
}

func TestCuttingPlanesMatchColdSolves(t *testing.T) {
	for seed := range modeltest.Seeds(6) {
		c := newCuttingPlanes(t, modeltest.NewRouting(modeltest.Source(seed), 60, 1+int(seed%4)))
		for step := range 5 {
			if want := mustProve(t, load(t, c.model), backend.Options{}); !modeltest.Close(c.result.Objective, want.Objective) {
				t.Fatalf("seed %d, step %d: got %v, want %v", seed, step, c.result.Objective, want.Objective)
			}
			c.branch(t)
		}
	}
}

// BenchmarkRouting sets a whole network's cutting-plane loop beside a cold solve
// of the rows that it ends with, and beside one branch after it.
func BenchmarkRouting(b *testing.B) {
	for _, nodes := range []int{100, 1000, 3000} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			routing := modeltest.NewRouting(modeltest.Source(1), nodes, 3+nodes/200)
			c := newCuttingPlanes(b, routing)
			b.Run("root", func(b *testing.B) {
				for b.Loop() {
					newCuttingPlanes(b, routing)
				}
				b.ReportMetric(float64(c.solves), "solves/op")
			})
			b.Run("cold", func(b *testing.B) {
				for b.Loop() {
					mustProve(b, load(b, c.model), backend.Options{})
				}
			})
			b.Run("branch", func(b *testing.B) {
				for b.Loop() {
					c.branch(b)
				}
			})
		})
	}
}
