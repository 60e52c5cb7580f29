package table

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestRowsReadWhatCSVWrites(t *testing.T) {
	cell := rapid.StringMatching(`[a-c]([a-c,;"\t\n ]{0,6}[a-c"])?`)
	for seed := range 100 {
		want := rapid.SliceOf(rapid.SliceOfN(cell, 1, 4)).Example(seed)
		separator := ",;\t"[seed%3]
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma = rune(separator)
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		var got [][]string
		for r, err := range rows(text.String(), separator) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, slices.Clone(r.Cells))
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("read %q from %q", got, text.String())
		}
	}
}

func TestRowsKnowTheirLines(t *testing.T) {
	var lines []int
	for r, err := range rows("a,\"b\nc\"\n\n,,\nd,e", ',') {
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, r.Line)
	}
	if want := []int{1, 5}; !slices.Equal(lines, want) {
		t.Errorf("lines %v, want %v", lines, want)
	}
}
