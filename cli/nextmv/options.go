package main

import (
	"cmp"
	"flag"
	"fmt"
	"strconv"
	"strings"
	"time"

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
	Formulation   string       `json:"formulation"`
	Relaxation    string       `json:"relaxation"`
	Lambda2       float64      `json:"lambda2"`
	MaxIterations int          `json:"max-iterations"`
	// Polish is in nanoseconds: 0 suits the solve, and -1 is off.
	Polish  time.Duration `json:"polish"`
	Seed    int64         `json:"seed"`
	Threads int           `json:"threads"`

	Gateway         string  `json:"gateway"`
	Packets         int     `json:"packets"`
	Range           float64 `json:"range"`
	LinkType        string  `json:"link-type"`
	DropUnreachable bool    `json:"drop-unreachable"`

	// A setting of the radio that is 0 or empty is left to the preset.
	Radio             string  `json:"radio"`
	Interference      string  `json:"interference"`
	Channels          int     `json:"channels"`
	Rate              string  `json:"rate"`
	PDR               string  `json:"pdr"`
	MinPDR            string  `json:"min-pdr"`
	Headroom          string  `json:"headroom"`
	InterferenceRange float64 `json:"interference-range"`
	InterferenceHops  int     `json:"interference-hops"`
	QueueLimit        string  `json:"queue-limit"`
	Parents           string  `json:"parents"`

	// problemFlags are the input's and the radio's.
	problemFlags *flag.FlagSet
}

func newOptions(flags *flag.FlagSet) *options {
	var o options
	flags.StringVar(&o.Method, "method", string(core.Auto), "auto, ilp or lagrangian")
	flags.StringVar(&o.Backend, "backend", backends.Default, "the solver, or a comma list of them to race")
	flags.StringVar(&o.Formulation, "formulation", string(core.TightFormulation), "tight or paper")
	flags.StringVar(&o.Relaxation, "relaxation", string(core.PaperRelaxation), "paper or cliques")
	flags.Float64Var(&o.Lambda2, "lambda2", core.PaperLambda2, "the first multiplier of the paper relaxation")
	flags.IntVar(&o.MaxIterations, "max-iterations", 0, "a cap on the Lagrangian loop; 0 picks one")
	flags.Func("polish", "the `duration` for saving cells and queue space; 0 for none (default: to suit the solve)", func(s string) error {
		polish, err := time.ParseDuration(s)
		o.Polish = cmp.Or(polish, -1)
		return err
	})
	flags.Int64Var(&o.Seed, "seed", 1, "the seed of every random choice")
	flags.IntVar(&o.Threads, "threads", 0, "the cores to use; 0 for all")

	o.problemFlags = flag.NewFlagSet("", flag.ContinueOnError)
	o.defineInput(o.problemFlags)
	o.defineRadio(o.problemFlags)
	o.problemFlags.VisitAll(func(f *flag.Flag) { flags.Var(f.Value, f.Name, f.Usage) })
	return &o
}

func (o *options) defineInput(flags *flag.FlagSet) {
	flags.StringVar(&o.Gateway, "gateway", "", "a comma list of gateways, in place of the input's")
	flags.IntVar(&o.Packets, "packets", 1, "the load of each node that states none")
	flags.Float64Var(&o.Range, "range", 0, "link nodes at most this far apart")
	flags.StringVar(&o.LinkType, "link-type", "", "keep only the links of this type")
	// The platform passes a name and a value, which a boolean flag would misread.
	flags.Var((*truth)(&o.DropUnreachable), "drop-unreachable", "`true` to leave out nodes that cannot reach a gateway")
}

// truth is a boolean flag that takes a value.
type truth bool

func (t *truth) String() string { return strconv.FormatBool(bool(*t)) }

func (t *truth) Set(s string) error {
	value, err := strconv.ParseBool(s)
	*t = truth(value)
	return err
}

func (o *options) defineRadio(flags *flag.FlagSet) {
	flags.StringVar(&o.Radio, "radio", "", "a preset for the radio's other options: tsch")
	flags.StringVar(&o.Interference, "interference", "", "protocol (the default), bidirectional or primary")
	flags.IntVar(&o.Channels, "channels", 0, "the number of channels (default 1)")
	flags.StringVar(&o.Rate, "rate", "", "the link attribute that gives packets a slot")
	flags.StringVar(&o.PDR, "pdr", "", "the link attribute that gives the delivery ratio")
	flags.StringVar(&o.MinPDR, "min-pdr", "", "pairs with a lower delivery ratio only interfere (default 0.25)")
	flags.StringVar(&o.Headroom, "headroom", "", "give each link this many times the cells that it needs (default 1)")
	flags.Float64Var(&o.InterferenceRange, "interference-range", 0, "nodes at most this far apart hear each other")
	flags.IntVar(&o.InterferenceHops, "interference-hops", 0, "nodes at most this many links apart hear each other (default 1)")
	flags.StringVar(&o.QueueLimit, "queue-limit", "", "the most packets that a node may hold after it receives one, or none")
	flags.StringVar(&o.Parents, "parents", "", "the node attribute that fixes a node's parent")
}

// recorded is the settings of the input and the radio that differ from their defaults,
// as rpsctl's flags, so that rpsctl can verify the solution.
func (o *options) recorded() meshio.Flags {
	recorded := meshio.Flags{}
	o.problemFlags.VisitAll(func(f *flag.Flag) {
		if value := f.Value.String(); value != f.DefValue {
			recorded[f.Name] = []string{value}
		}
	})
	if o.Gateway != "" {
		recorded["gateway"] = strings.Split(o.Gateway, ",")
	}
	return recorded
}

func (o *options) core() core.Options {
	return core.Options{
		Method:        core.Method(o.Method),
		Formulation:   core.Formulation(o.Formulation),
		Relaxation:    core.Relaxation(o.Relaxation),
		Lambda2:       o.Lambda2,
		MaxIterations: o.MaxIterations,
		TimeLimit:     o.Solve.Duration,
		Polish:        o.Polish,
		Seed:          o.Seed,
		Threads:       o.Threads,
	}
}

func (o *options) reading() (opts meshio.ReadOptions, err error) {
	opts = meshio.ReadOptions{
		Gateways: o.recorded()["gateway"], Packets: &o.Packets, Range: o.Range, LinkType: o.LinkType, DropUnreachable: o.DropUnreachable,
		Radio: meshio.RadioOptions{
			Preset: o.Radio, Interference: mesh.Interference(o.Interference), Channels: o.Channels, Rate: o.Rate, PDR: o.PDR,
			InterferenceRange: o.InterferenceRange, InterferenceHops: o.InterferenceHops, Parents: o.Parents,
		},
	}
	if opts.Radio.MinPDR, err = fraction("min-pdr", o.MinPDR); err != nil {
		return opts, err
	}
	if opts.Radio.Headroom, err = fraction("headroom", o.Headroom); err != nil {
		return opts, err
	}
	switch limit, err := strconv.Atoi(o.QueueLimit); {
	case o.QueueLimit == "none":
		opts.Radio.QueueLimit = meshio.NoQueueLimit
	case o.QueueLimit == "" || err == nil && limit > 0:
		opts.Radio.QueueLimit = limit
	default:
		return opts, fmt.Errorf("-queue-limit cannot be %q; use a whole number, 1 or more, or none", o.QueueLimit)
	}
	return opts, nil
}

func fraction(name, text string) (f mesh.Fraction, err error) {
	if text == "" {
		return f, nil
	}
	if f, err = mesh.ParseFraction(text); err != nil {
		return f, fmt.Errorf("-%s: %w", name, err)
	}
	return f, nil
}
