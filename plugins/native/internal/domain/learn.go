package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/plugins/native/internal/sparse"
)

// A nogood is kept if it has at most baseLength bounds, and one more for each
// columnsPerBound columns. Longer ones seldom act again.
const baseLength, columnsPerBound = 20, 20

// learning is the store of nogoods, and the working space that derives them.
type learning struct {
	nogoods, fresh, units []*nogood
	learnt                int
	watchers              [][]watcher
	woken                 []Side
	wave                  []int

	// marked flags the changes on the trail that together cause the dead end,
	// and recent counts those among them in the level that starts at levelStart.
	marked             []bool
	recent, levelStart int
	causes             []cause
	proof              row
}

// cause is a change on the trail, and what it adds to a row's activity.
type cause struct {
	position int
	weight   float64
}

// Learn records a nogood that explains the failure of the last Propagate, and
// returns its bounds, which are read-only. It returns nil if it finds none.
func (d *Domain) Learn() []Bound {
	if !d.failed || len(d.levels) == 0 {
		return nil
	}
	d.beginAnalysis()
	if !d.explain(d.failure, nil, len(d.trail)) {
		return nil
	}
	return d.resolve()
}

// LearnFrom is Learn for a dead end that the row Σ terms ≤ limit shows. The row
// must hold at every wanted point. Nothing is learnt unless the bounds break it.
func (d *Domain) LearnFrom(terms []sparse.Entry, limit float64) []Bound {
	if len(d.levels) == 0 {
		return nil
	}
	d.proof.terms, d.proof.limit = d.proof.terms[:0], limit
	for _, t := range terms {
		d.proof.terms = append(d.proof.terms, sideTerm(t.Index, t.Value))
	}
	d.beginAnalysis()
	if !d.explainRow(&d.proof, nil, len(d.trail)) {
		return nil
	}
	return d.resolve()
}

func (d *Domain) beginAnalysis() {
	d.marked = sparse.Resize(d.marked[:0], len(d.trail))
	d.recent, d.levelStart = 0, d.levels[len(d.levels)-1]
}

// resolve replaces marked changes by their own causes, latest first, until one
// is left in the deepest level (the first unique implication point) and none is
// on a continuous column.
func (d *Domain) resolve() []Bound {
	var bounds []Bound
	for p := len(d.trail) - 1; p >= 0; p-- {
		if !d.marked[p] {
			continue
		}
		c := &d.trail[p]
		integer := d.integer[c.Side.Column()]
		if p >= d.levelStart {
			d.recent--
		}
		if (!integer || d.recent > 0) && d.explain(c.reason, &c.Bound, p) {
			continue
		}
		if !integer || len(bounds) >= baseLength+len(d.integer)/columnsPerBound {
			return nil
		}
		// A later bound on the same side is the stronger, and implies this one.
		if !slices.ContainsFunc(bounds, func(b Bound) bool { return b.Side == c.Side }) {
			bounds = append(bounds, c.Bound)
		}
	}
	d.addNogood(bounds)
	return bounds
}

// explain marks the changes before the given position through which why forced a
// bound or, if that is nil, failed. It marks none if it reports false.
func (d *Domain) explain(why reason, forced *Bound, position int) bool {
	switch {
	case why.row != nil:
		return d.explainRow(why.row, forced, position)
	case why.nogood == nil:
		return false
	}
	for _, b := range why.nogood.bounds {
		if forced != nil && b.Not() == *forced || d.root[b.Side] >= b.Value {
			continue
		}
		p := d.latest[b.Side]
		for d.trail[p].old >= b.Value {
			p = d.trail[p].previous
		}
		d.mark(p)
	}
	return true
}

func (d *Domain) mark(position int) {
	if !d.marked[position] {
		d.marked[position] = true
		if position >= d.levelStart {
			d.recent++
		}
	}
}

func (d *Domain) explainRow(r *row, forced *Bound, position int) bool {
	d.causes = d.causes[:0]
	d.work += len(r.terms)
	// surplus is by how much the row is broken if the forced bound is not met.
	surplus, size, margin := -r.limit, 0.0, feasibility
	for _, t := range r.terms {
		side := Side(t.Index)
		value, p := d.bound[side], d.latest[side]
		for p >= position {
			value, p = d.trail[p].old, d.trail[p].previous
		}
		switch {
		case forced == nil || side != forced.Side.Opposite():
			if p >= 0 {
				d.causes = append(d.causes, cause{p, t.Value * (value - d.root[side])})
			}
		case d.integer[side.Column()]:
			value = forced.Not().Value
		default:
			value = -forced.Value
		}
		surplus += t.Value * value
		size += math.Abs(t.Value * value)
	}
	surplus -= margin + roundoff*size
	if forced == nil && !(surplus > 0) {
		return false
	}
	d.markEnough(surplus)
	return true
}

// markEnough marks the causes, but for the lightest that the surplus can spare.
func (d *Domain) markEnough(surplus float64) {
	spare := d.causes[:0]
	for _, c := range d.causes {
		if c.weight < surplus && !d.marked[c.position] {
			spare = append(spare, c)
		} else {
			d.mark(c.position)
		}
	}
	slices.SortFunc(spare, func(a, b cause) int {
		if a.weight != b.weight {
			return cmp.Compare(a.weight, b.weight)
		}
		return b.position - a.position
	})
	for _, c := range spare {
		if surplus -= c.weight; surplus <= 0 {
			d.mark(c.position)
		}
	}
}
