package deploy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/tsch"
)

// What Contiki-NG's counters hold.
const (
	maxFrameLength = math.MaxUint16
	maxSlotLength  = math.MaxUint16 * time.Microsecond
	maxSendCells   = math.MaxUint8
	// maxQueueSize is the room in a ring buffer whose size, a power of two, is a byte.
	maxQueueSize = 127
	// maxHops is below the largest hop limit, which is a byte too.
	maxHops = 253
)

const contikiUsage = `Build the example with: make CONTIKI=path/to/contiki-ng TARGET=nrf52840 BOARD=dk
For a project of your own, put into its Makefile:
  PROJECT_SOURCEFILES += rps-schedule.c
  MAKE_MAC = MAKE_MAC_TSCH
  MAKE_ROUTING = MAKE_ROUTING_NULLROUTING
At the end of its project-conf.h:
  #include "rps-conf.h"
Once on every node, from a process, with rps-schedule.h included:
  static struct rps_node self;
  if(rps_install(&self) != RPS_OK) { ... }
Then, while tsch_is_associated, send up to self.packets packets to self.gateway
every RPS_REPORT_PERIOD. Each must fit in one 802.15.4 frame.`

// firmware writes for Contiki-NG. The templates read its exported fields.
type firmware struct {
	*network
	macs []string
	// Hardware is false if the addresses are Cooja's.
	Hardware bool

	Tries int
	Usage string
	// fixedQueue is set if the user chose the size of the queues.
	fixedQueue bool
	memory
	// SmallBoards lists those that have no room for the queues, with shorter ones.
	SmallBoards []smallBoard
}

// KeepAliveSeconds is for the templates.
func (*firmware) KeepAliveSeconds() int { return int(slotframe.KeepAlive / time.Second) }

// Thinning lets the beacons that the most crowded node hears meet about two to a channel of the shared cell.
// Fewer would get through more often, but be sent too seldom for the less crowded nodes to join quickly.
func (fw *firmware) Thinning() int {
	const perChannel = 2
	crowd := 0
	for i := range fw.Nodes {
		senders := 0
		for _, j := range fw.Problem.Heard(i) {
			if fw.Nodes[j].Beacons {
				senders++
			}
		}
		crowd = max(crowd, senders)
	}
	// Beacons leave one channel offset free if they can.
	room := perChannel * fw.SharedOdds() * max(len(fw.Hopping)-1, 1)
	return 1 + crowd/room
}

// RetrySeconds is how long after its first send a packet may be sent again, and at least Contiki-NG's default.
func (fw *firmware) RetrySeconds() int {
	const usual = 20
	return usual + fw.Tries*int(math.Ceil(fw.Period().Seconds()))
}

func (fw *firmware) check(ctx context.Context, simulation *tsch.Options) error {
	if len(simulation.Failed) > 0 {
		return errors.New("--fail is for a run in TSCH-Sim; leave it out for Contiki-NG")
	}
	if err := fw.checkCounters(); err != nil {
		return err
	}
	hardware, err := setMACs(fw.Motes, fw.macs)
	if err != nil {
		return err
	}
	fw.Hardware = hardware
	return fw.checkQueues(ctx, simulation)
}

func (fw *firmware) checkCounters() error {
	const lighter = "solve with a lower --headroom, fewer --packets or another --gateway"
	switch {
	case fw.SlotLength > maxSlotLength:
		return fmt.Errorf("a timeslot has %v, and Contiki-NG counts to %v; use a shorter --slot-length",
			fw.SlotLength, maxSlotLength)
	case fw.Shortest > maxFrameLength:
		return fmt.Errorf("the frame has %d timeslots, and Contiki-NG counts to %d; %s", fw.Shortest, maxFrameLength, lighter)
	case fw.Length > maxFrameLength:
		return fmt.Errorf("the frame has %d timeslots, and Contiki-NG counts to %d; use a --period of at most %v, "+
			"and let the nodes skip frames",
			fw.Length, maxFrameLength, (maxFrameLength * fw.SlotLength).Truncate(time.Second))
	}
	cells := map[[2]int]int{}
	for _, c := range fw.Cells {
		cells[[2]int{c.From, c.To}]++
	}
	for _, c := range fw.Cells {
		if count := cells[[2]int{c.From, c.To}]; count > maxSendCells {
			return fmt.Errorf("node %q sends in %d cells, and Contiki-NG counts to %d for one neighbour; %s",
				fw.ID(c.From), count, maxSendCells, lighter)
		}
	}
	for i, node := range fw.Nodes {
		if node.Hops > maxHops {
			return fmt.Errorf("node %q is %d hops from its gateway, and Contiki-NG counts to %d; "+
				"solve with another --gateway", fw.ID(i), node.Hops, maxHops)
		}
	}
	return nil
}

// checkQueues refuses queues that overflow within a few frames, and keeps the simulation's to Contiki-NG's size.
func (fw *firmware) checkQueues(ctx context.Context, simulation *tsch.Options) error {
	const fewFrames = 10
	needed := simulation.QueueSize
	fw.fixedQueue = needed > 0
	if needed == 0 {
		sample := *simulation
		sample.Frames = fewFrames
		sample.Progress = nil
		outcome, err := tsch.Simulate(ctx, fw.Problem, fw.Plan, sample)
		if err != nil {
			return err
		}
		needed = outcome.PeakQueue()
		simulation.QueueSize = min(outcome.QueueSize, maxQueueSize)
	}
	if needed > maxQueueSize {
		return fmt.Errorf("the queues need room for %d packets, and Contiki-NG's hold %d; "+
			"solve with --queue-limit 4, or give --queue-size %[2]d", needed, maxQueueSize)
	}
	return nil
}

func (fw *firmware) complete(d *Deployment) any {
	fw.Tries = d.Outcome.Tries
	fw.Usage = contikiUsage
	fw.memory = fw.sizeTables().withQueue(d.QueueSize)
	d.RAM = fw.bytes()
	d.Usage = contikiUsage
	if !fw.Hardware {
		d.Usage += "\nThe addresses are Cooja's: each mote's id must be its number in rps-nodes.csv.\n" +
			"For hardware, give every node a mac, in the network file or with --nodes."
	}
	if !fw.fixedQueue {
		fw.SmallBoards = fw.shorterQueues()
	}
	for _, board := range fw.SmallBoards {
		d.Usage += fmt.Sprintf("\nWith TARGET=%s, the RAM leaves queues of %d packets; "+
			"simulate --queue-size %[2]d shows what that costs.", board.Target, board.QueueSize)
	}
	parts := 0
	for _, node := range fw.Nodes {
		if node.TimeSource == slotframe.None {
			parts++
		}
	}
	if parts > 1 {
		d.Warnings = append(d.Warnings, fmt.Sprintf("the network has %d parts with no link between them; "+
			"each gets its own coordinator and clock, so they must not hear each other", parts))
	}
	return fw
}

// cString quotes text for C. Octal escapes end after three digits, where hexadecimal
// ones run on; a question mark could begin a trigraph.
func cString(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || strings.IndexByte(`"\?`, c) >= 0 {
			fmt.Fprintf(&b, `\%03o`, c)
		} else {
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}
