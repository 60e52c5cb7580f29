package conformance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/mps"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/oracle"
)

const (
	// tinyLimit ends a search of a tiny model that would go on for ever.
	tinyLimit = 20 * time.Second
	// One in switchedEvery of a soak's models has a big-M row.
	switchedEvery = 8
)

// Differential returns the case "differential/SEED", which compares a backend
// with enumeration on one tiny random model. A soak runs thousands of them.
// A model that fails is shrunk, and if dir is not empty it is also
// written there, as an MPS file.
func Differential(seed uint64, dir string) Case {
	number := strconv.FormatUint(seed, 10)
	return Case{Name: "differential/" + number, needs: backend.Capabilities{Integer: true}, run: func(ctx context.Context, t *trial) error {
		draw := drawMixed
		switch {
		case !t.info.Capabilities.Continuous:
			draw = drawInteger
		case seed%switchedEvery == 0:
			draw = drawSwitched
		}
		m, want := decided(newDice(seed), draw)
		m, fault := t.solveOrShrink(ctx, m, want)
		if fault == nil || dir == "" {
			return fault
		}
		path := filepath.Join(dir, "differential-"+number+".mps")
		var file bytes.Buffer
		if err := errors.Join(mps.Write(context.WithoutCancel(ctx), &file, m), os.MkdirAll(dir, 0o750), os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
			return errors.Join(fault, err)
		}
		return fmt.Errorf("%w\nsaved as: %s", fault, path)
	}}
}

// mixedModels is how many random mixed models the suite has.
const mixedModels = 30

// mixedCases are a few random models, and those that are too rare for so
// few to find: the shrunk failures of real solvers.
func mixedCases() []Case {
	random := Case{Name: "random/mixed", needs: backend.Capabilities{Integer: true, Continuous: true}, run: func(ctx context.Context, t *trial) error {
		for seed := range uint64(mixedModels) {
			m, want := decided(newDice(seed), drawMixed)
			if _, err := t.solveOrShrink(ctx, m, want); err != nil {
				return err
			}
		}
		return nil
	}}
	return slices.Concat([]Case{random},
		// CBC 2.10's preprocessing loses these optima.
		solves("trap/binary-beside-continuous", minimise(columns{col(-5, 0, 11), col(-6, 0, 1), whole(-5, 0, 1)},
			row(14, inf, 4, -7, -7)), optimal(-66)),
		solves("trap/negative-bounds", maximise(columns{whole(3, 0, 4), col(6, -12, 1), whole(2, -8, 1)},
			row(-inf, -30, -4, 1, 4)), optimal(10)),
		solves("trap/equation", maximise(columns{whole(2, 0, 12), whole(0, 0, 12), col(3, 0, 5), whole(0, -11, 11), col(0, 0, 6)},
			row(-48.5, -48.5, 0, -6, -3, 0, -7), row(-inf, -36.75, -5, 0, 0, -3)), optimal(39)),
		// Without its preprocessing, it fails an assertion, and its two-step cuts give a false bound.
		solves("trap/two-by-two", minimise(columns{col(6, 0, 4), whole(-3, 0, 1)},
			row(0, 0, 0, 7), row(4, inf, 6, -1)), optimal(4)),
		solves("trap/many-rounds-of-cuts", maximise(columns{whole(-2, 0, 12), whole(-2, -3, 11), whole(-5, -inf, inf)},
			row(17.5, 28, 5, 1), row(-inf, 46, 6, 0, -4)), optimal(23)),
		// The presolve of HiGHS up to 1.11 loses one or both of the first two, and that of 1.14.0 the third.
		solves("trap/parallel-columns", maximise(columns{col(-3, 0, 12), col(0, -2, 12), whole(-5, 0, 4)},
			row(-inf, -54.5, -7, 0, -7), row(-inf, 8.25, -2, 3)), optimal(-3*54.5/7)),
		solves("trap/objective-along-a-row", minimise(columns{whole(-6, 0, 12), whole(3, 0, 8)},
			row(-inf, 57.5, 6, -3)), optimal(-57)),
		solves("trap/cheaper-continuous-cover", minimise(columns{col(3, 0, 30), whole(7, 0, 30)},
			row(9.75, inf, 1, 1)), optimal(29.25)),
		// HiGHS 1.15.1 rejects its own point, and writes no answer.
		solves("trap/at-the-tolerance", minimise(columns{col(-7, -2, 1), whole(0, 0, 4)},
			row(-inf, 7, -6, 2), row(-20, -15, 7, -7), row(-inf, 18.75, 5, 7)), optimal(1)),
		// lp_solve searches for ever.
		solves("trap/free-integer", minimise(columns{col(3, 1.25, 2), whole(0, -inf, inf)},
			row(5, 5, 6, -4)), optimal(4.5)),
	)
}

