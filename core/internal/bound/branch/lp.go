package branch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/modelfmt"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// flowLP keeps the LP loaded on a backend, as its rows and its domain change.
type flowLP struct {
	*layout
	backend backend.Backend
	session backend.Session
	// The session has the first sentRows of the rows, and columns with these bounds. Its
	// boundary cells in rewarded have a cost that takes them to 1, and those in banned are 0.
	sentRows         int
	sent             [][2]float64
	rewarded, banned []int32
	// hulled is the span for which each arc last got its load columns.
	hulled []span

	// pricedAt has the last solve that priced each row of a cut. Rows that carry the
	// first bound are pinned, and never dropped.
	pricedAt map[rowKey]int
	pinned   map[rowKey]bool
	// solves counts the LPs solved, and size the non-zeros of the last.
	solves, size int

	// packets and arcCells are the last solution, by arc, and used lists the arcs that have any.
	packets, arcCells []float64
	used              []instance.Arc
	// boundaryCells is the rest of it.
	boundaryCells []float64
	objective     float64
}

type rowKey struct {
	kind bound.RowKind
	cut  uint64
	slot int32
}

func keyOf(row bound.Row) rowKey { return rowKey{row.Kind, row.Cut.ID, row.Slot} }

// trickle is the flow that counts as rounding noise.
const trickle = 1e-3

func newFlowLP(l *layout, b backend.Backend) *flowLP {
	return &flowLP{layout: l, backend: b, hulled: make([]span, len(l.arcs)), pricedAt: map[rowKey]int{}, pinned: map[rowKey]bool{},
		packets: make([]float64, l.Arcs()), arcCells: make([]float64, l.Arcs())}
}

// add states the cuts for the whole schedule and for its middle, and reports whether any was new.
func (lp *flowLP) add(found ...*cuts.Cut) bool {
	before := len(lp.rows)
	for _, c := range found {
		lp.addRow(bound.Row{Kind: bound.WholeRow, Cut: c})
		if lp.cells() > 0 && slices.ContainsFunc(c.Arcs, func(a instance.Arc) bool { j := lp.index[a]; return j >= 0 && lp.start[j] < lp.start[j+1] }) {
			lp.addRow(bound.Row{Kind: bound.MiddleRow, Cut: c})
		}
	}
	return len(lp.rows) > before
}

func (lp *flowLP) addRow(row bound.Row) bool {
	_, known := lp.pricedAt[keyOf(row)]
	if !known {
		lp.pricedAt[keyOf(row)], lp.rows = lp.solves, append(lp.rows, row)
	}
	return !known
}

// solve sets the solution for the domain, and returns its multipliers.
func (lp *flowLP) solve(ctx context.Context, d *domain) (*bound.Multipliers, error) {
	if err := lp.update(ctx, d); err != nil {
		return nil, err
	}
	res, err := lp.session.Solve(ctx, backend.Options{Threads: 1})
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil || res.Limit == backend.TimeLimit && expiring(ctx):
		<-ctx.Done()
		return nil, ctx.Err()
	case res.Status != backend.Optimal || len(res.Duals) != lp.firstRow()+len(lp.rows) || len(res.Values) != int(lp.columnVar(int32(len(lp.columns)))):
		return nil, fmt.Errorf("%w: %s %s", ErrNoPrices, res.Status, res.Reason)
	}
	lp.solves++
	lp.read(res.Values)
	m := lp.multipliers(res.Duals)
	for _, row := range m.Rows {
		if row.Cut != nil {
			lp.pricedAt[keyOf(row.Row)] = lp.solves
		}
	}
	return m, nil
}

func (lp *flowLP) read(values []float64) {
	lp.used, lp.objective = lp.used[:0], values[slotsVar]
	for j, a := range lp.arcs {
		packets, cells := 0.0, 0.0
		for _, k := range lp.columnsOf[j] {
			if c, x := &lp.columns[k], values[lp.columnVar(k)]; x != 0 {
				packets, cells = packets+x*float64(c.packets), cells+x*c.cells
			}
		}
		if lp.packets[a], lp.arcCells[a] = 0, 0; packets > trickle*float64(lp.Unit) {
			lp.packets[a], lp.arcCells[a], lp.used = packets, cells, append(lp.used, a)
		}
	}
	lp.boundaryCells = values[lp.cellVar(0):][:lp.cells()]
}

// cellsIn is a's part of a boundary slot in the last solution.
func (lp *flowLP) cellsIn(a instance.Arc, slot int32) float64 {
	if cell := lp.cell(a, slot); cell >= 0 {
		return lp.boundaryCells[cell]
	}
	return 0
}

// middleCells is a's cells outside the boundary slots in the last solution.
func (lp *flowLP) middleCells(a instance.Arc) float64 {
	j, cells := lp.index[a], lp.arcCells[a]
	for _, part := range lp.boundaryCells[lp.start[j]:lp.start[j+1]] {
		cells -= part
	}
	return cells
}

