package repair

import (
	"slices"
	"unsafe"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// timetable is every link's cells, whether or not they collide or find a packet.
//
// The layers have rows only for the nodes that are open, so that a large network costs no more
// than its bottlenecks. No constraint of any other node is broken.
type timetable struct {
	constraints
	links  []link
	queues *queues
	// media has one for each channel, which are also in channels, and with several one for shared nodes.
	media, channels []*medium
	// surrounded marks the nodes that are open with all that hear them.
	surrounded []bool
	// room is the bytes left for rows.
	room int
}

// The rows may take baseBytes and bytesPerNode for each node of the network, but at most maxBytes.
const baseBytes, bytesPerNode, maxBytes = 16 << 20, 24 << 10, 160 << 20

func (t *timetable) init(inst *instance.Instance, slots, queueLimit int) {
	n := inst.Net.Len()
	t.slots, t.links, t.surrounded = int32(slots), make([]link, n), make([]bool, n)
	t.step = mixedStep
	if inst.UnitRates() {
		t.step = unitStep
	}
	t.room, t.queues = min(baseBytes+bytesPerNode*n, maxBytes), newQueues(&t.constraints, n, queueLimit)
	for channel := range min(inst.Graphs[0].Capacity, instance.MaxChannels) {
		t.channels = append(t.channels, newMedium(&t.constraints, inst.Graphs[0], channel))
	}
	t.media = slices.Clip(t.channels)
	for _, g := range inst.Graphs[1:] {
		t.media = append(t.media, newMedium(&t.constraints, g, anyChannel))
	}
}

// fits reports whether the two ends of a link have room for their rows, and each of the plan's channels a medium.
func (t *timetable) fits(plan mesh.Plan) bool {
	beyond := func(channel int) bool { return channel >= len(t.channels) }
	return int(t.slots) <= t.room/(2*t.slotBytes()) &&
		!slices.ContainsFunc(plan.Channels, func(slot []int) bool { return slices.ContainsFunc(slot, beyond) })
}

// slotBytes is what an open node takes for each slot.
func (t *timetable) slotBytes() int {
	return int(unsafe.Sizeof(stock{})) + len(t.media)*int(unsafe.Sizeof(spot{}))
}

// full says that some rows could not be opened, so that the timetable is of no more use.
func (t *timetable) full() bool { return t.room < 0 }

// open gives v its rows, and reports whether it has them.
func (t *timetable) open(v int32) bool {
	if t.queues.rows[v] != nil {
		return true
	}
	if t.room = max(-1, t.room-int(t.slots)*t.slotBytes()); t.full() {
		return false
	}
	t.queues.open(v, t.links)
	t.openMedia(v)
	return true
}

func (t *timetable) openMedia(v int32) {
	near := []int32{v}
	for _, u := range t.channels[0].graph.Heard(v) {
		if l := &t.links[u]; len(l.cells)+len(l.children) > 0 {
			near = append(near, int32(u))
		} else {
			t.work++
		}
	}
	for _, m := range t.channels {
		m.open(v, near, t.links)
	}
	for _, m := range t.shared() {
		m.open(v, near[:1], t.links)
	}
}

// surround opens every node whose constraints v's link can break, and reports whether it could.
func (t *timetable) surround(v int32) bool {
	for _, end := range [2]int32{v, t.links[v].to} {
		if t.surrounded[end] {
			continue
		}
		t.surrounded[end] = t.open(end)
		for _, u := range t.channels[0].graph.Heard(end) {
			t.open(int32(u))
		}
	}
	return !t.full()
}

// shared are the media that every cell is in.
func (t *timetable) shared() []*medium { return t.media[len(t.channels):] }

func (t *timetable) put(v int32, c cell, count int32) {
	t.channels[c.channel()].put(v, t.links[v].to, c.slot(), count)
	for _, m := range t.shared() {
		m.put(v, t.links[v].to, c.slot(), count)
	}
	t.work += 3 + len(t.links[v].cells)/64
}

// add gives v's link a cell. The queues learn of it from tally.
func (t *timetable) add(v int32, c cell) {
	l := &t.links[v]
	l.cells = slices.Insert(l.cells, l.position(c), c)
	t.put(v, c, 1)
}

// remove undoes add.
func (t *timetable) remove(v int32, c cell) {
	l := &t.links[v]
	at := l.position(c)
	l.cells = slices.Delete(l.cells, at, at+1)
	t.put(v, c, -1)
}

// collisions is the cost of those that a cell of v's link is part of.
func (t *timetable) collisions(v int32, c cell) int {
	cost := t.channels[c.channel()].price(v, t.links[v].to, c.slot())
	for _, m := range t.shared() {
		cost += m.price(v, t.links[v].to, c.slot())
	}
	return cost
}

// tally brings the queues at both ends of v's link up to date, for the slots from first up to end.
func (t *timetable) tally(v, first, end int32) {
	l, row := &t.links[v], t.queues.rows[v]
	// The slots from start on all change alike.
	start, sent, received := first, int32(0), int32(0)
	flush := func(end int32) {
		if sent != 0 {
			t.queues.change(v, start, end, 0, sent)
		}
		if received != 0 && !t.links[l.to].atGateway() {
			t.queues.change(l.to, start, end, received, 0)
		}
	}
	count := l.before(first)
	now := l.sent(count)
	for slot := first; slot < end; slot++ {
		for count < len(l.cells) && l.cells[count].slot() == slot {
			count++
			now = l.sent(count)
		}
		if was := row[slot].sent; now-was != sent || whole(now)-whole(was) != received {
			flush(slot)
			start, sent, received = slot, now-was, whole(now)-whole(was)
		}
	}
	flush(end)
	t.work += 2 + int(end-first)/4
}
