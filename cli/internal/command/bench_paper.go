package command

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/bench"
	"github.com/rps/rps/cli/internal/display"
)

// paperRecipe stands in for a network of Table 1, whose topologies are not
// published. It gives values of U of about the table's size.
const paperRecipe = "disk:%d,degree=5,packets=1-2"

type benchPaperCommand struct {
	benchFlags
	sizes []int
}

func newBenchPaperCommand() *cobra.Command {
	var c benchPaperCommand
	cmd := &cobra.Command{
		Use:   "paper [NETWORK...]",
		Short: "Re-run the paper's Table 1, and draw Z against λ₂",
		Long: `Time the paper's integer program, one solve of its relaxation, and auto, and print
them as the paper's Table 1 is laid out. Draw Z against λ₂ for the first network.

The paper's networks are not published. Unless others are named, each size N is the
recipe disk:N,degree=5,packets=1-2. The larger ones often use their whole time limit,
so allow five minutes.`,
		Example: `  rpsctl bench paper --backend highs
  rpsctl bench paper --sizes 7,9 --backend highs,cbc --time-limit 10s --plot z.svg
  rpsctl bench paper a.json b.json --format csv`,
		Args: cobra.ArbitraryArgs,
		RunE: c.run,
	}
	c.register(cmd, "lambda2.svg", "draw Z against λ₂, as SVG, in this `file`; empty for none")
	cmd.Flags().IntSliceVar(&c.sizes, "sizes", []int{9, 11, 13, 15, 17}, "a `list` of node counts to generate")
	countFlag(cmd, &c.opts.Threads, "threads", 0, "the cores to use (default: all)")
	c.input.register(cmd)
	return cmd
}

func (c *benchPaperCommand) run(cmd *cobra.Command, networks []string) error {
	if len(networks) == 0 {
		for _, n := range c.sizes {
			networks = append(networks, fmt.Sprintf(paperRecipe, n))
		}
	} else if cmd.Flags().Changed("sizes") {
		return usagef("--sizes is for generated networks; leave it out, or name no NETWORK")
	}
	out, plot, err := c.open(cmd, networks)
	if err != nil {
		return err
	}
	cases, err := c.cases(cmd, networks, c.input.spec.Radio.Interference)
	if err != nil {
		return err
	}
	plan, err := c.plan(cmd, cases, bench.PaperContenders(c.opts, c.backends))
	if err != nil {
		return err
	}
	rows, err := runPlan(cmd, plan)
	var curve *bench.Curve
	if err == nil && plot != nil {
		curve, err = c.draw(cmd, plan, plot)
	}
	return errors.Join(err, writeRows(out, rows, curve, func(w io.Writer) error { return bench.WritePaperTable(w, rows, c.opts.Lambda2) }))
}

func (c *benchPaperCommand) draw(cmd *cobra.Command, plan bench.Plan, plot *output) (*bench.Curve, error) {
	curve, err := bench.SampleCurve(cmd.Context(), plan)
	switch {
	case err != nil:
		return nil, err
	case len(curve.Samples) < 2:
		warn(cmd, "Z is not drawn, because the relaxation of "+curve.Network+" did not finish; raise --time-limit, or put a smaller network first")
		return curve, nil
	}
	if err = plot.write(func(w io.Writer) error { return bench.PlotCurve(w, curve) }); err == nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "rpsctl: Z against λ₂ is in", display.Lines(c.plot.path))
	}
	return curve, err
}
