package names

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/modelfmt"
)

func TestOf(t *testing.T) {
	m := &modelfmt.Model{Name: "my model", Rows: []modelfmt.Row{{Name: "eq5_1"}, {Name: "Bounds"}, {Name: "x_3_1_7"}}}
	for _, name := range []string{"x_3_1_7", "x_3_1_7", "", "_c2", "a b", "1st", "é", "Infinity", "=1+1", strings.Repeat("x", 100)} {
		m.Columns = append(m.Columns, modelfmt.Column{Name: name})
	}
	want := Table{
		Model:   "model",
		Columns: []string{"x_3_1_7", "_c1", "_c2", "_c3", "_c4", "_c5", "_c6", "_c7", "_c8", "_c9"},
		Rows:    []string{"eq5_1", "_r1", "x_3_1_7"},
	}
	if diff := cmp.Diff(want, Of(m)); diff != "" {
		t.Error(diff)
	}
}
