package command

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/cli/internal/report"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

type solveCommand struct {
	input   inputFlags
	output  outputFlags
	backend backendFlags
	goal    goalFlags
	opts    core.Options
	also    []string
	verbose bool
	solver  backends.Solver
}

func newSolveCommand() *cobra.Command {
	c := solveCommand{solver: core.SolveProblem}
	cmd := &cobra.Command{
		Use:   "solve NETWORK",
		Short: "Find the routing tree and the shortest schedule",
		Long: `Find the routing tree and the shortest slot schedule, and prove that none is shorter.

NETWORK is a file, or - for standard input: node-link JSON, NetJSON, meshviewer JSON,
GraphML, GML, DOT, GeoJSON, KML, a K7 trace, a TSCH-Sim or Cooja simulation, or a table
in text or Excel: links, parents, a matrix, or positions with --range.

If the time limit or Ctrl-C comes first, the best schedule so far is still written,
with a bound on how much shorter any other can be.`,
		Example: `  rpsctl solve network.json
  rpsctl solve links.txt --gateway roof --interference primary
  rpsctl solve positions.csv --range 25 --gateway roof -o plan.html
  rpsctl solve network.json --radio tsch --channels 8
  rpsctl solve network.json --radio tsch --backups -o plan.json
  rpsctl solve changed.json --from plan.json -o next.json
  rpsctl solve network.json --method ilp --backend highs,cbc --time-limit 2m
  rpsctl solve network.json --method lagrangian --verbose`,
		Args: arguments("NETWORK"),
		RunE: c.run,
	}
	choiceFlag(cmd, &c.opts.Method, "method", "how to solve", core.Auto, core.ILP, core.Lagrangian)
	modelFlags(cmd, &c.opts)
	section(cmd, "Goal", func() { c.goal.register(cmd, &c.opts) })
	c.registerShared(cmd)
	section(cmd, "Lagrangian", func() { lagrangianFlags(cmd, &c.opts) })
	return cmd
}

// registerShared adds the flags that place has too.
func (c *solveCommand) registerShared(cmd *cobra.Command) {
	c.output.register(cmd, report.Formats()...)
	cmd.Flags().StringArrayVar(&c.also, "also", nil,
		"write this `file` too, in the format of its extension; repeatable")
	cmd.Flags().BoolVarP(&c.verbose, "verbose", "v", false,
		"leave nothing out of the text, and show the tasks and the Lagrangian iterations")
	limitFlags(cmd, &c.opts)
	cmd.Flags().Float64Var(&c.opts.WorkLimit, "work-limit", 0,
		"stop after this much `work`, where 1 is about a second, so that a run repeats itself; "+
			"lifts the default time limit")
	polishFlag(cmd, &c.opts.Polish)
	c.input.register(cmd)
	section(cmd, "Backend", func() {
		c.backend.register(cmd)
		passThroughFlags(cmd, &c.opts)
	})
	profileFlag(cmd)
}

func (c *solveCommand) run(cmd *cobra.Command, args []string) error {
	began := time.Now()
	path := args[0]
	if c.opts.WorkLimit > 0 && !cmd.Flags().Changed("time-limit") {
		c.opts.TimeLimit = 0
	}
	if err := c.opts.Validate(); err != nil {
		return usageError(err)
	}
	out, err := c.output.open(cmd, c.input.files(path)...)
	if err != nil {
		return err
	}
	outputs, err := c.output.openExtras(cmd, c.also, c.input.files(path)...)
	if err != nil {
		return err
	}
	outputs = append(outputs, out)
	style := report.Options{Title: filepath.Base(fileLabel(path)), Verbose: c.verbose}
	res, err := c.solve(cmd, path, began, func(p *mesh.Problem) error {
		for _, o := range outputs {
			if err := style.Prepare(o.format, p); err != nil {
				return usagef("%s: %w", fileLabel(path), err)
			}
		}
		return nil
	})
	if err != nil {
		return blameUser(err)
	}
	warn(cmd, res.Warnings...)
	style.InputWarnings = c.input.warnings
	// One that fails must not cost the others.
	for _, o := range outputs {
		style.Color = o.colour()
		style.Width = o.width()
		err = errors.Join(err, o.write(func(w io.Writer) error { return report.Write(w, o.format, res, style) }))
	}
	if err != nil {
		return err
	}
	if out.file != nil && terminalWidth(cmd.ErrOrStderr()) > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "Wrote %s: %s.\n", display.Lines(c.output.path), standing(res.Slots(), res.LowerBound))
	}
	return nil
}

// solve reads, calls onRead, and solves. It leaves no plugin and no progress line behind.
func (c *solveCommand) solve(
	cmd *cobra.Command, path string, began time.Time, onRead func(*mesh.Problem) error,
) (*core.Result, error) {
	b, err := c.backend.prepare(cmd, c.opts, began)
	if err != nil {
		return nil, err
	}
	defer b.Close()
	if err := c.goal.adopt(cmd, &c.input, path, &c.opts); err != nil {
		return nil, err
	}
	problem, err := c.input.read(cmd, path)
	if err != nil {
		return nil, err
	}
	if err := c.goal.checkOverlap(c.opts.Start, problem.Network()); err != nil {
		return nil, err
	}
	c.warnOfIdleFlags(cmd)
	if err := onRead(problem); err != nil {
		return nil, err
	}
	line := startProgress(cmd, began, c.opts.TimeLimit)
	defer line.stop()

	opts := c.opts
	opts.FailureHeadroom = operation.FailureHeadroom(opts.FailureHeadroom, problem)
	opts.Logger = newLogger(cmd)
	opts.OnProgress = func(p core.Progress) { line.setf("%s", standing(p.Slots, p.LowerBound)) }
	return backends.Run(cmd.Context(), c.solver, problem, b, opts, began)
}

func standing(slots, bound int) string {
	if slots == bound {
		return display.Count(slots, "slot") + ", proven optimal"
	}
	return fmt.Sprintf("%s, lower bound %d", display.Count(slots, "slot"), bound)
}

// warnOfIdleFlags saves the user from believing that a setting was in force.
func (c *solveCommand) warnOfIdleFlags(cmd *cobra.Command) {
	lagrangian := c.opts.Method == core.Lagrangian
	goal := c.opts.Backups || c.opts.FewestChanges || c.input.spec.Downlink
	paper := lagrangian && c.opts.Relaxation == core.PaperRelaxation
	for _, flag := range []struct {
		name, needs string
		used        bool
	}{
		{"formulation", "--method ilp, or lagrangian with --relaxation paper", c.opts.Method == core.ILP || paper},
		{"polish", "--method auto, without --backups, --downlink or --from", c.opts.Method == core.Auto && !goal},
		{"failure-headroom", "--backups", c.opts.Backups},
		{"relaxation", "--method lagrangian", lagrangian},
		{"lambda2", "--method lagrangian with --relaxation paper", paper},
		{"max-iterations", "--method lagrangian", lagrangian},
	} {
		if cmd.Flags().Changed(flag.name) && !flag.used {
			warn(cmd, "--"+flag.name+" has no effect here; it is for "+flag.needs)
		}
	}
}
