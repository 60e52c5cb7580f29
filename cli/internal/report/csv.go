package report

import (
	"slices"
	"strconv"

	"github.com/rps/rps/internal/safetext"
)

var csvKinds = [...]string{uplinkCell: ",uplink", spareCell: ",spare", backupCell: ",spare", downlinkCell: ",downlink"}

// writeCSV gives each cell a row. It quotes each id once, where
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
	showKind := r.hasDownlink || r.protected() || len(r.spare) > 0
	if showKind {
		r.print(",kind")
	}
	var backups []string
	if r.protected() {
		r.print(",backup")
		backups = slices.Repeat([]string{","}, len(ids))
		for _, pair := range r.backupLinks() {
			backups[pair[0]] = ids[pair[1]]
		}
	}
	r.print("\n")
	var rows, slot []byte
	for t, cells := range r.playedSlots(0, r.res.Slots()) {
		rows = rows[:0]
		slot = strconv.AppendInt(slot[:0], int64(t+1), 10)
		for _, c := range cells {
			rows = append(append(append(rows, slot...), ids[c.from]...), ids[c.to]...)
			if r.showChannels {
				rows = strconv.AppendInt(append(rows, ','), int64(c.channel), 10)
			}
			if r.showCells {
				rows = strconv.AppendInt(append(rows, ','), int64(c.moved), 10)
			}
			if showKind {
				rows = append(rows, csvKinds[c.kind]...)
			}
			if backups != nil {
				rows = append(rows, backups[c.from]...)
			}
			rows = append(rows, '\n')
		}
		r.out.Write(rows)
	}
	return nil
}

// CSVCell quotes text for CSV, so that no spreadsheet runs it as a formula.
func CSVCell(text string) string { return safetext.CSVCell(text) }
