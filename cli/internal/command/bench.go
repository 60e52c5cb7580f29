package command

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/bench"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

type benchCommand struct {
	benchFlags
	methods      []string
	formulations []core.Formulation
	relaxations  []core.Relaxation
	rules        []mesh.Interference
	threads      []int
}

func newBenchCommand() *cobra.Command {
	var c benchCommand
	cmd := &cobra.Command{
		Use:   "bench NETWORK...",
		Short: "Compare methods and backends side by side",
		Long: `Solve each network with every combination of the listed settings, one run at a
time, and compare each combination with the first. A time includes the plugin's launch.

NETWORK is a file, or a recipe FAMILY:NODES[,flag=value...] with the flags of
'rpsctl generate'. METHOD@BACKEND ties a method to one backend. Commas list backends
to compare here, so write a race as highs+cbc.

Ctrl-C still writes the finished rows. If one run's bound is above another's schedule,
the rows are written and the exit code is 1.`,
		Example: `  rpsctl bench a.json b.json --method auto,ilp --backend native,highs --repeats 3
  rpsctl bench disk:30 disk:100,degree=12,placement=edge --method auto@native,ilp --backend highs,cbc
  rpsctl bench disk:100 disk:1000 disk:10000 --threads 1,2 --plot times.svg -o times.csv
  rpsctl bench disk:50,link-pdr=0.5-1 --radio tsch --method auto,lagrangian --relaxation cliques`,
		RunE: c.run,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("bench needs a NETWORK, such as network.json or disk:100")
			}
			return nil
		},
	}
	c.register(cmd, "", "draw the time to a proof against the size, as SVG, in this `file`")
	cmd.Flags().StringSliceVar(&c.methods, "method", []string{string(core.Auto)}, "a `list` of auto, ilp and lagrangian")
	completeWith(cmd, "method", []string{string(core.Auto), string(core.ILP), string(core.Lagrangian)})
	choicesFlag(cmd, &c.formulations, "formulation",
		core.TightFormulation, core.RoutingFormulation, core.PaperFormulation)
	choicesFlag(cmd, &c.relaxations, "relaxation", core.PaperRelaxation, core.CliqueRelaxation)
	choicesFlag(cmd, &c.rules, "interference", mesh.Protocol, mesh.Bidirectional, mesh.Primary)
	cmd.Flags().IntSliceVar(&c.threads, "threads", nil, "a `list` of core counts (default: all)")
	countFlag(cmd, &c.opts.MaxIterations, "max-iterations", 0, "a cap on the Lagrangian loop (default: one to suit the relaxation)")
	c.input.register(cmd)
	cmd.AddCommand(newBenchPaperCommand())
	return cmd
}

func (c *benchCommand) run(cmd *cobra.Command, args []string) error {
	out, plot, err := c.open(cmd, args)
	if err != nil {
		return err
	}
	cases, err := c.cases(cmd, args, c.rules...)
	if err != nil {
		return err
	}
	plan, err := c.plan(cmd, cases, c.contenders())
	if err != nil {
		return err
	}
	rows, err := runPlan(cmd, plan)
	err = errors.Join(err, writeRows(out, rows, nil, func(w io.Writer) error { return bench.WriteText(w, rows) }))
	if plot != nil && len(rows) > 0 {
		err = errors.Join(err, plot.write(func(w io.Writer) error { return bench.PlotTimes(w, rows) }))
	}
	return err
}

// contenders lists every combination. Those that differ only in a setting that
// their method ignores run once.
func (c *benchCommand) contenders() []bench.Contender {
	threads := c.threads
	if len(threads) == 0 {
		threads = []int{0}
	}
	var list []bench.Contender
	for _, entry := range c.methods {
		method, tied, isTied := strings.Cut(entry, "@")
		names := c.backends
		if isTied {
			names = []string{tied}
		}
		for _, name := range names {
			contender := bench.Contender{Backend: name, Options: c.opts}
			contender.Options.Method = core.Method(strings.ToLower(method))
			list = append(list, contender)
		}
	}
	list = vary(list, c.formulations, func(o *core.Options, f core.Formulation) { o.Formulation = f })
	list = vary(list, c.relaxations, func(o *core.Options, r core.Relaxation) { o.Relaxation = r })
	return vary(list, threads, func(o *core.Options, n int) { o.Threads = n })
}

// vary replaces each contender by a copy for each value of one setting.
func vary[T any](list []bench.Contender, values []T, set func(*core.Options, T)) []bench.Contender {
	var varied []bench.Contender
	for _, contender := range list {
		for _, value := range values {
			set(&contender.Options, value)
			varied = append(varied, contender)
		}
	}
	return varied
}

// choicesFlag adds a flag that takes a comma list of a few words. The first is the default.
func choicesFlag[T ~string](cmd *cobra.Command, target *[]T, name string, words ...T) {
	*target = words[:1]
	cmd.Flags().Var(&choices[T]{target: target, words: words}, name, "a list of "+listWords(words, "and"))
	completeWith(cmd, name, strings.Split((&choices[T]{target: &words}).String(), ","))
}

type choices[T ~string] struct {
	target *[]T
	words  []T
	// given says that the default has been replaced, so that a repeat adds to the list.
	given bool
}

func (c *choices[T]) Type() string { return "list" }

func (c *choices[T]) String() string {
	items := make([]string, len(*c.target))
	for i, word := range *c.target {
		items[i] = string(word)
	}
	return strings.Join(items, ",")
}

func (c *choices[T]) Set(list string) error {
	if !c.given {
		*c.target, c.given = nil, true
	}
	for item := range strings.SplitSeq(list, ",") {
		var word T
		if err := newChoice(&word, c.words...).Set(item); err != nil {
			return err
		}
		*c.target = append(*c.target, word)
	}
	return nil
}
