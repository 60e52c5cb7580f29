package command

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

type backendsCommand struct {
	host   hostFlags
	output outputFlags
}

func newBackendsCommand() *cobra.Command {
	var c backendsCommand
	cmd := &cobra.Command{
		Use:   "backends",
		Short: "List the solver backends, and how to install a missing one",
		Long: `List the built-in backends, and every rps-backend-NAME executable in --plugin-dir,
RPS_PLUGIN_PATH and PATH. The solvers are looked up on PATH, or at RPS_HIGHS, RPS_CBC
and RPS_LP_SOLVE. A version that is untested, or known to be wrong, gets a note.`,
		Example: `  rpsctl backends
  rpsctl backends --plugin-dir ./bin --format json`,
		Args:              arguments(),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              c.run,
	}
	c.output.register(cmd, formatText, formatJSON)
	c.host.register(cmd)
	return cmd
}

func (c *backendsCommand) run(cmd *cobra.Command, _ []string) error {
	out, err := c.output.open(cmd)
	if err != nil {
		return err
	}
	var rows []backendRow
	for _, entry := range c.host.host(cmd).List(cmd.Context()) {
		rows = append(rows, newBackendRow(entry))
	}
	if err := cmd.Context().Err(); err != nil {
		return err // the backends that were cut short would look broken
	}
	if out.format == formatJSON {
		return out.writeJSON(rows)
	}
	return out.write(func(w io.Writer) error { return writeBackendRows(w, rows) })
}

// backendRow is an item of the JSON that backends writes. Other programs rely on
// its keys.
type backendRow struct {
	Name         string   `json:"name"`
	Available    bool     `json:"available"`
	Version      string   `json:"version"`
	Tested       string   `json:"tested,omitempty"`
	Note         string   `json:"note,omitempty"`
	Capabilities []string `json:"capabilities"`
	Path         string   `json:"path,omitempty"`
	Reason       string   `json:"reason,omitempty"`
	Install      string   `json:"install,omitempty"`
}

func newBackendRow(entry host.Entry) backendRow {
	row := backendRow{
		Name:         entry.Name,
		Version:      entry.Info.Version,
		Capabilities: capabilityNames(entry.Info.Capabilities),
		Tested:       entry.Info.Tested,
		Note:         entry.Info.Note,
		Path:         entry.Path,
		Reason:       entry.Info.Unavailable,
	}
	if row.Available = row.Reason == ""; !row.Available {
		row.Install = entry.Info.Install
	}
	return row
}

func capabilityNames(c backend.Capabilities) []string {
	names := []string{}
	for _, capability := range []struct {
		name    string
		claimed bool
	}{
		{"continuous", c.Continuous}, {"integer", c.Integer}, {"duals", c.Duals}, {"start", c.Start},
		{"incremental", c.Incremental}, {"progress", c.Progress}, {"threads", c.Threads}, {"seed", c.Seed},
	} {
		if capability.claimed {
			names = append(names, capability.name)
		}
	}
	return names
}

func writeBackendRows(w io.Writer, rows []backendRow) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tAVAILABLE\tVERSION\tTESTED ON\tCAPABILITIES")
	for _, row := range rows {
		available := "no"
		if row.Available {
			available = "yes"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", display.Lines(row.Name), available,
			display.Lines(cmp.Or(row.Version, "-")), display.Lines(cmp.Or(row.Tested, "-")), cmp.Or(strings.Join(row.Capabilities, " "), "-"))
	}
	for _, row := range rows {
		if remark := cmp.Or(row.Reason, row.Note); remark != "" {
			fmt.Fprintf(table, "\n%s: %s\n", display.Lines(row.Name), display.Lines(remark))
		}
		if row.Install != "" {
			fmt.Fprintf(table, "  To install it: %s\n", display.Lines(row.Install))
		}
	}
	return table.Flush()
}
