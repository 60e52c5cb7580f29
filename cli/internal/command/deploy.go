package command

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/atomicfile"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/simreport"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/deploy"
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
it is C source and headers, with an example application and a Makefile if the
folder has none. A simulation sizes the queues. All files are written, or none.

The result's own input and radio flags apply. Solve with --radio tsch for a plan
that suits both targets.`,
		Example: `  rpsctl deploy site.k7 plan.json --target tsch-sim --dir trial
  rpsctl deploy site.k7 plan.json --target contiki-ng --dir firmware --period 60s
  rpsctl deploy site.k7 plan.json --target contiki-ng --dir firmware --nodes macs.csv --force`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	flags := cmd.Flags()
	choiceFlag(cmd, &c.target, "target", "the tool to write for", deploy.TSCHSim, deploy.ContikiNG)
	c.target = ""
	flags.Lookup("target").DefValue = ""
	flags.StringVar(&c.dir, "dir", "", "the `folder` to write to; it is made if need be")
	completeWithFolders(cmd, "dir")
	flags.BoolVar(&c.force, "force", false, "replace the files of an earlier deploy")
	flags.StringVar(&c.mac, "mac", "mac",
		"for contiki-ng, the node attribute or column, by `key`, that holds hardware addresses")
	completeWith(cmd, "mac", nil)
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
	made, err := makeFolder(c.dir)
	if err == nil {
		err = c.deploy(cmd, args[0], args[1])
	} else {
		err = usagef("%w; choose another folder with --dir", err)
	}
	if err != nil {
		for _, dir := range made {
			_ = os.Remove(dir) // It fails if the folder is not empty, and then the folder should stay.
		}
	}
	return err
}

// makeFolder makes a folder and its parents, and returns those that were missing, the innermost first.
func makeFolder(path string) ([]string, error) {
	var missing []string
	for dir := filepath.Clean(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = append(missing, dir)
	}
	return missing, os.MkdirAll(path, 0o777)
}

func (c *deployCommand) deploy(cmd *cobra.Command, networkPath, resultPath string) error {
	places, err := c.checkPlaces(cmd, c.input.files(networkPath, resultPath))
	if err != nil {
		return usageError(err)
	}
	res, err := c.input.readResult(cmd, networkPath, resultPath)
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
	var group atomicfile.Group
	var written []string
	for _, file := range d.Files {
		if place := places[file.Name]; place != nil {
			group.Add(place, file.Text)
			written = append(written, file.Name)
		}
	}
	if err := group.Write(); err != nil {
		return err
	}
	_, err = io.WriteString(cmd.OutOrStdout(), c.summary(d, written))
	return err
}

// checkPlaces returns, by name, the files that are to be written, if all of them can be.
func (c *deployCommand) checkPlaces(cmd *cobra.Command, inputs []string) (map[string]*atomicfile.File, error) {
	exists := func(name string) bool {
		_, err := os.Lstat(filepath.Join(c.dir, name))
		return err == nil
	}
	places := map[string]*atomicfile.File{}
	for _, file := range c.target.Files() {
		path := filepath.Join(c.dir, file.Name)
		if file.Starter != "" && (exists(file.Name) || exists(file.Starter)) {
			continue
		}
		if exists(file.Name) && !c.force {
			return nil, fmt.Errorf("%s exists already; give --force to replace it, or another --dir", path)
		}
		place, err := claimOutput(cmd, path, inputs...)
		if err != nil {
			return nil, err
		}
		if place == nil {
			return nil, fmt.Errorf("%s is also standard output; send that elsewhere", path)
		}
		places[file.Name] = place
	}
	return places, nil
}

func (c *deployCommand) build(cmd *cobra.Command, res *core.Result) (*deploy.Deployment, error) {
	hasMACs := slices.ContainsFunc(c.input.texts, func(text string) bool { return text != "" })
	if c.input.attribute != "" && cmd.Flags().Changed("mac") && !hasMACs {
		return nil, fmt.Errorf("no node has the attribute %q; check --mac, or add the addresses with --nodes", c.mac)
	}
	line := startProgress(cmd, time.Now(), 0)
	defer line.stop()
	opts, err := c.simulation.options(res.Problem, c.input.spec.Hopping, line)
	if err != nil {
		return nil, err
	}
	return deploy.New(cmd.Context(), res.Problem, res.Plan(), deploy.Options{
		Target: c.target, Simulation: opts, MACs: c.input.texts, Numbers: res.Numbers,
	})
}

func (c *deployCommand) summary(d *deploy.Deployment, written []string) string {
	var b strings.Builder
	o := d.Outcome
	fmt.Fprintf(&b, "Wrote to %s: %s.\n", display.Line(c.dir), listWords(written, "and"))
	fmt.Fprintf(&b, "Simulated: %s.\n", simreport.Verdict(o))
	fmt.Fprintf(&b, "The frame has %s and lasts %v.\n", display.Count(o.Timeslots, "timeslot"), o.Period)
	fmt.Fprintf(&b, "Queues hold %s, and the retry limit is %d.\n", display.Count(d.QueueSize, "packet"), o.Tries-1)
	if d.RAM > 0 {
		fmt.Fprintf(&b, "Its tables and buffers take about %d bytes of RAM.\n", d.RAM)
	}
	fmt.Fprintf(&b, "\n%s\n", d.Usage)
	return b.String()
}
