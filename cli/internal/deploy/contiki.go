package deploy

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
)

// What Contiki-NG's counters hold.
const (
	maxFrameLength = math.MaxUint16
	maxSendCells   = math.MaxUint8
	// maxQueueSize is the room in a ring buffer whose size, a power of two, is a byte.
	maxQueueSize = 127
	// maxHops is below the largest join priority and hop limit, which are bytes too.
	maxHops = 253
)

// spareNeighbours are the entries that a node needs beside its children's: its parent,
// the queues for beacons and broadcast, and time sources and nodes that it overhears.
const spareNeighbours = 8

const contikiUsage = `In your project's Makefile:
  PROJECT_SOURCEFILES += rps-schedule.c
  MAKE_MAC = MAKE_MAC_TSCH
  MAKE_ROUTING = MAKE_ROUTING_NULLROUTING
In its project-conf.h:
  #include "rps-conf.h"
Once on every node, from a process, with rps-schedule.h included:
  static struct rps_node self;
  if(rps_install(&self) != RPS_OK) { ... }
Then, while tsch_is_associated, send up to self.packets packets to self.gateway
every RPS_REPORT_PERIOD. Each must fit in one 802.15.4 frame.`

// firmware is what the templates need.
type firmware struct {
	Frame *tsch.Slotframe
	Nodes []node
	tsch.MAC
	Usage string
	// Hardware is false if the addresses are Cooja's.
	Hardware bool
	// The sizes of Contiki-NG's tables.
	Links, Buffers, Neighbours int
}

func (d *Deployment) addContiki(f *tsch.Slotframe, nodes []node, macs []string) (err error) {
	if err := checkCounters(f, d.QueueSize); err != nil {
		return err
	}
	d.Usage = contikiUsage
	fw := firmware{Frame: f, Nodes: nodes, MAC: d.MAC, Usage: d.Usage, Buffers: 1 << bits.Len(uint(d.QueueSize))}
	fw.sizeTables()
	if fw.Hardware, err = setMACs(nodes, macs); err != nil {
		return err
	}
	if !fw.Hardware {
		d.Usage += "\nThe addresses are Cooja's: each mote's id must be its number in rps-nodes.csv.\n" +
			"For hardware, give every node a mac, in the network file or with --nodes."
	}
	if parts := setCoordinators(f.Problem.Network(), nodes); parts > 1 {
		d.Warnings = append(d.Warnings, fmt.Sprintf(
			"the network has %d parts with no link between them; each gets its own coordinator and clock, so they must not hear each other", parts))
	}
	for _, file := range []File{{Name: "rps-schedule.c"}, {Name: "rps-schedule.h"}, {Name: "rps-conf.h"}, {Name: "project-conf.h", Starter: true}} {
		if err := d.addTemplate(file, fw); err != nil {
			return err
		}
	}
	return nil
}

func checkCounters(f *tsch.Slotframe, queueSize int) error {
	const lighter = "solve with a lower --headroom, fewer --packets or another --gateway"
	if f.Length > maxFrameLength {
		return fmt.Errorf("the frame has %d timeslots, and Contiki-NG counts to %d; %s", f.Length, maxFrameLength, lighter)
	}
	for i, u := range f.Uplinks {
		switch id := f.Problem.Network().Node(i).ID; {
		case u.Cells > maxSendCells:
			return fmt.Errorf("node %q sends in %d cells, and Contiki-NG counts to %d for one neighbour; %s", id, u.Cells, maxSendCells, lighter)
		case u.Hops > maxHops:
			return fmt.Errorf("node %q is %d hops from its gateway, and Contiki-NG counts to %d; solve with another --gateway", id, u.Hops, maxHops)
		}
	}
	if queueSize > maxQueueSize {
		return fmt.Errorf("the queues need room for %d packets, and Contiki-NG's hold %d; solve with --queue-limit 4, or give --queue-size %[2]d",
			queueSize, maxQueueSize)
	}
	return nil
}

func (fw *firmware) sizeTables() {
	cells, children := make([]int, len(fw.Nodes)), make([]int, len(fw.Nodes))
	for i, n := range fw.Nodes {
		if n.Parent != nil {
			cells[i] += len(n.Cells)
			cells[n.Parent.Index] += len(n.Cells)
			children[n.Parent.Index]++
		}
	}
	fw.Links = slices.Max(cells) + 1 // the shared cell
	fw.Neighbours = slices.Max(children) + spareNeighbours
}

// setCoordinators picks the first gateway of each connected part, and counts them. The
// other gateways join over the air, so that all their cells keep to one clock.
func setCoordinators(net *mesh.Network, nodes []node) (parts int) {
	reached := make([]bool, net.Len())
	for _, g := range net.Gateways() {
		if reached[g] {
			continue
		}
		parts++
		nodes[g].Coordinator, reached[g] = true, true
		for queue := []int{g}; len(queue) > 0; queue = queue[1:] {
			for _, j := range net.Neighbours(queue[0]) {
				if !reached[j] {
					reached[j], queue = true, append(queue, j)
				}
			}
		}
	}
	return parts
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
