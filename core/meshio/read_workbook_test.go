package meshio_test

import (
	"archive/zip"
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// sheet has its cells as lines with commas. What looks like a number becomes one, unless it starts with 00.
type sheet struct{ name, cells string }

func workbook(tb testing.TB, sheets ...sheet) string {
	tb.Helper()
	book := excelize.NewFile()
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	err = errors.Join(err, book.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		_, errSheet := book.NewSheet(s.name)
		err = errors.Join(err, errSheet, book.SetColStyle(s.name, "A:E", rounded))
		for row, text := range strings.Split(s.cells, "\n") {
			var values []any
			for cell := range strings.SplitSeq(text, ",") {
				if number, notNumber := strconv.ParseFloat(cell, 64); notNumber == nil && !strings.HasPrefix(cell, "00") {
					values = append(values, number)
				} else {
					values = append(values, cell)
				}
			}
			err = errors.Join(err, book.SetSheetRow(s.name, "A"+strconv.Itoa(row+1), &values))
		}
	}
	var out strings.Builder
	if err = errors.Join(err, book.Write(&out), book.Close()); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

// rezipped changes each member of an archive.
func rezipped(tb testing.TB, data string, change func(name, content string) string) string {
	tb.Helper()
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		tb.Fatal(err)
	}
	var members []string
	for _, f := range archive.File {
		r, err := f.Open()
		if err != nil {
			tb.Fatal(err)
		}
		content, _ := io.ReadAll(r)
		members = append(members, f.Name, change(f.Name, string(content)))
	}
	return zipped(members...)
}

func TestReadWorkbook(t *testing.T) {
	links, nodes := sheet{"Links", "from,to\ngw,007\n007,the \"mill\""}, sheet{"Nodes", "id,packets,gateway\ngw,,yes\n007,3,"}
	const want = `007=3 gw* the "mill" | 007~gw 007~the "mill"`
	both := workbook(t, sheet{"Empty", ""}, nodes, links)
	runReadCases(t, []readCase{
		{
			name: "all digits count, though the cell shows none", opts: options{Range: 1.2, Gateways: []string{"1"}}, want: "1* 2 3 | 1~2 2~3",
			text: workbook(t, sheet{"Sites", "Survey\n\n,id,x,y\n,1,-0.4,0\n,2,0.6,0\n,3,1.4,0"}),
		},
		{name: "two sheets", text: both, opts: options{Sheet: "links", NodesSheet: "Nodes"}, want: want},
		{name: "the other sheet", text: both, opts: options{NodesSheet: "Nodes"}, want: want},
		{name: "as --nodes", text: workbook(t, links), nodes: both, want: want, warns: `read the sheet "Nodes", and not "Links"; --nodes-sheet`},
		{name: "a matrix", text: workbook(t, sheet{"M", ",gw,a,b\ngw,,1\na,1,,1\nb,,1"}), opts: gateway("gw"), want: "a b gw* | a~b a~gw"},
		{name: "no such sheet", text: both, opts: options{Sheet: "Sites"}, fails: `one of "Empty", "Nodes", "Links"`},
		{name: "the place", text: workbook(t, sheet{"Sites", "id,x,y\n\ngw,0,east"}), fails: `sheet "Sites": line 3: node "gw" has y "east"`},
		{name: "idle flag", text: "gw a\n", opts: options{Sheet: "Sites", Gateways: []string{"gw"}}, want: "a gw* | a~gw", warns: "--sheet has no effect"},
		{
			name: "a sheet that is cut off", fails: "damaged or cut off",
			text: rezipped(t, workbook(t, links), func(_, content string) string { return strings.Split(content, `<row r="3"`)[0] }),
		},
		{
			name: "a long text in many cells", fails: "larger than the limit",
			text: rezipped(t, workbook(t, sheet{"S", strings.Repeat("filler,", 70)}), func(_, content string) string {
				return strings.Replace(content, "filler", strings.Repeat("x", 1<<20), 1)
			}),
		},
	})
}

func TestUnpackedSizeIsLimited(t *testing.T) {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	if err = errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	runReadCases(t, []readCase{{name: "a gibibyte", text: out.String(), fails: "larger than the limit"}})
}
