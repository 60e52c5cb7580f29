package auto

import (
	"context"
	"math/rand/v2"

	"github.com/rps/rps/core/internal/draw"
	"github.com/rps/rps/core/internal/incumbent"
	"github.com/rps/rps/core/internal/schedule/earlier"
	"github.com/rps/rps/core/internal/schedule/replan"
	"github.com/rps/rps/core/mesh"
)

// changes is the goal of changing few nodes of an earlier plan.
type changes struct {
	// best has that plan and the most slots in its goal.
	best *incumbent.Best
	old  *earlier.Plan
	headway
}

// SeekFewestChanges makes the later runs look for plans for best, whose goal has an old plan and
// a limit on the slots. They end when those stop improving.
func (s *Search) SeekFewestChanges(best *incumbent.Best, old *earlier.Plan) error {
	s.changes = &changes{best: best, old: old}
	_, err := best.Offer(s.Shortest())
	return err
}

// Shortest returns the shortest whole plan.
func (s *Search) Shortest() mesh.Plan {
	if s.Whole == nil {
		return s.Subframes[0].Best.Plan()
	}
	plan, _ := s.Whole.Plan()
	return plan
}

// met reports whether the best plan is within the limit.
func (c *changes) met() bool {
	_, cost := c.best.Plan()
	return cost.Overrun == 0
}

func (c *changes) settled() bool {
	_, cost := c.best.Plan()
	return cost.Overrun == 0 && (cost.MoreExposed+cost.Changed == 0 || c.stalled(changesStall))
}

// changeSearch is the state of one thread's tasks that look for few changes.
type changeSearch struct {
	*thread
	rng    *rand.Rand
	search *replan.Search
	runs   int
	// offered is the length of the last plan from the search for short ones.
	offered int
}

func newChangeSearch(t *thread) *changeSearch {
	c := &changeSearch{thread: t, rng: t.newRand(-2 - t.index)}
	goal := t.changes.best.Goal
	// More slots than these are of no use: they hold the old frame, and a new one after it.
	useful := goal.Old.Slots() + usefulFrames*t.Shortest().Slots()
	rules := replan.Rules{
		MaxSlots: min(goal.MaxSlots, useful), Backups: t.Frame.Backups, Fixed: t.Frame.Fixed,
		MaxExposed: goal.Old.Exposed,
	}
	c.search = replan.New(t.Frame.Instances, t.changes.old, rules, c.rng)
	return c
}

func (c *changeSearch) shortestShare() float64 {
	if c.index > 0 || c.changes.met() || c.Shortest().Slots() == c.offered {
		return 0
	}
	return urgent
}

// offerShortest passes on what the search for short plans has found, while no plan is within the limit.
func (c *changeSearch) offerShortest(context.Context) (int, error) {
	plan := c.Shortest()
	c.offered = plan.Slots()
	_, err := c.offerTo(c.changes.best, plan)
	return 0, err
}

// fromOld starts from the old plan, with its tree repaired.
func (c *changeSearch) fromOld(ctx context.Context) (int, error) {
	return c.anneal(ctx, oldTemperature, func() { c.search.StartFromOld(c.Subframes[0].Start) })
}

func (c *changeSearch) bestShare() float64 {
	if best, cost := c.changes.best.Plan(); cost.Overrun > 0 || best.Slots() > c.search.MaxSlots() {
		return 0
	}
	return 1
}

// fromBest starts from the best plan, and tries to give more nodes their old cells back.
func (c *changeSearch) fromBest(ctx context.Context) (int, error) {
	return c.anneal(ctx, keptTemperature, func() {
		best, _ := c.changes.best.Plan()
		c.search.StartFromPlan(best, c.search.Net.Name(best).Changed(c.changes.best.Goal.Old))
	})
}

func (c *changeSearch) anneal(ctx context.Context, temperature span, start func()) (int, error) {
	before := c.search.Work()
	c.runs++
	start()
	// The start has played the frame once, which shows what a move costs.
	length := min(shortestChangeRun*(c.search.Work()-before), mostChangeWork) * draw.Luby(c.runs)
	plan, found := c.search.Run(ctx, c.withinLimit(length), draw.Between(c.rng, temperature.least, temperature.most))
	gained := false
	var err error
	if found {
		gained, err = c.offerTo(c.changes.best, plan)
	}
	work := c.search.Work() - before
	c.changes.note(work, gained)
	return work, err
}
