package command

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/backend"
)

// placeCommand is a solve that also chooses gateways.
type placeCommand struct {
	solveCommand
	add int
}

func newPlaceCommand() *cobra.Command {
	var c placeCommand
	cmd := &cobra.Command{
		Use:   "place NETWORK --add K",
		Short: "Choose where K more gateways shorten the frame most",
		Long: `Make K more nodes gateways, so that the frame is shortest, and show what each further
gateway gains. The network may start with none. The answer is a result for the chosen
gateways, as from solve.

With --add 1, every candidate is solved that the bound cannot rule out, and the answer
says if the choice is proven best. With more, it is the best choice found.`,
		Example: `  rpsctl place network.json --add 3
  rpsctl place sites.csv --range 120 --add 1 --candidates has_fibre -o plan.html`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if c.add == 0 {
				return usagef("say how many gateways to add, as in --add 1")
			}
			for _, flag := range solveOnlyFlags {
				if cmd.Flags().Changed(flag) {
					return usagef("place cannot be combined with --%s; "+
						"place the gateways first, and then solve with --gateway and --%[1]s", flag)
				}
			}
			c.opts.Method = core.Auto
			c.input.spec.ProvisionalGateways = true
			return c.run(cmd, args)
		},
	}
	c.solver = c.place
	cmd.Flags().Var((*positive)(&c.add), "add", "how many nodes to make gateways")
	cmd.Flags().StringVar(&c.input.attribute, "candidates", "",
		"choose among the nodes where the attribute or column with this `key` is true")
	completeWith(cmd, "add", nil)
	completeWith(cmd, "candidates", nil)
	c.registerShared(cmd)
	c.goal.register(cmd, &c.opts)
	// These are known only so that they are refused with the remedy.
	for _, flag := range solveOnlyFlags {
		cmd.Flags().Lookup(flag).Hidden = true
	}
	return cmd
}

func (c *placeCommand) place(
	ctx context.Context, p *mesh.Problem, b backend.Backend, opts core.Options,
) (*core.Result, error) {
	res, err := operation.Placer(c.add, c.input.attribute, c.input.texts)(ctx, p, b, opts)
	if errors.Is(err, operation.ErrNoCandidate) {
		return nil, usagef("--candidates: no node has %q set to true; check the key, or add the column with --nodes",
			c.input.attribute)
	}
	if errors.Is(err, core.ErrPlacement) {
		return nil, usageError(err)
	}
	return res, err
}

// solveOnlyFlags are the goals that place refuses.
var solveOnlyFlags = []string{"backups", "failure-headroom", "from"}
