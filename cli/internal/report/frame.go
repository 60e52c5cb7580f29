package report

import (
	"iter"
	"slices"
	"sort"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// The formats show one frame: the uplink's slots with their spare cells, and then the downlink's.

// cellKind is what a cell is for.
type cellKind int

const (
	uplinkCell cellKind = iota
	// A spareCell leads to the sender's parent, and a backupCell is a spare one that leads to its backup.
	spareCell
	backupCell
	downlinkCell
)

func (k cellKind) isSpare() bool { return k == spareCell || k == backupCell }

// cell is a transmission in some slot of the frame.
type cell struct {
	from, to, channel int
	// moved is the packets that it moves. Only [report.playedSlots] sets it.
	moved int
	kind  cellKind
}

// child is the end of the cell's link that is further from the gateway.
func (c cell) child() int {
	if c.kind == downlinkCell {
		return c.to
	}
	return c.from
}

func (r *report) kindOfSpare(c mesh.Cell) cellKind {
	if c.To == r.res.Tree[c.From] {
		return spareCell
	}
	return backupCell
}

// slots yields the index and the cells of each slot from first up to, but without, end. The slice is reused.
func (r *report) slots(first, end int) iter.Seq2[int, []cell] {
	return func(yield func(int, []cell) bool) {
		uplinkSlots := len(r.res.Schedule)
		spare := r.spare[sort.Search(len(r.spare), func(k int) bool { return r.spare[k].Slot >= first }):]
		var cells []cell
		for t := first; t < end; t++ {
			if t < uplinkSlots {
				cells = appendCells(cells[:0], r.res.Schedule, r.res.Channels, t, uplinkCell)
			} else {
				cells = appendCells(cells[:0], r.res.Downlink, r.res.DownlinkChannels, t-uplinkSlots, downlinkCell)
			}
			for ; len(spare) > 0 && spare[0].Slot == t; spare = spare[1:] {
				c := spare[0]
				cells = append(cells, cell{from: c.From, to: c.To, channel: c.Channel, kind: r.kindOfSpare(c)})
			}
			if !yield(t, cells) {
				return
			}
		}
	}
}

func appendCells(cells []cell, schedule mesh.Schedule, channels [][]int, t int, kind cellKind) []cell {
	for k, send := range schedule[t] {
		c := cell{from: send.From, to: send.To, kind: kind}
		if channels != nil {
			c.channel = channels[t][k]
		}
		cells = append(cells, c)
	}
	return cells
}

// allSlots is slots for the whole frame.
func (r *report) allSlots() iter.Seq2[int, []cell] { return r.slots(0, r.res.Slots()) }

// playedSlots is slots with the packets that each cell moves. A spare cell moves none.
func (r *report) playedSlots(first, end int) iter.Seq2[int, []cell] {
	return func(yield func(int, []cell) bool) {
		uplinkSlots := len(r.res.Schedule)
		queues := traffic.NewTreeQueues(r.problem, r.res.Tree)
		if r.showCells && first < uplinkSlots {
			for _, slot := range r.res.Schedule[:first] {
				queues.SendSlot(slot)
			}
		}
		for t, cells := range r.slots(first, end) {
			var moved []int
			switch {
			case !r.showCells:
			case t < uplinkSlots:
				moved = queues.SendSlot(r.res.Schedule[t])
			default:
				moved = r.movedDown()[t-uplinkSlots]
			}
			for k := range cells {
				if k < len(moved) {
					cells[k].moved = moved[k]
				} else if !cells[k].kind.isSpare() {
					cells[k].moved = 1
				}
			}
			if !yield(t, cells) {
				return
			}
		}
	}
}

// playDownlink returns the packets that each of the downlink's cells moves. They follow from
// playing it backwards, with every cell turned round.
func (r *report) playDownlink() [][]int {
	queues := traffic.NewTreeQueues(r.problem.Downlink(), r.res.Tree)
	var moved [][]int
	for _, slot := range r.res.Plan().Turned().Schedule {
		moved = append(moved, slices.Clone(queues.SendSlot(slot)))
	}
	slices.Reverse(moved)
	return moved
}

// placedCell is a cell with its slot, counted from 1.
type placedCell struct {
	cell
	slot int
}

// cellsByChild lists, for each node, the wanted cells on its links to its parent and its backup.
func (r *report) cellsByChild(wanted func(placedCell) bool) [][]placedCell {
	lists := make([][]placedCell, r.net.Len())
	for t, cells := range r.allSlots() {
		for _, c := range cells {
			if placed := (placedCell{c, t + 1}); wanted(placed) {
				lists[c.child()] = append(lists[c.child()], placed)
			}
		}
	}
	return lists
}

// channelsUsed is one more than the highest channel that a cell has.
func (r *report) channelsUsed() int {
	used := 1
	for _, subframe := range [][][]int{r.res.Channels, r.res.DownlinkChannels} {
		for _, slot := range subframe {
			for _, channel := range slot {
				used = max(used, channel+1)
			}
		}
	}
	for _, c := range r.spare {
		used = max(used, c.Channel+1)
	}
	return used
}
