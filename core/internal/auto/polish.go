package auto

import (
	"context"
	"math"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/internal/schedule/repair"
	"github.com/rps/rps/core/mesh"
)

// Polish looks for an uplink as short as the best that has fewer cells, and then for one
// with shorter queues. It stops after about the given work, or when ctx ends.
func (s *Search) Polish(ctx context.Context, work int) error {
	p := polisher{heuristic: newHeuristic((&thread{Search: s, index: s.Threads}).view(0))}
	p.allowed = work
	p.slots = p.upper()
	if p.slots == 0 {
		return nil
	}
	p.until = int(cellsShare * float64(work))
	if _, err := p.measure(ctx, "save cells", p.saveCells); err != nil {
		return err
	}
	p.until = max(work, p.clock()+work-p.until)
	_, err := p.measure(ctx, "shorten queues", p.shortenQueues)
	return err
}

type polisher struct {
	*heuristic
	// slots is the length to keep, allowed the work for all of it, and until the clock at which to stop.
	slots, allowed, until int
}

func (p *polisher) saveCells(ctx context.Context) (int, error) {
	// No tree has fewer cells than the cheapest, but for rounding.
	least := 0
	if p.UnitRates() {
		least = p.TreeCells(p.Problem.CheapestTree())
	}
	for vain := 0; vain < polishPatience && p.clock() < p.until && ctx.Err() == nil; vain++ {
		tree := p.Best.Plan().Tree
		cells := p.Best.Cost().Cells
		if cells <= least {
			break
		}
		settings := anneal.Settings{
			Target: p.slots, Sweeps: shortestRun / 2, MaxWork: (p.until-p.clock())/2 + 1, Lean: true,
			CellCost: p.draw(polishCellCost), Temperature: p.draw(polishTemperature), SlackReward: p.draw(firstSlackReward),
		}
		if vain > 0 {
			settings.Sweeps = shortestRun
			settings.Frozen = p.backbone(tree)
			settings.SlackReward = p.draw(laterSlackReward)
			settings.Thorough = true
		}
		leaner, loadBound := p.annealer.Run(ctx, tree, settings)
		p.Logger.Debug("annealed for fewer cells", "load_bound", loadBound, "cells", p.TreeCells(leaner))
		if loadBound > p.slots || p.TreeCells(leaner) >= cells {
			continue
		}
		if _, err := p.repack(ctx, leaner, p.QueueLimit); err != nil {
			return p.clock(), err
		}
		if p.Best.Cost().Cells < cells-int(worthSaving*float64(cells)) {
			vain = -1
		}
	}
	return p.clock(), nil
}

// backbone marks the nodes near a gateway and some of the busiest. Whether a tree packs
// into its last slots depends on them.
func (p *polisher) backbone(tree mesh.Tree) []bool {
	frozen := make([]bool, len(tree))
	hops := 1 + p.rng.IntN(backboneHops)
	trunk := p.draw(backboneTrunk) * float64(p.Net.Packets()) / float64(len(p.Net.Gateways()))
	for v, load := range instance.Loads(p.Net, tree) {
		frozen[v] = p.Net.Hops(v) <= hops || float64(load) >= trunk
	}
	return frozen
}

// shortenQueues tries ever longer queue limits, and then goes back down.
func (p *polisher) shortenQueues(ctx context.Context) (work int, err error) {
	before := p.clock()
	least := int(math.Ceil(p.MaxRate))
	for limit := max(least, 2); err == nil && ctx.Err() == nil && p.clock() < p.until; {
		limit = min(limit, p.Best.Cost().PeakQueue-1)
		if limit < least {
			break
		}
		var packed bool
		packed, err = p.repack(ctx, p.Best.Plan().Tree, limit)
		if !packed || p.Best.Cost().PeakQueue > limit {
			least = limit + 1
			limit *= 2
		}
	}
	return p.clock() - before, err
}

// repack offers a schedule of the tree that is as short as the best, if it finds one.
func (p *polisher) repack(ctx context.Context, tree mesh.Tree, queueLimit int) (packed bool, err error) {
	// Around a hub, a single pass can take seconds.
	goal := pack.Goal{Slots: p.slots, QueueLimit: queueLimit, Exact: true, MaxWork: 1 + int(polishOverrun*float64(p.allowed))}
	packer := pack.New(ctx, p.finders, tree, goal, p.rng)
	if packer == nil {
		p.packingWork += goal.MaxWork
		return false, nil
	}
	first := packer.Slots()
	patience := max(packer.Work(), (p.until-p.clock())/20)
	p.packingWork += packer.Work()
	s := shortener(packer)
	if first > p.slots && float64(first-p.slots) <= hopelessLoss+hopelessShare*float64(p.slots) {
		s = p.shortenerFor(packer, repair.Rules{QueueLimit: queueLimit, KeepTree: true})
		for going := true; going && s.Slots() > p.slots && p.clock() <= p.until+patience; {
			before := s.Work()
			going = s.Shorten(ctx, p.slots, patience)
			p.packingWork += s.Work() - before
		}
	}
	p.Logger.Debug("repacked", "queue_limit", queueLimit, "first", first, "slots", s.Slots())
	if s.Slots() > p.slots {
		return false, nil
	}
	before := p.Best.Cost()
	err = p.Best.OfferLeaner(s.Plan())
	if p.Best.Cost() != before {
		p.gained.Improvements = 1
	}
	return true, err
}
