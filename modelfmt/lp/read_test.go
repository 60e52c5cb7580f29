package lp_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/lp"
)

const sample = `\ a bakery
Maximize
 gain: 3 loaf + 2.5 bun - waste + 7
Subject To
 oven: 2 loaf + bun <= 40
 mix: -1 <= loaf - bun <= 4
Bounds
 -2 <= bun <= 9
 waste free
General
 loaf
End
`

func sampleModel() *modelfmt.Model {
	inf := math.Inf(1)
	return &modelfmt.Model{
		Maximize: true, Offset: 7,
		Columns: []modelfmt.Column{
			{Name: "loaf", Cost: 3, Upper: inf, Integer: true},
			{Name: "bun", Cost: 2.5, Lower: -2, Upper: 9},
			{Name: "waste", Cost: -1, Lower: -inf, Upper: inf},
		},
		Rows: []modelfmt.Row{
			{Name: "oven", Lower: -inf, Upper: 40, Terms: []modelfmt.Term{{Var: 0, Coef: 2}, {Var: 1, Coef: 1}}},
			{Name: "mix", Lower: -1, Upper: 4, Terms: []modelfmt.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: -1}}},
		},
	}
}

func edit(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(sample) }

func spellings() map[string]string {
	return map[string]string{
		"plain":                 sample,
		"old Macintosh":         edit("\n", "\r"),
		"typeset":               edit(" ", "\u00a0", "-", "−", "<=", "≤"),
		"no blanks":             edit("3 loaf + 2.5 bun", "3loaf+25e-1bun", " <= ", "=<"),
		"short headings":        edit("Maximize", "MAX", "Subject To", "s.t.", "General", "gen", "End\n", "end"),
		"items beside headings": edit("Maximize\n", "maximise", "Subject To\n", "such that", "Bounds\n", "Bounds\n\n", "General\n", "Integers"),
		"wrapped and commented": edit("loaf + bun <= 40", "\n loaf \\ End\n + bun\n <=\n 40"),
		"repeats and constants": edit("2 loaf + bun <= 40", "loaf + 2 + bun - - loaf + 0 waste < 42"),
		"turned round":          edit("2 loaf + bun <= 40", "40 >= 2 loaf + bun", "-2 <= bun <= 9", "9 >= bun\n bun >= -2"),
		"infinities":            edit("waste free", "-Infinity <= waste <= 1e30"),
		"lazy rows and cuts":    edit(" mix:", "User Cuts\n cut: loaf <= 20\nLazy Constraints\n mix:"),
		"empty sections":        edit("End", "Binaries\nSemi-continuous\nSOS\nEnd"),
	}
}

func TestReadSpellings(t *testing.T) {
	for name, text := range spellings() {
		got, err := lp.Read(t.Context(), strings.NewReader(text))
		if diff := cmp.Diff(sampleModel(), got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestNamesThatLookLikeSomethingElse(t *testing.T) {
	for _, name := range []string{"end", "st", "gen", "bounds", "max", "semi", "e1", "inflow", "x[1,2]", "n(a.b)", "bun(1)", "km/h", "open(", "größe"} {
		want := sampleModel()
		want.Columns[0].Name, want.Rows[0].Name = name, name
		got, err := lp.Read(t.Context(), strings.NewReader(edit("loaf", name, "oven", name)))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func faults() map[string]string {
	return map[string]string{
		"line 1: the file ends where Minimize":           "",
		"line 2: expected Minimize or Maximize":          edit("Maximize", "Bounds"),
		`line 3: "[" belongs to a product`:               edit("+ 7", "+ [ bun ^ 2 ] / 2"),
		`line 3: "2.5.1" is not a number`:                edit("2.5", "2.5.1"),
		`line 3: expected +, - or Subject To, not "bun"`: edit("+ 2.5 bun", "bun"),
		`line 5: "*" belongs to a product`:               edit("2 loaf", "2 * loaf"),
		`line 5: expected a number, not "waste"`:         edit("40", "waste"),
		`line 5: expected +, -, <=, >= or =, not "\x00"`: edit("2 loaf", "2 loaf\x00"),
		"line 5: expected a new line":                    edit("40", "40 + waste"),
		"line 5: -> makes an indicator":                  edit("<= 40", "= 1 -> waste >= 2"),
		`line 5: "(loaf" and "bun)" are names`:           edit("2 loaf + bun", "2(loaf + bun)"),
		`line 5: "loaf/2" is a name of its own`:          edit("2 loaf", "loaf/2"),
		`line 11: "loaf," is a name of its own`:          edit("\n loaf", "\n loaf, bun"),
		`line 11: "loaf,bun" is a name`:                  edit("\n loaf", "\n loaf,bun"),
		"line 5: an infinite value":                      edit("40", "-inf"),
		"line 6: the two comparisons":                    edit("<= 4\n", ">= 4\n"),
		"line 7: there is a second objective":            edit("Bounds", "Minimize"),
		"line 11: the section SOS is not supported":      edit("General", "SOS"),
		`line 11: "gen" could be a column`:               edit("\n loaf", "\ngen", "loaf", "gen"),
		"line 11: the file ends where End":               edit("End\n", ""),
	}
}

func TestReadRefuses(t *testing.T) {
	for want, text := range faults() {
		if _, err := lp.Read(t.Context(), strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for n := range len(sample) - 1 {
		if _, err := lp.Read(t.Context(), strings.NewReader(sample[:n])); err == nil {
			t.Errorf("the first %d bytes were read as a model", n)
		}
	}
}

func TestReadStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := lp.Read(ctx, strings.NewReader(sample)); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

// FuzzRead checks that whatever is read can be written, and is then read alike.
func FuzzRead(f *testing.F) {
	for _, texts := range []map[string]string{spellings(), faults()} {
		for _, text := range texts {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := lp.Read(t.Context(), strings.NewReader(text))
		if err != nil {
			return
		}
		again, err := lp.Read(t.Context(), bytes.NewReader(write(t, m)))
		if err != nil {
			t.Fatalf("%v, in\n%s", err, write(t, m))
		}
		if a, b := totals(m), totals(again); a != b {
			t.Errorf("%+v became %+v, by\n%s", a, b, write(t, m))
		}
	})
}

type census struct {
	maximize                 bool
	integers, costs, shifted int
}

// totals counts what Write's renaming, reordering and extra column leave alone.
func totals(m *modelfmt.Model) census {
	c := census{maximize: m.Maximize}
	if m.Offset != 0 {
		c.costs++
	}
	for _, column := range m.Columns {
		for count, holds := range map[*int]bool{&c.integers: column.Integer, &c.costs: column.Cost != 0, &c.shifted: column.Lower != 0} {
			if holds {
				*count++
			}
		}
	}
	return c
}
