// Package pack searches for the shortest schedule of a given tree.
//
// A pass fills the slots greedily, pricing each link by how little time its
// cliques have to spare. What a pass loses, it mostly loses at a few moments, so
// the search then repacks stretches around those, forwards or backwards in time.
package pack

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Packer holds a schedule of one tree, and shortens it a step at a time.
type Packer struct {
	*links
	pass *pass
	rng  *rand.Rand
	best plan
	// slips are the slots of best at which time was lost.
	slips []int
}

// New returns a Packer for a valid tree. It shares finder and rng with the caller.
func New(g *instance.Graph, finder *conflict.Finder, tree mesh.Tree, rng *rand.Rand) *Packer {
	l := newLinks(g, finder, tree)
	return &Packer{links: l, pass: newPass(l, rng), rng: rng}
}

// Slots is the length of the schedule, or math.MaxInt before there is one.
func (p *Packer) Slots() int {
	if p.best.starts == nil {
		return math.MaxInt
	}
	return p.best.slots()
}

// Schedule returns a copy of the schedule, which must exist.
func (p *Packer) Schedule() mesh.Schedule { return p.schedule(&p.best) }

// Work is the effort spent so far, in steps of some ten nanoseconds.
func (p *Packer) Work() int { return p.pass.work }

// Step makes one attempt to get nearer to a schedule of target slots.
func (p *Packer) Step(ctx context.Context, target int) {
	if p.best.starts == nil {
		p.first(ctx, target)
		return
	}
	length := p.best.slots()
	from, to := p.stretch()
	p.setJob(from, to, p.rng.IntN(2) == 0)
	if !p.pass.run(ctx, max(1, to-from-max(1, length-target)), to-from, p.randomStyle()) {
		return
	}
	// A stretch of equal length is taken too: it moves the slips, to where they may cancel.
	p.best.splice(from, to, &p.pass.plan, p.pass.reversed)
	saved := length - p.best.slots()
	p.slips = slices.DeleteFunc(p.slips, func(t int) bool { return from <= t && t < to })
	for k, t := range p.slips {
		if t >= to {
			p.slips[k] -= saved
		}
	}
	for _, t := range slices.Compact(p.pass.slips) {
		if p.pass.reversed {
			t = p.pass.plan.slots() - 1 - t
		}
		p.slips = append(p.slips, from+t)
	}
}

func (p *Packer) first(ctx context.Context, target int) {
	job := &p.pass.job
	job.direction = p.forward
	copy(job.quota, p.load)
	copy(job.queue, p.initial)
	clear(job.last)
	job.last[len(p.arcs)] = int32(p.g.Net.Packets())
	if p.pass.run(ctx, target, math.MaxInt, style{reach: 2, pace: 0.1, feed: 0.3}) {
		p.best, p.pass.plan = p.pass.plan, plan{}
		p.slips = slices.Clone(p.pass.slips)
	}
}

// stretch picks the slots to repack: some way to either side of a slip. Short
// stretches are tried most, so that each length gets a like share of the time.
func (p *Packer) stretch() (from, to int) {
	const shortestReach = 16
	length := p.best.slots()
	centre := p.rng.IntN(length)
	if len(p.slips) > 0 {
		centre = p.slips[p.rng.IntN(len(p.slips))]
	}
	reach := min(float64(length), shortestReach/math.Pow(1-p.rng.Float64(), 1.5))
	side := func() int { return int(reach * (0.3 + 1.4*p.rng.Float64())) }
	return max(0, centre-side()), min(length, centre+1+side())
}

// setJob makes the pass's job the sends of the given slots.
func (p *Packer) setJob(from, to int, reversed bool) {
	job := &p.pass.job
	clear(job.quota)
	for _, i := range p.best.during(from, to) {
		job.quota[i]++
	}
	// Count the queues from the nearer end of the schedule.
	if length := p.best.slots(); p.best.starts[from] < p.best.starts[length]/2 {
		copy(job.queue, p.initial)
		play(job.queue, p.best.during(0, from), p.forward)
	} else {
		clear(job.queue)
		job.queue[len(p.arcs)] = int32(p.g.Net.Packets())
		play(job.queue, p.best.during(from, length), p.backward)
	}
	copy(job.last, job.queue)
	play(job.last, p.best.during(from, to), p.forward)
	if job.direction = p.forward; reversed {
		job.direction, job.queue, job.last = p.backward, job.last, job.queue
	}
	p.pass.work += len(p.arcs)/4 + len(p.best.sends)/64
}

func play(queue, sends []int32, d direction) {
	for _, i := range sends {
		queue[d.source[i]]--
		queue[d.sink[i]]++
	}
}

func (p *Packer) randomStyle() style {
	between := func(least, most float64) float64 { return least * math.Pow(most/least, p.rng.Float64()) }
	return style{
		reach: between(0.7, 4),
		pace:  between(0.01, 0.3),
		feed:  between(0.1, 0.7),
		noise: between(0.01, 0.4),
	}
}
