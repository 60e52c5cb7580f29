package branch

import (
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
)

// margin spells out the last or the first few slots of the schedule, counted
// inwards from 0.
//
// The gateway takes one packet a slot, so few packets are under way at the end,
// and they cannot keep all bottlenecks busy at once. Where relays start empty, the
// same holds at the opening. A cut's idle slots count that for the cut alone. A
// margin counts it for all together.
//
// The sends of any schedule satisfy the rows of its two margins, provided that it is
// long enough for them not to overlap. Sends inside a place are left out, which only
// loosens the rows.
type margin struct {
	*region
	opening bool
	slots   int
	// first is, for each column's arc, the column of its send in the outermost slot
	// that it can use. The columns of the slots further in follow.
	first []modelfmt.Var
}

// MarginSize is about the most non-zeros that the scope's margins add to its LP.
func (s Scope) MarginSize(g *instance.Graph) int {
	size := 0
	add := func(degree, slots int) { size += 2 * degree * slots * (degree + slots) }
	for v := range g.Net.Len() {
		add(len(g.Net.Neighbours(v)), max(0, s.LastSlots-g.Net.Hops(v)))
	}
	for range min(s.Nodes, g.Net.Len()) {
		add(g.Arcs()/g.Net.Len()+1, s.FirstSlots)
	}
	return size
}

func newMargin(b *modelfmt.Builder, r *region, opening bool, slots int) margin {
	m := margin{region: r, opening: opening, slots: slots, first: make([]modelfmt.Var, len(r.arcs))}
	for j, a := range r.arcs {
		for slot := m.wait(a); slot < slots; slot++ {
			if send := b.Continuous("", 0, 1); slot == m.wait(a) {
				m.first[j] = send
			}
		}
	}
	for slot := range slots {
		for v := range r.g.Net.Len() {
			m.addConflicts(b, v, slot)
			m.addQueue(b, v, slot)
		}
	}
	return m
}

// wait is the outermost slot that a can use: a packet must have reached its sender,
// and must still reach a gateway.
func (m margin) wait(a instance.Arc) int {
	if m.opening {
		return int(m.g.Lead[m.g.From[a]])
	}
	return m.g.Net.Hops(int(m.g.To[a]))
}

// appendSends appends a term for each of the arcs that has a column in the slot.
func (m margin) appendSends(terms []modelfmt.Term, slot int, coef float64, arcs ...instance.Arc) []modelfmt.Term {
	for _, a := range arcs {
		if j := m.column[a]; j >= 0 && slot >= m.wait(a) {
			terms = append(terms, (m.first[j] + modelfmt.Var(slot-m.wait(a))).Times(coef))
		}
	}
	return terms
}

// addConflicts says that while v receives, it does not send, and under the protocol
// rule no neighbour sends to anyone else.
func (m margin) addConflicts(b *modelfmt.Builder, v, slot int) {
	heard := m.appendSends(nil, slot, 1, m.g.In(v)...)
	if busy := m.appendSends(heard, slot, 1, m.g.Out(v)...); len(busy) > 1 {
		b.AtMost("", 1, busy...)
	}
	if len(heard) == 0 || !m.g.PerChannel {
		return
	}
	for _, u := range m.g.Net.Neighbours(v) {
		terms := heard
		for _, a := range m.g.Out(u) {
			if int(m.g.To[a]) != v {
				terms = m.appendSends(terms, slot, 1, a)
			}
		}
		if len(terms) > len(heard) {
			b.AtMost("", 1, terms...)
		}
	}
}

// addQueue says that what v receives from this slot to the end, it sends on later;
// or that what it has sent up to this slot, it held at the start or received earlier.
// That needs all of v's arcs to have columns.
func (m margin) addQueue(b *modelfmt.Builder, v, slot int) {
	if !m.kept[v] {
		return
	}
	owed, covered, stock := m.g.In(v), m.g.Out(v), 0
	if m.opening {
		owed, covered, stock = covered, owed, m.g.Net.Node(v).Packets
	}
	terms := m.appendSends(nil, slot, 1, owed...)
	if len(terms) == 0 || stock > slot {
		return
	}
	for outer := range slot {
		terms = m.appendSends(m.appendSends(terms, outer, 1, owed...), outer, -1, covered...)
	}
	b.AtMost("", float64(stock), terms...)
}
