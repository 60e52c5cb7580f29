package deploy

import (
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/slotframe"
)

const (
	// spareNeighbours are the entries that a node needs beside those of the children that it sends to: its
	// parent, backup and time sources, the queues for beacons and broadcast, and nodes that it overhears.
	spareNeighbours = 8
	// beaconLinks are the links that move from one beacon block to the next.
	beaconLinks = 2
	// leastQueue is Contiki-NG's default, below which no board's queues are shortened.
	leastQueue = 7
)

// The bytes that one entry of each table takes on a 32-bit ARM, by the symbols of a build.
const (
	bufferBytes    = 201
	linkBytes      = 29
	neighbourBytes = 56
	pointerBytes   = 4
	senderBytes    = 16
	windowBytes    = 6
)

// memory has the sizes of Contiki-NG's tables. The templates read its exported fields.
type memory struct {
	// Senders is the most nodes that send to one.
	Links, Neighbours, Senders int
	// windows counts the nodes whose recent packets a gateway remembers, to drop their copies.
	windows    int
	directions int
	// Ring is the entries in the queue for each neighbour.
	QueueSize, Buffers, Ring int
}

func (n *network) sizeTables() memory {
	links := make([]int, len(n.Nodes))
	for _, c := range n.Cells {
		links[c.From]++
		links[c.To]++
	}
	senders := make([]int, len(n.Nodes))
	receivers := make([]int, len(n.Nodes))
	for _, node := range n.Nodes {
		if node.Parent != slotframe.None {
			senders[node.Parent]++
			receivers[node.Parent] += min(node.Down.Cells, 1)
		}
		if node.Backup != slotframe.None {
			senders[node.Backup]++
		}
	}
	m := memory{
		Links:      slices.Max(links) + 1, // the shared cell
		Neighbours: slices.Max(receivers) + spareNeighbours,
		Senders:    slices.Max(senders) + spareNeighbours,
		directions: 1 + min(len(n.Receivers), 1),
	}
	if n.Blocks() > 0 {
		m.Links += beaconLinks
	}
	if n.Protected() {
		m.windows = len(n.Nodes)
	}
	return m
}

// withQueue adds the buffers for queues of a size. A ring has a power of two entries, and room for one packet
// less. A further buffer holds the beacon.
func (m memory) withQueue(size int) memory {
	m.QueueSize = size
	m.Buffers = m.directions*size + 1
	m.Ring = 1 << bits.Len(uint(size))
	return m
}

func (m memory) bytes() int {
	return m.Buffers*bufferBytes + m.Links*linkBytes + m.Neighbours*(neighbourBytes+m.Ring*pointerBytes) +
		m.Senders*senderBytes + m.windows*windowBytes
}

// smallBoard is a target of Contiki-NG with so little RAM that it may limit the queues.
type smallBoard struct {
	Target, Macro string
	// room is the bytes that the rest of Contiki-NG 5.0 and the example leave, less 400 for an application.
	room int
	memory
}

// The Zoul keeps only 16 kB while it sleeps, and the CC2650 and CC1350 have 20 kB.
var smallBoards = []smallBoard{
	{Target: "zoul", Macro: "CONTIKI_TARGET_ZOUL", room: 9250},
	{Target: "cc26x0-cc13x0", Macro: "CONTIKI_TARGET_CC26X0_CC13X0", room: 13_200},
}

// shorterQueues lists the boards that the tables fit only with shorter queues.
func (m memory) shorterQueues() []smallBoard {
	var boards []smallBoard
	for _, board := range smallBoards {
		board.memory = m
		for board.bytes() > board.room && board.QueueSize > leastQueue {
			board.memory = m.withQueue(board.QueueSize - 1)
		}
		if board.QueueSize < m.QueueSize && board.bytes() <= board.room {
			boards = append(boards, board)
		}
	}
	return boards
}
