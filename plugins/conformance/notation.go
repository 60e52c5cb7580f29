package conformance

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// This file is the shorthand in which the cases are written.

var inf = math.Inf(1)

type columns = []modelfmt.Column

// col is a continuous column.
func col(cost, lower, upper float64) modelfmt.Column {
	return modelfmt.Column{Cost: cost, Lower: lower, Upper: upper}
}

// whole is an integer column.
func whole(cost, lower, upper float64) modelfmt.Column {
	return modelfmt.Column{Cost: cost, Lower: lower, Upper: upper, Integer: true}
}

// row has one coefficient a column; zeros are left out.
func row(lower, upper float64, coefs ...float64) modelfmt.Row {
	r := modelfmt.Row{Lower: lower, Upper: upper}
	for j, coef := range coefs {
		if coef != 0 {
			r.Terms = append(r.Terms, modelfmt.Var(j).Times(coef))
		}
	}
	return r
}

func minimise(cols columns, rows ...modelfmt.Row) *modelfmt.Model {
	return &modelfmt.Model{Columns: cols, Rows: rows}
}

func maximise(cols columns, rows ...modelfmt.Row) *modelfmt.Model {
	return &modelfmt.Model{Maximize: true, Columns: cols, Rows: rows}
}

func plus(offset float64, m *modelfmt.Model) *modelfmt.Model {
	m.Offset = offset
	return m
}

// knapsackOptimum is the value of items 1, 2 and 4 of [knapsack]. Taking items
// by value, or by value per weight, gives less.
const knapsackOptimum = 66

// knapsack maximises, with every value multiplied by unit.
func knapsack(unit float64) *modelfmt.Model {
	var items columns
	for _, value := range []float64{37, 26, 25, 22, 15, 8} {
		items = append(items, whole(value*unit, 0, 1))
	}
	return maximise(items, row(-inf, 34, 18, 13, 13, 12, 8, 6))
}

// solves is the case that m has the answer want.
func solves(name string, m *modelfmt.Model, want answer) []Case {
	return solvesWith(name, needsOf(m), m, backend.Options{}, want)
}

func solvesWith(name string, needs backend.Capabilities, m *modelfmt.Model, opts backend.Options, want answer) []Case {
	needs.Duals = want.duals != nil
	return []Case{{Name: name, needs: needs, run: func(ctx context.Context, t *trial) error {
		_, err := t.solve(ctx, m, opts, want)
		return err
	}}}
}

// solvesBoth tries the LP m as it is and with every column integer.
func solvesBoth(name string, m *modelfmt.Model, want answer) []Case {
	return slices.Concat(solves(name+"/lp", m, want), solves(name+"/integer", integral(m), want))
}

func integral(m *modelfmt.Model) *modelfmt.Model {
	m = m.Clone()
	for j := range m.Columns {
		m.Columns[j].Integer = true
	}
	return m
}

// needsOf returns what a backend must claim to be given m.
func needsOf(m *modelfmt.Model) backend.Capabilities {
	continuous := slices.ContainsFunc(m.Columns, func(c modelfmt.Column) bool { return !c.Integer })
	return backend.Capabilities{Integer: m.HasIntegers(), Continuous: continuous || hasOpenColumn(m)}
}

func hasOpenColumn(m *modelfmt.Model) bool {
	return slices.ContainsFunc(m.Columns, func(c modelfmt.Column) bool { return c.Lower == -inf || c.Upper == inf })
}
