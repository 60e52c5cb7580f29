package routing

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/cuts"
	"github.com/rps/rps/core/internal/prices"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// flowLP is the routing LP of a region, loaded on a backend: minimise T over
// flows on the arcs, with conservation at each place and a row for each cut.
type flowLP struct {
	*region
	backend backend.Backend
	session backend.Session
	// ransom is the cost of a packet that appears or vanishes. It keeps the LP
	// feasible, so that even a hopeless case ends in prices that can be checked.
	ransom float64

	// rows are the cuts, of which the session has the first sent.
	rows   []row
	known  map[uint64]bool
	sent   int
	solves int
	// limits are the session's bounds on the flows.
	limits []span

	// load is the last solution, by arc, and used lists the arcs that have any.
	load  []float64
	used  []conflict.Arc
	proof certificate
}

type row struct {
	*cuts.Cut
	terms []modelfmt.Term // the cut's arcs that have a column
	price float64
	// pricedAt is the last solve that gave the row a price.
	pricedAt int
}

// span bounds the packets that cross an arc.
type span struct{ least, most int32 }

// trickle is the flow that counts as rounding noise.
const trickle = 1e-3

func newFlowLP(r *region, b backend.Backend, upper int) *flowLP {
	return &flowLP{
		region: r, backend: b, ransom: float64(upper + 1), known: map[uint64]bool{},
		proof: certificate{toll: make([]float64, len(r.arcs)), reduced: make([]float64, len(r.arcs))},
		load:  make([]float64, r.g.Arcs()),
	}
}

// unlimited is the span of an arc that nothing restricts.
func (lp *flowLP) unlimited() span { return span{most: int32(lp.g.Net.Packets())} }

// add reports whether any of the cuts was new.
func (lp *flowLP) add(found ...*cuts.Cut) bool {
	before := len(lp.rows)
	for _, c := range found {
		if c == nil || lp.known[c.ID] {
			continue
		}
		r := row{Cut: c, pricedAt: lp.solves}
		for i, a := range c.Arcs {
			if j := lp.column[a]; j >= 0 {
				r.terms = append(r.terms, modelfmt.Var(j).Times(c.Weights[i]))
			}
		}
		lp.known[c.ID], lp.rows = true, append(lp.rows, r)
	}
	return len(lp.rows) > before
}

// solve sets load and proof for the flows within limits.
func (lp *flowLP) solve(ctx context.Context, limits []span) error {
	if err := lp.update(ctx, limits); err != nil {
		return err
	}
	res, err := lp.session.Solve(ctx, backend.Options{Threads: 1})
	places := len(lp.supply) - 1
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	case res.Limit == backend.TimeLimit && expiring(ctx):
		<-ctx.Done()
		return ctx.Err()
	case res.Status != backend.Optimal || len(res.Duals) != places+len(lp.rows) || len(res.Values) < len(lp.arcs):
		return fmt.Errorf("%w: %s %s", ErrNoPrices, res.Status, res.Reason)
	}
	lp.solves++
	for k := range lp.rows {
		// The rows are upper limits, so their duals are negative.
		r := &lp.rows[k]
		if r.price = max(0, -res.Duals[places+k]); r.price > 0 {
			r.pricedAt = lp.solves
		}
	}
	lp.used = lp.used[:0]
	for j, a := range lp.arcs {
		if lp.load[a] = 0; res.Values[j] > trickle {
			lp.load[a], lp.used = res.Values[j], append(lp.used, a)
		}
	}
	lp.proof.set(lp, append([]float64{0}, res.Duals[:places]...))
	return nil
}

// expiring reports whether ctx is so near its deadline that the backend, with a
// clock of its own, may have got there first.
func expiring(ctx context.Context) bool {
	deadline, has := ctx.Deadline()
	return has && time.Until(deadline) < time.Second
}

func (lp *flowLP) update(ctx context.Context, limits []span) error {
	if lp.session == nil {
		session, err := lp.backend.Load(ctx, lp.model())
		if err != nil {
			return err
		}
		lp.session, lp.sent, lp.limits = session, 0, slices.Repeat([]span{lp.unlimited()}, len(lp.arcs))
	}
	var change modelfmt.Change
	for _, r := range lp.rows[lp.sent:] {
		terms := append(slices.Clip(r.terms), modelfmt.Var(len(lp.arcs)).Times(-1))
		change.Rows = append(change.Rows, modelfmt.Row{Lower: math.Inf(-1), Upper: -float64(r.Idle), Terms: terms})
	}
	for j, s := range limits {
		if s != lp.limits[j] {
			change.ColumnBounds = append(change.ColumnBounds, modelfmt.Bounds{Index: j, Lower: float64(s.least), Upper: float64(s.most)})
		}
	}
	lp.sent = len(lp.rows)
	copy(lp.limits, limits)
	return lp.session.Update(ctx, change)
}

// model has the conservation rows. Its columns are the flows, T, and the ransoms.
func (lp *flowLP) model() *modelfmt.Model {
	m := &modelfmt.Model{Name: "routing"}
	rows := make([]modelfmt.Row, len(lp.supply))
	for j := range lp.arcs {
		m.Columns = append(m.Columns, modelfmt.Column{Upper: float64(lp.unlimited().most)})
		rows[lp.from[j]].Terms = append(rows[lp.from[j]].Terms, modelfmt.Var(j).Times(1))
		rows[lp.to[j]].Terms = append(rows[lp.to[j]].Terms, modelfmt.Var(j).Times(-1))
	}
	m.Columns = append(m.Columns, modelfmt.Column{Name: "T", Cost: 1, Upper: math.Inf(1)})
	// The gateways, place 0, take what comes and need no row.
	for p := 1; p < len(rows); p++ {
		for _, sign := range []float64{1, -1} {
			rows[p].Terms = append(rows[p].Terms, modelfmt.Var(len(m.Columns)).Times(sign))
			m.Columns = append(m.Columns, modelfmt.Column{Cost: lp.ransom, Upper: math.Inf(1)})
		}
		m.Rows = append(m.Rows, modelfmt.Row{Lower: lp.supply[p], Upper: lp.supply[p], Terms: rows[p].Terms})
	}
	return m
}

// prune drops the rows that have had no price in the given number of solves, once
// they are well in the majority. The next solve then loads a new model.
func (lp *flowLP) prune(solves int) error {
	stale := func(r row) bool { return lp.solves-r.pricedAt > solves }
	count := 0
	for _, r := range lp.rows {
		if stale(r) {
			count++
		}
	}
	if 2*count < len(lp.rows)+50 {
		return nil
	}
	lp.rows = slices.DeleteFunc(lp.rows, stale)
	clear(lp.known)
	for _, r := range lp.rows {
		lp.known[r.ID] = true
	}
	return lp.close()
}

func (lp *flowLP) close() error {
	session := lp.session
	if lp.session = nil; session == nil {
		return nil
	}
	return session.Close()
}

// priced returns the cuts that the last bound rests on, dearest first.
func (lp *flowLP) priced() []*cuts.Cut {
	all, price := make([]*cuts.Cut, len(lp.rows)), make([]float64, len(lp.rows))
	for k, r := range lp.rows {
		all[k], price[k] = r.Cut, r.price
	}
	return prices.Dearest(all, price)
}
