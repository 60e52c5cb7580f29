package pack

import (
	"context"

	"github.com/rps/rps/core/internal/instance"
)

// The links of different gateways share no packets, so those of a few can be repacked
// alone, around the cells of the rest.

// repackRoots repacks the last slots of a gateway that finishes late, and of some of its neighbours.
func (p *Packer) repackRoots(ctx context.Context, target int) {
	chosen, count := p.chooseRoots(target)
	end, excess := 0, 0
	for root, slots := range p.finish {
		if chosen[root] {
			end, excess = max(end, slots), excess+square(max(0, slots-target))
		}
	}
	end = max(end, min(target, p.best.slots()))
	from := max(0, min(end, target)-int(3*p.reach()))
	reversed := p.UnitRates() && p.rng.IntN(3) == 0
	p.setJob(from, end, chosen, reversed)
	if reversed {
		// Backwards, the end must be chosen first.
		end = max(from+1, end-1-p.rng.IntN(max(1, end-target)))
	}
	p.pass.size = count
	p.fixOthers(from, end)
	if !p.pass.run(ctx, max(1, min(end, target)-from), end-from, p.randomStyle()) {
		return
	}
	p.next.clear()
	p.next.appendSlots(&p.best, 0, from)
	finish := make([]int, p.roots)
	for t := from; t < p.best.slots(); t++ {
		for _, c := range p.best.slot(t) {
			if !chosen[p.root[c.link()]] {
				p.next.cells = append(p.next.cells, c)
			}
		}
		packed := p.pass.slot(t - from)
		if reversed {
			packed = p.pass.slot(end - 1 - t)
		}
		for _, c := range packed {
			p.next.cells, finish[p.root[c.link()]] = append(p.next.cells, c), t+1
		}
		p.next.endSlot()
	}
	for _, slots := range finish {
		excess -= square(max(0, slots-target))
	}
	if p.pass.work += len(p.best.cells) / 8; excess >= 0 {
		p.accept()
	}
}

func square(x int) int { return x * x }

// neighbourChance is that of taking in one more neighbour.
const neighbourChance = 0.6

// chooseRoots picks a root that is late, the later the likelier, and some that border on it.
func (p *Packer) chooseRoots(target int) (chosen []bool, count int) {
	late, total := int32(p.rng.IntN(p.roots)), 0
	for root, slots := range p.finish {
		if weight := square(max(0, slots-target)); weight > 0 {
			if total += weight; p.rng.IntN(total) < weight {
				late = int32(root)
			}
		}
	}
	chosen = make([]bool, p.roots)
	chosen[late], count = true, 1
	for border := p.border(late); len(border) > 0 && p.rng.Float64() < neighbourChance; {
		// Of two links on the border, the busier is more likely in the way.
		i, j := border[p.rng.IntN(len(border))], border[p.rng.IntN(len(border))]
		if p.load[j] > p.load[i] {
			i = j
		}
		if !chosen[p.root[i]] {
			chosen[p.root[i]], count = true, count+1
		}
	}
	return chosen, count
}

// border lists the links of other roots that conflict with one of root's.
func (p *Packer) border(root int32) []int32 {
	if p.borders == nil {
		p.borders, p.inWay = make([][]int32, p.roots), make([]bool, len(p.arcs))
	}
	if p.borders[root] == nil {
		slot := instance.NewFiller(p.Graphs[0], 1)
		for i, ends := range p.ends {
			if p.root[i] == root {
				slot.Take(ends[0], ends[1], 0)
			}
		}
		p.borders[root] = []int32{}
		for i, ends := range p.ends {
			if p.root[i] != root && slot.Free(ends[0], ends[1]) == 0 {
				p.borders[root] = append(p.borders[root], int32(i))
			}
		}
		p.pass.work += len(p.arcs)
	}
	return p.borders[root]
}

// fixOthers gives the job the bordering cells of the slots from from up to to, in its direction.
func (p *Packer) fixOthers(from, to int) {
	job := &p.pass.job
	clear(p.inWay)
	for root, chosen := range job.chosen {
		if chosen {
			for _, i := range p.border(int32(root)) {
				p.inWay[i] = !job.chosen[p.root[i]]
			}
		}
	}
	for k := range to - from {
		t := from + k
		if job.reversed {
			t = to - 1 - k
		}
		for _, c := range p.best.slot(t) {
			if p.inWay[c.link()] {
				job.fixed.cells = append(job.fixed.cells, c)
			}
		}
		job.fixed.endSlot()
	}
}
