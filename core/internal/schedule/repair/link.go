package repair

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// cell is a slot and a channel. Cells sort by slot.
type cell uint32

func newCell(slot int32, channel int) cell { return cell(slot)*instance.MaxChannels + cell(channel) }

func (c cell) slot() int32  { return int32(c / instance.MaxChannels) }
func (c cell) channel() int { return int(c % instance.MaxChannels) }

// link is a node's arc to its parent. It has the fewest cells that carry its load, in
// order, and all of them but the last are full.
type link struct {
	to, load int32
	rate     instance.Rate
	cells    []cell
	// children leaves out those without load, of which a hub may have any number.
	children []int32
}

func (l *link) atGateway() bool { return l.to == mesh.NoParent }

// spare is the cells beyond those that the load needs.
func (l *link) spare() int { return len(l.cells) - l.rate.Cells(int(l.load)) }

// sent is the halves of packets that so many cells send.
func (l *link) sent(cells int) int32 {
	if l.rate.Num == l.rate.Den {
		return 2 * min(int32(cells), l.load)
	}
	amount := min(int64(cells)*l.rate.Num, int64(l.load)*l.rate.Den)
	return int32(2*(amount/l.rate.Den) + min(amount%l.rate.Den, 1))
}

// before counts the cells in earlier slots.
func (l *link) before(slot int32) int { return l.position(newCell(slot, 0)) }

func (l *link) position(c cell) int {
	at, _ := slices.BinarySearch(l.cells, c)
	return at
}
