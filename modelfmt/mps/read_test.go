package mps_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/mps"
)

var inf = math.Inf(1)

const sample = `NAME          BAKERY
ROWS
 N  PROFIT
 L  OVEN
 G  ORDERS
COLUMNS
    M1        'MARKER'                 'INTORG'
    LOAF      PROFIT             2.5   OVEN               3.0
    LOAF      ORDERS             1.0
    M2        'MARKER'                 'INTEND'
    DOUGH     PROFIT            -1.0   OVEN               0.5
RHS
    B         OVEN              40.0   ORDERS             2.0
BOUNDS
 UP LIM       LOAF              12.0
ENDATA
`

func sampleModel() *modelfmt.Model {
	return &modelfmt.Model{
		Name:    "BAKERY",
		Columns: []modelfmt.Column{{Name: "LOAF", Cost: 2.5, Upper: 12, Integer: true}, {Name: "DOUGH", Cost: -1, Upper: inf}},
		Rows: []modelfmt.Row{
			{Name: "OVEN", Lower: -inf, Upper: 40, Terms: []modelfmt.Term{{Var: 0, Coef: 3}, {Var: 1, Coef: 0.5}}},
			{Name: "ORDERS", Lower: 2, Upper: inf, Terms: []modelfmt.Term{{Var: 0, Coef: 1}}},
		},
	}
}

// edit returns the sample with each old text replaced by the new one after it.
func edit(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(sample) }

func read(t *testing.T, text string) *modelfmt.Model {
	t.Helper()
	m, err := mps.Read(t.Context(), iotest.OneByteReader(strings.NewReader(text)))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return m
}

func zip(text string) string {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return zipped.String()
}

// spellings are files that mean the same as the sample.
func spellings() map[string]string {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	return map[string]string{
		"plain":             sample,
		"gzip":              zip(sample),
		"CRLF":              edit("\n", "\r\n"),
		"CR":                edit("\n", "\r"),
		"byte-order mark":   "\ufeff" + sample,
		"UTF-16":            utf16,
		"tabs":              edit("    ", "\t"),
		"no indent":         edit("\n    ", "\n", "\n ", "\n"),
		"all indented":      " " + edit("\n", "\n "),
		"no last line end":  strings.TrimSpace(sample),
		"lower case":        edit("COLUMNS", "columns", " L ", " l ", "UP", "up", "ENDATA", "endata"),
		"comments":          "* first\n\n" + edit("RHS\n", "RHS\n* note\n  * note\n", "OVEN\n", "OVEN $ hours\n", " 1.0\n", " 1.0 $ each\n", "12.0", "12.0 $ most"),
		"notes after":       sample + "solved in 1996\n",
		"FREE":              edit("BAKERY", "BAKERY FREE"),
		"no set names":      edit(" B ", "   ", "LIM", "   "),
		"name left blank":   edit("LOAF      ORDERS", "          ORDERS"),
		"blank, with note":  edit("LOAF      ORDERS             1.0", "          ORDERS             1.0   $ one for each loaf that was ordered"),
		"blank, two values": edit("    DOUGH     PROFIT", "    DOUGH     ORDERS             0.0\n              PROFIT"),
		"numbers":           edit("40.0", "4D+1", " 0.5", "+.5", "12.0", "1.2E1"),
		"second N row":      edit(" L ", " N  WASTE\n L ", "RHS\n", " DOUGH WASTE 9\nRHS\n B WASTE 5\n"),
		"OBJNAME":           edit("ROWS\n", "OBJNAME\n PROFIT\nROWS\n N WASTE\n"),
		"scattered column":  edit("    LOAF      ORDERS             1.0\n", "", "   OVEN               3.0", "", "RHS\n", " LOAF ORDERS 1 OVEN 3\nRHS\n"),
		"zero coefficient":  edit("RHS\n", " DOUGH ORDERS 0\nRHS\n"),
		"lazy rows":         edit(" G ", "LAZYCONS\n G "),
		"sequence numbers":  edit("0.5\n", "0.5           00000110\n"),
		"explicit minimise": edit("ROWS", "OBJSENSE MIN\nROWS"),
	}
}

