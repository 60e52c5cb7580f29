package command

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/atomicfile"
	"github.com/rps/rps/cli/internal/deploy"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/simreport"
	"github.com/rps/rps/core"
)

type deployCommand struct {
	input      inputFlags
	simulation simulationFlags
	target     deploy.Target
	dir, mac   string
	force      bool
}

func newDeployCommand() *cobra.Command {
	var c deployCommand
	cmd := &cobra.Command{
		Use:   "deploy NETWORK RESULT --target NAME --dir DIR",
		Short: "Write a schedule for TSCH-Sim or Contiki-NG",
		Long: `Write the schedule of a JSON result as a TSCH slotframe, with its routes. For
tsch-sim that is a configuration and a script, which run as they are. For contiki-ng
it is C source and headers for your own project. A simulation sizes the queues.

The result's own input and radio flags apply. Solve with --radio tsch for a plan
that suits both targets.`,
		Example: `  rpsctl deploy site.k7 plan.json --target tsch-sim --dir trial
  rpsctl deploy site.k7 plan.json --target contiki-ng --dir firmware
  rpsctl deploy site.k7 plan.json --target contiki-ng --dir firmware --nodes macs.csv --force`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	flags := cmd.Flags()
	choiceFlag(cmd, &c.target, "target", "the tool to write for", deploy.TSCHSim, deploy.ContikiNG)
	c.target, flags.Lookup("target").DefValue = "", ""
	flags.StringVar(&c.dir, "dir", "", "the `folder` to write to; it is made if need be")
	completeWithFolders(cmd, "dir")
	flags.BoolVar(&c.force, "force", false, "replace the files of an earlier deploy")
	flags.StringVar(&c.mac, "mac", "mac", "for contiki-ng, the node attribute or column, by `key`, that holds hardware addresses")
	completeWith(cmd, "mac", nil)
	c.simulation.input = &c.input
	c.simulation.register(cmd)
	c.input.register(cmd)
	return cmd
}

func (c *deployCommand) run(cmd *cobra.Command, args []string) error {
	switch {
	case c.target == "":
		return usagef("deploy needs --target %s or --target %s", deploy.TSCHSim, deploy.ContikiNG)
	case c.dir == "":
		return usagef("deploy needs --dir, the folder to write to")
	case c.target == deploy.ContikiNG:
		c.input.attribute = c.mac
	}
	res, err := c.input.readResult(cmd, args[0], args[1])
	if err != nil {
		return err
	}
	d, err := c.build(cmd, res)
	if err != nil {
		return usageError(err)
	}
	warn(cmd, d.Warnings...)
	if d.Outcome.Short() {
		warn(cmd, "delivery is short in simulation; 'rpsctl simulate' says what to try")
	}
	written, err := c.write(cmd, d.Files, c.input.files(args...))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote to %s: %s.\nSimulated: %s.\nQueues hold %s, and the retry limit is %d.\n\n%s\n",
		display.Line(c.dir), listWords(written, "and"), simreport.Verdict(d.Outcome), display.Count(d.QueueSize, "packet"), d.Retries, d.Usage)
	return err
}

func (c *deployCommand) build(cmd *cobra.Command, res *core.Result) (*deploy.Deployment, error) {
	if c.input.attribute != "" && cmd.Flags().Changed("mac") && !deploy.HasMACs(c.input.texts) {
		return nil, fmt.Errorf("no node has the attribute %q; check --mac, or add the addresses with --nodes", c.mac)
	}
	line := startProgress(cmd, time.Now(), 0)
	defer line.stop()
	frame, opts, err := c.simulation.prepare(cmd, res, line)
	if err != nil {
		return nil, err
	}
	// A short run may not meet the longest queue.
	fit := !cmd.Flags().Changed("queue-size") && opts.Frames >= frame.Frames()
	return deploy.New(cmd.Context(), frame, deploy.Options{Target: c.target, Simulation: opts, FitQueues: fit, MACs: c.input.texts})
}

// write checks every place before it writes to any, and returns the names written.
func (c *deployCommand) write(cmd *cobra.Command, files []deploy.File, inputs []string) (written []string, err error) {
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return nil, usagef("%w; choose another folder with --dir", err)
	}
	places := make([]*atomicfile.File, len(files))
	for k, file := range files {
		path := filepath.Join(c.dir, file.Name)
		if _, err := os.Lstat(path); err == nil && file.Starter {
			continue
		} else if err == nil && !c.force {
			return nil, usagef("%s exists already; give --force to replace it, or another --dir", path)
		}
		if places[k], err = atomicfile.Prepare(path, statInputs(cmd, inputs)...); err != nil {
			return nil, usageError(err)
		}
	}
	for k, file := range files {
		if places[k] == nil {
			continue
		}
		if err := places[k].Write(func(w io.Writer) error { _, err := io.WriteString(w, file.Text); return err }); err != nil {
			return nil, err
		}
		written = append(written, file.Name)
	}
	return written, nil
}
