// Package pack searches for the shortest schedule of a given tree.
//
// A pass fills the slots greedily, pricing each link by how little time its
// cliques have to spare. What a pass loses, it mostly loses at a few moments and
// places, so the search then repacks around those: a stretch of slots, forwards or
// backwards in time, or the cells of a few gateways among those of the rest.
package pack

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Packer holds a schedule of one tree, and shortens it.
type Packer struct {
	*links
	pass       *pass
	rng        *rand.Rand
	best, next timetable
	// slips are the slots of best at which time was lost.
	slips []int
	// state is that of the buffers before the slot at, where the last job began.
	state buffers
	at    int
	// finish is the slots that each root's links take in best.
	finish []int
	// borders caches, for each root, the other roots' links that conflict with its own.
	borders [][]int32
	inWay   []bool
}

// Goal is what a first pass aims at.
type Goal struct {
	Slots int
	// QueueLimit is 0 for none. It must not exceed the instance's, nor be below any rate.
	QueueLimit int
	// Exact says that a single slot is worth beginning the pass again, up to maxRestarts times.
	Exact bool
	// MaxWork, unless 0, is the most that the packer may spend in all. A pass that reaches it is given up.
	MaxWork int
	// Spare are cells to place besides those that the packets need. They name each arc at most once.
	Spare []instance.Demand
}

const maxRestarts = 3

// New packs a valid tree. It shares finders and rng with the caller, and returns nil if ctx ends
// or the first pass needs more than Goal.MaxWork.
func New(ctx context.Context, finders []*conflict.Finder, tree mesh.Tree, goal Goal, rng *rand.Rand) *Packer {
	l := newLinks(finders, tree, goal)
	p := &Packer{links: l, pass: newPass(l, rng), rng: rng, state: newBuffers(len(l.arcs)), finish: make([]int, l.roots)}
	p.pass.maxWork = cmp.Or(goal.MaxWork, math.MaxInt)
	p.reset(p.state)
	job := &p.pass.job
	job.direction, job.size = &p.forward, p.roots
	job.fixed.clear()
	for restarts, done := 0, false; !done; restarts++ {
		if p.pass.mustStop(ctx) {
			return nil
		}
		for i, load := range p.load {
			job.owed[i] = int64(load) * p.rates[i].Den
		}
		p.reset(job.now)
		p.pass.mayRestart = goal.Exact && restarts < maxRestarts
		done = p.pass.run(ctx, max(goal.Slots, 1), math.MaxInt, style{reach: 2, pace: 0.1, feed: 0.3, eager: 0.3})
	}
	p.pass.mayRestart = false
	p.next, p.pass.timetable, p.slips = p.pass.timetable, timetable{}, slices.Clone(p.pass.slips)
	p.accept()
	return p
}

// Slots is the length of the schedule.
func (p *Packer) Slots() int { return p.best.slots() }

// excess is the sum of the slots by which the gateways finish after target. It shows
// progress that the length does not.
func (p *Packer) excess(target int) (excess int) {
	for _, slots := range p.finish {
		excess += max(0, slots-target)
	}
	return excess
}

// Plan returns a copy of the schedule.
func (p *Packer) Plan() mesh.Plan { return p.plan(&p.best) }

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (p *Packer) Work() int { return p.pass.work }

// Shorten tries to get nearer to target slots, and reports whether it did. It gives up when ctx
// ends, or no gateway has finished sooner for about the given work.
func (p *Packer) Shorten(ctx context.Context, target, work int) bool {
	before, excess := p.Slots(), p.excess(target)
	for until := p.Work() + work; before > 0 && p.Slots() == before && p.Work() <= until && !p.pass.mustStop(ctx); {
		if p.rng.Float64() < wholeRoots/float64(p.roots) {
			p.repackStretch(ctx, target)
		} else {
			p.repackRoots(ctx, target)
		}
		if now := p.excess(target); now < excess {
			excess, until = now, p.Work()+work
		}
	}
	return p.Slots() < before
}

// wholeRoots is the number of roots up to which every step repacks all of them.
// Beyond it, a stretch seldom works out for all at once.
const wholeRoots = 1.5

// accept makes next the best.
func (p *Packer) accept() {
	p.best, p.next = p.next, p.best
	p.best.trim()
	clear(p.finish)
	for t, open := p.best.slots(), p.roots; t > 0 && open > 0; t-- {
		for _, c := range p.best.slot(t - 1) {
			if root := p.root[c.link()]; p.finish[root] == 0 {
				p.finish[root], open = t, open-1
			}
		}
	}
	p.pass.work += len(p.best.cells)/32 + p.best.slots()/8
}