func TestReadSpellings(t *testing.T) {
	for name, text := range spellings() {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(sampleModel(), read(t, text)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReadMeanings(t *testing.T) {
	type model = modelfmt.Model
	maximize := func(m *model) { m.Maximize = true }
	for name, c := range map[string]struct {
		text   string
		change func(*model)
	}{
		"OBJSENSE":                {edit("ROWS", "OBJSENSE\n    MAX\nROWS"), maximize},
		"OBJSENSE on one line":    {edit("ROWS", "OBJSENSE MAXIMIZE\nROWS"), maximize},
		"OBJSENSE before NAME":    {"OBJSENSE\nMAX\n" + sample, maximize},
		"constant":                {edit("BOUNDS", " B PROFIT 10\nBOUNDS"), func(m *model) { m.Offset = -10 }},
		"PuLP's comment":          {"*SENSE:Maximize\n" + sample, maximize},
		"OBJSENSE over a comment": {"*SENSE:Maximize\nOBJSENSE MIN\n" + sample, func(*model) {}},
		"lazy rows and cuts":      {edit(" G  ORDERS", "USERCUTS\n L CUT\nLAZYCONS\n G ORDERS", "RHS\n", " DOUGH CUT 1\nRHS\n B CUT 9\n"), func(*model) {}},
		"column only in BOUNDS": {edit("ENDATA", " UP LIM CAKE 3\nENDATA"), func(m *model) {
			m.Columns = append(m.Columns, modelfmt.Column{Name: "CAKE", Upper: 3})
		}},
		"infinite limit":       {edit("40.0", "1e30"), func(m *model) { m.Rows[0].Upper = inf }},
		"integer, no bound":    {edit(" UP LIM       LOAF              12.0\n", ""), func(m *model) { m.Columns[0].Upper = 1 }},
		"integer, only LO":     {edit("UP", "LO"), func(m *model) { m.Columns[0].Lower, m.Columns[0].Upper = 12, inf }},
		"column called NAME":   {edit("    DOUGH", "NAME"), func(m *model) { m.Columns[1].Name = "NAME" }},
		"set named like a row": {edit(" B    ", " OVEN "), func(*model) {}},
		"row named like a note": {
			edit("OVEN ", "$OVEN", "OVEN\n", "$OVEN\n", "LOAF      ORDERS", "          ORDERS"),
			func(m *model) { m.Rows[0].Name = "$OVEN" },
		},
		"blanks in names": {edit("OVEN", "OV 1", "LOAF", "L 10", "LIM", "L M"), func(m *model) {
			m.Rows[0].Name, m.Columns[0].Name = "OV 1", "L 10"
		}},
		"ranges": {edit("BOUNDS", "RANGES\n R OVEN -5 ORDERS 3\nBOUNDS"), func(m *model) { m.Rows[0].Lower, m.Rows[1].Upper = 35, 5 }},
		"ranged equations": {edit(" L ", " E ", " G ", " E ", "BOUNDS", "RANGES\n R OVEN 5 ORDERS -3\nBOUNDS"), func(m *model) {
			m.Rows[0].Lower, m.Rows[0].Upper, m.Rows[1].Lower, m.Rows[1].Upper = 40, 45, -1, 2
		}},
	} {
		t.Run(name, func(t *testing.T) {
			want := sampleModel()
			c.change(want)
			if diff := cmp.Diff(want, read(t, c.text)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReadBounds(t *testing.T) {
	for lines, want := range map[string]modelfmt.Column{
		"UP LIM DOUGH 4":                   {Upper: 4},
		"UP LIM DOUGH -4":                  {Lower: -inf, Upper: -4},
		"LO LIM DOUGH 0\n UP LIM DOUGH -4": {Upper: -4},
		"LO LIM DOUGH -1e30":               {Lower: -inf, Upper: inf},
		"UP LIM DOUGH +Inf":                {Upper: inf},
		"FX LIM DOUGH -2":                  {Lower: -2, Upper: -2},
		"FR LIM DOUGH":                     {Lower: -inf, Upper: inf},
		"FR DOUGH":                         {Lower: -inf, Upper: inf},
		"UP LIM DOUGH 4\n MI LIM DOUGH 0":  {Lower: -inf, Upper: 4},
		"UP LIM DOUGH 4\n PL LIM DOUGH":    {Upper: inf},
		"BV DOUGH 1":                       {Upper: 1, Integer: true},
		"LI LIM DOUGH 3":                   {Lower: 3, Upper: inf, Integer: true},
		"UI LIM DOUGH 3":                   {Upper: 3, Integer: true},
	} {
		want.Name, want.Cost = "DOUGH", -1
		if got := read(t, edit("ENDATA", " "+lines+"\nENDATA")).Columns[1]; got != want {
			t.Errorf("%q gives %+v, want %+v", lines, got, want)
		}
	}
}

// faults maps the start of each error to a file that causes it.
func faults() map[string]string {
	zipped := zip(sample)
	return map[string]string{
		"the file is empty":                             "* nothing\n",
		`line 3: row type "Z" is unknown`:               edit("\n", "\r\n", " N ", " Z "),
		"line 1: expected a section":                    `{"nodes": []}`,
		"line 1 is longer than":                         strings.Repeat("x", 1<<17),
		"line 15: the file ends in BOUNDS":              edit("ENDATA\n", ""),
		"line 17: the file is damaged":                  zipped[:len(zipped)-8] + "12345678",
		"line 16: QUADOBJ describes a quadratic":        edit("ENDATA", "QUADOBJ\n LOAF LOAF 2\nENDATA"),
		"line 18: QSECTION describes quadratic":         sample + "NAME Q\nQSECTION\n",
		"line 16: QCMATRIX describes a quadratic":       edit("ENDATA", "QCMATRIX OVEN\nENDATA"),
		"line 16: SOS describes special ordered":        edit("ENDATA", "SOS\n S1 SOS s 1\nENDATA"),
		"line 16: INDICATORS describes indicator":       edit("ENDATA", "INDICATORS\nENDATA"),
		"line 7: the marker SOSORG describes":           edit("INTORG", "SOSORG"),
		"line 15: the bound type SC describes":          edit("UP", "SC"),
		`line 15: bound type "XX" is unknown`:           edit("UP", "XX"),
		`line 14: "LIMITS" is neither`:                  edit("BOUNDS", "LIMITS"),
		`line 2: OBJSENSE is "UP"`:                      edit("ROWS", "OBJSENSE UP\nROWS"),
		`OBJNAME is "OVEN", but`:                        edit("ROWS", "OBJNAME OVEN\nROWS"),
		`line 4: row type "Q" is unknown`:               edit(" L ", " Q "),
		`line 5: row "OVEN" is declared twice`:          edit("G  ORDERS", "G  OVEN"),
		`line 8: "2,5" is not a number`:                 edit("2.5", "2,5"),
		`line 8: "NaN" is not a number`:                 edit("2.5", "NaN"),
		`line 8: "0x1p2" is not a number`:               edit("  2.5", "0x1p2"),
		`line 8: column "LOAF" has an infinite`:         edit("  2.5", "1e999"),
		`line 8: row "OVEN" has no value`:               edit("3.0", ""),
		`line 9: row "ORDER" is not declared`:           edit("LOAF      ORDERS", "LOAF      ORDER "),
		`line 9: column "LOAF" has a second`:            edit("LOAF      ORDERS", "LOAF      OVEN  "),
		`line 14: RHS gives row "OVEN" a second`:        edit("BOUNDS", " B OVEN 1\nBOUNDS"),
		`line 14: RHS has a second set, "C"`:            edit("BOUNDS", " C OVEN 1\nBOUNDS"),
		`line 13: row "OVEN" cannot reach the infinite`: edit(" 40.0", "-1e30"),
		`line 15: column "LOAF" cannot reach`:           edit(" 12.0", "-1e30"),
		`line 15: column "CAKE" is not declared`:        edit("LIM       LOAF", "          CAKE"),
	}
}

func TestReadRefuses(t *testing.T) {
	for want, text := range faults() {
		if _, err := mps.Read(t.Context(), strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s...", err, want)
		}
	}
}

func TestReadRefusesEveryTruncation(t *testing.T) {
	for _, whole := range []string{strings.TrimSpace(sample), zip(sample)} {
		for n := range len(whole) {
			if _, err := mps.Read(t.Context(), strings.NewReader(whole[:n])); err == nil {
				t.Errorf("accepted %q", whole[:n])
			}
		}
	}
}

func TestReadStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mps.Read(ctx, strings.NewReader(sample)); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

// FuzzRead checks that whatever is read is valid, and survives being written.
func FuzzRead(f *testing.F) {
	for _, files := range []map[string]string{spellings(), faults()} {
		for _, text := range files {
			f.Add(text[:min(len(text), 2000)])
		}
	}
	f.Add(edit("BOUNDS", "RANGES\n R OVEN -5 ORDERS 3\nBOUNDS\n MI LIM DOUGH"))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := mps.Read(t.Context(), strings.NewReader(text))
		if err != nil {
			return
		}
		if err := m.Validate(); err != nil {
			t.Fatal(err)
		}
		m.Maximize, m.Offset = false, 0
		var written strings.Builder
		if mps.Write(t.Context(), &written, m) != nil {
			return // crossed bounds or huge numbers
		}
		unnamed := cmp.FilterPath(func(p cmp.Path) bool { return p.Last().String() == ".Name" }, cmp.Ignore())
		if diff := cmp.Diff(m, read(t, written.String()), unnamed, cmpopts.EquateEmpty(), cmpopts.EquateApprox(1e-15, 0)); diff != "" {
			t.Error(diff)
		}
	})
}
