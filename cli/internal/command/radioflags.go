package command

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// radioFlags adds the radio's flags. One that is not given leaves its option at
// zero, so that the preset can fill it. A command may bring its own --interference.
func radioFlags(cmd *cobra.Command, o *meshio.RadioOptions) {
	flags := cmd.Flags()
	choiceFlag(cmd, &o.Preset, "radio", "a preset for the flags below", meshio.PresetTSCH)
	flags.Lookup("radio").DefValue = ""
	if flags.Lookup("interference") == nil {
		choiceFlag(cmd, &o.Interference, "interference", "the conflict rule", mesh.Protocol, mesh.Bidirectional, mesh.Primary)
	}
	o.Preset, o.Interference = "", ""
	flags.Var((*positive)(&o.Channels), "channels", "the number of channels (default 1)")
	flags.StringVar(&o.Rate, "rate", "", "the link attribute or column, by `key`, that gives packets a slot")
	flags.StringVar(&o.PDR, "pdr", "", "the `key` that gives a link's delivery ratio; KEY/100 for percent, 1/KEY for ETX")
	flags.Var((*fraction)(&o.MinPDR), "min-pdr", "pairs with a lower delivery ratio only interfere (default 0.25)")
	flags.Var((*fraction)(&o.Headroom), "headroom", "give each link this many times the cells that it needs (default 1)")
	flags.Float64Var(&o.InterferenceRange, "interference-range", 0, "nodes at most this `distance` apart hear each other")
	flags.Var((*positive)(&o.InterferenceHops), "interference-hops", "nodes at most this many links apart hear each other (default 1)")
	flags.Var((*queueLimit)(&o.QueueLimit), "queue-limit", "the most packets that a node may hold after it receives one (default none)")
	flags.StringVar(&o.Parents, "parents", "", "the node attribute or column, by `key`, that fixes a node's parent")
	for _, flag := range []string{"channels", "rate", "pdr", "min-pdr", "headroom", "interference-range", "interference-hops", "queue-limit", "parents"} {
		completeWith(cmd, flag, nil)
	}
}

// positive is a whole number above 0, or 0 until it is set.
type positive int

func (p *positive) String() string { return strconv.Itoa(int(*p)) }
func (p *positive) Type() string   { return "n" }

func (p *positive) Set(s string) error {
	n, err := strconv.Atoi(s)
	if err != nil || n < 1 {
		return errors.New("use a whole number, 1 or more")
	}
	*p = positive(n)
	return nil
}

// queueLimit is a [positive], or "none".
type queueLimit int

func (q *queueLimit) Type() string { return "n" }

func (q *queueLimit) String() string {
	if *q == meshio.NoQueueLimit {
		return "none"
	}
	return (*positive)(q).String()
}

func (q *queueLimit) Set(s string) error {
	if s == "none" {
		*q = meshio.NoQueueLimit
	} else if (*positive)(q).Set(s) != nil {
		return errors.New("use a whole number, 1 or more, or none")
	}
	return nil
}

// fraction is an exact number, or empty until it is set.
type fraction mesh.Fraction

func (f *fraction) Type() string { return "number" }

func (f *fraction) String() string {
	if f.Den == 0 {
		return ""
	}
	return mesh.Fraction(*f).String()
}

func (f *fraction) Set(s string) error {
	parsed, err := mesh.ParseFraction(s)
	if err == nil {
		*f = fraction(parsed)
	}
	return err
}
