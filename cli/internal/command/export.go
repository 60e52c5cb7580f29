package command

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/rps/rps/core"
	"github.com/rps/rps/modelfmt/lp"
	"github.com/rps/rps/modelfmt/mps"
)

const (
	formatMPS = "mps"
	formatLP  = "lp"
)

type exportCommand struct {
	input  inputFlags
	output outputFlags
	opts   core.Options
}

func newExportCommand() *cobra.Command {
	var c exportCommand
	cmd := &cobra.Command{
		Use:   "export NETWORK",
		Short: "Write the integer program as an MPS or LP file",
		Long: `Write the model that 'rpsctl solve --method ilp' would send to a backend. Its optimum
is the number of slots. With --formulation routing, which suits large networks, it is
the first of several models, and its optimum is a lower bound on the slots. LP is the
easier format to read.`,
		Example: `  rpsctl export network.json -o model.mps
  rpsctl export network.json --formulation paper --format lp
  rpsctl export network.json | rpsctl milp - --backend cbc`,
		Args: arguments("NETWORK"),
		RunE: c.run,
	}
	c.output.register(cmd, formatMPS, formatLP)
	c.input.register(cmd)
	modelFlags(cmd, &c.opts)
	seedFlag(cmd, &c.opts.Seed)
	return cmd
}

func (c *exportCommand) run(cmd *cobra.Command, args []string) error {
	out, err := c.output.open(cmd, c.input.files(args[0])...)
	if err != nil {
		return err
	}
	problem, err := c.input.read(cmd, args[0])
	if err != nil {
		return err
	}
	c.opts.Method, c.opts.Logger = core.ILP, newLogger(cmd)
	model, err := core.ProblemModel(cmd.Context(), problem, c.opts)
	if err != nil {
		return blameUser(err)
	}
	write := mps.Write
	if out.format == formatLP {
		write = lp.Write
	}
	return out.write(func(w io.Writer) error { return write(cmd.Context(), w, model) })
}
