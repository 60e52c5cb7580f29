// Package slotframe lays a plan out as an IEEE 802.15.4 TSCH slotframe. The simulator and both
// targets of a deployment run this one layout.
//
// A cell's timeslot and channel offset follow from that cell and the [Timing] alone. So a cell that
// a new plan keeps stays where it was, and old and new firmware can run side by side.
package slotframe

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// None stands for a parent, backup or time source that a node does not have.
const None = mesh.NoParent

// MaxPackets is the most packets in one frame. It bounds the memory of a simulation.
const MaxPackets = 2_000_000

// FailoverMisses is the number of unacknowledged sends in a row after which a node also sends to its backup.
const FailoverMisses = 4

// DrainFrames is the number of frames without new packets that end a simulation.
const DrainFrames = 20

// Frame is a plan that repeats.
type Frame struct {
	Problem *mesh.Problem
	Plan    mesh.Plan
	Grid
	// Cells are those of both subframes, spare ones included, in the order of their timeslots.
	Cells []Cell
	Nodes []Node
}

// Cell is a transmission in its timeslot, with its channel offset.
type Cell struct {
	Timeslot, Offset int
	From, To         int
	// Down marks a cell of the downlink.
	Down bool
}

// Node is a node's place in the frame.
type Node struct {
	Parent, Backup int
	// Gateway is the root of its tree, and Hops the distance to it.
	Gateway, Hops int
	// Up is the link to its parent, and Down the one from it. A gateway has neither.
	Up, Down Load
	// BackupCells counts the cells that lead to its backup.
	BackupCells int

	// TimeSource is the node whose clock it follows, and None for a coordinator. It follows
	// SecondSource while it is failed over or does not hear TimeSource.
	TimeSource, SecondSource int
	// Beacons is set if some node may follow its clock.
	Beacons bool
}

// Load is what a link has and what it must carry in each frame, while nothing fails.
type Load struct{ Cells, Packets int }

// New lays out a plan whose tree is valid and whose cells do not conflict.
func New(p *mesh.Problem, plan mesh.Plan, timing Timing) (*Frame, error) {
	f := &Frame{Problem: p, Plan: plan}
	if err := f.checkPackets(); err != nil {
		return nil, err
	}
	grid, err := newGrid(timing, plan.Slots(), p.Channels())
	if err != nil {
		return nil, err
	}
	f.Grid = grid
	f.route()
	f.placeCells()
	f.chooseTimeSources()
	return f, nil
}

// Packets is the number that all nodes send and receive in each frame.
func (f *Frame) Packets() int {
	packets := f.Problem.Network().Packets()
	if down := f.Problem.Downlink(); down != nil {
		packets += down.Network().Packets()
	}
	return packets
}

// PacketsDown is the number that node i receives in each frame.
func (f *Frame) PacketsDown(i int) int {
	if down := f.Problem.Downlink(); down != nil {
		return down.Network().Node(i).Packets
	}
	return 0
}

// ID returns the id of node i.
func (f *Frame) ID(i int) string { return f.Problem.Network().Node(i).ID }

// Protected reports whether any node has a backup.
func (f *Frame) Protected() bool {
	return slices.ContainsFunc(f.Nodes, func(n Node) bool { return n.Backup != None })
}

// TrialFrames is a length of run that suits the frame. A small plan has fewer links over which
// luck evens out, so it gets more frames, as long as TSCH-Sim can follow in seconds. A huge load gets fewer.
func (f *Frame) TrialFrames() int {
	const step, mostSteps, cellBudget = 1000, 5, 1_500_000
	const packetBudget = 10_000_000
	steps := min(max(cellBudget/step/max(len(f.Cells), 1), 1), mostSteps)
	return min(step*steps, packetBudget/f.Packets())
}

func (f *Frame) checkPackets() error {
	switch packets := f.Packets(); {
	case packets == 0:
		return errors.New("no node has a packet to send; solve with --packets 1")
	case packets > MaxPackets:
		return fmt.Errorf("a frame has %d packets, and a simulation takes at most %d; use fewer --packets",
			packets, MaxPackets)
	}
	return nil
}

// route gives each node its neighbours in the plan, its gateway and the packets on its links.
func (f *Frame) route() {
	tree := f.Plan.Tree
	f.Nodes = make([]Node, len(tree))
	for i := range f.Nodes {
		node := &f.Nodes[i]
		node.Parent = tree[i]
		node.Backup = None
		if f.Plan.Backups != nil {
			node.Backup = f.Plan.Backups[i]
		}
		up := f.Problem.Network().Node(i).Packets
		down := f.PacketsDown(i)
		j := i
		for ; tree[j] != None; j = tree[j] {
			f.Nodes[j].Up.Packets += up
			f.Nodes[j].Down.Packets += down
			node.Hops++
		}
		node.Gateway = j
	}
}

func (f *Frame) placeCells() {
	for c := range f.Plan.Cells() {
		f.Cells = append(f.Cells, Cell{Timeslot: f.timeslot(c.Slot), Offset: f.offset(c), From: c.From, To: c.To})
		if sender := &f.Nodes[c.From]; c.To == sender.Parent {
			sender.Up.Cells++
		} else {
			sender.BackupCells++
		}
	}
	start := f.downlinkStart()
	for c := range (mesh.Plan{Schedule: f.Plan.Downlink, Channels: f.Plan.DownlinkChannels}).Cells() {
		timeslot := f.timeslot(start + c.Slot)
		f.Cells = append(f.Cells, Cell{Timeslot: timeslot, Offset: f.offset(c), From: c.From, To: c.To, Down: true})
		f.Nodes[c.To].Down.Cells++
	}
	slices.SortStableFunc(f.Cells, func(a, b Cell) int { return cmp.Compare(a.Timeslot, b.Timeslot) })
}

// downlinkStart is the slot at which the downlink begins. That is the middle of the frame if both
// subframes fit into their halves, so that the downlink does not move when the uplink's length changes.
func (f *Frame) downlinkStart() int {
	room := f.room()
	return min(max(room/2, len(f.Plan.Schedule)), room-len(f.Plan.Downlink))
}

// offset spreads the cells over the whole hopping sequence, which guards against interferers that
// nobody measured. Of C planned channels, channel c owns the offsets c, c + C, c + 2C and so on, so
// cells that the plan keeps apart stay apart. A hash of the sender and the slot picks one of these.
func (f *Frame) offset(c mesh.Cell) int {
	channels := f.Problem.Channels()
	choices := (len(f.Hopping) - c.Channel + channels - 1) / channels
	if choices <= 1 {
		return c.Channel
	}
	hash := crc32.ChecksumIEEE([]byte(f.ID(c.From))) + uint32(c.Slot)
	return c.Channel + channels*int(hash%uint32(choices))
}

// QueueAbove is a size of queue above peak that also suits the plan's failures. It is one short of a power
// of two, as the room in Contiki-NG's ring buffers is, and at least Contiki-NG's default.
//
// Spare cells keep no order, so in a failure all packets of a rerouted branch may wait at one node. The failure may
// use up the headroom, so a backlog as large again may stay for long.
func (f *Frame) QueueAbove(peak int) int {
	const least, leastWithBackups = 7, 31
	for _, node := range f.Nodes {
		if node.Backup != None {
			branch := max(node.Up.Packets, f.Nodes[node.Parent].Up.Packets)
			peak = max(peak, 2*branch, leastWithBackups-1)
		}
	}
	return max(1<<bits.Len(uint(peak+1))-1, least)
}
