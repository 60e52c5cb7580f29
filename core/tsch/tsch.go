// Package tsch simulates a plan as an IEEE 802.15.4 TSCH slotframe: on lossy links, with retries,
// finite queues, failures and failover. docs/tsch.md describes the model.
package tsch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/mesh"
)

// Options describe a simulation. Each zero value stands for a default.
type Options struct {
	// Hopping is the sequence of channels. The default is 15, 25, 26 and 20, or all 16 if the plan needs more.
	Hopping []int
	// Period stretches the frame, so that the nodes report that often. The default is the shortest frame.
	Period time.Duration
	// SlotLength is the length of a timeslot. The default is 10 ms.
	SlotLength time.Duration

	// Tries is how often a packet is sent over one link before it is given up, from 1 to 255. The default
	// is 8, which is the standard's seven retries.
	Tries int
	// QueueSize is the packets that a node has room for in each direction. The default suits the plan.
	QueueSize int

	// Frames is the number of frames at whose start every node gets its packets. The default suits the plan.
	Frames int
	Seed   int64
	// Failed lists the nodes, by index, that are dead from the start.
	Failed []int
	// Trace, if not nil, takes the place of the problem's delivery ratios. Its sweeps share the frames.
	Trace Trace
	// Currents are those of the nodes. The default is [CC2650].
	Currents Currents

	// Progress, if not nil, is told how many of all frames are done.
	Progress func(done, frames int)
}

const (
	standardTries = 8
	// maxTries is what a byte counts.
	maxTries = 255

	// framesPerSweep gives the queues time to settle in each of the first manySweeps sweeps of a trace.
	framesPerSweep = 100
	manySweeps     = 100
)

// Simulate plays a plan over and over. The plan must pass [mesh.Problem.VerifyCells], but it may have been made
// for other loads and delivery ratios. An error says what is wrong with the plan or the options.
//
// If ctx ends during the run, the outcome is that of the frames played so far, and is marked as interrupted.
func Simulate(ctx context.Context, p *mesh.Problem, plan mesh.Plan, opts Options) (*Outcome, error) {
	if err := p.VerifyCells(plan); err != nil {
		return nil, err
	}
	frame, err := slotframe.New(p, plan, slotframe.Timing{
		Hopping: opts.Hopping, Period: opts.Period, SlotLength: opts.SlotLength,
	})
	if err != nil {
		return nil, err
	}
	if err := opts.check(frame); err != nil {
		return nil, err
	}
	if err := opts.fillIn(ctx, frame); err != nil {
		return nil, err
	}
	return newSimulator(frame, opts).run(ctx)
}

func (o *Options) check(f *slotframe.Frame) error {
	unknown := func(i int) bool { return i < 0 || i >= len(f.Nodes) }
	switch {
	case o.Tries < 0 || o.Tries > maxTries:
		return fmt.Errorf("--retries cannot be %d; use 0 to %d", o.Tries-1, maxTries-1)
	case o.QueueSize < 0 || o.Frames < 0:
		return fmt.Errorf("the queue size is %d and there are %d frames; neither may be below 0", o.QueueSize, o.Frames)
	case slices.ContainsFunc(o.Failed, unknown):
		return fmt.Errorf("the failed nodes are %v, but the network's run from 0 to %d", o.Failed, len(f.Nodes)-1)
	case o.Trace != nil && o.Trace.Sweeps() < 1:
		return errEmptyTrace
	case o.Trace != nil && f.Hopping == nil:
		return fmt.Errorf("the plan has %d channels, more than a trace measures; solve with --channels 16",
			f.Problem.Channels())
	}
	return o.Currents.check()
}

// fillIn replaces the zero values by their defaults.
func (o *Options) fillIn(ctx context.Context, f *slotframe.Frame) error {
	o.Tries = cmp.Or(o.Tries, standardTries)
	o.Currents = cmp.Or(o.Currents, CC2650())
	if o.Trace != nil {
		sweeps := o.Trace.Sweeps()
		o.Frames = max(cmp.Or(o.Frames, max(f.TrialFrames(), framesPerSweep*min(sweeps, manySweeps))), sweeps)
	}
	o.Frames = cmp.Or(o.Frames, f.TrialFrames())
	if o.QueueSize > 0 {
		return nil
	}
	var err error
	o.QueueSize, err = suitedQueue(ctx, f, o.Tries)
	return err
}

const (
	// burstTrials is the number of frames, each from empty queues, that show how many packets meet at a
	// node. backlogFactor leaves room for those of earlier frames.
	burstTrials   = 20
	backlogFactor = 2
)

// suitedQueue has room for the bursts within a frame, and for a backlog as large again. A backlog
// beyond that calls for headroom, not for memory.
func suitedQueue(ctx context.Context, f *slotframe.Frame, tries int) (int, error) {
	s := newSimulator(f, Options{Tries: tries, QueueSize: slotframe.MaxPackets})
	for range min(burstTrials, f.TrialFrames()) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		s.generate()
		s.playFrame()
		for i := range s.stations {
			s.stations[i].empty()
		}
	}
	return f.QueueAbove(backlogFactor * s.outcome.PeakQueue()), nil
}
