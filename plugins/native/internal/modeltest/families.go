package modeltest

import (
	"math"
	"math/rand/v2"

	"github.com/rps/rps/modelfmt"
)

func binaries(n int, cost func() int) *modelfmt.Model {
	m := &modelfmt.Model{}
	for range n {
		m.Columns = append(m.Columns, modelfmt.Column{Cost: float64(cost()), Upper: 1, Integer: true})
	}
	return m
}

func atMost(limit float64, terms ...modelfmt.Term) modelfmt.Row {
	return modelfmt.Row{Lower: math.Inf(-1), Upper: limit, Terms: terms}
}

// Knapsacks packs the most valuable items into several capacities at once.
func Knapsacks(r *rand.Rand, items, rows int) *modelfmt.Model {
	m := binaries(items, func() int { return -20 - r.IntN(40) })
	for range rows {
		row := atMost(0)
		for j := range items {
			weight := float64(1 + r.IntN(60))
			row.Terms, row.Upper = append(row.Terms, modelfmt.Var(j).Times(weight)), row.Upper+math.Floor(0.4*weight)
		}
		m.Rows = append(m.Rows, row)
	}
	return m
}

// Packing picks the most valuable items, at most one from each small set. In
// the first few sets, one item counts when it is left out.
func Packing(r *rand.Rand, items, sets int) *modelfmt.Model {
	m := binaries(items, func() int { return -1 - r.IntN(4) })
	for set := range sets {
		row := atMost(1)
		for k, j := range r.Perm(items)[:2+r.IntN(2)] {
			coef := 1.0
			if set < 3 && k == 0 {
				coef, row.Upper = -1, row.Upper-1
			}
			row.Terms = append(row.Terms, modelfmt.Var(j).Times(coef))
		}
		m.Rows = append(m.Rows, row)
	}
	return m
}

// FixedCharge sends goods from node 0 to all others, over arcs that cost
// something to open.
func FixedCharge(r *rand.Rand, nodes, arcs int) *modelfmt.Model {
	m := binaries(arcs, func() int { return 10 + r.IntN(40) })
	m.Rows = []modelfmt.Row{atMost(0)}
	for range nodes - 1 {
		demand := float64(1+r.IntN(18)) / 2
		m.Rows = append(m.Rows, modelfmt.Row{Lower: demand, Upper: demand})
	}
	for a := range arcs {
		to := 1 + a%(nodes-1)
		from := r.IntN(to)
		if a >= nodes {
			from = (to + 1 + r.IntN(nodes-1)) % nodes
		}
		flow := modelfmt.Var(len(m.Columns))
		m.Columns = append(m.Columns, modelfmt.Column{Cost: float64(r.IntN(4)), Upper: math.Inf(1)})
		m.Rows[from].Terms = append(m.Rows[from].Terms, flow.Times(-1))
		m.Rows[to].Terms = append(m.Rows[to].Terms, flow.Times(1))
		m.Rows = append(m.Rows, atMost(0, flow.Times(1), modelfmt.Var(a).Times(-float64(5+r.IntN(10*nodes)))))
	}
	return m
}

// Congestion is a highly degenerate linear program: every cell of a square grid
// sends one unit to the centre, and column 0 is the heaviest load on any of some
// patches of the grid.
func Congestion(r *rand.Rand, side, patches int) *modelfmt.Model {
	m := &modelfmt.Model{Columns: []modelfmt.Column{{Cost: 1, Upper: math.Inf(1)}}, Rows: make([]modelfmt.Row, side*side)}
	leaving := make([][]modelfmt.Term, side*side)
	for from := range m.Rows {
		m.Rows[from].Lower, m.Rows[from].Upper = 1, 1
		for _, to := range square(side, from, 1) {
			if to != from {
				flow := modelfmt.Var(len(m.Columns))
				m.Columns = append(m.Columns, modelfmt.Column{Upper: math.Inf(1)})
				m.Rows[from].Terms = append(m.Rows[from].Terms, flow.Times(1))
				m.Rows[to].Terms = append(m.Rows[to].Terms, flow.Times(-1))
				leaving[from] = append(leaving[from], flow.Times(1))
			}
		}
	}
	centre := side/2*side + side/2
	m.Rows[centre].Lower = math.Inf(-1)
	for range patches {
		row := atMost(0, modelfmt.Var(0).Times(-1))
		near := square(side, centre, side/4)
		for _, cell := range square(side, near[r.IntN(len(near))], 2) {
			if r.IntN(4) > 0 {
				row.Terms = append(row.Terms, leaving[cell]...)
			}
		}
		m.Rows = append(m.Rows, row)
	}
	return m
}

// square returns the cells of a grid within a radius of the given one.
func square(side, cell, radius int) []int {
	var cells []int
	for y := max(0, cell/side-radius); y <= min(side-1, cell/side+radius); y++ {
		for x := max(0, cell%side-radius); x <= min(side-1, cell%side+radius); x++ {
			cells = append(cells, y*side+x)
		}
	}
	return cells
}
