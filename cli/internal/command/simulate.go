package command

import (
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/simreport"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/core/tsch"
)

const formatHTML = "html"

type simulateCommand struct {
	input      inputFlags
	output     outputFlags
	simulation simulationFlags
	battery    batteryFlags
	replay     bool
	verbose    bool
	// otherTraffic is set if the plan is played on other links or loads than it was solved for.
	otherTraffic bool
}

func newSimulateCommand() *cobra.Command {
	var c simulateCommand
	cmd := &cobra.Command{
		Use:   "simulate NETWORK RESULT",
		Short: "Play a schedule on lossy links, with retries and finite queues",
		Long: `Repeat the schedule of a JSON result as a TSCH slotframe. Every node gets its
packets at the start of each frame, and a send succeeds with its link's delivery
ratio. The report has delivery, latency, battery life and queues, and names the
weakest nodes and links.

The result's own input and radio flags apply. With --pdr, --rate or --packets, the
plan is played on links or loads that it was not solved for. With --replay, NETWORK
is a K7 trace, which may be newer than the plan, and the links change as it says.`,
		Example: `  rpsctl simulate site.k7 plan.json
  rpsctl simulate site.k7 plan.json --frames 10000 -o simulation.html
  rpsctl simulate site.k7 plan.json --period 60s --battery 1000 --format json
  rpsctl simulate site.k7 plan.json --fail 3
  rpsctl simulate next-week.k7 plan.json --replay`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	c.output.register(cmd, formatText, formatJSON, formatHTML)
	cmd.Flags().BoolVarP(&c.verbose, "verbose", "v", false, "list every node and link in the text")
	cmd.Flags().BoolVar(&c.replay, "replay", false, "play a K7 trace as it changes, by time and channel")
	c.simulation.register(cmd)
	c.battery.register(cmd)
	c.input.register(cmd)
	return cmd
}

func (c *simulateCommand) run(cmd *cobra.Command, args []string) error {
	out, err := c.output.open(cmd, c.input.files(args...)...)
	if err != nil {
		return err
	}
	c.simulation.opts.Currents, err = c.battery.currents()
	if err != nil {
		return err
	}
	res, err := c.read(cmd, args[0], args[1])
	if err != nil {
		return err
	}
	if c.input.spec.Traffic.Capacity != "" {
		warn(cmd, "the plan was made with --capacity, whose packets are units of demand; "+
			"the times and currents below are those of a TSCH radio, and say little about this network")
	}
	report, err := c.simulate(cmd, res)
	if err != nil {
		return err
	}
	report.Title = filepath.Base(fileLabel(args[0]))
	report.OtherTraffic = c.otherTraffic
	switch out.format {
	case formatJSON:
		return out.writeJSON(report.JSON())
	case formatHTML:
		return out.write(report.WriteHTML)
	}
	return out.write(func(w io.Writer) error { return report.WriteText(w, c.verbose) })
}

// changesTraffic reports whether a flag changes what a plan's cells must carry, or can. A table of nodes
// counts only if the plan had none, since otherwise it must be given again.
func changesTraffic(cmd *cobra.Command, file *meshio.ResultFile) bool {
	flags := []string{"pdr", "rate", "packets", "packets-down", "demand", "demand-down"}
	if file.Flags["nodes"] == nil {
		flags = append(flags, "nodes")
	}
	return slices.ContainsFunc(flags, cmd.Flags().Changed)
}

// read verifies the result. Under a traffic flag of the user's, it is enough that the
// cells do not conflict: the simulation is there to show whether they suffice.
func (c *simulateCommand) read(cmd *cobra.Command, networkPath, resultPath string) (*core.Result, error) {
	if c.replay {
		res, trace, err := c.input.readReplay(cmd, networkPath, resultPath)
		c.simulation.opts.Trace = trace
		return res, err
	}
	verify := func(file *meshio.ResultFile, p *mesh.Problem) (*core.Result, error) {
		c.otherTraffic = changesTraffic(cmd, file)
		if c.otherTraffic {
			return file.VerifyCells(p)
		}
		return file.Verify(p)
	}
	return c.input.readResultBy(cmd, networkPath, resultPath, verify)
}

func (c *simulateCommand) simulate(cmd *cobra.Command, res *core.Result) (simreport.Report, error) {
	line := startProgress(cmd, time.Now(), 0)
	defer line.stop()
	opts, err := c.simulation.options(res.Problem, c.input.spec.Hopping, line)
	if err != nil {
		return simreport.Report{}, err
	}
	outcome, err := tsch.Simulate(cmd.Context(), res.Problem, res.Plan(), opts)
	if err != nil {
		return simreport.Report{}, usageError(err)
	}
	line.setf("looking for a remedy")
	advice, err := outcome.Advise(cmd.Context())
	return simreport.Report{
		Network: res.Problem.Network(), Plan: res.Plan(), Outcome: outcome, Seed: opts.Seed, Battery: c.battery.capacity,
		Advice: advice, Interrupted: outcome.Interrupted || err != nil,
	}, nil
}
