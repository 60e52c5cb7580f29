package routing

import (
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

// ending spells out the last few slots of the schedule, counted back from 0.
//
// The gateway takes one packet a slot, so few packets are under way at the end,
// and they cannot keep all bottlenecks busy at once. A cut's idle slots count that
// for the cut alone. The ending counts it for all together.
//
// The sends of any schedule's last slots satisfy its rows, provided that the
// schedule has that many slots. Sends inside a place are left out, which only
// loosens the rows.
type ending struct {
	*region
	slots int
	// first is, for each column's arc, the column of its send in the last slot that it
	// can use. A packet must still reach a gateway, so that slot is the receiver's
	// hops. The columns of the earlier slots follow.
	first []modelfmt.Var
}

// EndingSize is about the most non-zeros that spelling out the last slots adds to an LP.
func EndingSize(g *conflict.Graph, slots int) int {
	size := 0
	for v := range g.Net.Len() {
		degree, turns := len(g.Net.Neighbours(v)), max(0, slots-g.Net.Hops(v))
		size += 2 * degree * turns * (degree + turns)
	}
	return size
}

func newEnding(b *modelfmt.Builder, r *region, slots int) ending {
	e := ending{region: r, slots: slots, first: make([]modelfmt.Var, len(r.arcs))}
	for j, a := range r.arcs {
		// The ending is part of the flow.
		part := []modelfmt.Term{modelfmt.Var(j).Times(-float64(r.g.Unit))}
		for back := e.tail(a); back < slots; back++ {
			part = append(part, b.Continuous("", 0, 1).Times(1))
		}
		if len(part) > 1 {
			e.first[j] = part[1].Var
			b.AtMost("", 0, part...)
		}
	}
	for v := range r.g.Net.Len() {
		for back := r.g.Net.Hops(v); back < slots; back++ {
			e.addConflicts(b, v, back)
			e.addQueue(b, v, back)
		}
	}
	return e
}

func (e ending) tail(a conflict.Arc) int { return e.g.Net.Hops(int(e.g.To[a])) }

// appendSend appends the term for a's send in a slot, if it has one.
func (e ending) appendSend(terms []modelfmt.Term, a conflict.Arc, back int, coef float64) []modelfmt.Term {
	j := e.column[a]
	if j < 0 || back < e.tail(a) {
		return terms
	}
	return append(terms, (e.first[j] + modelfmt.Var(back-e.tail(a))).Times(coef))
}

func (e ending) appendSends(terms []modelfmt.Term, arcs []conflict.Arc, back int, coef float64) []modelfmt.Term {
	for _, a := range arcs {
		terms = e.appendSend(terms, a, back, coef)
	}
	return terms
}

// addConflicts says that while v receives, it does not send, and under the protocol
// rule no neighbour sends to anyone else.
func (e ending) addConflicts(b *modelfmt.Builder, v, back int) {
	heard := e.appendSends(nil, e.g.In(v), back, 1)
	if len(heard) == 0 {
		return
	}
	b.AtMost("", 1, e.appendSends(heard, e.g.Out(v), back, 1)...)
	if e.g.Rule != mesh.Protocol {
		return
	}
	for _, u := range e.g.Net.Neighbours(v) {
		terms := heard
		for _, a := range e.g.Out(u) {
			if int(e.g.To[a]) != v {
				terms = e.appendSend(terms, a, back, 1)
			}
		}
		if len(terms) > len(heard) {
			b.AtMost("", 1, terms...)
		}
	}
}

// addQueue says that what v receives from this slot on, it sends on later. That
// needs all of v's ways out to have columns.
func (e ending) addQueue(b *modelfmt.Builder, v, back int) {
	if !e.kept[v] {
		return
	}
	terms := e.appendSends(nil, e.g.In(v), back, 1)
	for later := range back {
		terms = e.appendSends(e.appendSends(terms, e.g.In(v), later, 1), e.g.Out(v), later, -1)
	}
	b.AtMost("", 0, terms...)
}
