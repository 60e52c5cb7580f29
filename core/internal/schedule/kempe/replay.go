package kempe

import (
	"math"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// replay plays slots whose cells need not find a packet, or room for it. Such a cell does nothing.
type replay struct {
	// links are the tree's arcs that carry packets.
	links []link
	// queues has that of each link's sender, and then one for all gateways.
	queues, initial []queue
	// delayCost is the price of a cell's worth of packets that is sent in the last slot and not the first.
	delayCost float64
	// played counts the cells of the last replay.
	played int
}

type link struct {
	arc  instance.Arc
	rate instance.Rate
	// next is the queue that it fills, which may hold limit packets.
	next, limit int32
	// perAmount is the cells that one unit of an amount takes.
	perAmount float64
}

type queue struct {
	held int32
	// begun is the amount that was sent of the first packet, and owed the amount that is yet to be sent in all.
	begun, owed int64
}

// setLinks returns the number of each node's link.
func (r *replay) setLinks(inst *instance.Instance, tree mesh.Tree) []int {
	number := make([]int, len(tree))
	loads := instance.Loads(inst.Net, tree)
	for v, parent := range tree {
		if parent != mesh.NoParent && loads[v] > 0 {
			a := inst.Arc(v, parent)
			number[v] = len(r.links)
			r.links = append(r.links, link{arc: a, rate: inst.Rate(a), perAmount: 1 / float64(inst.Rate(a).Num)})
			r.initial = append(r.initial, queue{held: int32(inst.Net.Node(v).Packets), owed: int64(loads[v]) * inst.Rate(a).Den})
		}
	}
	for k := range r.links {
		l := &r.links[k]
		l.next = int32(len(r.links))
		l.limit = math.MaxInt32
		if to := inst.To[l.arc]; tree[to] != mesh.NoParent {
			l.next = int32(number[to])
			if inst.QueueLimit > 0 {
				l.limit = int32(min(inst.QueueLimit, math.MaxInt32))
			}
		}
	}
	r.initial = append(r.initial, queue{})
	r.queues = make([]queue, len(r.initial))
	return number
}

// send plays a cell, and returns the amount that it sends.
func (r *replay) send(k int16) int64 {
	l, q := &r.links[k], &r.queues[k]
	if q.held == 0 {
		return 0
	}
	amount := min(q.begun+l.rate.Num, int64(q.held)*l.rate.Den)
	moved := int32(amount / l.rate.Den)
	if moved > 0 && r.queues[l.next].held+moved > l.limit {
		return 0
	}
	sent := amount - q.begun
	q.held -= moved
	q.begun = amount - int64(moved)*l.rate.Den
	q.owed -= sent
	r.queues[l.next].held += moved
	return sent
}

// play returns the cost of the slots: the cells that are missing, and a little for every cell that comes late.
func (r *replay) play(slots [][]cell) float64 {
	copy(r.queues, r.initial)
	r.played = 0
	delay := 0.0
	for t, slot := range slots {
		sent := 0.0
		for _, c := range slot {
			sent += float64(r.send(c.link)) * r.links[c.link].perAmount
		}
		delay += sent * float64(t)
		r.played += len(slot)
	}
	missing := 0.0
	for k := range r.links {
		if owed := r.queues[k].owed; owed > 0 {
			missing += (1+r.delayCost)*float64(owed)*r.links[k].perAmount + unfinishedCost
		}
	}
	return missing + r.delayCost*delay/float64(len(slots))
}

// unfinishedCost is that of a link with packets left, however few.
const unfinishedCost = 0.2

// appendLate appends the links that the last replay left with packets.
func (r *replay) appendLate(late []int32) []int32 {
	for k := range r.links {
		if r.queues[k].owed > 0 {
			late = append(late, int32(k))
		}
	}
	return late
}

// plan writes out the cells that send something, without the slots that have none.
func (r *replay) plan(inst *instance.Instance, tree mesh.Tree, slots [][]cell) mesh.Plan {
	copy(r.queues, r.initial)
	cells := inst.NewCells(r.played)
	for _, slot := range slots {
		busy := false
		for _, c := range slot {
			if r.send(c.link) > 0 {
				cells.Add(inst.Link(r.links[c.link].arc), int(c.channel))
				busy = true
			}
		}
		if busy {
			cells.EndSlot()
		}
	}
	return cells.Plan(tree)
}
