package pack

import (
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// links are the arcs of a tree that carry packets, numbered top-down, so that
// the children of each are consecutive. Link i's sender has buffer i, and the
// gateways share the last buffer.
type links struct {
	*instance.Instance
	tree    mesh.Tree
	finders []*conflict.Finder
	arcs    []instance.Arc
	ends    [][2]int32
	rates   []instance.Rate
	// of is each node's link, or -1.
	of []int32
	// entering are the links into each node.
	entering []interval
	// load is each link's packets, and initial each buffer's packets before the first slot.
	load, initial []int32
	// limit is the most packets that a buffer may hold after receiving, or 0.
	limit int32
	// root numbers each link's gateway from 0 to roots − 1.
	root              []int32
	roots             int
	forward, backward direction
}

// direction is the way that time runs in a pass. Played backwards, a schedule
// spreads packets from the gateways to their sources, under the same conflicts.
type direction struct {
	reversed bool
	// source and sink are each link's buffers.
	source, sink []int32
	// takers and givers are the links that empty and fill each buffer.
	takers, givers []interval
}

// interval is the indices from from up to, but without, to.
type interval struct{ from, to int32 }

func newLinks(finders []*conflict.Finder, tree mesh.Tree, limit int) *links {
	l := &links{Instance: finders[0].Instance, tree: tree, finders: finders, of: slices.Repeat([]int32{-1}, len(tree))}
	if limit < l.Net.Packets() {
		l.limit = int32(limit)
	}
	load, root := instance.Loads(l.Net, tree), make([]int32, len(tree))
	for _, v := range instance.TopDown(tree) {
		switch parent := tree[v]; {
		case load[v] == 0:
		case parent == mesh.NoParent:
			root[v], l.roots = int32(l.roots), l.roots+1
		default:
			a := l.Arc(v, parent)
			l.of[v], root[v] = int32(len(l.arcs)), root[parent]
			l.arcs, l.ends, l.rates = append(l.arcs, a), append(l.ends, [2]int32{int32(v), int32(parent)}), append(l.rates, l.Rate(a))
			l.load, l.initial, l.root = append(l.load, int32(load[v])), append(l.initial, int32(l.Net.Node(v).Packets)), append(l.root, root[v])
		}
	}
	n := int32(len(l.arcs))
	l.initial = append(l.initial, 0)

	own, above := make([]int32, n), make([]int32, n)
	self, children := make([]interval, n+1), make([]interval, n+1)
	l.entering = make([]interval, len(tree))
	for i := range n {
		own[i], above[i], self[i] = i, l.of[l.ends[i][1]], interval{i, i + 1}
		siblings := &l.entering[l.ends[i][1]]
		if siblings.to == 0 {
			siblings.from = i
		}
		if siblings.to = i + 1; above[i] < 0 {
			above[i] = n // Nothing waits for a gateway's buffer.
		} else {
			children[above[i]] = *siblings
		}
	}
	l.forward = direction{source: own, sink: above, takers: self, givers: children}
	l.backward = direction{reversed: true, source: above, sink: own, takers: children, givers: self}
	return l
}

// outOf and into list the arcs of the links that leave and enter a node.
func (l *links) outOf(v int) []instance.Arc { return l.arcs[max(l.of[v], 0) : l.of[v]+1] }
func (l *links) into(v int) []instance.Arc  { return l.arcs[l.entering[v].from:l.entering[v].to] }

// gateways is the buffer that they share.
func (l *links) gateways() int32 { return int32(len(l.arcs)) }

// cell is a link and a channel.
type cell uint32

func newCell(link int32, channel int) cell { return cell(link)*instance.MaxChannels + cell(channel) }

func (c cell) link() int32  { return int32(c / instance.MaxChannels) }
func (c cell) channel() int { return int(c % instance.MaxChannels) }

// timetable is a schedule in terms of links.
type timetable struct {
	// Slot t is cells[starts[t]:starts[t+1]].
	cells  []cell
	starts []int32
}

func (p *timetable) clear() { p.cells, p.starts = p.cells[:0], append(p.starts[:0], 0) }

func (p *timetable) slots() int { return len(p.starts) - 1 }

// during returns the cells of the slots from from up to, but without, to.
func (p *timetable) during(from, to int) []cell { return p.cells[p.starts[from]:p.starts[to]] }

// slot returns the cells of slot t, which may lie beyond the end.
func (p *timetable) slot(t int) []cell {
	if t < 0 || t >= p.slots() {
		return nil
	}
	return p.during(t, t+1)
}

func (p *timetable) endSlot() { p.starts = append(p.starts, int32(len(p.cells))) }

// appendSlots adds the slots from from up to to of another timetable.
func (p *timetable) appendSlots(other *timetable, from, to int) {
	offset := int32(len(p.cells)) - other.starts[from]
	p.cells = append(p.cells, other.during(from, to)...)
	for _, start := range other.starts[from+1 : to+1] {
		p.starts = append(p.starts, start+offset)
	}
}

// trim drops the empty slots at the end.
func (p *timetable) trim() {
	for p.slots() > 0 && len(p.slot(p.slots()-1)) == 0 {
		p.starts = p.starts[:p.slots()]
	}
}

// buffers is the state of the network between slots.
type buffers struct {
	// held is each buffer's packets, and begun the amount that each link has sent of the first.
	held  []int32
	begun []int64
}

func newBuffers(links int) buffers {
	return buffers{held: make([]int32, links+1), begun: make([]int64, links)}
}

func (b buffers) copyFrom(other buffers) {
	copy(b.held, other.held)
	copy(b.begun, other.begun)
}

func (l *links) reset(b buffers) {
	copy(b.held, l.initial)
	clear(b.begun)
}

// send plays a cell of link i, and returns the amount that it sends.
func (l *links) send(b buffers, d *direction, i int32) (amount int64) {
	if l.UnitRates() {
		b.held[d.source[i]]--
		b.held[d.sink[i]]++
		return 1
	}
	source, rate := d.source[i], l.rates[i]
	moved, begun := rate.Send(b.held[source], b.begun[i])
	amount = int64(moved)*rate.Den + begun - b.begun[i]
	b.held[source] -= moved
	b.held[d.sink[i]] += moved
	b.begun[i] = begun
	return amount
}

// fits reports whether link i's receiver has room for what a cell would move now.
func (l *links) fits(b buffers, i int32) bool {
	sink := l.forward.sink[i]
	if l.limit == 0 || sink == l.gateways() {
		return true
	}
	moved, _ := l.rates[i].Send(b.held[i], b.begun[i])
	return moved == 0 || b.held[sink]+moved <= l.limit
}

func (l *links) plan(p *timetable) mesh.Plan {
	cells := l.NewCells(len(p.cells))
	for t := range p.slots() {
		for _, c := range p.slot(t) {
			cells.Add(l.Link(l.arcs[c.link()]), c.channel())
		}
		cells.EndSlot()
	}
	return cells.Plan(l.tree)
}
