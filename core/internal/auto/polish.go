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

// Polish looks for a schedule as short as the best that has fewer cells, and then for one
// with shorter queues. It stops after about the given work, or when ctx ends.
func Polish(ctx context.Context, cfg Config, work int) error {
	p := polisher{heuristic: newHeuristic(&search{Config: cfg, Instance: cfg.Best.Instance}, cfg.Threads)}
	_, p.slots = p.Best.Gap()
	if p.slots == 0 {
		return nil
	}
	if err := p.saveCells(ctx, int(cellsShare*float64(work))); err != nil {
		return err
	}
	return p.shortenQueues(ctx, max(work, p.clock()+int((1-cellsShare)*float64(work))))
}

const (
	// cellsShare is the part of the work that may go into saving cells.
	cellsShare = 0.7
	// A search for cells ends after polishPatience runs in a row without gain.
	polishPatience = 8
	// A first packing that is more than hopelessLoss slots and hopelessShare too long is given up.
	hopelessLoss, hopelessShare = 4, 0.03
)

type polisher struct {
	*heuristic
	slots int
}

func (p *polisher) saveCells(ctx context.Context, until int) error {
	// No tree has fewer cells than the cheapest, but for rounding.
	least := p.TreeCells(p.Problem.CheapestTree())
	if !p.UnitRates() {
		least = 0
	}
	for vain := 0; vain < polishPatience && p.clock() < until && ctx.Err() == nil; vain++ {
		tree, cost := p.Best.Plan().Tree, p.Best.Cost()
		if cost.Cells <= least {
			break
		}
		settings := anneal.Settings{Target: p.slots, Sweeps: shortestRun / 2 << min(vain, 1), MaxWork: (until-p.clock())/2 + 1,
			Lean: true, Thrift: p.between(0.03, 0.3), Temperature: p.between(0.0005, 0.01), Ease: p.between(0.001, 0.02)}
		if vain > 0 {
			settings.Frozen, settings.Ease, settings.Thorough = p.backbone(tree), p.between(0.003, 0.3), true
		}
		leaner, need := p.annealer.Run(ctx, tree, settings)
		p.Logger.Debug("annealed for fewer cells", "needs", need, "cells", p.TreeCells(leaner), "thrift", settings.Thrift, "temperature", settings.Temperature)
		if need > p.slots || p.TreeCells(leaner) >= cost.Cells {
			continue
		}
		if _, err := p.repack(ctx, leaner, p.QueueLimit, until); err != nil {
			return err
		}
		if p.Best.Cost().Cells < cost.Cells-cost.Cells/200 {
			vain = -1
		}
	}
	return nil
}

// backbone marks the nodes near a gateway and some of the busiest. Whether a tree packs
// into its last slots depends on them.
func (p *polisher) backbone(tree mesh.Tree) []bool {
	frozen, hops, trunk := make([]bool, len(tree)), 1+p.rng.IntN(3), p.between(0.03, 1)*float64(p.Net.Packets())/float64(len(p.Net.Gateways()))
	for v, load := range instance.Loads(p.Net, tree) {
		frozen[v] = p.Net.Hops(v) <= hops || float64(load) >= trunk
	}
	return frozen
}

// shortenQueues tries ever longer queue limits, and then goes back down.
func (p *polisher) shortenQueues(ctx context.Context, until int) error {
	least := int(math.Ceil(p.MaxRate))
	for limit := max(least, 2); ctx.Err() == nil && p.clock() < until; {
		peak := p.Best.Cost().PeakQueue
		if limit = min(limit, peak-1); limit < least {
			break
		}
		packed, err := p.repack(ctx, p.Best.Plan().Tree, limit, until)
		if err != nil {
			return err
		}
		if !packed || p.Best.Cost().PeakQueue > limit {
			least, limit = limit+1, 2*limit
		}
	}
	return nil
}

// repack offers a schedule of the tree that is as short as the best, if it finds one.
func (p *polisher) repack(ctx context.Context, tree mesh.Tree, queueLimit, until int) (packed bool, err error) {
	packer := pack.New(ctx, p.finders, tree, pack.Goal{Slots: p.slots, QueueLimit: queueLimit, Exact: true}, p.rng)
	if packer == nil {
		return false, nil
	}
	first, patience := packer.Slots(), max(packer.Work(), (until-p.clock())/20)
	p.packingWork += packer.Work()
	s := shortener(packer)
	if first > p.slots && float64(first-p.slots) <= hopelessLoss+hopelessShare*float64(p.slots) {
		s = p.shortenerFor(packer, repair.Rules{QueueLimit: queueLimit, KeepTree: true})
		for going := true; going && s.Slots() > p.slots && p.clock() <= until+patience; {
			before := s.Work()
			going = s.Shorten(ctx, p.slots, patience)
			p.packingWork += s.Work() - before
		}
	}
	if p.Logger.Debug("repacked", "queue_limit", queueLimit, "first", first, "slots", s.Slots()); s.Slots() > p.slots {
		return false, nil
	}
	return true, p.Best.OfferLeaner(s.Plan())
}
