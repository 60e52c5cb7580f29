package tsch

import (
	"maps"
	"slices"
	"time"
)

// Counts are the fates of packets. A drop counts at the node where it happens, and
// the rest at the node where the packet began.
type Counts struct {
	Generated, Arrived int
	// ArrivedInFrame counts those that reached a gateway before the next frame began.
	ArrivedInFrame         int
	QueueDrops, RetryDrops int
}

// Delivered is the share of the packets that reached a gateway, and 1 if there were none.
func (c Counts) Delivered() float64 { return c.shareOfGenerated(c.Arrived) }

// InFrame is the share that did so within their own frame.
func (c Counts) InFrame() float64 { return c.shareOfGenerated(c.ArrivedInFrame) }

func (c Counts) shareOfGenerated(packets int) float64 {
	if c.Generated == 0 {
		return 1
	}
	return share(packets, c.Generated)
}

func share(part, whole int) float64 { return float64(part) / float64(max(whole, 1)) }

func (c *Counts) add(other Counts) {
	c.Generated += other.Generated
	c.Arrived += other.Arrived
	c.ArrivedInFrame += other.ArrivedInFrame
	c.QueueDrops += other.QueueDrops
	c.RetryDrops += other.RetryDrops
}

// NodeOutcome is what happened at one node.
type NodeOutcome struct {
	Counts
	PeakQueue int
	// DutyCycle is the share of the time that its radio was on.
	DutyCycle float64
	// Busy is the share of its uplink's cells in which it had a packet to send.
	Busy float64
}

// Outcome is the result of a simulation.
type Outcome struct {
	MAC
	Frames int
	Seed   int64
	Counts
	// Queued is the number of packets that were still on their way at the end.
	Queued int
	Nodes  []NodeOutcome
	// latencies counts the arrivals by the timeslots that they took.
	latencies map[int]int
}

// PeakQueue is the most packets that any node held.
func (o *Outcome) PeakQueue() (peak int) {
	for _, node := range o.Nodes {
		peak = max(peak, node.PeakQueue)
	}
	return peak
}

// MeanLatency is the mean time from the start of a packet's frame to its arrival.
func (o *Outcome) MeanLatency() time.Duration {
	total := 0
	for slots, packets := range o.latencies {
		total += slots * packets
	}
	return time.Duration(share(total, o.Arrived) * float64(SlotDuration))
}

// Percentiles returns the latencies within which 1%, 2% and so on of the arrivals
// came, by nearest rank. Entry 0 is the least, and entry 100 the worst.
func (o *Outcome) Percentiles() (percentiles [101]time.Duration) {
	arrived, percent := 0, 0
	for _, slots := range slices.Sorted(maps.Keys(o.latencies)) {
		for arrived += o.latencies[slots]; percent <= 100 && percent*o.Arrived <= 100*arrived; percent++ {
			percentiles[percent] = time.Duration(slots) * SlotDuration
		}
	}
	return percentiles
}
