package auto

import (
	"context"
	"math"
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
	// longer are the plans found that are beyond the limit. The headway's lock guards them.
	longer []Tradeoff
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

// many reports whether the best plan is too long, or changes more than a small part of the nodes.
func (c *changes) many() bool {
	_, cost := c.best.Plan()
	return cost.Overrun > 0 || float64(cost.Changed) > manyChanges*float64(c.best.Problem.Network().Len())
}

func (c *changes) settled() bool {
	_, cost := c.best.Plan()
	work := changesStallWork
	if c.many() || cost.MoreExposed > 0 {
		work = math.MaxInt
	}
	return cost.Overrun == 0 && (cost.MoreExposed+cost.Changed == 0 || c.stalled(changesStall, work))
}

// Tradeoff is the length of a plan, and the nodes that it changes.
type Tradeoff struct{ Slots, Changed int }

// FewerChanges returns the shortest plan beyond the limit that changes at most half as many nodes as the best, if one was found.
func (s *Search) FewerChanges() (shortest Tradeoff, found bool) {
	if s.changes == nil {
		return Tradeoff{}, false
	}
	_, best := s.changes.best.Plan()
	for _, t := range s.changes.longer {
		if 2*t.Changed <= best.Changed && t.Changed < best.Changed && (!found || t.Slots < shortest.Slots) {
			shortest = t
			found = true
		}
	}
	return shortest, found
}

// changeSearch is the state of one thread's tasks that look for few changes.
type changeSearch struct {
	*thread
	rng    *rand.Rand
	search *replan.Search
	runs   int
	// More slots than useful are of no use: they hold the old frame, and a new one after it. limit is at most that.
	useful, limit int
	// offered is the length of the last plan from the search for short ones.
	offered int
	// loose is the shortest plan with few changes that is still beyond the limit, or nil. The next try at
	// it takes stride slots off.
	loose  *mesh.Plan
	stride int
}

func newChangeSearch(t *thread) *changeSearch {
	c := &changeSearch{thread: t, rng: t.newRand(-2 - t.index)}
	goal := t.changes.best.Goal
	c.useful = goal.Old.Slots() + usefulFrames*t.Shortest().Slots()
	c.limit = min(goal.MaxSlots, c.useful)
	rules := replan.Rules{MaxSlots: c.useful, Rules: t.Frame.Rules, MaxExposed: goal.Old.Exposed}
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
	return c.anneal(ctx, oldTemperature, func() { c.search.StartFromOld(c.Subframes[0].Start, c.limit) })
}

func (c *changeSearch) bestShare() float64 {
	switch best, _ := c.changes.best.Plan(); {
	case best.Slots() > c.limit:
		return 0
	case c.changes.many():
		return manyChangesShare
	}
	return 1
}

// fromBest starts from the best plan, and tries to give more nodes their old cells back.
func (c *changeSearch) fromBest(ctx context.Context) (int, error) {
	best, _ := c.changes.best.Plan()
	return c.anneal(ctx, keptTemperature, func() { c.startFrom(best, c.limit) })
}

func (c *changeSearch) startFrom(plan mesh.Plan, limit int) {
	c.search.StartFromPlan(plan, c.search.Net.Name(plan).Changed(c.changes.best.Goal.Old), limit)
}

func (c *changeSearch) tightenShare() float64 {
	if c.runs == 0 || c.limit == c.useful || !c.changes.many() {
		return 0
	}
	return tightenShare
}

// tighten is for a limit so tight that a search from the old plan finds nothing. It begins with all the
// slots that are of use, and takes some away at a time.
func (c *changeSearch) tighten(ctx context.Context) (int, error) {
	if c.loose == nil {
		return c.anneal(ctx, oldTemperature, func() { c.search.StartFromOld(c.Subframes[0].Start, c.useful) })
	}
	limit := max(c.limit, c.loose.Slots()-c.stride)
	c.stride = (c.stride + 1) / 2
	if c.rng.IntN(2) == 0 {
		return c.anneal(ctx, oldTemperature, func() { c.search.StartFromOld(c.loose.Tree, limit) })
	}
	return c.anneal(ctx, oldTemperature, func() { c.startFrom(*c.loose, limit) })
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
	switch {
	case !found:
	case plan.Slots() > c.limit:
		gained = true
		err = c.keepLoose(plan)
	default:
		gained, err = c.offerTo(c.changes.best, plan)
	}
	work := c.search.Work() - before
	c.changes.note(work, gained)
	return work, err
}

func (c *changeSearch) keepLoose(plan mesh.Plan) error {
	best := c.changes.best
	if err := best.Problem.Verify(plan); err != nil {
		return incumbent.Internal(err)
	}
	c.loose = &plan
	c.stride = (plan.Slots() - c.limit + 1) / 2
	if cost := best.Goal.Cost(best.Problem, plan); cost.MoreExposed == 0 {
		c.changes.mu.Lock()
		defer c.changes.mu.Unlock()
		c.changes.longer = append(c.changes.longer, Tradeoff{Slots: cost.Slots, Changed: cost.Changed})
	}
	return nil
}
