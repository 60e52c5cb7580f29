package conformance

import (
	"slices"
	"strings"

	"github.com/rps/rps/modelfmt"
)

func outcomeCases() []Case {
	return slices.Concat(
		solvesBoth("outcome/optimal",
			minimise(columns{col(2, 0, 9), col(3, 0, 9)}, row(5, inf, 1, 1), row(-inf, 1, 1, -1)), optimal(12)),
		solves("outcome/fractional-vertex",
			minimise(columns{col(1, 0, inf), col(1, 0, inf)}, row(2, inf, 3, 1), row(2, inf, 1, 3)), optimal(1)),
		solves("outcome/rounding-is-not-enough",
			minimise(columns{whole(-5, 0, 9), whole(-7, 0, 9)}, row(-inf, 17, 4, 5), row(-inf, 5, -2, 3)), optimal(-22)),
		solves("outcome/mixed",
			minimise(columns{whole(10, 0, 1), col(1, 0, inf), col(4, 0, inf)}, row(-inf, 0, -8, 1), row(4.5, inf, 0, 1, 1)),
			optimal(14.5)),
		solvesBoth("outcome/infeasible",
			minimise(columns{col(1, 0, 9), col(1, 0, 9)}, row(6, inf, 1, 1), row(-inf, 5, 1, 1)), infeasible()),
		solves("outcome/no-whole-point",
			minimise(columns{whole(1, 0, 9), whole(1, 0, 9)}, row(7, 7, 2, 4)), infeasible()),
		solvesBoth("outcome/unbounded",
			minimise(columns{col(-1, 0, inf), col(0, 0, inf)}, row(-inf, 2, 1, -1)), unbounded()),
		solves("outcome/unbounded-column-in-no-row",
			minimise(columns{col(1, 0, 4), col(-1, 0, inf)}, row(1, inf, 1)), unbounded()),
		solves("outcome/infeasible-with-a-ray",
			minimise(columns{col(0, 0, 9), col(0, 0, 9), col(-1, 0, inf)}, row(6, inf, 1, 1), row(-inf, 5, 1, 1)), infeasible()),
		solves("outcome/no-whole-point-with-a-ray",
			minimise(columns{whole(0, 0, 9), whole(0, 0, 9), col(-1, 0, inf)}, row(7, 7, 2, 4), row(0, inf, -1, 0, 1)), infeasible()),
		solves("outcome/deep-search",
			minimise(columns{whole(1, 0, 900), whole(1, 0, 900)}, row(1, 1, 300, -301)), optimal(599)),
		solvesBoth("outcome/degenerate",
			minimise(columns{col(-1, 0, 9), col(-1, 0, 9)},
				row(-inf, 2, 1, 1), row(-inf, 3, 2, 1), row(-inf, 3, 1, 2), row(-inf, 0, 1, -1), row(-inf, 0, -1, 1)),
			optimal(-2)),
	)
}

func boundCases() []Case {
	return slices.Concat(
		solvesBoth("bounds/upper", minimise(columns{col(-1, 0, 7), col(-1, 0, 3)}, row(-inf, 20, 1, 1)), optimal(-10)),
		solvesBoth("bounds/positive-lower", minimise(columns{col(1, 4, 9), col(2, 3, 9)}, row(2, inf, 1, 1)), optimal(10)),
		solvesBoth("bounds/negative", minimise(columns{col(1, -8, -2), col(-3, -8, -2)}, row(-30, inf, 1, 1)), optimal(-2)),
		solvesBoth("bounds/no-lower", minimise(columns{col(1, -inf, -2), col(0, 0, 3)}, row(-6, inf, 1, 1)), optimal(-9)),
		solvesBoth("bounds/no-upper", minimise(columns{col(-1, 0, inf), col(0, 0, 3)}, row(-inf, 40, 1, -1)), optimal(-43)),
		solvesBoth("bounds/free-column",
			minimise(columns{col(1, -inf, inf), col(0, -inf, inf)}, row(-7, inf, 1, 1), row(-3, inf, 1, -1)), optimal(-5)),
		solvesBoth("bounds/fixed-column", minimise(columns{col(5, 3, 3), col(1, 0, 9)}, row(7, inf, 1, 1)), optimal(19)),
		solvesBoth("bounds/all-fixed", minimise(columns{col(2, -1, -1), col(1, 6, 6)}, row(5, 5, 1, 1)), optimal(4)),
		solvesBoth("bounds/all-fixed-infeasible", minimise(columns{col(2, 1, 1), col(1, 6, 6)}, row(5, 5, 1, 1)), infeasible()),
		solvesBoth("bounds/crossed", minimise(columns{col(1, 3, 2), col(1, 0, 9)}, row(1, inf, 1, 1)), infeasible()),
		solves("bounds/fractional-on-integers",
			minimise(columns{whole(1, -2.5, 9), whole(-2, 0, 3.7)}, row(-inf, 20, 1, 1)), optimal(-8)),
		solves("bounds/no-whole-value", minimise(columns{whole(1, 1.2, 1.8), whole(1, 0, 9)}, row(1, inf, 1, 1)), infeasible()),
	)
}

