package report

import (
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/display"
)

// writeCSV gives each transmission a row. It quotes each id once, where
// encoding/csv would do so in each of a million rows.
func writeCSV(r *report) error {
	ids := make([]string, r.net.Len())
	for i := range ids {
		ids[i] = "," + CSVCell(r.net.Node(i).ID)
	}
	r.print("slot,from,to")
	if r.showChannels {
		r.print(",channel")
	}
	if r.showCells {
		r.print(",packets")
	}
	r.print("\n")
	var rows, slot []byte
	for t, moved := range r.movedBySlot() {
		rows, slot = rows[:0], strconv.AppendInt(slot[:0], int64(t+1), 10)
		for k, send := range r.res.Schedule[t] {
			rows = append(append(append(rows, slot...), ids[send.From]...), ids[send.To]...)
			if r.showChannels {
				rows = strconv.AppendInt(append(rows, ','), int64(r.plan.Channel(t, k)), 10)
			}
			if r.showCells {
				rows = strconv.AppendInt(append(rows, ','), int64(moved[k]), 10)
			}
			rows = append(rows, '\n')
		}
		r.out.Write(rows)
	}
	return nil
}

// CSVCell quotes text as RFC 4180 asks, and puts an apostrophe before what a
// spreadsheet would run as a formula. That includes what follows a semicolon,
// where spreadsheets in much of Europe start a new cell.
func CSVCell(text string) string {
	parts := strings.Split(display.Line(text), ";")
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
