package branch

import (
	"math"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
)

// layout is the routing LP of a region: minimise T over flows on the arcs, with
// conservation at each place and rows for each cut.
//
// Its columns are the flows, in the order of the region's arcs, then the sends of
// the margins, then T, and last the ransoms. A ransom lets a packet appear or vanish
// at a prohibitive cost. It keeps the LP feasible, so that even a hopeless case ends
// in prices that can be checked.
type layout struct {
	*region
	margins [2]margin
	// slots is the column of T.
	slots modelfmt.Var
	// base is the model without cuts.
	base *modelfmt.Model
}

// span bounds the flow on an arc. Flows count packets in the graph's units, so
// that a whole flow is a possible load.
type span struct{ least, most int32 }

// newLayout builds the base. upper is the length of a known schedule.
func newLayout(r *region, scope Scope, upper int) (*layout, error) {
	l, b := &layout{region: r}, modelfmt.NewBuilder("routing")
	balance := make([][]modelfmt.Term, len(r.supply))
	for j := range r.arcs {
		flow := b.Continuous("", 0, float64(l.unlimited().most))
		balance[r.from[j]] = append(balance[r.from[j]], flow.Times(1))
		balance[r.to[j]] = append(balance[r.to[j]], flow.Times(-1))
	}
	l.margins = [2]margin{newMargin(b, r, false, scope.LastSlots), newMargin(b, r, true, scope.FirstSlots)}
	for j, a := range r.arcs {
		// The margins' sends are part of the flow.
		if sends := l.appendMarginSends(nil, a, 1); len(sends) > 0 {
			b.AtMost("", 0, append(sends, modelfmt.Var(j).Times(-float64(r.g.Unit)))...)
		}
	}
	l.slots = b.Continuous("T", 0, math.Inf(1))
	b.SetCost(l.slots, 1)
	// The gateways, place 0, take what comes and need no row.
	for p := 1; p < len(balance); p++ {
		lost, found := b.Continuous("", 0, math.Inf(1)), b.Continuous("", 0, math.Inf(1))
		b.SetCost(lost, float64(upper+1))
		b.SetCost(found, float64(upper+1))
		b.Equal("", r.supply[p], append(balance[p], lost.Times(1), found.Times(-1))...)
	}
	var err error
	l.base, err = b.Model()
	return l, err
}

// unlimited is the span of an arc that nothing restricts.
func (r *region) unlimited() span { return span{most: int32(r.g.Net.Packets() / r.g.Unit)} }

func (l *layout) marginSlots() int { return l.margins[0].slots + l.margins[1].slots }

func (l *layout) appendMarginSends(terms []modelfmt.Term, a instance.Arc, coef float64) []modelfmt.Term {
	for _, m := range l.margins {
		for slot := range m.slots {
			terms = m.appendSends(terms, slot, coef, a)
		}
	}
	return terms
}

// rowsFor states a cut, without its arcs inside a place. With margins, the loads
// that they leave must also fit in the slots between them, and each of their slots
// works off at most 1.
func (l *layout) rowsFor(c *cuts.Cut) []modelfmt.Row {
	whole := []modelfmt.Term{l.slots.Times(-1)}
	var done []modelfmt.Term
	for i, a := range c.Arcs {
		if j := l.column[a]; j >= 0 {
			whole = append(whole, modelfmt.Var(j).Times(c.Weights[i]*float64(l.g.Unit)))
			done = l.appendMarginSends(done, a, -c.Weights[i])
		}
	}
	rows := []modelfmt.Row{atMost(-c.Idle, whole)}
	if len(done) > 0 {
		rows = append(rows, atMost(-l.marginSlots(), append(done, whole...)))
	}
	for _, m := range l.margins {
		for slot := range m.slots {
			var during []modelfmt.Term
			for i, a := range c.Arcs {
				during = m.appendSends(during, slot, c.Weights[i], a)
			}
			if len(during) > 1 {
				rows = append(rows, atMost(1, during))
			}
		}
	}
	return rows
}

func atMost(upper int, terms []modelfmt.Term) modelfmt.Row {
	return modelfmt.Row{Lower: math.Inf(-1), Upper: float64(upper), Terms: terms}
}
