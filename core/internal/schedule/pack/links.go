package pack

import (
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// links are the radio arcs of a tree that carry packets, numbered top-down, so that
// the children of each are consecutive. Link i's sender has buffer i, and the
// gateways share the last buffer.
//
// The links from firstSpare on stand for spare cells. Each starts with a packet for each of its
// cells, and sends them straight to the gateways' buffer, so its cells may come in any order.
type links struct {
	*instance.Instance
	tree mesh.Tree
	// holders is that of [mesh.Problem.Holders].
	holders []int
	finders []*conflict.Finder
	arcs    []instance.Arc
	ends    [][2]int32
	rates   []instance.Rate
	// of is each node's link, or -1, and spareOn each arc's spare link.
	of         []int32
	spareOn    map[instance.Arc]int32
	firstSpare int32
	// entering are the links into each node, but for the spare ones.
	entering []interval
	// arcsOut and arcsIn list the arcs at each node if there are spare links, and are nil otherwise.
	arcsOut, arcsIn [][]instance.Arc
	// packets is the sum of initial.
	packets int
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

// extend adds the next index.
func (s *interval) extend(i int32) {
	if s.to == 0 {
		s.from = i
	}
	s.to = i + 1
}

func newLinks(finders []*conflict.Finder, tree mesh.Tree, goal Goal) *links {
	l := &links{Instance: finders[0].Instance, tree: tree, finders: finders, of: slices.Repeat([]int32{-1}, len(tree))}
	if goal.QueueLimit < l.Net.Packets() {
		l.limit = int32(goal.QueueLimit)
	}
	l.holders = l.Problem.Holders(tree)
	root := l.addTree()
	l.addSpare(goal.Spare, root)
	l.initial = append(l.initial, 0)
	l.connect()
	return l
}

// addTree adds the tree's radio links that carry packets, and returns each node's root.
func (l *links) addTree() (root []int32) {
	load := instance.Loads(l.Net, l.tree)
	order := instance.TopDown(l.tree)
	initial := make([]int, len(order))
	for v, holder := range l.holders {
		initial[holder] += l.Net.Node(v).Packets
	}
	if l.Problem.HasWires() {
		// The links that fill one buffer must be consecutive, although they may have several receivers.
		place := make([]int, len(order))
		for k, v := range order {
			place[v] = k
		}
		buffer := func(v int) int {
			if l.tree[v] == mesh.NoParent {
				return -1
			}
			return place[l.holders[l.tree[v]]]
		}
		slices.SortStableFunc(order, func(u, v int) int { return buffer(u) - buffer(v) })
	}
	root = make([]int32, len(order))
	numbered := map[int]bool{}
	for _, v := range order {
		parent := l.tree[v]
		if parent == mesh.NoParent {
			continue
		}
		holder := l.holders[parent]
		linked := load[v] > 0 && l.holders[v] == v
		if linked && l.tree[holder] == mesh.NoParent && !numbered[holder] {
			numbered[holder] = true
			root[holder] = int32(l.roots)
			l.roots++
		}
		root[v] = root[holder]
		if linked {
			a := l.Arc(v, parent)
			l.of[v] = l.add(a, l.Rate(a), load[v], initial[v], root[v])
		}
	}
	return root
}

// add appends a link, and returns its number.
func (l *links) add(a instance.Arc, rate instance.Rate, load, initial int, root int32) int32 {
	l.arcs = append(l.arcs, a)
	l.ends = append(l.ends, [2]int32{l.From[a], l.To[a]})
	l.rates = append(l.rates, rate)
	l.load = append(l.load, int32(load))
	l.initial = append(l.initial, int32(initial))
	l.root = append(l.root, root)
	l.packets += initial
	return int32(len(l.arcs) - 1)
}

// addSpare gives each spare link the root of its sender.
func (l *links) addSpare(spare []instance.Demand, root []int32) {
	l.firstSpare = int32(len(l.arcs))
	if len(spare) == 0 {
		return
	}
	l.roots = max(l.roots, 1)
	l.spareOn = map[instance.Arc]int32{}
	for _, d := range spare {
		l.spareOn[d.Arc] = l.add(d.Arc, instance.Rate{Num: 1, Den: 1}, d.Cells, d.Cells, root[l.From[d.Arc]])
	}
	l.arcsOut = make([][]instance.Arc, len(root))
	l.arcsIn = make([][]instance.Arc, len(root))
	for _, a := range slices.Compact(slices.Sorted(slices.Values(l.arcs))) {
		l.arcsOut[l.From[a]] = append(l.arcsOut[l.From[a]], a)
		l.arcsIn[l.To[a]] = append(l.arcsIn[l.To[a]], a)
	}
}

// connect joins the links and the buffers, in both directions of time.
func (l *links) connect() {
	n := l.gateways()
	own := make([]int32, n)
	above := slices.Repeat([]int32{n}, int(n))
	self := make([]interval, n+1)
	children := make([]interval, n+1)
	l.entering = make([]interval, len(l.tree))
	for i := range n {
		own[i] = i
		self[i] = interval{i, i + 1}
	}
	for i := range l.firstSpare {
		receiver := l.ends[i][1]
		l.entering[receiver].extend(i)
		// The gateways' buffer lists no children, since nothing waits for it.
		if next := l.of[l.holders[receiver]]; next >= 0 {
			above[i] = next
			children[next].extend(i)
		}
	}
	l.forward = direction{source: own, sink: above, takers: self, givers: children}
	l.backward = direction{reversed: true, source: above, sink: own, takers: children, givers: self}
}

// outOf and into list the arcs of the links that leave and enter a node, each once.
func (l *links) outOf(v int) []instance.Arc {
	if l.arcsOut != nil {
		return l.arcsOut[v]
	}
	return l.arcs[max(l.of[v], 0) : l.of[v]+1]
}

func (l *links) into(v int) []instance.Arc {
	if l.arcsIn != nil {
		return l.arcsIn[v]
	}
	return l.arcs[l.entering[v].from:l.entering[v].to]
}

// appendLinks appends the links on an arc: that of the tree, a spare one, or both.
func (l *links) appendLinks(list []int32, a instance.Arc) []int32 {
	if i := l.of[l.From[a]]; i >= 0 && l.arcs[i] == a {
		list = append(list, i)
	}
	if i, found := l.spareOn[a]; found {
		list = append(list, i)
	}
	return list
}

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
	var spare []mesh.Cell
	for t := range p.slots() {
		for _, c := range p.slot(t) {
			send := l.Link(l.arcs[c.link()])
			if c.link() < l.firstSpare {
				cells.Add(send, c.channel())
			} else {
				spare = append(spare, mesh.Cell{Slot: t, From: send.From, To: send.To, Channel: c.channel()})
			}
		}
		cells.EndSlot()
	}
	plan := cells.Plan(l.tree)
	plan.Spare = spare
	return plan
}
