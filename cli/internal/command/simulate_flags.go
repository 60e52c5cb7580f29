package command

import (
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/report"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/tsch"
)

// standardRetries is the default of IEEE 802.15.4 TSCH stacks.
const standardRetries = 7

// simulationFlags are the flags that simulate and deploy share.
type simulationFlags struct {
	opts    tsch.Options
	retries int
	failed  []string
}

func (f *simulationFlags) register(cmd *cobra.Command) {
	section(cmd, "Simulation", func() {
		flags := cmd.Flags()
		durationFlag(cmd, &f.opts.Period, "period", 0,
			"stretch the frame, so that the nodes report this often (default: the shortest frame)")
		durationFlag(cmd, &f.opts.SlotLength, "slot-length", 10*time.Millisecond, "the length of a timeslot")
		countFlag(cmd, &f.retries, "retries", standardRetries, "how often a packet is sent again")
		flags.Var((*positive)(&f.opts.QueueSize), "queue-size",
			"the packets that a node has room for (default: to suit the plan)")
		flags.StringArrayVar(&f.failed, "fail", nil, "the `id` or name of a node that is dead from the start; repeatable")
		flags.Var((*positive)(&f.opts.Frames), "frames",
			"the number of frames in which the nodes report (default: 1000, up to 5000 for a small plan)")
		seedFlag(cmd, &f.opts.Seed)
		for _, flag := range []string{"frames", "queue-size", "fail"} {
			completeWith(cmd, flag, nil)
		}
	})
}

// options returns the simulation of a problem that the flags describe. It reports to the line.
func (f *simulationFlags) options(p *mesh.Problem, hopping []int, line *progress) (tsch.Options, error) {
	opts := f.opts
	opts.Hopping = hopping
	opts.Tries = min(f.retries, math.MaxInt-1) + 1
	if opts.SlotLength == 0 {
		return opts, usagef("--slot-length cannot be 0; use a duration such as 15ms")
	}
	for _, name := range f.failed {
		i, found := p.Network().Index(name)
		if !found {
			i = slices.Index(report.Names(p), name)
		}
		if i < 0 {
			return opts, usagef("--fail names %q, which is no node of the plan; use an id from the result's parents", name)
		}
		opts.Failed = append(opts.Failed, i)
	}
	var shown time.Time
	opts.Progress = func(done, frames int) {
		if time.Since(shown) >= progressTick {
			shown = time.Now()
			line.setf("frame %d of %d", done, frames)
		}
	}
	return opts, nil
}

// batteryFlags describe a node's battery and its currents, in the units of a data sheet.
type batteryFlags struct {
	capacity            float64 // mAh
	send, listen, sleep float64 // mA, mA and µA
}

const (
	milli = 1e-3
	micro = 1e-6
	// aaCells is the capacity of two alkaline AA cells in series, in mAh.
	aaCells = 2400
)

func (f *batteryFlags) register(cmd *cobra.Command) {
	section(cmd, "Battery", func() {
		flags := cmd.Flags()
		chip := tsch.CC2650()
		// Rounding keeps the help free of round-off.
		in := func(amperes, unit float64) float64 { return math.Round(100*amperes/unit) / 100 }
		flags.Float64Var(&f.capacity, "battery", aaCells, "a node's battery, in `mAh`")
		flags.Float64Var(&f.send, "tx-current", in(chip.Send, milli),
			"what a sending node draws, in `mA`; the defaults are the CC2650's")
		flags.Float64Var(&f.listen, "rx-current", in(chip.Listen, milli), "what a listening node draws, in `mA`")
		flags.Float64Var(&f.sleep, "sleep-current", in(chip.Sleep, micro), "what a sleeping node draws, in `uA`")
		for _, flag := range []string{"battery", "tx-current", "rx-current", "sleep-current"} {
			completeWith(cmd, flag, nil)
		}
	})
}

func (f *batteryFlags) currents() (tsch.Currents, error) {
	const tiny, huge = 1e-6, 1e9
	for _, flag := range []struct {
		name         string
		value, least float64
	}{
		{"battery", f.capacity, tiny}, {"tx-current", f.send, tiny}, {"rx-current", f.listen, tiny},
		{"sleep-current", f.sleep, 0},
	} {
		if math.IsNaN(flag.value) || flag.value < flag.least || flag.value > huge {
			return tsch.Currents{}, usagef("--%s cannot be %v; use a number above 0, such as 2.5", flag.name, flag.value)
		}
	}
	return tsch.Currents{Send: f.send * milli, Listen: f.listen * milli, Sleep: f.sleep * micro}, nil
}
