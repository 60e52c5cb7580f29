package command

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// goalFlags say what a plan is for, besides a short frame.
type goalFlags struct {
	// from is the path of an earlier result, or empty.
	from string
}

func (g *goalFlags) register(cmd *cobra.Command, opts *core.Options) {
	flags := cmd.Flags()
	flags.BoolVar(&opts.Backups, "backups", false,
		"give nodes a second parent, and spare cells for the loss of any one node or link")
	flags.Float64Var(&opts.FailureHeadroom, "failure-headroom", 0, fmt.Sprintf(
		"with --backups, the headroom `factor` that links keep in a failure (default 1, or %v for a trace)",
		operation.TraceFailureHeadroom))
	completeWith(cmd, "failure-headroom", nil)
	flags.StringVar(&g.from, "from", "",
		"change as few nodes as possible of the plan in this result `file`, whose flags apply; "+
			"it stays as long, or grows to the shortest found")
	flags.Var((*positive)(&opts.MaxSlots), "max-slots",
		"the longest plan to accept; exit 1 if none is found")
	completeWith(cmd, "max-slots", nil)
}

// adopt reads the earlier result, if there is one. Its plan becomes the start, and its flags apply
// unless others are given.
func (g *goalFlags) adopt(cmd *cobra.Command, input *inputFlags, networkPath string, opts *core.Options) error {
	if g.from == "" {
		return nil
	}
	if g.from == standardStream && slices.Contains(input.files(networkPath), standardStream) {
		return usagef("--from and the network cannot both be standard input; put one in a file")
	}
	file, err := input.adopt(cmd, g.from)
	if err != nil {
		return usagef("--from: %w", err)
	}
	opts.Start, err = file.NamedPlan()
	if err != nil {
		return usagef("--from: %s: %w", fileLabel(g.from), err)
	}
	opts.FewestChanges = true
	if !cmd.Flags().Changed("backups") {
		opts.Backups = opts.Start.Backups != nil
	}
	return nil
}

// checkOverlap refuses an earlier plan that is for another network altogether.
func (g *goalFlags) checkOverlap(old *mesh.NamedPlan, net *mesh.Network) error {
	if old == nil || operation.SharesNode(old, net) {
		return nil
	}
	return usagef("--from: %s shares no node with the network, whose ids are like %q; "+
		"give this network's result, or leave --from out", fileLabel(g.from), net.Node(0).ID)
}
