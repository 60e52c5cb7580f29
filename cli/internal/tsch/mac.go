package tsch

import (
	"context"
	"math"
	"math/bits"
)

// MAC has the settings, the same on every node, that decide when a packet is dropped.
type MAC struct {
	// Retries is how often a packet is sent again before it is given up.
	Retries int
	// QueueSize is the most packets that a node holds, the one being sent included.
	QueueSize int
}

const (
	// usualRetries is the default of TSCH-Sim and Contiki-NG.
	usualRetries = 7
	// MaxRetries keeps the number of sends within a byte.
	MaxRetries = 254
	// retryLoss is the share of its packets that the worst link may give up. Twenty
	// such hops still leave [WantedDelivery].
	retryLoss = 5e-5

	// leastQueue is the room that Contiki-NG has by default.
	leastQueue = 7
	// burstTrials is the number of frames, each from empty queues, that show how
	// many packets meet at a node. backlogFactor leaves room for those of earlier frames.
	burstTrials   = 20
	backlogFactor = 2
)

// Retries is the limit at which even the worst link seldom gives a packet up. A retry
// uses the link's own next cell, so it takes nothing from other links.
func (f *Slotframe) Retries() int {
	sends := math.Ceil(math.Log(retryLoss) / math.Log1p(-f.LeastPDR()))
	return min(max(int(sends)-1, usualRetries), MaxRetries)
}

// QueueSize has room for the bursts within a frame, and for a backlog as large again.
// A backlog beyond that calls for headroom, not for memory.
func (f *Slotframe) QueueSize(ctx context.Context, retries int) (int, error) {
	s, peak := newSimulator(f, Options{MAC: MAC{Retries: retries, QueueSize: math.MaxInt}}), 0
	for range burstTrials {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		s.generate(0)
		s.play(0)
		for i := range s.stations {
			peak = max(peak, s.outcome.Nodes[i].PeakQueue)
			s.stations[i].queue, s.stations[i].failures, s.stations[i].credit = nil, 0, 0
		}
	}
	return QueueAbove(backlogFactor * peak), nil
}

// QueueAbove is the least size above peak that is one short of a power of two, as the
// room in Contiki-NG's ring buffers is.
func QueueAbove(peak int) int { return max(1<<bits.Len(uint(peak+1))-1, leastQueue) }
