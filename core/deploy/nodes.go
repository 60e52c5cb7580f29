package deploy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/numbering"
	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/tsch"
	"github.com/rps/rps/internal/safetext"
)

// nodeTableName is the file that maps ids to the target's numbers.
const nodeTableName = "rps-nodes.csv"

// network is a frame as the targets see it. The templates read its exported fields.
type network struct {
	*slotframe.Frame
	// Motes are in the network's order.
	Motes []mote
	// Receivers has a frame's downlink packets, in the order in which the gateways should send them.
	Receivers []*mote
}

// mote is a node with its number and its cells.
type mote struct {
	mesh.Node
	// Index is its place in the network, and Number its id in the target.
	Index, Number int
	PacketsDown   int
	// Those that it lacks are nil. A gateway is its own Root.
	Parent, Backup, Root, TimeSource, SecondSource *mote
	Beacons                                        bool
	// The cells that it has with its parent and its backup.
	ToParent, ToBackup, FromParent []cell
	// MAC is set for Contiki-NG only.
	MAC *eui64
}

type cell struct{ Timeslot, Offset int }

// layOut gives every node its number, its neighbours in the plan and its cells.
func layOut(p *mesh.Problem, plan mesh.Plan, opts Options) (*network, error) {
	frame, err := newFrame(p, plan, opts)
	if err != nil {
		return nil, err
	}
	numbers, err := numbers(p.Network(), plan, opts)
	if err != nil {
		return nil, err
	}
	n := &network{Frame: frame, Motes: make([]mote, len(frame.Nodes))}
	for i, node := range frame.Nodes {
		n.Motes[i] = mote{
			Node: p.Network().Node(i), Index: i, Number: numbers[i], PacketsDown: frame.PacketsDown(i),
			Parent: n.mote(node.Parent), Backup: n.mote(node.Backup), Root: n.mote(node.Gateway),
			TimeSource: n.mote(node.TimeSource), SecondSource: n.mote(node.SecondSource), Beacons: node.Beacons,
		}
	}
	for _, c := range frame.Cells {
		cells := &n.Motes[c.From].ToBackup
		if c.Down {
			cells = &n.Motes[c.To].FromParent
		} else if c.To == frame.Nodes[c.From].Parent {
			cells = &n.Motes[c.From].ToParent
		}
		*cells = append(*cells, cell{Timeslot: c.Timeslot, Offset: c.Offset})
	}
	for _, i := range frame.DownlinkOrder() {
		n.Receivers = append(n.Receivers, n.mote(i))
	}
	return n, nil
}

func newFrame(p *mesh.Problem, plan mesh.Plan, opts Options) (*slotframe.Frame, error) {
	if opts.Target.Files() == nil {
		return nil, fmt.Errorf("there is no target %q; use %s or %s", opts.Target, TSCHSim, ContikiNG)
	}
	if opts.Simulation.Trace != nil {
		return nil, errTrace
	}
	if err := p.VerifyCells(plan); err != nil {
		return nil, err
	}
	frame, err := slotframe.New(p, plan, timing(opts.Simulation))
	if err != nil {
		return nil, err
	}
	if err := checkRunnable(frame); err != nil {
		return nil, err
	}
	if p.Interference() == mesh.Primary {
		return frame, separate(frame)
	}
	return frame, nil
}

var errTrace = errors.New("neither target replays a trace; leave it out")

func timing(opts tsch.Options) slotframe.Timing {
	return slotframe.Timing{Hopping: opts.Hopping, Period: opts.Period, SlotLength: opts.SlotLength}
}

func (n *network) mote(i int) *mote {
	if i == slotframe.None {
		return nil
	}
	return &n.Motes[i]
}

// FailoverMisses is for the templates.
func (n *network) FailoverMisses() int { return slotframe.FailoverMisses }

// numbers returns each node's number in the target.
func numbers(net *mesh.Network, plan mesh.Plan, opts Options) ([]int, error) {
	named := net.Name(plan)
	named.Numbers = opts.Numbers
	byID := numbering.Of(named)
	numbers := make([]int, net.Len())
	owners := map[int]string{}
	for i := range numbers {
		id := net.Node(i).ID
		numbers[i] = byID[id]
		if numbers[i] < 1 || numbers[i] > numbering.Max {
			return nil, fmt.Errorf("node %q has the number %d, and %s counts from 1 to %d; split the network",
				id, numbers[i], opts.Target, numbering.Max)
		}
		if other, taken := owners[numbers[i]]; taken {
			return nil, fmt.Errorf("nodes %q and %q both have the number %d; give each its own", other, id, numbers[i])
		}
		owners[numbers[i]] = id
	}
	// TSCH-Sim takes node 1 for the root, so a node that has this number swaps it with the first gateway.
	if root := slices.Index(numbers, 1); opts.Target == TSCHSim && root >= 0 && !net.Node(root).Gateway {
		first := net.Gateways()[0]
		numbers[root] = numbers[first]
		numbers[first] = 1
	}
	return numbers, nil
}

// csvID is a mote's id as a CSV cell, and empty for nil.
func csvID(m *mote) string {
	if m == nil {
		return ""
	}
	return safetext.CSVCell(m.ID)
}
