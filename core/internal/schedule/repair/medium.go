package repair

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// medium is the layer of one conflict graph on one channel. The receiver of a cell listens,
// and its sender emits; where conflicts are two-way, both ends do both. A collision is a
// listener that hears an emitter of another cell.
type medium struct {
	*constraints
	graph *instance.Graph
	// channel is that of its cells, or anyChannel.
	channel int
	twoWay  bool
	// own is the emitters of its own cell that a listener hears.
	own int32
	// rows has each open node's slots.
	rows [][]spot
}

type spot struct {
	// weight is the cost of a collision here, and harm that of the collisions that an emitter here would cause.
	weight, harm int32
	// heard counts the emitters within hearing, and listeners the cells that listen here.
	heard     int32
	listeners int16
	listed    bool
}

const (
	anyChannel = -1
	// collisionWeight is the first cost of a collision. All other costs are on its scale.
	collisionWeight = 256
)

func newMedium(all *constraints, g *instance.Graph, channel int) *medium {
	m := &medium{constraints: all, graph: g, channel: channel, twoWay: g.TwoWay || !g.PerChannel, own: 1, rows: make([][]spot, g.Net.Len())}
	if g.TwoWay {
		m.own = 2
	}
	return m
}

func (m *medium) has(c cell) bool { return m.channel == anyChannel || m.channel == c.channel() }

// open builds v's row from the cells of the given nodes, which are v and those that it hears.
func (m *medium) open(v int32, near []int32, links []link) {
	row := slices.Repeat([]spot{{weight: collisionWeight}}, int(m.slots))
	count := func(u int32, cells []cell, emits, listens bool) {
		for _, c := range cells {
			if !m.has(c) {
				continue
			}
			s := &row[c.slot()]
			if emits {
				s.heard++
			}
			if listens {
				if s.harm += collisionWeight + m.gain(u, c.slot()); u == v {
					s.listeners++
				}
			}
		}
		m.work += 1 + len(cells)/4
	}
	for _, u := range near {
		count(u, links[u].cells, true, m.twoWay)
		for _, child := range links[u].children {
			count(u, links[child].cells, m.twoWay, true)
		}
	}
	m.rows[v] = row
	for slot := range m.slots {
		m.hear(v, slot, 0)
	}
	m.work += len(row) / 2
}

func (m *medium) broken(v, slot int32) bool {
	return m.rows[v][slot].listeners > 0 && m.rows[v][slot].heard > m.own
}

func (m *medium) unlist(v, slot int32) { m.rows[v][slot].listed = false }

func (m *medium) gain(v, slot int32) int32 {
	if m.rows[v] == nil {
		return 0
	}
	return m.rows[v][slot].weight - collisionWeight
}

func (m *medium) addGain(v, slot, more int32) {
	s := &m.rows[v][slot]
	if s.weight += more; s.listeners > 0 {
		m.spread(v, slot, more*int32(s.listeners))
	}
}

// put adds a cell between open nodes if count is 1, and takes it away if count is −1.
func (m *medium) put(from, to, slot, count int32) {
	m.listen(to, slot, count)
	if m.twoWay {
		m.listen(from, slot, count)
		m.emit(to, slot, count)
	}
	m.emit(from, slot, count)
}

func (m *medium) listen(v, slot, count int32) {
	s := &m.rows[v][slot]
	s.listeners += int16(count)
	m.cost += int(count*(s.heard-m.own)) * int(s.weight)
	m.spread(v, slot, count*s.weight)
}

func (m *medium) spread(v, slot, harm int32) {
	rows, heard := m.rows, m.graph.Heard(v)
	rows[v][slot].harm += harm
	for _, u := range heard {
		if row := rows[u]; int(slot) < len(row) {
			row[slot].harm += harm
		}
	}
	m.work += 2 + len(heard)/4
}

func (m *medium) emit(v, slot, count int32) {
	m.cost += int(count * m.rows[v][slot].harm)
	m.hear(v, slot, count)
	rows, heard := m.rows, m.graph.Heard(v)
	for _, u := range heard {
		if row := rows[u]; int(slot) < len(row) {
			if row[slot].heard += count; count > 0 && row[slot].listeners > 0 {
				m.hear(int32(u), slot, 0)
			}
		}
	}
	m.work += 2 + len(heard)/4
}

func (m *medium) hear(v, slot, count int32) {
	s := &m.rows[v][slot]
	if s.heard += count; s.listeners > 0 && s.heard > m.own && !s.listed {
		s.listed, m.listed = true, append(m.listed, constraint{m, v, slot})
	}
}

// prices sets sum to base plus the cost of a new cell from→to, for the slots from first on.
func (m *medium) prices(sum, base []int, from, to, first int32) {
	senders, receivers := m.rows[from][first:][:len(sum)], m.rows[to][first:][:len(sum)]
	base = base[:len(sum)]
	if m.twoWay {
		for t := range sum {
			a, b := &senders[t], &receivers[t]
			sum[t] = base[t] + int(a.harm) + int(b.harm) + int(a.heard)*int(a.weight) + int(b.heard)*int(b.weight)
		}
	} else {
		for t := range sum {
			sum[t] = base[t] + int(senders[t].harm) + int(receivers[t].heard)*int(receivers[t].weight)
		}
	}
	m.work += len(sum) / 4
}

// price is the cost of the collisions that a cell is part of.
func (m *medium) price(from, to, slot int32) int {
	// Both harm and heard include the cell itself.
	oneWay := func(emitter, listener *spot) int {
		return int(emitter.harm) + int(listener.heard-2*m.own)*int(listener.weight)
	}
	a, b := &m.rows[from][slot], &m.rows[to][slot]
	if m.twoWay {
		return oneWay(a, b) + oneWay(b, a)
	}
	return oneWay(a, b)
}
