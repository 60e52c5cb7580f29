package command

import (
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/simreport"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/meshio"
)

const formatHTML = "html"

type simulateCommand struct {
	input      inputFlags
	output     outputFlags
	simulation simulationFlags
	verbose    bool
}

func newSimulateCommand() *cobra.Command {
	var c simulateCommand
	cmd := &cobra.Command{
		Use:   "simulate NETWORK RESULT",
		Short: "Play a schedule on lossy links, with retries and finite queues",
		Long: `Repeat the schedule of a JSON result as a TSCH slotframe. Every node gets its
packets at the start of each frame, and a send succeeds with its link's delivery
ratio. The report has delivery, latency, duty cycles and queues, and names the
weakest nodes and links.

The result's own input and radio flags apply. With --pdr, --rate or --packets, the
plan is played on links or loads that it was not solved for.`,
		Example: `  rpsctl simulate site.k7 plan.json
  rpsctl simulate site.k7 plan.json --frames 10000 -o simulation.html
  rpsctl simulate site.k7 plan.json --retries 7 --queue-size 16 --format json`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	c.output.register(cmd, formatText, formatJSON, formatHTML)
	cmd.Flags().BoolVarP(&c.verbose, "verbose", "v", false, "list every node and link in the text")
	c.simulation.input = &c.input
	c.simulation.register(cmd)
	c.input.register(cmd)
	return cmd
}

func (c *simulateCommand) run(cmd *cobra.Command, args []string) error {
	out, err := c.output.open(cmd, c.input.files(args...)...)
	if err != nil {
		return err
	}
	res, err := c.read(cmd, args[0], args[1])
	if err != nil {
		return err
	}
	report, err := c.simulate(cmd, res)
	if err != nil {
		return err
	}
	report.Title = filepath.Base(fileLabel(args[0]))
	report.OtherTraffic = changesTraffic(cmd)
	switch out.format {
	case formatJSON:
		return out.writeJSON(report.JSON())
	case formatHTML:
		return out.write(report.WriteHTML)
	}
	return out.write(func(w io.Writer) error { return report.WriteText(w, c.verbose) })
}

// changesTraffic reports whether a flag changes what a plan's cells must carry, or can.
func changesTraffic(cmd *cobra.Command) bool {
	return slices.ContainsFunc([]string{"pdr", "rate", "packets"}, cmd.Flags().Changed)
}

// read verifies the result. Under a traffic flag of the user's, it is enough that the
// cells do not conflict: the simulation is there to show whether they suffice.
func (c *simulateCommand) read(cmd *cobra.Command, networkPath, resultPath string) (*core.Result, error) {
	if changesTraffic(cmd) {
		return c.input.readResultBy(cmd, networkPath, resultPath, (*meshio.ResultFile).VerifyCells)
	}
	return c.input.readResult(cmd, networkPath, resultPath)
}

func (c *simulateCommand) simulate(cmd *cobra.Command, res *core.Result) (simreport.Report, error) {
	line := startProgress(cmd, time.Now(), 0)
	defer line.stop()
	frame, opts, err := c.simulation.prepare(cmd, res, line)
	if err != nil {
		return simreport.Report{}, err
	}
	outcome := frame.Simulate(cmd.Context(), opts)
	line.setf("looking for a remedy")
	return simreport.Report{Frame: frame, Outcome: outcome, Advice: frame.Advise(cmd.Context(), outcome)}, nil
}
