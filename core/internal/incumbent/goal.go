package incumbent

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// Goal ranks plans. The zero value prefers the fewest exposed nodes, and then the shortest plan.
type Goal struct {
	// MaxSlots, unless 0, puts every plan of at most that length before all longer ones.
	MaxSlots int
	// Old, unless nil, puts few changes from that plan before a short frame. A plan may then
	// expose as many as Old did at no cost.
	Old *mesh.NamedPlan
}

// Cost is a plan's rank under a goal. An earlier field outweighs all later ones.
type Cost struct {
	// Overrun is the slots beyond Goal.MaxSlots, and MoreExposed the exposed pairs beyond those of Goal.Old.
	Overrun, MoreExposed    int
	Changed, Exposed, Slots int
	Cells                   int
	// PeakQueue is the most packets that a node other than a gateway holds just after receiving.
	PeakQueue int
}

// Compare is negative if c is the better.
func (c Cost) Compare(other Cost) int {
	return cmp.Or(c.Overrun-other.Overrun, c.MoreExposed-other.MoreExposed, c.Changed-other.Changed,
		c.Exposed-other.Exposed, c.Slots-other.Slots, c.Cells-other.Cells, c.PeakQueue-other.PeakQueue)
}

// Cost ranks a valid plan of p.
func (g Goal) Cost(p *mesh.Problem, plan mesh.Plan) Cost {
	cost := Cost{Exposed: plan.Exposed, Slots: plan.Slots(), Cells: len(plan.Spare)}
	cost.Overrun = g.Overrun(cost.Slots)
	if g.Old != nil {
		cost.MoreExposed = max(0, plan.Exposed-g.Old.Exposed)
		cost.Changed = len(p.Network().Name(plan).Changed(g.Old))
	}
	queues := traffic.NewTreeQueues(p, plan.Tree)
	for _, slot := range plan.Schedule {
		cost.Cells += len(slot)
		for k, moved := range queues.SendSlot(slot) {
			if to := queues.Holder(slot[k].To); moved > 0 && p.Network().Hops(to) > 0 {
				cost.PeakQueue = max(cost.PeakQueue, queues.Held(to))
			}
		}
	}
	return cost
}

// Overrun is by how much a length exceeds the most allowed.
func (g Goal) Overrun(slots int) int {
	if g.MaxSlots == 0 {
		return 0
	}
	return max(0, slots-g.MaxSlots)
}

// Best keeps the best whole plan under a goal: one with all the backups and subframes that were
// asked for. Like a Tracker, it verifies each plan, and is safe for concurrent use.
type Best struct {
	Problem *mesh.Problem
	Goal    Goal
	// OnImprove is called after each better plan.
	OnImprove func()

	mu   sync.Mutex
	plan mesh.Plan
	cost Cost
}

// Offer keeps a plan if it is the first or the best, and then owns it. An error means that it is invalid.
func (b *Best) Offer(plan mesh.Plan) (kept bool, err error) {
	if err := b.Problem.Verify(plan); err != nil {
		return false, Internal(fmt.Errorf("a plan failed verification: %w", err))
	}
	cost := b.Goal.Cost(b.Problem, plan)
	b.mu.Lock()
	better := b.plan.Tree == nil || cost.Compare(b.cost) < 0
	if better {
		b.plan = plan
		b.cost = cost
	}
	b.mu.Unlock()
	if better && b.OnImprove != nil {
		b.OnImprove()
	}
	return better, nil
}

// Plan returns the best plan, which is read-only, and its cost.
func (b *Best) Plan() (mesh.Plan, Cost) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.plan, b.cost
}
