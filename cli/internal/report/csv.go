package report

import (
	"strconv"
	"strings"

	"github.com/rps/rps/modelfmt/display"
)

// writeCSV gives each transmission a row. It quotes each id once, where
// encoding/csv would do so in each of a million rows.
func writeCSV(r *report) error {
	cells := make([]string, r.net.Len())
	for i := range cells {
		cells[i] = "," + CSVCell(r.net.Node(i).ID)
	}
	r.print("slot,from,to\n")
	for t, slot := range r.res.Schedule {
		first := strconv.Itoa(t + 1)
		for _, send := range slot {
			r.print(first)
			r.print(cells[send.From])
			r.print(cells[send.To])
			r.print("\n")
		}
	}
	return nil
}

// CSVCell quotes an id as RFC 4180 asks, and puts an apostrophe before what a
// spreadsheet would run as a formula. That includes what follows a semicolon,
// where spreadsheets in much of Europe start a new cell.
func CSVCell(id string) string {
	parts := strings.Split(display.Line(id), ";")
	for k, part := range parts {
		if isFormula(part) {
			parts[k] = "'" + part
		}
	}
	cell := strings.Join(parts, ";")
	if strings.ContainsAny(cell, `,;"`) || cell != strings.TrimSpace(cell) {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

func isFormula(cell string) bool {
	if _, err := strconv.Atoi(cell); err == nil && cell[0] == '-' {
		return false
	}
	return strings.IndexAny(strings.TrimLeft(strings.TrimSpace(cell), `" `), "=+-@") == 0
}
