package bench

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
)

// written returns the output with each run of spaces made one.
func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b bytes.Buffer
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.FieldsFunc(b.String(), func(r rune) bool { return r == ' ' }), " ")
}

func wantLines(t *testing.T, text string, lines ...string) {
	t.Helper()
	for _, want := range lines {
		if !slices.Contains(strings.Split(text, "\n"), want) {
			t.Errorf("no line %q in:\n%s", want, text)
		}
	}
}

func TestText(t *testing.T) {
	// b takes 2 and 8 times as long as a. c meets its time limit once.
	rows := mustRun(t, plan([]Case{line(3), line(4)}, []Contender{ilpOn("a"), ilpOn("b"), ilpOn("c")}, taking(0.5, 1, 0.5, 0.6, 4.8, 60)))
	wantLines(t, written(t, func(w io.Writer) error { return WriteText(w, rows) }),
		"line 3 3 protocol ilp/tight a 1 3 3 optimal 500 ms 50.0 ms 3 1",
		"line 4 4 protocol ilp/tight c 1 6 6 optimal >60.0 s 6.00 s 6 1",
		"ilp/tight b 1 2 of 2 5.80 s 4.00 0 0",
		"ilp/tight c 1 2 of 2 60.5 s >10.0 0 0")
}

func TestCSVHasTheKeysOfJSONAndKeepsNamesText(t *testing.T) {
	c := line(3)
	c.Name = "=1;+1"
	rows := mustRun(t, plan([]Case{c}, []Contender{ilpOn("a\x1b[2J")}, nil))
	rows[0].Note = "a note"
	lines, err := csv.NewReader(strings.NewReader(written(t, func(w io.Writer) error { return WriteCSV(w, rows) }))).ReadAll()
	if err != nil || lines[1][0] != "'=1;'+1" || lines[1][5] != `a\x1b[2J` {
		t.Fatalf("got %q, %v", lines, err)
	}
	var doc struct{ Rows []map[string]any }
	if err := json.Unmarshal([]byte(written(t, func(w io.Writer) error { return WriteJSON(w, rows, nil) })), &doc); err != nil {
		t.Fatal(err)
	}
	if keys := slices.Sorted(maps.Keys(doc.Rows[0])); !slices.Equal(keys, slices.Sorted(slices.Values(lines[0]))) {
		t.Errorf("JSON has %v and CSV %v", keys, lines[0])
	}
}
