package command

import (
	"cmp"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core"
)

// simulationFlags are the flags that simulate and deploy share.
type simulationFlags struct {
	opts  tsch.Options
	input *inputFlags
}

func (f *simulationFlags) register(cmd *cobra.Command) {
	section(cmd, "Simulation", func() {
		flags := cmd.Flags()
		flags.Var((*positive)(&f.opts.Frames), "frames", "the number of frames in which the nodes report (default: 1000, up to 5000 for a small plan)")
		seedFlag(cmd, &f.opts.Seed)
		countFlag(cmd, &f.opts.Retries, "retries", 0, "how often a packet is sent again (default: to suit the worst link, at least 7)")
		flags.Var((*positive)(&f.opts.QueueSize), "queue-size", "the packets that a node has room for (default: to suit the plan)")
		for _, flag := range []string{"frames", "queue-size"} {
			completeWith(cmd, flag, nil)
		}
	})
}

// prepare lays out the result's frame, and fills in the settings that no flag gave.
// A simulation with these options reports to the line.
func (f *simulationFlags) prepare(cmd *cobra.Command, res *core.Result, line *progress) (*tsch.Slotframe, tsch.Options, error) {
	opts := f.opts
	if opts.Retries > tsch.MaxRetries {
		return nil, opts, usagef("--retries cannot be %d; use 0 to %d", opts.Retries, tsch.MaxRetries)
	}
	frame, err := tsch.NewSlotframe(res.Problem, res.Plan(), f.input.spec.Hopping)
	if err != nil {
		return nil, opts, usageError(err)
	}
	opts.Frames = cmp.Or(opts.Frames, frame.Frames())
	if !cmd.Flags().Changed("retries") {
		opts.Retries = frame.Retries()
	}
	if opts.QueueSize == 0 {
		opts.QueueSize, err = frame.QueueSize(cmd.Context(), opts.Retries)
	}
	var shown time.Time
	opts.Progress = func(done int) {
		if time.Since(shown) >= progressTick {
			shown = time.Now()
			line.setf("frame %d of %d", done, opts.Frames)
		}
	}
	return frame, opts, err
}
