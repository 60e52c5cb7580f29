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

// link is a node's arc to its parent, with its cells in order.
type link struct {
	to, load int32
	rate     instance.Rate
	cells    []cell
	// amounts has what the link has sent after each cell, in the rate's units. It is empty if the rate is 1.
	amounts []int64
	// children leaves out those without load, of which a hub may have any number.
	children []int32
}

func (l *link) atGateway() bool { return l.to == mesh.NoParent }

func (l *link) unitRate() bool { return l.rate.Num == l.rate.Den }

// planned is the number of cells that the link has, except in the middle of a move.
func (l *link) planned() int {
	if l.unitRate() {
		return int(l.load)
	}
	return len(l.amounts)
}

// extra is the cells beyond the fewest that carry the load.
func (l *link) extra() int { return l.planned() - l.rate.Cells(int(l.load)) }

// total is the load as an amount.
func (l *link) total() int64 { return int64(l.load) * l.rate.Den }

// amount is what so many cells send.
func (l *link) amount(cells int) int64 {
	if cells == 0 {
		return 0
	}
	return l.amounts[cells-1]
}

// need is the least that so many cells must send, for the others to carry the rest.
func (l *link) need(cells int) int64 {
	return max(0, l.total()-int64(len(l.amounts)-cells)*l.rate.Num)
}

// sent is the halves of packets that so many cells send.
func (l *link) sent(cells int) int32 {
	if l.unitRate() {
		return 2 * min(int32(cells), l.load)
	}
	amount := l.amount(min(cells, len(l.amounts)))
	return int32(2*(amount/l.rate.Den) + min(amount%l.rate.Den, 1))
}

// setAmount sets what is sent after the k-th cell, and changes the other amounts as little as the rate allows.
func (l *link) setAmount(k int, amount int64) {
	for j := range l.amounts {
		// The j-th amount is ifFull if all cells in between are full, and the same as the k-th if they are empty.
		ifFull := amount + int64(j-k)*l.rate.Num
		l.amounts[j] = min(max(l.amounts[j], min(amount, ifFull)), max(amount, ifFull))
	}
}

// setLoad plans the fewest cells for a load, and so many extra ones. Each sends the least that it must.
func (l *link) setLoad(load int32, extra int) {
	l.load = load
	l.amounts = l.amounts[:0]
	if l.unitRate() || load == 0 {
		return
	}
	l.amounts = append(l.amounts, make([]int64, l.rate.Cells(int(load))+extra)...)
	for k := range l.amounts {
		l.amounts[k] = l.need(k + 1)
	}
}

// before counts the cells in earlier slots.
func (l *link) before(slot int32) int { return l.position(newCell(slot, 0)) }

func (l *link) position(c cell) int {
	at, _ := slices.BinarySearch(l.cells, c)
	return at
}
