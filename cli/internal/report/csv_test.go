package report

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestCSVHasARowForEachTransmission(t *testing.T) {
	const want = "slot,from,to\n1,mill,hall\n2,pond,barn\n2,inn,hall\n3,pond,barn\n4,barn,mill\n5,barn,mill\n6,mill,hall\n7,mill,hall\n"
	if diff := cmp.Diff(want, village(t).show(t, "csv", Options{})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestCSVCellsAreNeverFormulas(t *testing.T) {
	for id, want := range map[string]string{
		"":        "",
		"a-b":     "a-b",
		"-7":      "-7",
		`"a",b`:   `"a",b`,
		" padded": " padded",
		"=1+1":    "'=1+1",
		"+1":      "'+1",
		"-1+1":    "'-1+1",
		"@SUM(1)": "'@SUM(1)",
		" =1":     "' =1",
		"\t=1":    `\t=1`,
		"a\n=1":   `a\n=1`,
		"a;=1;b":  "a;'=1;b",
	} {
		row, err := csv.NewReader(strings.NewReader("1," + CSVCell(id))).Read()
		if err != nil || len(row) != 2 || row[1] != want {
			t.Errorf("%q reads back as %q (%v), want %q", id, row, err, want)
		}
	}
}
