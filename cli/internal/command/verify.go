package command

import (
	"fmt"

	"github.com/spf13/cobra"
)

type verifyCommand struct {
	input inputFlags
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify NETWORK RESULT",
		Short: "Replay a JSON result and name the first rule that it breaks",
		Long: `Replay the schedule of a JSON result on its network, slot by slot, and check that
what the result says of itself is consistent. The lower bound is not proven again.

The result records the input and radio flags of its solve, so only --nodes must be
repeated. A flag that is given here wins. A fault gives exit 1.`,
		Example: `  rpsctl verify network.json result.json
  rpsctl solve network.json --format json | rpsctl verify network.json -
  rpsctl verify network.json result.json --interference-hops 2`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	c.input.register(cmd)
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, args []string) error {
	res, err := c.input.readResult(cmd, args[0], args[1])
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "valid: the schedule delivers %s in %s under %s interference\n",
		quantity(res.Problem.Network().Packets(), "packet"), quantity(res.Slots(), "slot"), res.Interference)
	return err
}
