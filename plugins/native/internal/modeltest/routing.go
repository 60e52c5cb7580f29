package modeltest

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/modelfmt"
)

// Routing is the kind of linear program that bounds a mesh's schedule. Each node
// sends a packet to any gateway, and column 0 is the heaviest load on a clique.
type Routing struct {
	// Model has an equation for each node, and none of the Cliques.
	Model   *modelfmt.Model
	Cliques []modelfmt.Row
	// Columns 1 to Arcs are the flows. The rest are costly artificial variables.
	Arcs int
}

// NewRouting scatters nodes so that each has about ten neighbours. A clique is
// the arcs with an end in some disc whose diameter is the radio's range.
func NewRouting(r *rand.Rand, nodes, gateways int) *Routing {
	const degree, discsPerNode = 10, 2
	side := math.Sqrt(math.Pi * float64(nodes) / degree)
	scatter := func() [2]float64 { return [2]float64{side * r.Float64(), side * r.Float64()} }
	near := func(a, b [2]float64, d float64) bool { return (a[0]-b[0])*(a[0]-b[0])+(a[1]-b[1])*(a[1]-b[1]) <= d*d }
	at := make([][2]float64, nodes)
	for v := range at {
		at[v] = scatter()
	}
	m := &modelfmt.Model{Columns: []modelfmt.Column{{Cost: 1, Upper: math.Inf(1)}}}
	incident := make([][]modelfmt.Term, nodes)
	for from := gateways; from < nodes; from++ {
		for to := range at {
			if to != from && near(at[from], at[to], 1) {
				flow := modelfmt.Var(len(m.Columns))
				m.Columns = append(m.Columns, modelfmt.Column{Upper: float64(nodes)})
				incident[from], incident[to] = append(incident[from], flow.Times(1)), append(incident[to], flow.Times(-1))
			}
		}
	}
	routing := &Routing{Model: m, Arcs: len(m.Columns) - 1}
	for _, terms := range incident[gateways:] {
		lost, artificial := modelfmt.Var(len(m.Columns)), modelfmt.Column{Cost: float64(3 * nodes), Upper: math.Inf(1)}
		m.Columns = append(m.Columns, artificial, artificial)
		m.Rows = append(m.Rows, modelfmt.Row{Lower: 1, Upper: 1, Terms: append(slices.Clip(terms), lost.Times(1), (lost + 1).Times(-1))})
	}
	for range discsPerNode * nodes {
		centre, terms := scatter(), []modelfmt.Term{modelfmt.Var(0).Times(-1)}
		for v := range at {
			if near(at[v], centre, 0.5) {
				for _, t := range incident[v] {
					terms = append(terms, t.Var.Times(1))
				}
			}
		}
		slices.SortFunc(terms, func(a, b modelfmt.Term) int { return cmp.Compare(a.Var, b.Var) })
		routing.Cliques = append(routing.Cliques, atMost(-float64(r.IntN(2)), slices.Compact(terms)...))
	}
	return routing
}

// Separate returns the twenty cliques that x overloads most, or all if fewer.
func (r *Routing) Separate(x []float64) []modelfmt.Row {
	const most, minExcess = 20, 0.01
	var broken []int
	excess := make([]float64, len(r.Cliques))
	for k, row := range r.Cliques {
		excess[k] = -row.Upper
		for _, t := range row.Terms {
			excess[k] += t.Coef * x[t.Var]
		}
		if excess[k] > minExcess {
			broken = append(broken, k)
		}
	}
	slices.SortFunc(broken, func(a, b int) int { return cmp.Compare(excess[b], excess[a]) })
	var rows []modelfmt.Row
	for _, k := range broken[:min(most, len(broken))] {
		rows = append(rows, r.Cliques[k])
	}
	return rows
}
