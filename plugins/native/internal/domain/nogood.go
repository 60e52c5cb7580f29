package domain

import (
	"cmp"
	"slices"
)

// maxNogoods is how many nogoods are kept before the idler half is dropped.
const maxNogoods = 3000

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
	if len(d.nogoods) >= maxNogoods {
		d.forget()
	}
	d.nogoods, d.fresh = append(d.nogoods, g), append(d.fresh, g)
	d.watch(g)
}

func (d *Domain) watch(g *nogood) {
	for _, b := range g.bounds[:2] {
		d.watchers[b.Side] = append(d.watchers[b.Side], g)
	}
}

func (d *Domain) forget() {
	for _, g := range d.nogoods {
		for _, b := range g.bounds[:2] {
			d.watchers[b.Side] = d.watchers[b.Side][:0]
		}
	}
	worth := func(g *nogood) int { return g.lastUse + maxNogoods*4/len(g.bounds) }
	slices.SortStableFunc(d.nogoods, func(a, b *nogood) int { return cmp.Compare(worth(b), worth(a)) })
	clear(d.nogoods[maxNogoods/2:])
	d.nogoods = d.nogoods[:maxNogoods/2]
	for _, g := range d.nogoods {
		d.watch(g)
	}
}

// checkFresh applies the nogoods that no watch will wake: those just learnt, and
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

// wake visits the nogoods that watch a side whose bound has tightened.
func (d *Domain) wake(side Side) {
	kept := d.watchers[side][:0]
	d.work += len(d.watchers[side])
	for _, g := range d.watchers[side] {
		b := g.bounds
		if b[0].Side != side {
			b[0], b[1] = b[1], b[0]
		}
		if d.failed || !d.Holds(b[0]) || d.Holds(b[1].Not()) {
			kept = append(kept, g)
			continue
		}
		k := 2
		for k < len(b) && d.Holds(b[k]) {
			k++
		}
		if k < len(b) {
			b[0], b[k] = b[k], b[0]
			d.watchers[b[0].Side] = append(d.watchers[b[0].Side], g)
			continue
		}
		kept = append(kept, g)
		d.enforce(g)
	}
	d.watchers[side] = kept
}