// expiring reports whether ctx is so near its deadline that the backend, with a
// clock of its own, may have got there first.
func expiring(ctx context.Context) bool {
	deadline, has := ctx.Deadline()
	return has && time.Until(deadline) < time.Second
}

func (lp *flowLP) update(ctx context.Context, d *domain) error {
	for j, a := range lp.arcs {
		if !lp.rounds(lp.From[a]) {
			continue
		}
		if s := d.ifUsed(int32(j)); s != lp.hulled[j] && s.least <= s.most {
			lp.hulled[j] = s
			lp.addLoads(int32(j), s)
		}
	}
	if lp.session == nil {
		if err := lp.load(ctx, d); err != nil {
			return err
		}
	}
	var change modelfmt.Change
	for k, c := range lp.columns {
		lower, upper := lp.bounds(c, d)
		if k == len(lp.sent) {
			added := modelfmt.NewColumn{Column: modelfmt.Column{Lower: lower, Upper: upper}, Entries: lp.entries(c, lp.sentRows)}
			change.Columns, lp.sent, lp.size = append(change.Columns, added), append(lp.sent, [2]float64{lower, upper}), lp.size+len(added.Entries)
		} else if lp.sent[k] != [2]float64{lower, upper} {
			lp.sent[k] = [2]float64{lower, upper}
			change.ColumnBounds = append(change.ColumnBounds, modelfmt.Bounds{Index: int(lp.columnVar(int32(k))), Lower: lower, Upper: upper})
		}
	}
	for ; lp.sentRows < len(lp.rows); lp.sentRows++ {
		row := lp.state(lp.rows[lp.sentRows])
		change.Rows, lp.size = append(change.Rows, row), lp.size+len(row.Terms)
	}
	lp.fixCells(&change, d)
	return lp.session.Update(ctx, change)
}

func (lp *flowLP) load(ctx context.Context, d *domain) (err error) {
	model := lp.model()
	lp.sentRows, lp.sent, lp.rewarded, lp.banned, lp.size = len(lp.rows), lp.sent[:0], nil, nil, model.Nonzeros()
	for k, c := range lp.columns {
		v := &model.Columns[lp.columnVar(int32(k))]
		v.Lower, v.Upper = lp.bounds(c, d)
		lp.sent = append(lp.sent, [2]float64{v.Lower, v.Upper})
	}
	lp.session, err = lp.backend.Load(ctx, model)
	return err
}

// fixCells undoes the last decisions on boundary cells, and applies the domain's. A
// lower bound of 1 could make the LP infeasible, so a reward stands in for it.
func (lp *flowLP) fixCells(change *modelfmt.Change, d *domain) {
	var rewarded, banned []int32
	for _, step := range d.cells {
		if cell := lp.cell(step.Arc, step.Slot); step.above {
			rewarded = append(rewarded, cell)
		} else {
			banned = append(banned, cell)
		}
	}
	differences(lp.rewarded, rewarded, func(cell int32, now float64) {
		change.Costs = append(change.Costs, lp.cellVar(cell).Times(-now*lp.penalty))
	})
	differences(lp.banned, banned, func(cell int32, now float64) {
		change.ColumnBounds = append(change.ColumnBounds, modelfmt.Bounds{Index: int(lp.cellVar(cell)), Upper: 1 - now})
	})
	lp.rewarded, lp.banned = rewarded, banned
}

// differences visits the members that left a set with 0, and those that joined it with 1.
func differences(before, after []int32, visit func(member int32, now float64)) {
	for now, sets := range [2][2][]int32{{before, after}, {after, before}} {
		for _, member := range sets[0] {
			if !slices.Contains(sets[1], member) {
				visit(member, float64(now))
			}
		}
	}
}

// prune drops the rows of cuts that have had no price in the given number of solves, once
// they are well in the majority. The next solve then loads a new model.
func (lp *flowLP) prune(solves int) error {
	const spare = 50
	stale := func(key rowKey) bool { return !lp.pinned[key] && lp.solves-lp.pricedAt[key] > solves }
	fresh := 0
	for key := range lp.pricedAt {
		if !stale(key) {
			fresh++
		}
	}
	if len(lp.pricedAt) < 2*fresh+spare {
		return nil
	}
	lp.rows = slices.DeleteFunc(lp.rows, func(row bound.Row) bool {
		drop := row.Cut != nil && stale(keyOf(row))
		if drop {
			delete(lp.pricedAt, keyOf(row))
		}
		return drop
	})
	return lp.close()
}

func (lp *flowLP) pin(m *bound.Multipliers) {
	clear(lp.pinned)
	for _, row := range m.Rows {
		if row.Cut != nil {
			lp.pinned[keyOf(row.Row)] = true
		}
	}
}

func (lp *flowLP) close() error {
	session := lp.session
	if lp.session = nil; session == nil {
		return nil
	}
	return session.Close()
}
