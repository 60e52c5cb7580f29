package tsch

import (
	"maps"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/slotframe"
)

// Counts are the fates of packets.
type Counts struct {
	Generated, Arrived int
	// ArrivedInFrame counts those that arrived before the next frame began.
	ArrivedInFrame int
	// QueueDrops met a full queue. RetryDrops ran out of tries, or of hops in a loop of backups.
	QueueDrops, RetryDrops int
}

// Delivered is the share of the packets that arrived, and 1 if there were none.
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

func (c *Counts) countArrival(inFrame bool) {
	c.Arrived++
	if inFrame {
		c.ArrivedInFrame++
	}
}

func (c *Counts) add(other Counts) {
	c.Generated += other.Generated
	c.Arrived += other.Arrived
	c.ArrivedInFrame += other.ArrivedInFrame
	c.QueueDrops += other.QueueDrops
	c.RetryDrops += other.RetryDrops
}

// Node is what happened at one node.
type Node struct {
	// Counts has the packets that the node sent and that were sent to it, but the drops that happened here.
	Counts
	// Failed is set for a node of [Options.Failed], and Silenced for one that these leave without a route.
	Failed, Silenced bool
	// PeakQueue is the most packets that it held for one direction.
	PeakQueue int
	// DutyCycle is the share of the time that its radio was on, and Current its mean current in amperes.
	DutyCycle, Current float64
	// Uplink is zero for a gateway.
	Uplink Uplink
}

func (n *Node) notePeak(held int) { n.PeakQueue = max(n.PeakQueue, held) }

// Uplink describes a node's link to its parent.
type Uplink struct {
	// Hops is the node's distance from its gateway.
	Hops int
	// Cells and Packets are what the link has and what it must carry in each frame, while nothing fails.
	Cells, Packets int
	// PDR is the problem's chance that a send succeeds.
	PDR float64
	// Busy is the share of its cells in which the node had a packet to send.
	Busy float64
}

// Outcome is the result of a simulation.
type Outcome struct {
	// Counts has the packets of both directions, and Downlink those from the gateways alone.
	Counts
	Downlink Counts
	// Queued is the number of packets that were still on their way at the end.
	Queued int
	Nodes  []Node
	// Sweeps is nil without a trace.
	Sweeps []Sweep

	// Timeslots and Period are the length of the frame. Cells counts its cells, spare ones included.
	Timeslots, Cells int
	Period           time.Duration
	// Tries and QueueSize are the settings that were in force.
	Tries, QueueSize int
	// Frames is the number that were played. It is less than was asked if Interrupted is set.
	Frames      int
	Interrupted bool

	frame *slotframe.Frame
	opts  Options
	// latencies counts the arrivals by the timeslots that they took.
	latencies map[int]int
}

func newOutcome(f *slotframe.Frame, opts Options) *Outcome {
	o := &Outcome{
		Nodes:     make([]Node, len(f.Nodes)),
		Timeslots: f.Length, Cells: len(f.Cells), Period: f.Period(),
		Tries: opts.Tries, QueueSize: opts.QueueSize,
		frame: f, opts: opts, latencies: map[int]int{},
	}
	for i, n := range f.Nodes {
		if n.Parent != none {
			o.Nodes[i].Uplink = Uplink{Hops: n.Hops, Cells: n.Up.Cells, Packets: n.Up.Packets, PDR: f.PDR(i, n.Parent)}
		}
	}
	return o
}

// PeakQueue is the most packets that any node held for one direction.
func (o *Outcome) PeakQueue() int {
	peak := 0
	for _, node := range o.Nodes {
		peak = max(peak, node.PeakQueue)
	}
	return peak
}

// MeanLatency is the mean time from the start of a packet's frame to its arrival.
func (o *Outcome) MeanLatency() time.Duration {
	total := 0
	for timeslots, packets := range o.latencies {
		total += timeslots * packets
	}
	if total == 0 {
		return 0
	}
	return time.Duration(share(total, o.Arrived) * float64(o.frame.SlotLength))
}

// Percentiles returns the latencies within which 1%, 2% and so on of the arrivals came, by
// nearest rank. Entry 0 is the least, and entry 100 the worst.
func (o *Outcome) Percentiles() [101]time.Duration {
	var percentiles [101]time.Duration
	var arrived, percent int
	for _, timeslots := range slices.Sorted(maps.Keys(o.latencies)) {
		arrived += o.latencies[timeslots]
		for ; percent <= 100 && percent*o.Arrived <= 100*arrived; percent++ {
			percentiles[percent] = time.Duration(timeslots) * o.frame.SlotLength
		}
	}
	return percentiles
}
