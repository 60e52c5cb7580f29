package simreport

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// WriteText writes the summary and the weakest nodes and links, or all of them.
func (r Report) WriteText(w io.Writer, all bool) error {
	fmt.Fprintf(w, "%s.\n\n", Verdict(r.Outcome))
	for _, f := range r.summary() {
		fmt.Fprintf(w, "%-12s%s\n", f.Name, f.Value)
	}
	for _, t := range r.tables(all) {
		fmt.Fprintf(w, "\n%s\n", t.Title)
		columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
		for _, row := range t.Rows {
			last := len(row) - 1
			line := strings.Join(row[:last], "\t") + "\t  " + row[last]
			fmt.Fprintln(columns, strings.TrimRight(line, " "))
		}
		if err := columns.Flush(); err != nil {
			return err
		}
	}
	if !all && len(r.Outcome.Nodes) > weakest {
		fmt.Fprintln(w, "\nFor every node and link, use --verbose, or -o FILE with .html or .json.")
	}
	return nil
}
