package branch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/bound/prices"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// flowLP keeps the routing LP loaded on a backend, as its cuts and limits change.
type flowLP struct {
	*layout
	backend backend.Backend
	session backend.Session

	// model is the base and the rows of the cuts. The session has its first sent rows.
	model  *modelfmt.Model
	sent   int
	cuts   []pooled
	known  map[uint64]bool
	solves int
	// limits are the session's bounds on the flows.
	limits []span

	// load is the last solution, in packets by arc, and used lists the arcs that have any.
	load []float64
	used []instance.Arc
	// toll is each column's cost under the last prices of the cuts.
	toll  []float64
	proof certificate
}

// pooled is a cut in the LP.
type pooled struct {
	*cuts.Cut
	rows  []modelfmt.Row
	price float64
	// pricedAt is the last solve that gave it a price.
	pricedAt int
	// pinned cuts carry the first bound, and are never dropped.
	pinned bool
}

// trickle is the flow that counts as rounding noise.
const trickle = 1e-3

func newFlowLP(l *layout, b backend.Backend) *flowLP {
	return &flowLP{layout: l, backend: b, model: l.base.Clone(), known: map[uint64]bool{},
		load: make([]float64, l.g.Arcs()), toll: make([]float64, len(l.arcs))}
}

// add reports whether any of the cuts was new.
func (lp *flowLP) add(found ...*cuts.Cut) bool {
	before := len(lp.cuts)
	for _, c := range found {
		if c != nil && !lp.known[c.ID] {
			lp.pool(pooled{Cut: c, rows: lp.rowsFor(c), pricedAt: lp.solves})
		}
	}
	return len(lp.cuts) > before
}

func (lp *flowLP) pool(c pooled) {
	lp.known[c.ID], lp.cuts, lp.model.Rows = true, append(lp.cuts, c), append(lp.model.Rows, c.rows...)
}

// solve sets load and proof for the flows within limits.
func (lp *flowLP) solve(ctx context.Context, limits []span) error {
	if err := lp.update(ctx, limits); err != nil {
		return err
	}
	res, err := lp.session.Solve(ctx, backend.Options{Threads: 1})
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil || res.Limit == backend.TimeLimit && expiring(ctx):
		<-ctx.Done()
		return ctx.Err()
	case res.Status != backend.Optimal || len(res.Duals) != len(lp.model.Rows) || len(res.Values) < len(lp.arcs):
		return fmt.Errorf("%w: %s %s", ErrNoPrices, res.Status, res.Reason)
	}
	lp.solves++
	lp.proof.set(lp.layout, lp.model, res.Duals)
	lp.readPrices(res.Duals[len(lp.base.Rows):])
	lp.used = lp.used[:0]
	for j, a := range lp.arcs {
		if lp.load[a] = 0; res.Values[j] > trickle {
			lp.load[a], lp.used = res.Values[j]*float64(lp.g.Unit), append(lp.used, a)
		}
	}
	return nil
}

// expiring reports whether ctx is so near its deadline that the backend, with a
// clock of its own, may have got there first.
func expiring(ctx context.Context) bool {
	deadline, has := ctx.Deadline()
	return has && time.Until(deadline) < time.Second
}

// readPrices takes the duals of the cuts' rows. As upper limits, they have negative ones.
func (lp *flowLP) readPrices(duals []float64) {
	clear(lp.toll)
	for k := range lp.cuts {
		c := &lp.cuts[k]
		c.price = max(0, -slices.Min(duals[:len(c.rows)]))
		duals = duals[len(c.rows):]
		if c.price == 0 {
			continue
		}
		c.pricedAt = lp.solves
		for _, t := range c.rows[0].Terms[1:] {
			lp.toll[t.Var] += c.price * t.Coef / float64(lp.g.Unit)
		}
	}
}

func (lp *flowLP) update(ctx context.Context, limits []span) error {
	if lp.session == nil {
		session, err := lp.backend.Load(ctx, lp.model.Clone())
		if err != nil {
			return err
		}
		lp.session, lp.sent, lp.limits = session, len(lp.model.Rows), slices.Repeat([]span{lp.unlimited()}, len(lp.arcs))
	}
	change := modelfmt.Change{Rows: slices.Clone(lp.model.Rows[lp.sent:])}
	for j, s := range limits {
		if s != lp.limits[j] {
			change.ColumnBounds = append(change.ColumnBounds, modelfmt.Bounds{Index: j, Lower: float64(s.least), Upper: float64(s.most)})
		}
	}
	lp.sent = len(lp.model.Rows)
	copy(lp.limits, limits)
	return lp.session.Update(ctx, change)
}

// prune drops the cuts that have had no price in the given number of solves, once
// they are well in the majority. The next solve then loads a new model.
func (lp *flowLP) prune(solves int) error {
	const spare = 50
	fresh := slices.DeleteFunc(slices.Clone(lp.cuts), func(c pooled) bool { return !c.pinned && lp.solves-c.pricedAt > solves })
	if len(lp.cuts) < 2*len(fresh)+spare {
		return nil
	}
	lp.cuts, lp.model = nil, lp.base.Clone()
	clear(lp.known)
	for _, c := range fresh {
		lp.pool(c)
	}
	return lp.close()
}

func (lp *flowLP) pinPriced() {
	for k := range lp.cuts {
		lp.cuts[k].pinned = lp.cuts[k].price > 0
	}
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
	all, price := make([]*cuts.Cut, len(lp.cuts)), make([]float64, len(lp.cuts))
	for k, c := range lp.cuts {
		all[k], price[k] = c.Cut, c.price
	}
	return prices.Dearest(all, price)
}
