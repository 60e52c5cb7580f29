package branch

import (
	"context"
	"math"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// Subproblem tells whether a tree leaves its boundary slots enough to do. If not, the LP's duals
// give a limit on the loads of every tree: a Benders cut (Benders, 1962).
//
// Its LP lets any arc have spare cells. That only loosens it, and keeps each limit's weights from
// falling below 0.
type Subproblem struct{ search *Search }

// spareCell is a part of a cell that each arc gets for nothing in the boundary slots. Of the
// many duals, the LP then takes those that promise least from the arcs that the tree leaves out.
const spareCell = 1e-3

// NewSubproblem returns a subproblem for the whole of a network whose rates are all 1. Close it when done.
func NewSubproblem(b backend.Backend, separator *cuts.Separator, first, last, upper int) Subproblem {
	s := NewSearch(b, separator, Scope{Nodes: separator.Net.Len(), FirstSlots: first, LastSlots: last}, upper)
	s.lp.freeCells = spareCell
	for j := range s.lp.arcs {
		s.lp.addColumn(column{kind: spareColumn, arc: int32(j), cells: 1})
	}
	return Subproblem{s}
}

// Close frees the backend's session.
func (p Subproblem) Close() error { return p.search.Close() }

// Limit returns a limit that the tree breaks in the given slots, or nil, and the non-zeros of all
// the LPs that it solved. The cuts are those that the tree is likely to fill.
func (p Subproblem) Limit(ctx context.Context, tree mesh.Tree, known []cuts.Priced, slots int) (limit *bound.Limit, size int, err error) {
	s, lp := p.search, p.search.lp
	var path []decision
	for a, cells := range lp.ArcCells(tree) {
		path = append(path, decision{bound.Split{Arc: instance.Arc(a)}, cells > 0})
	}
	s.domain.set(path)
	for _, c := range known {
		lp.add(c.Cut)
	}
	for {
		m, err := lp.solve(ctx, s.domain)
		if size += lp.size; err != nil {
			return nil, size, err
		}
		if lp.objective > float64(slots)+violation {
			limit := s.limitOf(m)
			excess := float64(limit.Constant - limit.PerSlot*int64(slots))
			for i, a := range limit.Arcs {
				excess += float64(limit.Weights[i]) * lp.packets[a]
			}
			if excess < 1 {
				limit = nil // The duals were too inexact.
			}
			return limit, size, nil
		}
		if !s.separateBoundary(float64(slots)) {
			return nil, size, nil
		}
	}
}

// limitOf adds up the rows, without conservation, and lets each boundary cell take its cheaper value.
func (s *Search) limitOf(exact *bound.Multipliers) *bound.Limit {
	d, scale := s.dual, float64(max(1, exact.Scale()))
	m := &bound.Multipliers{Potentials: make([]int64, len(exact.Potentials))}
	for _, row := range exact.Rows {
		if price := math.Round(float64(row.Price) / scale * bound.LimitResolution); price > 0 && price < math.MaxInt32 {
			m.Rows = append(m.Rows, bound.PricedRow{Row: row.Row, Price: int64(price)})
		}
	}
	// Rounding may have left a weight just below 0.
	d.set(m, s.root)
	for i, row := range m.Rows {
		if row.Kind == bound.CellsRow {
			m.Rows[i].Price += min(0, d.cellPrice[d.index[row.Index]])
		}
	}
	d.set(m, s.root)
	limit := &bound.Limit{Rows: &bound.Multipliers{Rows: m.Rows}, PerSlot: d.scale, Constant: d.total}
	for j, a := range d.arcs {
		if d.cellPrice[j] > 0 {
			limit.Arcs, limit.Weights = append(limit.Arcs, a), append(limit.Weights, d.cellPrice[j])
		}
	}
	for _, cost := range d.free {
		limit.Constant -= cost
	}
	return limit
}
