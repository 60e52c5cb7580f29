package domain

import (
	"math"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

const (
	// feasibility is how far a row may be broken, and roundoff the share of its
	// terms that is added to that.
	feasibility, roundoff = modelfmt.Tolerance, 1e-11
	// minShrink is the share of a continuous or wide column's range that a new
	// bound must remove. Smaller steps can go on for ever.
	minShrink = 0.3
	// narrow is the widest integer range in which every step counts.
	narrow = 1000
	// maxBound is the largest bound worth deriving.
	maxBound = 1e9
	// maxVisits is how often, on average, one propagation may visit each row.
	maxVisits = 20
)

// row requires Σ terms ≤ limit. Its terms are positive multiples of sides.
type row struct {
	// activity is the least value of the terms that have one, and unbounded
	// counts the others. Being updated in steps, activity drifts, so it only
	// decides whether the row is looked at.
	activity, limit float64
	// reach is the widest range of a term: more slack than that implies nothing.
	reach     float64
	unbounded int
	terms     []sparse.Entry
}

func (d *Domain) loadRows(rows []modelfmt.Row, costs []modelfmt.Term) {
	var arena sparse.Arena[sparse.Entry]
	var lists [][]sparse.Entry
	add := func(terms []modelfmt.Term, sign, limit float64) {
		r := row{limit: limit, terms: arena.Take(len(terms))}
		for _, t := range terms {
			if t.Coef != 0 {
				r.terms = append(r.terms, sideTerm(int(t.Var), sign*t.Coef))
			}
		}
		for _, t := range r.terms {
			r.reach = max(r.reach, t.Value*d.span(Side(t.Index)))
		}
		d.measure(&r)
		d.rows, lists = append(d.rows, r), append(lists, r.terms)
	}
	for _, r := range rows {
		if !math.IsInf(r.Upper, 1) {
			add(r.Terms, 1, r.Upper)
		}
		if !math.IsInf(r.Lower, -1) {
			add(r.Terms, -1, -r.Lower)
		}
	}
	d.objective = len(d.rows)
	add(costs, 1, math.Inf(1))
	d.uses = make([][]sparse.Entry, len(d.bound))
	sparse.Transpose(d.uses, lists, &arena, make([]int, len(d.bound)), 0)
	d.queue.Reset(len(d.rows))
	for i := range d.objective {
		d.queue.Add(i)
	}
}

// sideTerm writes coef·x[j] as a positive multiple of a side.
func sideTerm(j int, coef float64) sparse.Entry {
	if coef < 0 {
		return sparse.Entry{Index: 2*j + 1, Value: -coef}
	}
	return sparse.Entry{Index: 2 * j, Value: coef}
}

func (d *Domain) span(s Side) float64 { return -d.bound[s.Opposite()] - d.bound[s] }

// Propagate tightens bounds until the rows and nogoods imply no more. It
// returns false if they admit no point; that lasts until Backtrack.
func (d *Domain) Propagate() bool {
	d.checkFresh()
	for visits := maxVisits*len(d.rows) + narrow; !d.failed && visits > 0; {
		if last := len(d.woken) - 1; last >= 0 {
			side := d.woken[last]
			d.woken = d.woken[:last]
			d.visitWatchers(side)
			continue
		}
		if len(d.queue.Members) == 0 {
			break
		}
		// Rows go in waves, which keeps chains of reasons short.
		d.wave = append(d.wave[:0], d.queue.Members...)
		d.queue.Clear()
		for _, i := range d.wave {
			if !d.failed {
				d.propagateRow(&d.rows[i])
			}
		}
		visits -= len(d.wave)
	}
	return !d.failed
}

// measure computes a row's activity afresh, and returns its round-off.
func (d *Domain) measure(r *row) float64 {
	activity, size, unbounded := 0.0, 0.0, 0
	for _, t := range r.terms {
		if v := t.Value * d.bound[t.Index]; v >= -math.MaxFloat64 {
			activity += v
			size += math.Abs(v)
		} else {
			unbounded++
		}
	}
	r.activity, r.unbounded = activity, unbounded
	d.work += len(r.terms)
	return roundoff * size
}

func (d *Domain) propagateRow(r *row) {
	if math.IsInf(r.limit, 1) {
		return
	}
	noise := d.measure(r)
	slack := r.limit - r.activity + noise
	switch {
	case r.unbounded == 1:
		for _, t := range r.terms {
			if math.IsInf(d.bound[t.Index], -1) {
				d.cap(r, t, 0, slack)
			}
		}
	case r.unbounded > 1:
	case slack < -feasibility:
		d.failed, d.failure = true, reason{row: r}
	default:
		slack = max(slack, 0)
		for _, t := range r.terms {
			if t.Value*d.span(Side(t.Index)) > slack {
				d.cap(r, t, d.bound[t.Index], slack)
			}
		}
	}
}

// cap keeps a term from rising by more than slack above the given base.
func (d *Domain) cap(r *row, t sparse.Entry, base, slack float64) {
	side := Side(t.Index)
	integer, span := d.integer[side.Column()], d.span(side)
	most := base + slack/t.Value
	if integer {
		most = base + math.Floor((slack+feasibility)/t.Value)
	}
	upper := -d.bound[side.Opposite()]
	if !integer || span > narrow {
		// Half-bounded ranges are judged by the size of the bound.
		worthwhile := minShrink * min(span, max(1, math.Abs(upper)))
		if !math.IsInf(upper, 1) && upper-most < max(worthwhile, narrow*feasibility) || math.Abs(most) > maxBound {
			return
		}
	}
	d.tighten(Bound{side.Opposite(), -most}, reason{row: r})
}
