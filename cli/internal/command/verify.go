package command

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

type verifyCommand struct {
	input inputFlags
	rule  mesh.Interference
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify NETWORK RESULT",
		Short: "Replay a JSON result and name the first rule that it breaks",
		Long: `Replay the schedule of a JSON result on its network, slot by slot, and check that
what the result says of itself is consistent. The lower bound is not proven again.

Give the input flags that the solve had. The interference rule is the one that the
result names, unless --interference is given. A fault gives exit 1.`,
		Example: `  rpsctl verify network.json result.json
  rpsctl solve network.json --format json | rpsctl verify network.json -
  rpsctl verify positions.csv result.json --range 25 --gateway roof`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	c.input.register(cmd)
	interferenceFlag(cmd, &c.rule)
	cmd.Flags().Lookup("interference").DefValue = "the result's"
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, args []string) error {
	networkPath, resultPath := args[0], args[1]
	if networkPath == standardStream && resultPath == standardStream {
		return usagef("NETWORK and RESULT cannot both be standard input; put one in a file")
	}
	net, err := c.input.read(cmd, networkPath)
	if err != nil {
		return err
	}
	res, err := readFile(cmd, resultPath, func(r io.Reader) (*core.Result, error) { return meshio.ReadResult(r, net) })
	if errors.Is(err, meshio.ErrWrongResult) {
		return exitError{exitFailure, err}
	} else if err != nil {
		return err
	}
	rule := res.Interference
	if cmd.Flags().Changed("interference") {
		rule = c.rule
	}
	if err = mesh.Verify(net, rule, res.Tree, res.Schedule); err == nil {
		err = checkClaims(res)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", fileLabel(resultPath), err)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "valid: the schedule delivers %s in %s under %s interference\n",
		quantity(net.Packets(), "packet"), quantity(res.Slots(), "slot"), rule)
	return err
}

// checkClaims finds the contradictions that remain in a result whose summary
// fits its schedule, and whose schedule is valid.
func checkClaims(res *core.Result) error {
	busy := 0
	for _, slot := range res.Schedule {
		if len(slot) > 0 {
			busy++
		}
	}
	switch {
	case res.LowerBound > busy:
		return fmt.Errorf("the result claims a lower bound of %d, but without its empty slots its own schedule has %d", res.LowerBound, busy)
	case res.Optimal() && res.StoppedBy != "":
		return fmt.Errorf("the result meets its lower bound, but claims that %q stopped it before a proof", res.StoppedBy)
	}
	return nil
}
