// Package domain keeps the bounds of a model's columns during a search. It
// propagates the rows, undoes changes, and learns from dead ends.
//
// Upper bounds are stored as lower bounds of the negated column, and every row
// as sums of positive multiples that must stay below a limit. One case then
// covers what would be four.
package domain

import (
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// Side is a column, 2j, or its negation, 2j+1.
type Side int

// Column returns the column of s.
func (s Side) Column() int { return int(s >> 1) }

// Negated reports whether s stands for minus its column.
func (s Side) Negated() bool { return s&1 == 1 }

// Opposite returns the negation of s.
func (s Side) Opposite() Side { return s ^ 1 }

// Bound states that a side is at least a value.
type Bound struct {
	Side  Side
	Value float64
}

// AtLeast is the bound x[j] ≥ value.
func AtLeast(j int, value float64) Bound { return Bound{Side(2 * j), value} }

// AtMost is the bound x[j] ≤ value.
func AtMost(j int, value float64) Bound { return Bound{Side(2*j + 1), -value} }

// Not returns the complement of a bound on an integer column.
func (b Bound) Not() Bound { return Bound{b.Side.Opposite(), 1 - b.Value} }

// Domain is the current bounds and the trail of changes that led to them.
// Changes at depth 0 are permanent. It is not safe for concurrent use.
type Domain struct {
	// Moved collects the integer columns whose bounds change, either way.
	// The caller empties it.
	Moved sparse.Set

	integer []bool
	// bound holds the current lower bound of each side, and root that at depth 0.
	bound, root []float64
	rows        []row
	uses        [][]sparse.Entry // for each side, its rows and coefficients
	queue       sparse.Set       // the rows that may propagate
	objective   int              // the row that holds the cutoff
	offset      float64

	trail  []change
	latest []int // each side's last change on the trail, or -1
	levels []int // where each depth's changes start
	// failure is why the bounds admit no point, if failed is set.
	failed  bool
	failure reason
	work    int

	learning
}

// change is one tightening on the trail.
type change struct {
	Bound
	old      float64
	previous int
	reason   reason
}

// reason is the row or nogood that forced a change. The zero value is a decision.
type reason struct {
	row    *row
	nogood *nogood
}

// New returns the domain of a minimisation, with every row waiting to propagate.
// The bounds of integer columns must be whole.
func New(model *modelfmt.Model) *Domain {
	n := len(model.Columns)
	d := &Domain{integer: make([]bool, n), bound: make([]float64, 2*n), latest: make([]int, 2*n), offset: model.Offset}
	var costs []modelfmt.Term
	for j, c := range model.Columns {
		d.integer[j], d.bound[2*j], d.bound[2*j+1] = c.Integer, c.Lower, -c.Upper
		d.latest[2*j], d.latest[2*j+1] = -1, -1
		if c.Cost != 0 {
			costs = append(costs, modelfmt.Var(j).Times(c.Cost))
		}
	}
	d.root = slices.Clone(d.bound)
	d.Moved.Reset(n)
	d.loadRows(model.Rows, costs)
	d.watchers = make([][]watcher, 2*n)
	return d
}

// Lower returns the current lower bound of column j.
func (d *Domain) Lower(j int) float64 { return d.bound[2*j] }

// Upper returns the current upper bound of column j.
func (d *Domain) Upper(j int) float64 { return 0 - d.bound[2*j+1] }

// Fixed reports whether column j has one value left.
func (d *Domain) Fixed(j int) bool { return d.bound[2*j] >= -d.bound[2*j+1] }

// Holds reports whether the current bounds imply b.
func (d *Domain) Holds(b Bound) bool { return d.bound[b.Side] >= b.Value }

// Depth returns the number of open levels.
func (d *Domain) Depth() int { return len(d.levels) }

// Work counts the terms visited so far, as a repeatable measure of time.
func (d *Domain) Work() int { return d.work }

// Push opens a level. The domain must not have failed.
func (d *Domain) Push() { d.levels = append(d.levels, len(d.trail)) }

// Changes appends the tightenings of the deepest level, in order.
func (d *Domain) Changes(bounds []Bound) []Bound {
	for _, c := range d.trail[d.levels[len(d.levels)-1]:] {
		bounds = append(bounds, c.Bound)
	}
	return bounds
}

// Backtrack undoes the levels beyond the given depth, and any failure in them.
func (d *Domain) Backtrack(depth int) {
	if depth >= len(d.levels) {
		return
	}
	keep := d.levels[depth]
	for k := len(d.trail) - 1; k >= keep; k-- {
		c := &d.trail[k]
		d.latest[c.Side] = c.previous
		d.set(c.Side, c.old)
	}
	d.trail, d.levels, d.failed = d.trail[:keep], d.levels[:depth], false
	d.queue.Clear()
	d.woken = d.woken[:0]
}

// Tighten imposes b as a decision. The next Propagate tells whether it can hold.
func (d *Domain) Tighten(b Bound) { d.tighten(b, reason{}) }

// Try opens a level, imposes b and propagates. The caller backtracks.
func (d *Domain) Try(b Bound) bool {
	d.Push()
	d.Tighten(b)
	return d.Propagate()
}

// SetCutoff requires the objective to be at most the given value from now on.
func (d *Domain) SetCutoff(cutoff float64) {
	r := &d.rows[d.objective]
	r.limit = min(r.limit, cutoff-d.offset)
	if !math.IsInf(r.limit, 1) {
		d.queue.Add(d.objective)
	}
}

func (d *Domain) tighten(b Bound, why reason) {
	if d.failed || d.Holds(b) {
		return
	}
	if b.Value > -d.bound[b.Side.Opposite()] {
		d.failed, d.failure = true, why
		return
	}
	if len(d.levels) == 0 {
		d.root[b.Side] = b.Value
	} else {
		d.trail = append(d.trail, change{Bound: b, old: d.bound[b.Side], previous: d.latest[b.Side], reason: why})
		d.latest[b.Side] = len(d.trail) - 1
	}
	d.set(b.Side, b.Value)
	if len(d.watchers[b.Side]) > 0 {
		d.woken = append(d.woken, b.Side)
	}
}

// set moves a bound either way, keeps its rows' activities current, and queues
// the rows that a tightening may let propagate.
func (d *Domain) set(side Side, value float64) {
	old := d.bound[side]
	d.bound[side] = value
	if d.integer[side.Column()] {
		d.Moved.Add(side.Column())
	}
	step, unbounded := value-old, 0
	if math.IsInf(old, -1) {
		step, unbounded = value, -1
	} else if math.IsInf(value, -1) {
		step, unbounded = -old, 1
	}
	tighter := value > old
	d.work += len(d.uses[side])
	for _, use := range d.uses[side] {
		r := &d.rows[use.Index]
		r.activity += step * use.Value
		r.unbounded += unbounded
		if tighter && r.limit-r.activity < r.reach && r.unbounded == 0 || tighter && r.unbounded == 1 {
			d.queue.Add(use.Index)
		}
	}
}
