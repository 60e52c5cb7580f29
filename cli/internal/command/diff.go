package command

import (
	"errors"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/diff"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

type diffCommand struct {
	input   inputFlags
	output  outputFlags
	also    []string
	network string
	opts    diff.Options
}

func newDiffCommand() *cobra.Command {
	var c diffCommand
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "List the nodes that differ between two results, and how",
		Long: `List, for each node, its new parent or backup and the cells that it gains and loses,
as sender and as receiver. Those are the motes to reprogram. Nodes are matched by id.

The page marks the changes on a map. That is laid out from the two trees, unless
--network gives positions. The network is read under the flags that NEW records.`,
		Example: `  rpsctl solve changed.json --from plan.json -o next.json
  rpsctl diff plan.json next.json
  rpsctl diff plan.json next.json --network changed.json -o changes.html`,
		Args: arguments("OLD", "NEW"),
		RunE: c.run,
	}
	c.output.register(cmd, diff.Formats()...)
	cmd.Flags().StringArrayVar(&c.also, "also", nil,
		"write this `file` too, in the format of its extension; repeatable")
	cmd.Flags().StringVar(&c.network, "network", "",
		"take the nodes' names and positions from this `file`, the network of NEW")
	cmd.Flags().BoolVarP(&c.opts.Verbose, "verbose", "v", false, "list every slot in the text and on the page")
	c.input.register(cmd)
	return cmd
}

func (c *diffCommand) run(cmd *cobra.Command, args []string) error {
	inputs := append(c.input.files(c.network), args...)
	if first := slices.Index(inputs, standardStream); first >= 0 && slices.Contains(inputs[first+1:], standardStream) {
		return usagef("only one input can be standard input; put the others in files")
	}
	if c.network == "" && len(c.input.given) > 0 {
		return usagef("--%s says how to read a network; add --network, or leave it out",
			slices.Sorted(maps.Keys(c.input.given))[0])
	}
	out, err := c.output.open(cmd, inputs...)
	if err != nil {
		return err
	}
	extras, err := c.output.openExtras(cmd, c.also, inputs...)
	if err != nil {
		return err
	}
	_, old, err := c.readPlan(cmd, args[0])
	if err != nil {
		return err
	}
	file, current, err := c.readPlan(cmd, args[1])
	if err != nil {
		return err
	}
	difference, err := diff.Compare(old, current)
	if err != nil {
		return usagef("cannot compare %s with %s: %w; give two results for one network",
			fileLabel(args[0]), fileLabel(args[1]), err)
	}
	if c.network != "" {
		if err := c.readNetwork(cmd, file, args[1], current); err != nil {
			return err
		}
	}
	c.opts.Title = display.Line(filepath.Base(fileLabel(args[0])) + " → " + filepath.Base(fileLabel(args[1])))
	for _, o := range append(extras, out) {
		err = errors.Join(err, o.write(func(w io.Writer) error { return difference.Write(w, o.format, c.opts) }))
	}
	return err
}

func (c *diffCommand) readPlan(cmd *cobra.Command, path string) (*meshio.ResultFile, *mesh.NamedPlan, error) {
	file, err := c.input.parseResult(cmd, path)
	if err != nil {
		return nil, nil, err
	}
	plan, err := file.NamedPlan()
	if err != nil {
		return nil, nil, usagef("%s: %w", fileLabel(path), err)
	}
	return file, plan, nil
}

// readNetwork reads --network under the settings of the result at path, whose plan it must be for.
func (c *diffCommand) readNetwork(cmd *cobra.Command, file *meshio.ResultFile, path string,
	plan *mesh.NamedPlan,
) (err error) {
	if err := c.input.takeSettings(file, path); err != nil {
		return err
	}
	c.opts.Network, err = c.input.read(cmd, c.network)
	if err == nil && !operation.SharesNode(plan, c.opts.Network.Network()) {
		return usagef("--network: %s shares no node with %s; give that result's network",
			fileLabel(c.network), fileLabel(path))
	}
	return err
}