// solveOrShrink expects want of m. If the backend fails, it returns the
// smallest model on which it still does, and the failure there.
func (t *trial) solveOrShrink(ctx context.Context, m *modelfmt.Model, want answer) (*modelfmt.Model, error) {
	opts := backend.Options{TimeLimit: tinyLimit, Threads: 1}
	got, fault := t.solve(ctx, m, opts, want)
	if fault == nil || got.Limit == backend.TimeLimit {
		return m, fault
	}
	m = oracle.Shrink(m, func(smaller *modelfmt.Model, truth oracle.Answer) bool {
		res, err := t.solve(ctx, smaller, opts, answerOf(truth))
		same := err != nil && res.Status == got.Status && ctx.Err() == nil
		if same {
			fault = err
		}
		return same
	})
	return m, fault
}

func answerOf(truth oracle.Answer) answer {
	return answer{status: truth.Status, optimum: truth.Optimum}
}

// decided draws until the oracle can answer.
func decided(d dice, draw func(dice) *modelfmt.Model) (*modelfmt.Model, answer) {
	for {
		m := draw(d)
		if truth, ok := oracle.Solve(m); ok {
			return m, answerOf(truth)
		}
	}
}

// drawSwitched adds a fixed charge to a mixed model: a column may exceed 0 only if
// a binary is on, by a row with a "big M" that strains the integer tolerance.
func drawSwitched(d dice) *modelfmt.Model {
	m := drawMixed(d)
	coefs := make([]float64, len(m.Columns)+1)
	coefs[int(d.roll(0, int64(len(m.Columns)-1)))], coefs[len(m.Columns)] = 1, -d.pick(1e3, 1e5, 1e6, 1e7)
	charge := d.roll(1, 30)
	if m.Maximize {
		charge = -charge
	}
	m.Columns, m.Rows = append(m.Columns, whole(charge, 0, 1)), append(m.Rows, row(-inf, 0, coefs...))
	return m
}

// drawMixed draws what trips presolvers: integer beside continuous columns,
// negative and missing bounds, equations, and columns that are in one row only.
// Most rows hold at one point, so that most models are feasible.
func drawMixed(d dice) *modelfmt.Model {
	const mostContinuous = 4 // the oracle's work grows steeply with them
	// A model has small whole numbers or, one time in four, wide ranges and tenths.
	width, reach, largest, parts := d.roll(2, 7), int64(12), int64(7), 1.0
	if d.chance(4) {
		width, reach, largest, parts = d.roll(2, 4), 90, 750, 10
	}
	m := &modelfmt.Model{Maximize: d.chance(2), Offset: d.roll(-9, 9)}
	var x []float64
	continuous := 0
	for range int(width) {
		c := whole(d.roll(-largest, largest), d.pick(0, 0, d.roll(-reach, 0)), d.pick(1, 4, d.roll(1, reach), float64(reach)))
		value := d.roll(int64(c.Lower), int64(c.Upper))
		if continuous < mostContinuous && d.chance(2) {
			c.Integer, continuous, value = false, continuous+1, min(value+d.roll(0, 3)/4, c.Upper)
		}
		if d.chance(8) {
			c.Lower, c.Upper = d.pick(c.Lower, -inf), d.pick(c.Upper, inf, inf)
		}
		m.Columns, x = append(m.Columns, c), append(x, value)
	}
	for range int(d.roll(1, 5)) {
		coefs := make([]float64, len(x))
		for j := range coefs {
			coefs[j] = d.roll(0, 1) * d.roll(-largest, largest) / parts
		}
		if !slices.ContainsFunc(coefs, func(c float64) bool { return c != 0 }) {
			continue
		}
		centre := dot(coefs, x)
		if d.chance(6) {
			centre += d.roll(-largest, largest) / 2
		}
		near := func(side float64) float64 { return math.Round(1000*(centre+side*d.roll(0, 2*largest)/2)) / 1000 }
		sides := [][2]float64{{near(0), near(0)}, {-inf, near(1)}, {-inf, near(1)}, {near(-1), inf}, {near(-1), near(1)}}
		side := sides[int(d.roll(0, int64(len(sides)-1)))]
		m.Rows = append(m.Rows, row(side[0], side[1], coefs...))
	}
	return m
}
