package main

import (
	"flag"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// options are the app's flags, named as rpsctl's are. The output repeats them.
type options struct {
	Solve         solveOptions `json:"solve"`
	Method        string       `json:"method"`
	Backend       string       `json:"backend"`
	Interference  string       `json:"interference"`
	Formulation   string       `json:"formulation"`
	Relaxation    string       `json:"relaxation"`
	Lambda2       float64      `json:"lambda2"`
	MaxIterations int          `json:"max-iterations"`
	Seed          int64        `json:"seed"`
	Threads       int          `json:"threads"`

	Gateway         string  `json:"gateway"`
	Packets         int     `json:"packets"`
	Range           float64 `json:"range"`
	LinkType        string  `json:"link-type"`
	DropUnreachable bool    `json:"drop-unreachable"`
}

func newOptions(flags *flag.FlagSet) *options {
	var o options
	flags.StringVar(&o.Method, "method", string(core.Auto), "auto, ilp or lagrangian")
	flags.StringVar(&o.Backend, "backend", backends.Default, "the solver, or a comma list of them to race")
	flags.StringVar(&o.Interference, "interference", string(mesh.Protocol), "protocol or primary")
	flags.StringVar(&o.Formulation, "formulation", string(core.TightFormulation), "tight or paper")
	flags.StringVar(&o.Relaxation, "relaxation", string(core.PaperRelaxation), "paper or cliques")
	flags.Float64Var(&o.Lambda2, "lambda2", core.PaperLambda2, "the first multiplier of the paper relaxation")
	flags.IntVar(&o.MaxIterations, "max-iterations", 0, "a cap on the Lagrangian loop; 0 picks one")
	flags.Int64Var(&o.Seed, "seed", 1, "the seed of every random choice")
	flags.IntVar(&o.Threads, "threads", 0, "the cores to use; 0 for all")

	flags.StringVar(&o.Gateway, "gateway", "", "a comma list of gateways, in place of the input's")
	flags.IntVar(&o.Packets, "packets", 1, "the load of each node that states none")
	flags.Float64Var(&o.Range, "range", 0, "link nodes at most this far apart")
	flags.StringVar(&o.LinkType, "link-type", "", "keep only the links of this type")
	// The platform passes a name and a value, which a boolean flag would misread.
	flags.Func("drop-unreachable", "`true` to leave out nodes that cannot reach a gateway", func(s string) (err error) {
		o.DropUnreachable, err = strconv.ParseBool(s)
		return err
	})
	return &o
}

func (o *options) core() core.Options {
	return core.Options{
		Method:        core.Method(o.Method),
		Interference:  mesh.Interference(o.Interference),
		Formulation:   core.Formulation(o.Formulation),
		Relaxation:    core.Relaxation(o.Relaxation),
		Lambda2:       o.Lambda2,
		MaxIterations: o.MaxIterations,
		TimeLimit:     o.Solve.Duration,
		Seed:          o.Seed,
		Threads:       o.Threads,
	}
}

func (o *options) reading() meshio.ReadOptions {
	opts := meshio.ReadOptions{Packets: &o.Packets, Range: o.Range, LinkType: o.LinkType, DropUnreachable: o.DropUnreachable}
	if o.Gateway != "" {
		opts.Gateways = strings.Split(o.Gateway, ",")
	}
	return opts
}