func rowCases() []Case {
	storedZero := row(3, inf, 1)
	storedZero.Terms = append(storedZero.Terms, modelfmt.Term{Var: 1})
	backwards := row(8, inf, 1, 4)
	slices.Reverse(backwards.Terms)
	pair := func(a, b float64) columns { return columns{col(a, 0, 9), col(b, 0, 9)} }
	return slices.Concat(
		solvesBoth("rows/equalities", minimise(pair(1, -2), row(7, 7, 1, 1), row(1, 1, 1, -1)), optimal(-2)),
		solvesBoth("rows/range-at-lower", minimise(pair(1, 2), row(3, 8, 1, 1)), optimal(3)),
		solvesBoth("rows/range-at-upper", minimise(pair(-1, -2), row(3, 8, 1, 1)), optimal(-16)),
		solvesBoth("rows/negative-range", minimise(pair(1, 2), row(-8, -3, -1, -1)), optimal(3)),
		solvesBoth("rows/crossed-range", minimise(pair(1, 1), row(5, 4, 1, 1)), infeasible()),
		solvesBoth("rows/free", minimise(pair(1, 2), row(-inf, inf, -5, 1), row(4, inf, 1, 1)), optimal(4)),
		solvesBoth("rows/repeated", minimise(pair(3, 1), row(4, 4, 1, 1), row(4, 4, 1, 1), row(8, 8, 2, 2)), optimal(4)),
		solvesBoth("rows/stored-zero", minimise(pair(2, 1), storedZero), optimal(6)),
		solvesBoth("rows/terms-out-of-order", minimise(pair(1, 2), backwards), optimal(4)),
		solvesBoth("rows/awkward-names", awkwardNames(), optimal(18)),
	)
}

// awkwardNames has names that would break a solver's file format.
func awkwardNames() *modelfmt.Model {
	m := &modelfmt.Model{Name: "two\nlines"}
	for j, name := range []string{"twin", "twin", "", "RHS", "NAME", "a b\t\"c\"\n", "λ₂ ≥ 0", "1e5", strings.Repeat("long", 100)} {
		m.Columns = append(m.Columns, modelfmt.Column{Name: name, Cost: 1, Upper: 9})
		m.Rows = append(m.Rows, modelfmt.Row{Name: name, Lower: 2, Upper: inf, Terms: []modelfmt.Term{modelfmt.Var(j).Times(1)}})
	}
	return m
}

func objectiveCases() []Case {
	costlyBystander := knapsack(1)
	costlyBystander.Columns = append(costlyBystander.Columns, col(-1, 0, inf))
	return slices.Concat(
		solvesBoth("objective/maximise",
			maximise(columns{col(3, 0, 9), col(2, 0, 9)}, row(-inf, 6, 1, 1), row(-inf, 10, 2, 1)), optimal(16)),
		solvesBoth("objective/maximise-below-zero", maximise(columns{col(-3, 0, 9), col(-2, 0, 9)}, row(4, inf, 1, 1)), optimal(-8)),
		solves("objective/maximise-unbounded", maximise(columns{col(1, 0, inf), col(0, 0, inf)}, row(-inf, 2, 1, -1)), unbounded()),
		solves("objective/knapsack", knapsack(1), optimal(knapsackOptimum)),
		solvesBoth("objective/constant", plus(-12.5, minimise(columns{col(2, 0, 9)}, row(3, inf, 1))), optimal(-6.5)),
		solvesBoth("objective/constant-when-maximising", plus(100, maximise(columns{col(2, 0, 9)}, row(-inf, 3, 1))), optimal(106)),
		solvesBoth("objective/only-a-constant", plus(4, minimise(columns{col(0, 0, 9), col(0, 0, 9)}, row(11, 11, 1, 1))), optimal(4)),
		solves("objective/costed-column-in-no-row", costlyBystander, optimal(knapsackOptimum)),
	)
}

