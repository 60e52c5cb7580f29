package modelfmt

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// sample is min x + 2y + 3 with x + y ≥ 2, x whole in [0, 4] and y in [0, 1].
func sample() *Model {
	return &Model{
		Offset:  3,
		Columns: []Column{{Name: "x", Cost: 1, Upper: 4, Integer: true}, {Name: "y", Cost: 2, Upper: 1}},
		Rows:    []Row{{Name: "cover", Lower: 2, Upper: math.Inf(1), Terms: append(make([]Term, 0, 8), Term{0, 1}, Term{1, 1})}},
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestValidate(t *testing.T) {
	for want, spoil := range map[string]func(*Model){
		"":                         func(m *Model) { m.Columns[0].Lower = 9 },
		"constant":                 func(m *Model) { m.Offset = math.NaN() },
		`column 1 ("y") has cost`:  func(m *Model) { m.Columns[1].Cost = math.Inf(1) },
		"infinity of its own sign": func(m *Model) { m.Columns[0].Lower = math.Inf(1) },
		`row 0 ("cover"): the`:     func(m *Model) { m.Rows[0].Upper = math.NaN() },
		"column 2 does not exist":  func(m *Model) { m.Rows[0].Terms[0].Var = 2 },
		"appears twice":            func(m *Model) { m.Rows[0].Terms[0].Var = 1 },
		"coefficient NaN":          func(m *Model) { m.Rows[0].Terms[0].Coef = math.NaN() },
	} {
		m := sample()
		spoil(m)
		wantError(t, m.Validate(), want)
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		x    []float64
		want string
	}{
		{[]float64{1, 1}, ""},
		{[]float64{1 + 1e-7, 1 - 5e-7}, ""},
		{[]float64{1}, "1 values for 2 columns"},
		{[]float64{5, 0}, `column 0 ("x") is 5, outside`},
		{[]float64{2, math.NaN()}, `column 1 ("y") is NaN`},
		{[]float64{1.5, 1}, "not a whole number"},
		{[]float64{1, 0.99}, `row 0 ("cover") is 1.99`},
	} {
		wantError(t, sample().Check(c.x, Tolerance), c.want)
	}
	if got := sample().Objective([]float64{1, 1}); got != 6 {
		t.Errorf("the objective is %v, want 6", got)
	}
}

func TestBuilderMergesTermsAndDropsZeros(t *testing.T) {
	var b Builder
	x, y := b.Binary("x"), b.Continuous("y", 0, 1)
	b.Equal("first", 1, x.Times(1), y.Times(2), x.Times(3), y.Times(-2))
	b.AtMost("second", 1, y.Times(5), x.Times(1))
	m, err := b.Model()
	wantError(t, err, "")
	want := []Row{{"first", 1, 1, []Term{{x, 4}}}, {"second", math.Inf(-1), 1, []Term{{y, 5}, {x, 1}}}}
	if diff := cmp.Diff(want, m.Rows); diff != "" {
		t.Error(diff)
	}
}

func TestBuilderReportsAForeignColumn(t *testing.T) {
	var b Builder
	b.AtLeast("row", 0, Var(7).Times(1))
	_, err := b.Model()
	wantError(t, err, "column 7 does not exist")

	b.SetCost(7, 1)
	_, err = b.Model()
	wantError(t, err, "column 7")
}

func TestApplyLeavesClonesAlone(t *testing.T) {
	original := sample()
	first, second := original.Clone(), original.Clone()
	wantError(t, first.Apply(Change{
		Columns:      []NewColumn{{Column: Column{Upper: 1}, Entries: []Entry{{0, 7}}}},
		Rows:         []Row{{Upper: 1, Terms: []Term{{2, 1}}}},
		Costs:        []Term{{2, 5}},
		ColumnBounds: []Bounds{{0, 1, 2}},
		RowBounds:    []Bounds{{1, -1, 0}},
	}), "")
	wantError(t, second.Apply(Change{Columns: []NewColumn{{Entries: []Entry{{0, 9}}}}}), "")

	want := sample()
	want.Columns[0].Lower, want.Columns[0].Upper = 1, 2
	want.Columns = append(want.Columns, Column{Cost: 5, Upper: 1})
	want.Rows[0].Terms = append(want.Rows[0].Terms, Term{2, 7})
	want.Rows = append(want.Rows, Row{Lower: -1, Terms: []Term{{2, 1}}})
	if diff := cmp.Diff(want, first) + cmp.Diff(sample(), original); diff != "" {
		t.Error(diff)
	}
}

func TestAnInvalidChangeChangesNothing(t *testing.T) {
	for want, c := range map[string]Change{
		"in row 1":                {Columns: []NewColumn{{Entries: []Entry{{1, 1}}}}},
		"at most one":             {Columns: []NewColumn{{Entries: []Entry{{0, 1}, {0, 1}}}}},
		"column 5 does not exist": {Rows: []Row{{Terms: []Term{{5, 1}}}}},
		"the cost NaN":            {Costs: []Term{{0, 8}, {1, math.NaN()}}},
		"column -1 does not":      {Costs: []Term{{0, 8}}, ColumnBounds: []Bounds{{Index: -1}}},
		"row 0: the bounds":       {RowBounds: []Bounds{{0, math.NaN(), 0}}},
	} {
		m := sample()
		wantError(t, m.Apply(c), want)
		if diff := cmp.Diff(sample(), m); diff != "" {
			t.Error(diff)
		}
	}
}
