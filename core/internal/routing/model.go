package routing

import (
	"math"

	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/modelfmt"
)

// layout is the routing LP of a region: minimise T over flows on the arcs, with
// conservation at each place and rows for each cut.
//
// Its columns are the flows, in the order of the region's arcs, then the sends of
// the ending, then T, and last the ransoms. A ransom lets a packet appear or vanish
// at a prohibitive cost. It keeps the LP feasible, so that even a hopeless case ends
// in prices that can be checked.
type layout struct {
	*region
	ending ending
	// slots is the column of T.
	slots modelfmt.Var
	// base is the model without cuts.
	base *modelfmt.Model
}

// span bounds the flow on an arc. Flows count packets in the graph's units, so
// that a whole flow is a possible load.
type span struct{ least, most int32 }

// newLayout spells out the last endSlots slots. upper is the length of a known schedule.
func newLayout(r *region, endSlots, upper int) (*layout, error) {
	l, b := &layout{region: r}, modelfmt.NewBuilder("routing")
	balance := make([][]modelfmt.Term, len(r.supply))
	for j := range r.arcs {
		flow := b.Continuous("", 0, float64(l.unlimited().most))
		balance[r.from[j]] = append(balance[r.from[j]], flow.Times(1))
		balance[r.to[j]] = append(balance[r.to[j]], flow.Times(-1))
	}
	l.ending = newEnding(b, r, endSlots)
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

// rowsFor states a cut, without its arcs inside a place. With an ending, the loads
// that the ending leaves must also fit in the slots before it, and each of its
// slots works off at most 1.
func (l *layout) rowsFor(c *cuts.Cut) []modelfmt.Row {
	whole := []modelfmt.Term{l.slots.Times(-1)}
	for i, a := range c.Arcs {
		if j := l.column[a]; j >= 0 {
			whole = append(whole, modelfmt.Var(j).Times(c.Weights[i]*float64(l.g.Unit)))
		}
	}
	rows := []modelfmt.Row{atMost(-c.Idle, whole)}
	before := append([]modelfmt.Term(nil), whole...)
	for back := range l.ending.slots {
		var during []modelfmt.Term
		for i, a := range c.Arcs {
			during = l.ending.appendSend(during, a, back, c.Weights[i])
			before = l.ending.appendSend(before, a, back, -c.Weights[i])
		}
		if len(during) > 1 {
			rows = append(rows, atMost(1, during))
		}
	}
	if len(before) > len(whole) {
		rows = append(rows, atMost(-l.ending.slots, before))
	}
	return rows
}

func atMost(upper int, terms []modelfmt.Term) modelfmt.Row {
	return modelfmt.Row{Lower: math.Inf(-1), Upper: float64(upper), Terms: terms}
}
