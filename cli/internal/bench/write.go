package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/report"
)

// WriteText writes the rows as a table, and under it each contender's totals.
func WriteText(w io.Writer, rows []Row) error {
	table := newTable(w)
	fmt.Fprintln(table, "Network\tNodes\tRule\tMethod\tBackend\tThreads\tSlots\tBound\tOutcome\tTime\tFirst schedule\tCells\tPeak queue")
	for _, r := range rows {
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\t%s\t%d\t", display.Line(r.Network), r.Nodes, r.rule(), r.Method, display.Line(r.Backend), r.Threads)
		if r.Status == Refused {
			fmt.Fprintln(table, "-\t-\trefused\t-\t-\t-\t-")
			continue
		}
		outcome := string(r.Status)
		if r.StoppedBy != nil {
			outcome = string(*r.StoppedBy)
		}
		fmt.Fprintf(table, "%d\t%d\t%s\t%s\t%s\t%d\t%d\n", r.Slots, r.LowerBound, outcome, r.time(), duration(r.FirstSeconds), r.Cells, r.PeakQueue)
	}
	if summaries := summarise(rows); len(summaries) > 1 {
		fmt.Fprintln(table, "\nMethod\tBackend\tThreads\tProven\tTotal time\tTime ratio\tLonger\tShorter")
		for k, s := range summaries {
			ratio := "-"
			if k > 0 && s.Ratio != nil {
				ratio = hedge(digits(*s.Ratio), s.Unfinished > 0, s.FirstUnfinished > 0)
			}
			fmt.Fprintf(table, "%s\t%s\t%d\t%d of %d\t%s\t%s\t%d\t%d\n",
				s.Method, display.Line(s.Backend), s.Threads, s.Proven, s.Cases, duration(s.Seconds), ratio, s.Longer, s.Shorter)
		}
		fmt.Fprintln(table, "\nThe time ratio (a geometric mean) and the longer and shorter schedules are against the first line.")
	}
	writeNotes(table, rows)
	return table.Flush()
}

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func writeNotes(w io.Writer, rows []Row) {
	gap := "\n"
	for _, r := range rows {
		if r.Note != "" {
			fmt.Fprintf(w, "%s%s: %s: %s\n", gap, display.Line(r.Network), display.Line(r.label()), display.Line(r.Note))
			gap = ""
		}
	}
}

func (r Row) rule() string {
	if r.Channels > 1 {
		return fmt.Sprintf("%s, %d channels", r.Interference, r.Channels)
	}
	return string(r.Interference)
}

// time marks a run that was cut short: to finish would have taken longer.
func (r Row) time() string { return hedge(duration(r.Seconds), !r.Finished, false) }

// hedge marks a figure that is too low, too high, or uncertain either way.
func hedge(figure string, low, high bool) string {
	switch {
	case low && high:
		return "~" + figure
	case low:
		return ">" + figure
	case high:
		return "<" + figure
	}
	return figure
}

func duration(seconds float64) string {
	if seconds < 1 {
		return digits(seconds*1000) + " ms"
	}
	return digits(seconds) + " s"
}

// digits gives about three significant digits, with no exponent.
func digits(x float64) string {
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(2-int(math.Floor(math.Log10(math.Abs(x)))), 0), 64)
}

// WriteCSV writes a header, with the JSON's keys, and a line for each row.
func WriteCSV(w io.Writer, rows []Row) error {
	lines := [][]string{strings.Fields(`network nodes transmissions interference method backend threads runs status
		slots lower_bound stopped_by finished seconds first_schedule_seconds backend_solves note channels cells peak_queue`)}
	for _, r := range rows {
		stoppedBy := ""
		if r.StoppedBy != nil {
			stoppedBy = string(*r.StoppedBy)
		}
		lines = append(lines, []string{
			r.Network, strconv.Itoa(r.Nodes), strconv.Itoa(r.U), string(r.Interference), r.Method, r.Backend,
			strconv.Itoa(r.Threads), strconv.Itoa(r.Runs), string(r.Status), strconv.Itoa(r.Slots), strconv.Itoa(r.LowerBound),
			stoppedBy, strconv.FormatBool(r.Finished), fmt.Sprintf("%.6f", r.Seconds), fmt.Sprintf("%.6f", r.FirstSeconds),
			strconv.Itoa(r.BackendSolves), r.Note, strconv.Itoa(r.Channels), strconv.Itoa(r.Cells), strconv.Itoa(r.PeakQueue),
		})
	}
	for _, line := range lines {
		for k, text := range line {
			line[k] = report.CSVCell(text)
		}
		if _, err := fmt.Fprintln(w, strings.Join(line, ",")); err != nil {
			return err
		}
	}
	return nil
}

// WriteJSON writes the rows, each contender's totals, and the curve if there is one.
func WriteJSON(w io.Writer, rows []Row, curve *Curve) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Version int       `json:"version"`
		Rows    []Row     `json:"rows"`
		Summary []summary `json:"summary"`
		Curve   *Curve    `json:"curve,omitempty"`
	}{1, append([]Row{}, rows...), summarise(rows), curve})
}
