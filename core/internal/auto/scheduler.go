package auto

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/rps/rps/core/internal/incumbent"
)

// task is one way to improve the plan or the bound.
type task struct {
	name string
	// share is its weight among the tasks of its group. It is 0 while the task is of no use.
	share func() float64
	// step does a piece of work, and returns how much.
	step func(context.Context) (work int, err error)
}

// urgent is the share of a task that must run before all others.
var urgent = math.Inf(1)

// group is tasks that divide one share of a thread among them, however many are of use.
type group struct {
	share func() float64
	tasks []task
	// onlyShortens says that the group is of no more use once a plan with few changes is short enough.
	onlyShortens bool
	// used is the sum of work ÷ share over the group's steps, and usedByTask that of each task.
	used       float64
	usedByTask []float64
}

// thread runs tasks by stride scheduling (Waldspurger and Weihl, 1995), on two levels: it takes
// the group that has used the least of its share, and then the task of that group that has.
type thread struct {
	*Search
	index  int
	groups []*group
	// spent is its work so far, and gained what the running task has gained in this step.
	spent   int
	gained  Stats
	closers []func()
	// deadline is that of its run, or zero.
	deadline time.Time
}

// turn is a task that is due.
type turn struct {
	group             *group
	task              int
	groupShare, share float64
}

// next returns the task to step, if any is of use.
func (t *thread) next() (next turn, found bool) {
	for _, g := range t.groups {
		groupShare := g.share()
		if groupShare == 0 || g.onlyShortens && t.changes != nil && t.changes.met() {
			continue
		}
		candidate := turn{group: g, groupShare: groupShare}
		for k, task := range g.tasks {
			share := task.share()
			switch {
			case share == 0 || !t.uses(task.name):
			case share == urgent:
				return turn{group: g, task: k, groupShare: groupShare, share: 1}, true
			case candidate.share == 0 || g.usedByTask[k] < g.usedByTask[candidate.task]:
				candidate.task = k
				candidate.share = share
			}
		}
		if candidate.share > 0 && (!found || g.used < next.group.used) {
			next = candidate
			found = true
		}
	}
	return next, found
}

// run steps tasks until the search is done, or none is of use.
func (t *thread) run(ctx context.Context, done func() bool) error {
	t.deadline, _ = ctx.Deadline()
	vainSteps := 0
	for ctx.Err() == nil && !done() {
		if t.workLimit > 0 && int(t.work.Load()) >= t.workLimit {
			return ErrWorkLimit
		}
		next, found := t.next()
		if !found {
			return nil
		}
		task := next.group.tasks[next.task]
		work, err := t.measure(ctx, task.name, task.step)
		next.group.used += float64(work) / next.groupShare
		next.group.usedByTask[next.task] += float64(work) / next.share
		if errors.Is(err, incumbent.ErrInternal) {
			return err
		}
		if err != nil && ctx.Err() == nil {
			t.Subframes[0].Best.Warn(err.Error())
			t.backendFailed.Store(true)
		}
		if t.index == 0 && t.gained.SlotsSaved > 0 {
			t.workToBest = t.spent
		}
		vainSteps++
		if !t.backendFailed.Load() || t.Whole != nil || t.changes != nil || t.gained.Improvements > 0 {
			vainSteps = 0
		}
		if vainSteps > stepsAfterFailure {
			return ErrUnproven
		}
	}
	return nil
}

// timeLeft is unknown to a single thread, which must not go by the clock.
func (t *thread) timeLeft() (left time.Duration, known bool) {
	return time.Until(t.deadline), !t.deadline.IsZero() && t.Threads > 1
}

func (t *thread) close() {
	for _, closer := range t.closers {
		closer()
	}
}

// Stats is what a task has cost and gained.
type Stats struct {
	Name        string
	Steps, Work int
	Elapsed     time.Duration
	// Improvements counts the steps that found a better plan or bound.
	Improvements, SlotsSaved, BoundGained int
}

// measure runs one step, and adds it to the statistics of the named task.
func (t *thread) measure(ctx context.Context, name string, step func(context.Context) (int, error)) (int, error) {
	t.gained = Stats{}
	began := time.Now()
	work, err := step(ctx)
	work = max(work, 1)
	t.spent += work
	t.work.Add(int64(work))

	t.mu.Lock()
	defer t.mu.Unlock()
	k := slices.IndexFunc(t.stats, func(s *Stats) bool { return s.Name == name })
	if k < 0 {
		k = len(t.stats)
		t.stats = append(t.stats, &Stats{Name: name})
	}
	total := t.stats[k]
	total.Steps++
	total.Work += work
	total.Elapsed += time.Since(began)
	total.Improvements += t.gained.Improvements
	total.SlotsSaved += t.gained.SlotsSaved
	total.BoundGained += t.gained.BoundGained
	return work, err
}

// Stats lists the tasks that have run, in the order of their first steps.
func (s *Search) Stats() []Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	stats := make([]Stats, len(s.stats))
	for k, task := range s.stats {
		stats[k] = *task
	}
	return stats
}

func (t *thread) creditSlots(saved int) {
	if saved > 0 {
		t.gained.SlotsSaved += saved
		t.gained.Improvements = 1
	}
}

func (t *thread) creditBound(gain int) {
	if gain > 0 {
		t.gained.BoundGained += gain
		t.gained.Improvements = 1
	}
}
