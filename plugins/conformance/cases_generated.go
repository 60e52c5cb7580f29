package conformance

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// randomModels is the number of models in each random case.
const randomModels = 12

// dice draws small whole numbers, the same ones in every run.
type dice struct{ source *rand.PCG }

func newDice(seed uint64) dice { return dice{rand.NewPCG(seed, 0)} }

func (d dice) roll(lowest, highest int64) float64 {
	return float64(lowest + int64(d.source.Uint64()>>1)%(highest-lowest+1))
}

// chance is true one time in n.
func (d dice) chance(n int64) bool { return d.roll(1, n) == 1 }

func (d dice) pick(values ...float64) float64 { return values[int(d.roll(0, int64(len(values)-1)))] }

func (d dice) rolls(n int, lowest, highest int64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = d.roll(lowest, highest)
	}
	return values
}

func randomCases() []Case {
	series := func(draw func(dice) (*modelfmt.Model, answer)) func(context.Context, *trial) error {
		return func(ctx context.Context, t *trial) error {
			for seed := range uint64(randomModels) {
				m, want := draw(newDice(seed))
				if _, err := t.solve(ctx, m, backend.Options{}, want); err != nil {
					return err
				}
			}
			return nil
		}
	}
	return []Case{
		{Name: "random/lp", needs: backend.Capabilities{Continuous: true}, run: series(randomLP)},
		{Name: "random/integer", needs: backend.Capabilities{Integer: true}, run: series(randomIntegerModel)},
	}
}

// randomLP draws a point and duals first, and then the costs and row bounds for
// which the two satisfy complementary slackness.
func randomLP(d dice) (*modelfmt.Model, answer) {
	const width, height = 8, 6
	x := d.rolls(width, -4, 4)
	m := minimise(nil)
	for _, value := range x {
		reducedCost := d.roll(-1, 1)
		lower, upper := boundsAround(value, reducedCost, d)
		m.Columns = append(m.Columns, col(reducedCost, lower, upper))
	}
	for range height {
		coefs, dual := d.rolls(width, -3, 3), d.roll(-2, 2)
		for j, coef := range coefs {
			m.Columns[j].Cost += dual * coef
		}
		lower, upper := boundsAround(dot(coefs, x), dual, d)
		m.Rows = append(m.Rows, row(lower, upper, coefs...))
	}
	return m, optimal(m.Objective(x))
}

// boundsAround returns bounds that are tight on the side that price presses on.
func boundsAround(value, price float64, d dice) (lower, upper float64) {
	lower, upper = value-d.roll(1, 5), value+d.roll(1, 5)
	if price > 0 {
		lower = value
	} else if price < 0 {
		upper = value
	}
	return lower, upper
}

func randomIntegerModel(d dice) (*modelfmt.Model, answer) { return decided(d, drawInteger) }

func drawInteger(d dice) *modelfmt.Model {
	const width, height = 6, 3
	m := &modelfmt.Model{Maximize: d.roll(0, 1) == 1, Offset: d.roll(-9, 9)}
	for range width {
		lower := d.roll(-2, 1)
		m.Columns = append(m.Columns, whole(d.roll(-20, 20)/4, lower, lower+d.roll(1, 3)))
	}
	for range height {
		lower := d.roll(-9, 0)
		m.Rows = append(m.Rows, row(lower, lower+d.roll(2, 12), d.rolls(width, -5, 5)...))
	}
	return m
}

// marketSplit returns a model that has points for the taking but an optimum, 0,
// out of any search's reach, and the optimal point around which it was built.
// It minimises the misses of random equations over binary columns, after
// Cornuéjols and Dawande's market split problems.
func marketSplit() (m *modelfmt.Model, solution []float64) {
	const width, height, largest = 70, 8, 99
	d := newDice(1)
	x := d.rolls(width, 0, 1)
	m = minimise(slices.Concat(
		slices.Repeat(columns{whole(0, 0, 1)}, width),
		slices.Repeat(columns{whole(1, 0, width*largest)}, 2*height),
	))
	for i := range height {
		coefs := d.rolls(width, 0, largest)
		r := row(dot(coefs, x), dot(coefs, x), coefs...)
		over := modelfmt.Var(width + 2*i)
		r.Terms = append(r.Terms, over.Times(-1), (over + 1).Times(1))
		m.Rows = append(m.Rows, r)
	}
	return m, append(x, make([]float64, 2*height)...)
}

func sizeCases() []Case {
	return []Case{{Name: "size/above-4-MiB", run: func(ctx context.Context, t *trial) error {
		m, want := bulkyModel()
		if !t.info.Capabilities.Continuous {
			m = integral(m)
		}
		_, err := t.solve(ctx, m, backend.Options{}, want)
		return err
	}}}
}

// bulkyModel is easy, but its coefficients alone exceed gRPC's usual limit on a
// message. Only the first and last rows bind, so losing either end shows.
func bulkyModel() (*modelfmt.Model, answer) {
	const width, height = 500, 1060
	d := newDice(1)
	m := maximise(slices.Repeat(columns{col(1, 0, 1)}, width), row(-inf, 1, 1, 1))
	for range height {
		m.Rows = append(m.Rows, row(-inf, 10*width, d.rolls(width, 1, 9)...))
	}
	m.Rows = append(m.Rows, row(-inf, 1, 0, 0, 1, 1))
	return m, optimal(width - 2)
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}