func emptyCases() []Case {
	return slices.Concat(
		solves("empty/model", minimise(nil), optimal(0)),
		solves("empty/model-with-a-constant", plus(7, maximise(nil)), optimal(7)),
		solves("empty/no-columns", minimise(nil, row(-1, 1)), optimal(0)),
		solves("empty/no-columns-infeasible", minimise(nil, row(1, inf)), infeasible()),
		solvesBoth("empty/no-rows", minimise(columns{col(1, -2, 5), col(-1, 0, 4), col(0, 1, 2)}), optimal(-6)),
		solvesBoth("empty/row", minimise(columns{col(1, 0, 9)}, row(0, 3), row(2, inf, 1)), optimal(2)),
		solvesBoth("empty/row-infeasible", minimise(columns{col(1, 0, 9)}, row(-inf, -1), row(2, inf, 1)), infeasible()),
	)
}

// precisionCases catch default gaps, loose tolerances and lost digits.
func precisionCases() []Case {
	return slices.Concat(
		solves("precision/large-constant", plus(1e7, knapsack(1)), optimal(1e7+knapsackOptimum)),
		solves("precision/large-costs", nearTies(), optimal(3e6+knapsackOptimum)),
		solves("precision/tiny-costs", knapsack(1e-7), optimal(knapsackOptimum*1e-7)),
		solves("precision/endless-decimal-costs", knapsack(1.0/7), optimal(knapsackOptimum/7.0)),
		solves("precision/decimal-coefficients",
			maximise(columns{whole(2, 0, 1), whole(3, 0, 1), whole(4, 0, 1)}, row(-inf, 0.3, 0.1, 0.2, 0.3)), optimal(5)),
		solves("precision/thirds",
			minimise(columns{whole(1, 0, 9), whole(1, 0, 9)}, row(3, 3, 1.0/3, 2.0/3)), optimal(5)),
		solves("precision/near-miss",
			maximise(columns{whole(3, 0, 1), whole(2, 0, 1)}, row(-inf, 1, 0.5001, 0.5)), optimal(3)),
		solves("precision/half-way-at-millions",
			maximise(columns{whole(1, 0, 9e6)}, row(-inf, 6000001, 2)), optimal(3e6)),
		solvesBoth("precision/nine-digit-value",
			minimise(columns{col(1, 0, 1e9), col(0, 0, 2)}, row(135792469, inf, 1, 1)), optimal(135792467)),
		solves("precision/endless-decimal-value",
			minimise(columns{col(1, 0, inf), col(1, 0, inf)}, row(1000, 1000, 7, 0), row(0, 0, 1, -3)), optimal(4000.0/21)),
		solves("precision/big-m",
			minimise(columns{whole(50, 0, 1), col(1, 0, inf)}, row(-inf, 0, -1e5, 1), row(2, inf, 0, 1)), optimal(52)),
	)
}

// nearTies is a knapsack whose choices of three items differ by parts in a million.
func nearTies() *modelfmt.Model {
	m := knapsack(1)
	for j := range m.Columns {
		m.Columns[j].Cost += 1e6
	}
	return m
}

// dualCases have one optimal basis each, so their duals are unique.
func dualCases() []Case {
	pair := func(a, b float64) columns { return columns{col(a, 0, inf), col(b, 0, inf)} }
	return slices.Concat(
		solves("duals/minimise",
			minimise(pair(2, 3), row(5, inf, 1, 1), row(-inf, 1, 1, -1), row(-inf, 50, 1, 2)), optimal(12).withDuals(2.5, -0.5, 0)),
		solves("duals/maximise",
			maximise(pair(3, 2), row(-inf, 6, 1, 1), row(-10, inf, -2, -1)), optimal(16).withDuals(1, -1)),
		solves("duals/equalities",
			minimise(pair(1, -2), row(7, 7, 1, 1), row(1, 1, 1, -1)), optimal(-2).withDuals(-0.5, 1.5)),
		solves("duals/ranges",
			minimise(pair(2, -3), row(1, 4, 1, 0), row(2, 6, 0, 2)), optimal(-7).withDuals(2, -1.5)),
		solves("duals/free-and-empty-rows",
			minimise(pair(2, 3), row(-inf, inf, 1, 1), row(-1, 1), row(5, inf, 1, 1)), optimal(10).withDuals(0, 0, 2)),
	)
}
