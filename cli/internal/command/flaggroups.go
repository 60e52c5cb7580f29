package command

import (
	"cmp"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/core"
)

const defaultTimeLimit = 30 * time.Second

// modelFlags adds the flags that shape the time-indexed model.
func modelFlags(cmd *cobra.Command, opts *core.Options) {
	choiceFlag(cmd, &opts.Formulation, "formulation", "the form of the integer program",
		core.TightFormulation, core.RoutingFormulation, core.PaperFormulation)
}

// lagrangianFlags adds the flags that steer --method lagrangian.
func lagrangianFlags(cmd *cobra.Command, opts *core.Options) {
	choiceFlag(cmd, &opts.Relaxation, "relaxation", "what the Lagrangian loop prices", core.PaperRelaxation, core.CliqueRelaxation)
	cmd.Flags().Float64Var(&opts.Lambda2, "lambda2", core.PaperLambda2, "the first `multiplier` of the paper relaxation")
	countFlag(cmd, &opts.MaxIterations, "max-iterations", 0, "a cap on the Lagrangian loop (default: one to suit the relaxation)")
}

// limitFlags adds --time-limit, --threads and --seed.
func limitFlags(cmd *cobra.Command, opts *core.Options) {
	durationFlag(cmd, &opts.TimeLimit, "time-limit", defaultTimeLimit, "wall time for the whole solve, such as 90 or 2m; 0 for none")
	countFlag(cmd, &opts.Threads, "threads", 0, "the cores to use (default: all)")
	seedFlag(cmd, &opts.Seed)
}

// polishFlag adds --polish.
func polishFlag(cmd *cobra.Command, polish *time.Duration) {
	cmd.Flags().Func("polish", "the `duration` for saving cells and queue space once the length is proven; 0 for none (default: to suit the solve)",
		func(s string) error {
			err := (*duration)(polish).Set(s)
			*polish = cmp.Or(*polish, -1) // to the core, 0 means its default
			return err
		})
	completeWith(cmd, "polish", nil)
}

// seedFlag adds --seed.
func seedFlag(cmd *cobra.Command, seed *int64) {
	cmd.Flags().Int64Var(seed, "seed", 1, "the seed of every random choice")
}

// passThroughFlags adds the flags that go to the backend unread.
func passThroughFlags(cmd *cobra.Command, opts *core.Options) {
	cmd.Flags().Var((*settings)(&opts.BackendParams), "backend-option", "pass one of the solver's own options to it; repeatable")
	cmd.Flags().StringVar(&opts.KeepDir, "keep-files", "", "keep an outside solver's MPS file and log in this `dir`")
	completeWithFolders(cmd, "keep-files")
}
