package auto

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/packing"
	"github.com/rps/rps/core/internal/trees"
	"github.com/rps/rps/core/mesh"
)

// planner finds schedules. Each step anneals a tree and packs its slots.
type planner struct {
	*search
	rng      *rand.Rand
	annealer *trees.Annealer
	finder   *conflict.Finder
	steps    int
	packing  int
}

func newPlanner(s *search, rng *rand.Rand) *planner {
	return &planner{search: s, rng: rng, finder: conflict.NewFinder(s.Graph),
		annealer: trees.NewAnnealer(s.Graph, s.newSeparator(), rng)}
}

func (p *planner) clock() int { return p.annealer.Work + p.packing }

func (p *planner) step(ctx context.Context) error {
	p.steps++
	before := p.annealer.Work
	start, plan, kind := p.plan()
	tree, need := p.annealer.Run(ctx, start, plan)
	if plan.Frozen != nil && need > plan.Target {
		plan.Frozen, plan.Heat = nil, plan.Heat/4
		tree, need = p.annealer.Run(ctx, tree, plan)
	}
	lower, upper := p.Ledger.Gap()
	if need > lower {
		hardest := p.annealer.Hardest()
		p.board.update(func(n *notes) { n.hardest = hardest })
	}
	p.Logger.Debug("tree", "kind", kind, "target", plan.Target, "sweeps", plan.Sweeps, "heat", plan.Heat, "ease", plan.Ease, "needs", need, "work", (p.annealer.Work-before)/1000, "lower", lower, "upper", upper)
	if need >= upper {
		p.board.offer(tree, need)
		return nil
	}
	return p.pack(ctx, tree, need)
}

// shortestRun is the sweeps in the shortest annealing run.
const shortestRun = 40

// between draws a number whose logarithm is uniform.
func (p *planner) between(least, most float64) float64 {
	return least * math.Pow(most/least, p.rng.Float64())
}

func (p *planner) plan() (mesh.Tree, trees.Plan, string) {
	seen := p.board.read()
	lower, upper := p.Ledger.Gap()
	plan := trees.Plan{Target: lower, Sweeps: shortestRun * luby(p.steps), Cuts: slices.Concat(seen.priced, seen.weighted)}
	if seen.tree == nil {
		plan.Heat = 0.02
		return p.Graph.Net.FewestHopsTree(), plan, "first"
	}
	if seen.need <= lower && p.rng.Float64() < 0.8 {
		// The loads fit and the slots did not: try a tree nearby, or one with more slack.
		plan.Sweeps, plan.Heat, plan.Ease = plan.Sweeps/4, p.between(0.001, 0.02), p.between(0.003, 0.5)
		return seen.tree, plan, "vary"
	}
	if sketch := p.board.takeSketch(); sketch != nil {
		trunk := p.between(0.02, 0.15) * float64(p.Graph.Net.Packets())
		for _, sent := range sketch.Sent {
			plan.Frozen = append(plan.Frozen, sent >= trunk)
		}
		plan.Heat, plan.Cuts = p.between(0.003, 0.02), append(plan.Cuts, sketch.Cuts...)
		return sketch.Tree(), plan, "sketch"
	}
	if r := p.rng.Float64(); seen.need > lower {
		plan.Target += int(r * r * float64(min(seen.need, upper)-lower))
	}
	if p.rng.Float64() < 0.3 {
		plan.Heat = p.between(0.01, 0.06)
		return p.Graph.Net.FewestHopsTree(), plan, "fresh"
	}
	plan.Heat = p.between(0.0005, 0.01)
	return seen.tree, plan, "reheat"
}

// luby returns the i-th term of 1, 1, 2, 1, 1, 2, 4, …: the restart lengths that
// are within a logarithm of the best for any search (Luby, Sinclair and Zuckerman, 1993).
func luby(i int) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return (i + 1) / 2
}

// pack schedules a tree whose cuts need the given slots.
func (p *planner) pack(ctx context.Context, tree mesh.Tree, need int) error {
	packer := packing.New(p.Graph, p.finder, tree, p.rng)
	defer func() { p.packing += packer.Work() }()
	target := max(need, p.lower())
	packer.Step(ctx, target)
	if ctx.Err() != nil {
		return nil
	}
	first := packer.Slots()
	if packer.Slots() > target+2 {
		if c := p.annealer.Refute(tree, target); c != nil {
			p.board.addWeighted(c)
			return p.offer(tree, packer)
		}
	}
	p.board.offer(tree, need)
	patience := packer.Work() * luby(p.steps)
	for length, deadline := math.MaxInt, 0; ctx.Err() == nil; packer.Step(ctx, target) {
		lower, upper := p.Ledger.Gap()
		if packer.Slots() < length {
			length, deadline = packer.Slots(), packer.Work()+patience
			if err := p.offer(tree, packer); err != nil {
				return err
			}
		}
		if target = max(target, lower); length <= target || target >= upper || packer.Work() > deadline {
			break
		}
	}
	p.Logger.Debug("slots", "target", target, "first", first, "last", packer.Slots(), "work", packer.Work()/1000)
	return nil
}

func (p *planner) offer(tree mesh.Tree, packer *packing.Packer) error {
	if _, upper := p.Ledger.Gap(); packer.Slots() >= upper {
		return nil
	}
	return p.Ledger.Offer(tree, packer.Schedule())
}
