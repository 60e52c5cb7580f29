package lp_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/internal/modeltest"
	"github.com/rps/rps/modelfmt/lp"
)

func ExampleWrite() {
	b := modelfmt.NewBuilder("workshop")
	chairs, open, hours := b.Integer("chairs", 0, 40), b.Binary("open"), b.Continuous("hours", 0, math.Inf(1))
	b.Maximize()
	b.SetCost(chairs, 7.5)
	b.SetCost(open, -100)
	b.AtMost("needs_shop", 0, chairs.Times(1), open.Times(-40))
	b.Between("shift", 2, 8, hours.Times(1), chairs.Times(0.25))
	m, _ := b.Model()
	_ = lp.Write(context.Background(), os.Stdout, m)
	// Output:
	// \ workshop
	// Maximize
	//  obj: 7.5 chairs - 100 open
	// Subject To
	//  needs_shop: chairs - 40 open <= 0
	//  shift: hours + 0.25 chairs >= 2
	//  _upper_1: hours + 0.25 chairs <= 8
	// Bounds
	//  0 <= chairs <= 40
	// General
	//  chairs
	// Binary
	//  open
	// End
}

func write(t *testing.T, m *modelfmt.Model) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := lp.Write(t.Context(), &text, m); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

// wide has a row and an objective that take many lines.
func wide() *modelfmt.Model {
	m := &modelfmt.Model{Rows: []modelfmt.Row{{Lower: 2.5, Upper: math.Inf(1)}}}
	for j := range 300 {
		m.Columns = append(m.Columns, modelfmt.Column{Cost: float64(300 - j), Upper: 1, Integer: true})
		m.Rows[0].Terms = append(m.Rows[0].Terms, modelfmt.Var(j).Times(1))
	}
	return m
}

func TestSolversReadTheSameModel(t *testing.T) {
	corners, optimum := modeltest.Corners(t)
	for name, c := range map[string]struct {
		model   *modelfmt.Model
		optimum float64
	}{
		"corners":    {corners, optimum},
		"wide":       {wide(), 1 + 2 + 3},
		"no rows":    {&modelfmt.Model{Columns: []modelfmt.Column{{Cost: -2, Upper: 3}}}, -6},
		"no columns": {&modelfmt.Model{Offset: -4, Rows: []modelfmt.Row{{Lower: -1, Upper: 1}}}, -4},
	} {
		for _, solver := range []string{"highs", "cbc"} {
			t.Run(name+"/"+solver, func(t *testing.T) {
				text := write(t, c.model)
				program := testenv.Program(t, solver, "RPS_"+strings.ToUpper(solver))
				if got := modeltest.Optimum(t, solver, program, ".lp", text); math.Abs(got-c.optimum) > 1e-6 {
					t.Errorf("the optimum is %v, want %v, in\n%s", got, c.optimum, text)
				}
			})
		}
	}
}

func TestLinesAreShort(t *testing.T) {
	for line := range strings.Lines(string(write(t, wide()))) {
		if len(line) > 100 {
			t.Errorf("a line has %d characters: %s", len(line), line)
		}
	}
}

func TestWriteFails(t *testing.T) {
	if lp.Write(t.Context(), io.Discard, &modelfmt.Model{Offset: math.NaN()}) == nil {
		t.Error("an invalid model was written")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := lp.Write(ctx, io.Discard, wide()); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel, the error is %v", err)
	}
	r, w := io.Pipe()
	r.CloseWithError(io.ErrClosedPipe)
	if err := lp.Write(t.Context(), w, wide()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("on a closed pipe, the error is %v", err)
	}
}
