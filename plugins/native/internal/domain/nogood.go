package domain

import (
	"cmp"
	"slices"
)

// The idler half of the nogoods is dropped when there are baseNogoods and one
// for each row and side, or maxNogoods. More would cost more than a relaxation.
const baseNogoods, maxNogoods = 100, 5000

// watcher waits for a side to reach a value. While the blocker holds, the nogood
// cannot be met and need not be read.
type watcher struct {
	value   float64
	blocker Bound
	nogood  *nogood
}

// nogood is a set of bounds on integer columns that no wanted point meets all
// of. Its first two are watched: nothing follows while neither holds.
type nogood struct {
	bounds []Bound
	// lastUse is the number of nogoods that had been learnt when it last acted.
	lastUse int
}

func (d *Domain) addNogood(bounds []Bound) {
	d.learnt++
	g := &nogood{bounds: bounds, lastUse: d.learnt}
	if len(bounds) <= 1 {
		d.units = append(d.units, g)
		return
	}
	if len(d.nogoods) >= min(baseNogoods+len(d.rows)+len(d.bound), maxNogoods) {
		d.forget()
	}
	d.nogoods, d.fresh = append(d.nogoods, g), append(d.fresh, g)
	d.watch(g)
}

func (d *Domain) watch(g *nogood) {
	for k, b := range g.bounds[:2] {
		d.watchers[b.Side] = append(d.watchers[b.Side], watcher{b.Value, g.bounds[1-k].Not(), g})
	}
}

func (d *Domain) forget() {
	for _, g := range d.nogoods {
		for _, b := range g.bounds[:2] {
			d.watchers[b.Side] = d.watchers[b.Side][:0]
		}
	}
	count := len(d.nogoods)
	worth := func(g *nogood) int { return g.lastUse + count*4/len(g.bounds) }
	slices.SortStableFunc(d.nogoods, func(a, b *nogood) int { return cmp.Compare(worth(b), worth(a)) })
	clear(d.nogoods[count/2:])
	d.nogoods = d.nogoods[:count/2]
	for _, g := range d.nogoods {
		d.watch(g)
	}
}

// checkFresh applies the nogoods that no watch will trigger: those just learnt, and
// those of one bound, until depth 0 makes them permanent.
func (d *Domain) checkFresh() {
	for _, list := range [...][]*nogood{d.units, d.fresh} {
		for _, g := range list {
			d.enforce(g)
		}
	}
	d.fresh = d.fresh[:0]
	if len(d.levels) == 0 {
		d.units = d.units[:0]
	}
}

// enforce acts on a nogood if at most one of its bounds is still open.
func (d *Domain) enforce(g *nogood) {
	open := -1
	for k, b := range g.bounds {
		if !d.Holds(b) {
			if open >= 0 {
				return
			}
			open = k
		}
	}
	g.lastUse = d.learnt
	if open >= 0 {
		d.tighten(g.bounds[open].Not(), reason{nogood: g})
	} else if !d.failed {
		d.failed, d.failure = true, reason{nogood: g}
	}
}

// visitWatchers visits the nogoods that watch a side whose bound has tightened.
func (d *Domain) visitWatchers(side Side) {
	watchers := d.watchers[side]
	d.work += len(watchers)
	for at := len(watchers) - 1; at >= 0 && !d.failed; at-- {
		w := &watchers[at]
		if d.bound[side] < w.value || d.Holds(w.blocker) {
			continue
		}
		b := w.nogood.bounds
		if b[0].Side != side {
			b[0], b[1] = b[1], b[0]
		}
		if w.blocker = b[1].Not(); d.Holds(w.blocker) {
			continue
		}
		k := 2
		for k < len(b) && d.Holds(b[k]) {
			k++
		}
		if k == len(b) {
			d.enforce(w.nogood)
			continue
		}
		b[0], b[k] = b[k], b[0]
		d.watchers[b[0].Side] = append(d.watchers[b[0].Side], watcher{b[0].Value, w.blocker, w.nogood})
		*w = watchers[len(watchers)-1]
		watchers = watchers[:len(watchers)-1]
	}
	d.watchers[side] = watchers
}
