package main

import (
	"cmp"
	"flag"
	"maps"
	"time"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/meshio"
)

// options are the app's flags, named as rpsctl's are.
type options struct {
	Solve         solveOptions
	Method        string
	Backend       string
	Formulation   string
	Relaxation    string
	Lambda2       float64
	MaxIterations int
	// Polish is 0 to suit the solve, and -1 for none.
	Polish    time.Duration
	Seed      int64
	Threads   int
	WorkLimit float64
	goal      goal
	// settings are those of the input and the radio, as text.
	settings map[string]*string
}

func newOptions(flags *flag.FlagSet) *options {
	var o options
	flags.StringVar(&o.Method, "method", string(core.Auto), "auto, ilp or lagrangian")
	flags.StringVar(&o.Backend, "backend", backends.Default, "the solver, or a comma list of them to race")
	flags.StringVar(&o.Formulation, "formulation", string(core.TightFormulation), "tight, routing or paper")
	flags.StringVar(&o.Relaxation, "relaxation", string(core.PaperRelaxation), "paper or cliques")
	flags.Float64Var(&o.Lambda2, "lambda2", core.PaperLambda2, "the first multiplier of the paper relaxation")
	flags.IntVar(&o.MaxIterations, "max-iterations", 0, "a cap on the Lagrangian loop; 0 picks one")
	const polishUsage = "the `duration` for saving cells and queue space; 0 for none (default: to suit the solve)"
	flags.Func("polish", polishUsage, func(s string) error {
		polish, err := time.ParseDuration(s)
		o.Polish = cmp.Or(polish, -1)
		return err
	})
	flags.Int64Var(&o.Seed, "seed", 1, "the seed of every random choice")
	flags.IntVar(&o.Threads, "threads", 0, "the cores to use; 0 for all")
	flags.Float64Var(&o.WorkLimit, "work-limit", 0,
		"stop after this much `work`, where 1 is about a second; 0 for no limit")
	o.goal.define(flags)
	o.settings = defineSettings(flags)
	return &o
}

func (o *options) core() core.Options {
	return core.Options{
		Method:        core.Method(o.Method),
		Formulation:   core.Formulation(o.Formulation),
		Relaxation:    core.Relaxation(o.Relaxation),
		Lambda2:       o.Lambda2,
		MaxIterations: o.MaxIterations,
		TimeLimit:     o.Solve.Duration,
		WorkLimit:     o.WorkLimit,
		Polish:        o.Polish,
		Seed:          o.Seed,
		Threads:       o.Threads,
	}
}

// describe returns the options for the output to repeat, with the interference rule that was in force.
// Durations are in nanoseconds.
func (o *options) describe(spec meshio.Spec, res *core.Result) map[string]any {
	described := describeSettings(o.settings, spec)
	maps.Copy(described, map[string]any{
		"solve": o.Solve, "method": o.Method, "backend": o.Backend, "formulation": o.Formulation,
		"relaxation": o.Relaxation, "lambda2": o.Lambda2, "max-iterations": o.MaxIterations, "polish": o.Polish,
		"seed": o.Seed, "threads": o.Threads, "interference": res.Problem.Interference(), "work-limit": o.WorkLimit,
		"backups": res.Backups != nil, "max-slots": o.goal.MaxSlots, "add": o.goal.Add, "candidates": o.goal.Candidates,
		"failure-headroom": o.goal.FailureHeadroom,
	})
	return described
}
