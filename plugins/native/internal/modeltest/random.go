// Package modeltest makes seeded random models, and solves small ones by
// enumeration, for the solver's tests.
package modeltest

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"

	"github.com/rps/rps/modelfmt"
)

// Seeds returns how many seeds a test should try: the usual number, times the
// factor in RPS_NATIVE_SOAK for a long run.
func Seeds(usual uint64) uint64 {
	factor, err := strconv.ParseUint(os.Getenv("RPS_NATIVE_SOAK"), 10, 64)
	if err != nil {
		return usual
	}
	return usual * max(1, factor)
}

// Source returns the random numbers of a seed.
func Source(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 1))
}

// Shape is the size of a random model.
type Shape struct{ Integers, Continuous, Rows int }

// Random returns a minimisation with small data and many ties. Columns are free,
// fixed, boxed or half-bounded, but integer ones have at most four values. Rows
// are one-sided, ranged, equations or empty. Most models are feasible.
func Random(r *rand.Rand, shape Shape) *modelfmt.Model {
	m := &modelfmt.Model{Offset: float64(r.IntN(5))}
	var planted []float64
	unit := [...]float64{1, 1, 0.25, 0.1, math.Pi}[r.IntN(5)]
	for j := range shape.Integers + shape.Continuous {
		c, x := randomColumn(r, j < shape.Integers)
		c.Cost *= unit
		m.Columns, planted = append(m.Columns, c), append(planted, x)
	}
	for range shape.Rows {
		m.Rows = append(m.Rows, RandomRow(r, planted))
	}
	return m
}

func randomColumn(r *rand.Rand, integer bool) (c modelfmt.Column, planted float64) {
	c = modelfmt.Column{Integer: integer, Upper: 1}
	if r.IntN(4) > 0 {
		c.Cost = float64(r.IntN(19) - 9)
	}
	if integer {
		if r.IntN(4) == 0 {
			c.Lower = float64(r.IntN(5) - 2)
			c.Upper = c.Lower + float64(r.IntN(4))
		}
		return c, c.Lower + float64(r.IntN(int(c.Upper-c.Lower)+1))
	}
	planted = float64(r.IntN(9)-2) / 2
	c.Lower, c.Upper = planted-float64(r.IntN(3)), planted+float64(r.IntN(8))
	switch r.IntN(8) {
	case 0:
		c.Lower, c.Upper = math.Inf(-1), math.Inf(1)
	case 1:
		c.Lower, c.Cost = math.Inf(-1), -math.Abs(c.Cost)
	case 2, 3:
		c.Upper, c.Cost = math.Inf(1), math.Abs(c.Cost)
	}
	return c, planted
}

// RandomRow returns a row that the planted point nearly always meets.
func RandomRow(r *rand.Rand, planted []float64) modelfmt.Row {
	row := modelfmt.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
	largest := [...]int{1, 1, 3, 9, 40}[r.IntN(5)]
	length := [...]int{2, 2, 3, 4, 6, r.IntN(len(planted) + 1)}[r.IntN(6)]
	negative, value := r.IntN(2), 0.0
	for _, j := range r.Perm(len(planted))[:min(length, len(planted))] {
		a := float64((1 + r.IntN(largest)) * (1 - 2*negative*r.IntN(2)))
		row.Terms = append(row.Terms, modelfmt.Var(j).Times(a))
		value += a * planted[j]
	}
	if r.IntN(40) == 0 {
		value += float64(r.IntN(9) - 4)
	}
	slack := func() float64 { return float64(r.IntN(2)*r.IntN(2*largest+1)) / 2 }
	switch r.IntN(8) {
	case 0:
		row.Lower, row.Upper = value, value
	case 1:
		row.Lower, row.Upper = value-slack(), value+slack()
	case 2, 3, 4:
		row.Lower = value - slack()
	default:
		row.Upper = value + slack()
	}
	return row
}

// Small returns a model that [Points] can enumerate, of a kind that the seed picks.
func Small(seed uint64) *modelfmt.Model {
	r := Source(seed)
	switch seed % 6 {
	case 0:
		return FixedCharge(r, 3+r.IntN(2), 6+r.IntN(3))
	case 1:
		return Knapsacks(r, 6+r.IntN(6), 1+r.IntN(3))
	case 2:
		return Packing(r, 7+r.IntN(5), 6+r.IntN(14))
	case 3:
		return Random(r, Shape{Integers: 1 + r.IntN(10), Rows: r.IntN(9)})
	default:
		return Random(r, Shape{Integers: 1 + r.IntN(7), Continuous: 1 + r.IntN(5), Rows: r.IntN(10)})
	}
}

// Distort returns the same model with its rows and continuous columns in other
// units, by up to the given power of ten either way.
func Distort(r *rand.Rand, m *modelfmt.Model, digits float64) *modelfmt.Model {
	factor := func() float64 { return math.Pow(10, digits*(2*r.Float64()-1)) }
	out, units := m.Clone(), make([]float64, len(m.Columns))
	for j := range out.Columns {
		c := &out.Columns[j]
		if units[j] = 1; !c.Integer {
			units[j] = factor()
		}
		c.Cost, c.Lower, c.Upper = c.Cost*units[j], c.Lower/units[j], c.Upper/units[j]
	}
	for i, row := range m.Rows {
		f := factor()
		out.Rows[i] = modelfmt.Row{Lower: f * row.Lower, Upper: f * row.Upper}
		for _, t := range row.Terms {
			out.Rows[i].Terms = append(out.Rows[i].Terms, t.Var.Times(f*t.Coef*units[t.Var]))
		}
	}
	return out
}
