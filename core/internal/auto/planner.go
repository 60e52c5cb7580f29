package auto

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/schedule/anneal"
	"github.com/rps/rps/core/internal/schedule/pack"
	"github.com/rps/rps/core/mesh"
)

// planner finds schedules. Each step anneals a tree and packs its slots. No one
// setting suits every network, so each step draws its own.
type planner struct {
	*search
	rng      *rand.Rand
	annealer *anneal.Annealer
	finder   *conflict.Finder
	steps    int
	// packingWork is the work of all its packers.
	packingWork int
	// base is the tree that it varies, and baseSlots the length that it packed to.
	base      mesh.Tree
	baseSlots int
}

const (
	// shortestRun is the sweeps in the shortest annealing run.
	shortestRun = 40
	// The chances of varying a tree whose loads already fit, of starting from the
	// prover's flow, and of starting afresh rather than from the best tree.
	varyChance, sketchChance, freshChance = 0.8, 0.5, 0.3
	// driftChance is that of varying a tree next although it packed worse than the last.
	driftChance = 0.05
	// suspectLoss is how many slots a first packing may lose before the tree is
	// suspected of conflicts that are not cliques.
	suspectLoss = 2
)

func newPlanner(s *search, rng *rand.Rand) *planner {
	return &planner{search: s, rng: rng, finder: conflict.NewFinder(s.Graph), annealer: anneal.NewAnnealer(s.Graph, s.newSeparator(), rng)}
}

func (p *planner) clock() int { return p.annealer.Work + p.packingWork }

func (p *planner) step(ctx context.Context) error {
	p.steps++
	start, plan := p.plan()
	tree, need := p.annealer.Run(ctx, start, plan)
	if plan.Frozen != nil && need > plan.Target {
		plan.Frozen, plan.Heat = nil, plan.Heat/4
		tree, need = p.annealer.Run(ctx, tree, plan)
	}
	p.Logger.Debug("annealed a tree", "target", plan.Target, "needs", need, "sweeps", plan.Sweeps, "heat", plan.Heat, "ease", plan.Ease)
	lower, upper := p.Ledger.Gap()
	if need > lower {
		hardest := p.annealer.Hardest()
		p.board.update(func(n *notes) { n.hardest = hardest })
	}
	if need >= upper {
		p.board.offer(tree, need)
		// A tree on the board may have promised more before all its cuts were known.
		p.board.update(func(n *notes) {
			if n.need < upper {
				n.shortfalls++
			}
		})
		return nil
	}
	return p.pack(ctx, tree, need)
}

// plan picks the next run's start and settings.
func (p *planner) plan() (mesh.Tree, anneal.Plan) {
	seen := p.board.read()
	lower, upper := p.Ledger.Gap()
	plan := anneal.Plan{Target: lower, Sweeps: shortestRun * luby(p.steps), Cuts: slices.Concat(seen.priced, seen.weighted)}
	switch {
	case seen.tree == nil:
		plan.Heat = 0.02
		return p.Graph.Net.FewestHopsTree(), plan
	case seen.promising(upper) && (seen.sketch.Settled || p.rng.Float64() < sketchChance):
		return p.fromSketch(seen.sketch, plan)
	case p.base != nil && seen.need < upper && p.rng.Float64() < varyChance:
		// The loads fit and the slots did not: try a tree nearby, or one with more slack.
		// Loads even below the bound are worth having, since they leave room for the ends.
		plan.Target = seen.need - 1 + p.rng.IntN(upper-seen.need+1)
		plan.Sweeps, plan.Heat, plan.Ease = plan.Sweeps/4, p.between(0.001, 0.02), p.between(0.003, 0.5)
		return p.base, plan
	}
	// The bound may be out of reach, so aim somewhere between it and the best.
	r := p.rng.Float64()
	plan.Target += int(r * r * float64(max(0, min(seen.need, upper)-lower)))
	if p.rng.Float64() < freshChance {
		plan.Heat = p.between(0.01, 0.06)
		return p.Graph.Net.FewestHopsTree(), plan
	}
	plan.Heat = p.between(0.0005, 0.01)
	return seen.tree, plan
}

// fromSketch keeps the flow's trunks, which annealing is poor at finding, and
// leaves it to share the other nodes among them, which it is good at.
func (p *planner) fromSketch(sketch *branch.Sketch, plan anneal.Plan) (mesh.Tree, anneal.Plan) {
	p.board.dropSketch(sketch)
	trunk := p.between(0.02, 0.15) * float64(p.Graph.Net.Packets())
	for _, sent := range sketch.Sent {
		plan.Frozen = append(plan.Frozen, sent >= trunk)
	}
	plan.Target, plan.Heat, plan.Cuts = max(plan.Target, sketch.Slots), p.between(0.003, 0.02), append(plan.Cuts, sketch.Cuts...)
	return sketch.Tree(), plan
}

// between draws a number whose logarithm is uniform.
func (p *planner) between(least, most float64) float64 {
	return least * math.Pow(most/least, p.rng.Float64())
}

// luby returns the i-th term of 1, 1, 2, 1, 1, 2, 4, …: run lengths that give each
// scale a like share of the time.
func luby(i int) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return (i + 1) / 2
}

// pack schedules a tree whose known cuts need the given slots, for as long as
// the schedule keeps getting shorter.
func (p *planner) pack(ctx context.Context, tree mesh.Tree, need int) error {
	packer := pack.New(p.Graph, p.finder, tree, p.rng)
	defer func() { p.packingWork += packer.Work() }()
	target := max(need, p.lower())
	packer.Step(ctx, target)
	if packer.Slots() == math.MaxInt {
		return nil // ctx ended
	}
	if packer.Slots() > target+suspectLoss {
		if c := p.annealer.Refute(tree, target); c != nil {
			p.board.addWeighted(c)
			return p.offer(tree, packer)
		}
	}
	p.board.offer(tree, need)

	patience := packer.Work() * luby(p.steps)
	for length, deadline := math.MaxInt, 0; ; packer.Step(ctx, target) {
		if packer.Slots() < length {
			length, deadline = packer.Slots(), packer.Work()+patience
			if err := p.offer(tree, packer); err != nil {
				return err
			}
		}
		lower, upper := p.Ledger.Gap()
		if target = max(target, lower); length <= target || target >= upper || packer.Work() > deadline || ctx.Err() != nil {
			if length > target {
				p.board.update(func(n *notes) { n.shortfalls++ })
			}
			if p.base == nil || length <= p.baseSlots || p.rng.Float64() < driftChance {
				p.base, p.baseSlots = tree, length
			}
			p.Logger.Debug("packed its slots", "target", target, "slots", length)
			return nil
		}
	}
}

func (p *planner) offer(tree mesh.Tree, packer *pack.Packer) error {
	if _, upper := p.Ledger.Gap(); packer.Slots() >= upper {
		return nil
	}
	return p.Ledger.Offer(mesh.Plan{Tree: tree, Schedule: packer.Schedule()})
}
