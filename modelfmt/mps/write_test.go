package mps_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/internal/modeltest"
	"github.com/rps/rps/modelfmt/mps"
)

func ExampleWrite() {
	b := modelfmt.NewBuilder("workshop")
	chairs, hours := b.Integer("chairs", 0, math.Inf(1)), b.Continuous("overtime hours", 0, 4)
	b.SetCost(chairs, -7.5)
	b.Between("shift", 2, 8, chairs.Times(0.25), hours.Times(-1))
	m, _ := b.Model()
	_ = mps.Write(context.Background(), os.Stdout, m)
	// Output:
	// NAME workshop FREE
	// ROWS
	//  N obj
	//  G shift
	// COLUMNS
	//  MARKER 'MARKER' 'INTORG'
	//  chairs obj -7.5
	//  chairs shift 0.25
	//  MARKER 'MARKER' 'INTEND'
	//  _c1 shift -1
	// RHS
	//  RHS shift 2
	// RANGES
	//  RNG shift 6
	// BOUNDS
	//  PL BND chairs
	//  UP BND _c1 4
	// ENDATA
}

func write(t testing.TB, m *modelfmt.Model) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := mps.Write(t.Context(), &text, m); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestSolversReadTheSameModel(t *testing.T) {
	m, maximum := modeltest.Corners(t)
	text := write(t, m)
	for _, solver := range []string{"highs", "cbc", "lp_solve"} {
		t.Run(solver, func(t *testing.T) {
			program := testenv.Program(t, solver, "RPS_"+strings.ToUpper(solver))
			if got := modeltest.Optimum(t, solver, program, ".mps", text); math.Abs(got+maximum) > 1e-6 {
				t.Errorf("the optimum is %v, want %v, in\n%s", got, -maximum, text)
			}
		})
	}
}

// randomModel has numbers of any size and precision, but for the ends of ranged
// rows, whose difference has to be exact.
func randomModel(r *rand.Rand, rows, columns int) *modelfmt.Model {
	round := func() float64 { return float64(r.IntN(41)-20) / 4 }
	number := func() float64 {
		if r.IntN(2) == 0 {
			return round()
		}
		return r.NormFloat64() * math.Pow10(r.IntN(30)-15)
	}
	bounds := func(end func() float64) (float64, float64) {
		a, b, c := end(), end(), number()
		kinds := [][2]float64{{min(a, b), max(a, b)}, {c, c}, {c, inf}, {-inf, c}, {-inf, inf}, {0, inf}, {0, 1}}
		kind := kinds[r.IntN(len(kinds))]
		return kind[0], kind[1]
	}
	m := &modelfmt.Model{Name: "random"}
	for j := range columns {
		c := modelfmt.Column{Name: fmt.Sprint("x", j), Cost: number(), Integer: r.IntN(2) == 0}
		c.Lower, c.Upper = bounds(number)
		m.Columns = append(m.Columns, c)
	}
	for i := range rows {
		row := modelfmt.Row{Name: fmt.Sprint("r", i)}
		row.Lower, row.Upper = bounds(round)
		for j := range columns {
			if coef := number(); coef != 0 && r.IntN(2) == 0 {
				row.Terms = append(row.Terms, modelfmt.Var(j).Times(coef))
			}
		}
		m.Rows = append(m.Rows, row)
	}
	return m
}

func TestRoundTrip(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		m := randomModel(r, r.IntN(7), r.IntN(7))
		text := write(t, m)
		if diff := cmp.Diff(m, read(t, string(text)), cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("seed %d: %s\n%s", seed, diff, text)
		}
	}
}

func TestWriteRefuses(t *testing.T) {
	x := []modelfmt.Column{{Name: "x", Upper: 1}}
	for want, m := range map[string]*modelfmt.Model{
		"column x has the crossed bounds": {Columns: []modelfmt.Column{{Name: "x", Lower: 2, Upper: 1}}},
		"row _r0 has the crossed bounds":  {Rows: []modelfmt.Row{{Lower: 2, Upper: 1}}},
		"column x has a number of 1e+20":  {Columns: []modelfmt.Column{{Name: "x", Upper: 1e21}}},
		"row _r0 has a number of 1e+20":   {Columns: x, Rows: []modelfmt.Row{{Terms: []modelfmt.Term{{Coef: -1e20}}}}},
		"coefficient NaN":                 {Columns: x, Rows: []modelfmt.Row{{Terms: []modelfmt.Term{{Coef: math.NaN()}}}}},
	} {
		var text bytes.Buffer
		if err := mps.Write(t.Context(), &text, m); err == nil || !strings.Contains(err.Error(), want) || text.Len() > 0 {
			t.Errorf("got %v and %d bytes, want %q and none", err, text.Len(), want)
		}
	}
}

func TestWriteStops(t *testing.T) {
	m := randomModel(rand.New(rand.NewPCG(1, 0)), 5, 5)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := mps.Write(ctx, io.Discard, m); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel, the error is %v", err)
	}
	r, w := io.Pipe()
	r.CloseWithError(io.ErrClosedPipe)
	if err := mps.Write(t.Context(), w, m); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("on a closed pipe, the error is %v", err)
	}
}

func BenchmarkMPS(b *testing.B) {
	m := randomModel(rand.New(rand.NewPCG(1, 0)), 500, 1000)
	text := write(b, m)
	b.Run("write", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if err := mps.Write(b.Context(), io.Discard, m); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("read", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if _, err := mps.Read(b.Context(), bytes.NewReader(text)); err != nil {
				b.Fatal(err)
			}
		}
	})
}