func (p *Packer) repackStretch(ctx context.Context, target int) {
	length := p.best.slots()
	from, to := p.stretch()
	p.setJob(from, to, nil, p.UnitRates() && p.rng.IntN(2) == 0)
	if !p.pass.run(ctx, max(1, to-from-max(1, length-target)), to-from, p.randomStyle()) {
		return
	}
	// A stretch of equal length is taken too: it moves the slips, to where they may cancel.
	p.next.clear()
	p.next.appendSlots(&p.best, 0, from)
	packed := p.pass.slots()
	for t := range packed {
		if p.pass.reversed {
			t = packed - 1 - t
		}
		p.next.appendSlots(&p.pass.timetable, t, t+1)
	}
	if !p.appendRest(to) {
		return
	}
	p.accept()
	p.slips = slices.DeleteFunc(p.slips, func(t int) bool { return from <= t && t < to })
	for k, t := range p.slips {
		if t >= to {
			p.slips[k] -= to - from - packed
		}
	}
	for _, t := range slices.Compact(p.pass.slips) {
		if p.pass.reversed {
			t = packed - 1 - t
		}
		p.slips = append(p.slips, from+t)
	}
}

// appendRest adds the slots of best from from on. Where rates are not 1, a repacked stretch
// may have sent more than the old one, so cells can be left with nothing to send or no
// room. It drops those, and reports whether the others still deliver everything.
func (p *Packer) appendRest(from int) bool {
	if p.UnitRates() {
		p.next.appendSlots(&p.best, from, p.best.slots())
		return true
	}
	now := p.pass.now
	for t := from; t < p.best.slots(); t++ {
		for _, c := range p.best.slot(t) {
			if i := c.link(); now.held[i] > 0 && p.fits(now, i) {
				p.send(now, &p.forward, i)
				p.next.cells = append(p.next.cells, c)
			}
		}
		p.next.endSlot()
	}
	p.pass.work += len(p.best.during(from, p.best.slots()))
	return int(now.held[p.gateways()]) == p.packets
}

// shortestReach is the least that a stretch extends to either side of its centre, on average.
const shortestReach = 16

// reach draws how far to repack. Short stretches are tried most, so that each length gets a like share of the time.
func (p *Packer) reach() float64 {
	return min(float64(p.best.slots()), shortestReach/math.Pow(1-p.rng.Float64(), 1.5))
}

// stretch picks the slots to repack: some way to either side of a slip.
func (p *Packer) stretch() (from, to int) {
	length := p.best.slots()
	centre := p.rng.IntN(length)
	if len(p.slips) > 0 {
		centre = min(max(p.slips[p.rng.IntN(len(p.slips))], 0), length-1)
	}
	reach := p.reach()
	side := func() int { return int(reach * (0.3 + 1.4*p.rng.Float64())) }
	return max(0, centre-side()), min(length, centre+1+side())
}

// setJob makes the pass's job the cells of the given slots that belong to the chosen roots, or to all.
func (p *Packer) setJob(from, to int, chosen []bool, reversed bool) {
	job := &p.pass.job
	job.chosen, job.size = chosen, p.roots
	job.fixed.clear()
	p.seek(from)
	job.now.copyFrom(p.state)
	clear(job.owed)
	job.last.copyFrom(job.now)
	for _, c := range p.best.during(from, to) {
		if job.includes(p.root[c.link()]) {
			job.owed[c.link()] += p.send(job.last, &p.forward, c.link())
		}
	}
	if job.direction = &p.forward; reversed {
		job.direction, job.now, job.last = &p.backward, job.last, job.now
	}
	p.pass.work += len(p.arcs) + len(p.best.during(from, to))/4
}

// seek moves the state to the given slot. Only whole packets can be played backwards.
func (p *Packer) seek(slot int) {
	d := &p.forward
	switch {
	case slot >= p.at:
	case p.UnitRates() && p.best.starts[p.at] < 2*p.best.starts[slot]:
		d = &p.backward
	default:
		p.reset(p.state)
		p.at = 0
	}
	cells := p.best.during(min(slot, p.at), max(slot, p.at))
	for _, c := range cells {
		p.send(p.state, d, c.link())
	}
	p.at, p.pass.work = slot, p.pass.work+len(cells)/6
}

func (p *Packer) randomStyle() style {
	return style{
		reach: draw.Between(p.rng, 0.7, 4),
		pace:  draw.Between(p.rng, 0.01, 0.3),
		feed:  draw.Between(p.rng, 0.1, 0.7),
		noise: draw.Between(p.rng, 0.01, 0.4),
		eager: draw.Between(p.rng, 0.003, 3),
	}
}
