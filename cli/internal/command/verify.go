package command

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

type verifyCommand struct {
	input      inputFlags
	needsProof bool
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify NETWORK RESULT",
		Short: "Replay a JSON result and name the first rule that it breaks",
		Long: `Replay the schedule of a JSON result on its network, slot by slot, and check that
what the result says of itself is consistent. Then check the certificate of its lower
bound, and say whether it holds. With --proof, it must.

The result records the input and radio flags of its solve, so only --nodes must be
repeated. A flag that is given here wins. A fault gives exit 1.`,
		Example: `  rpsctl verify network.json result.json
  rpsctl verify network.json result.json --proof
  rpsctl solve network.json --format json | rpsctl verify network.json -
  rpsctl verify network.json result.json --interference-hops 2`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	cmd.Flags().BoolVar(&c.needsProof, "proof", false, "also fail unless the certificate proves the lower bound")
	c.input.register(cmd)
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, args []string) error {
	var unproven error
	res, err := c.input.readResultBy(cmd, args[0], args[1], func(file *meshio.ResultFile, p *mesh.Problem) (*core.Result, error) {
		res, err := file.Verify(p)
		if err == nil {
			unproven = file.CheckProof(cmd.Context(), p)
		}
		return res, cmp.Or(err, cmd.Context().Err())
	})
	if err != nil {
		return err
	}
	verdict := "proven: no schedule has fewer than " + display.Count(res.LowerBound, "slot")
	switch {
	case unproven != nil && c.needsProof:
		return fmt.Errorf("%s: the schedule is valid, but not its bound: %w", fileLabel(args[1]), unproven)
	case unproven != nil:
		verdict = "not proven: " + display.Line(unproven.Error())
	case res.Optimal():
		verdict += ", so this one is optimal"
	}
	channels := ""
	if n := res.Problem.Channels(); n > 1 {
		channels = " on " + display.Count(n, "channel")
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "valid: the schedule delivers %s in %s%s under %s interference\n%s\n",
		display.Count(res.Problem.Network().Packets(), "packet"), display.Count(res.Slots(), "slot"), channels, res.Interference, verdict)
	return err
}
