package core

import (
	"fmt"
	"sync"
	"time"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// tracker keeps the best schedule and bound of one solve. Nothing becomes the
// answer without passing through it. It is safe for concurrent use.
type tracker struct {
	problem    *mesh.Problem
	began      time.Time
	onProgress func(Progress)

	mu   sync.Mutex
	plan mesh.Plan
	// bounds rise strictly. The earlier ones are kept in case a schedule refutes the last.
	bounds   []bound
	history  []Progress
	warnings []string
}

// bound is a lower bound with its argument.
type bound struct {
	slots  int
	reason string
	arcs   []instance.Arc
	// byLoad says that the argument is about cliques in general, and so is best
	// shown by the busiest clique of the final tree.
	byLoad bool
}

// Offer verifies a schedule and keeps it if it is the shortest so far. The
// tracker then owns tree and schedule. An error means that the schedule is invalid.
func (t *tracker) Offer(plan mesh.Plan) error {
	schedule := plan.Schedule
	if err := t.problem.Verify(plan); err != nil {
		return fmt.Errorf("a schedule failed verification: %w", err)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.plan.Tree != nil && len(schedule) >= len(t.plan.Schedule) {
		return nil
	}
	t.plan = plan
	for t.top().slots > len(schedule) {
		t.warnings = append(t.warnings, fmt.Sprintf("a bound of %d was withdrawn, because a schedule of %d slots refutes it",
			t.top().slots, len(schedule)))
		t.bounds = t.bounds[:len(t.bounds)-1]
	}
	t.report()
	return nil
}

// Raise records that no schedule is shorter than slots. The reason is a sentence
// without node ids, and arcs, which may be nil, are those that it rests on.
// An error means that a known schedule refutes the claim.
func (t *tracker) Raise(slots int, reason string, arcs []instance.Arc) error {
	return t.raise(bound{slots: slots, reason: reason, arcs: arcs})
}

// RaiseByLoad is Raise for a bound that rests on the load of conflicting links,
// whichever the routing.
func (t *tracker) RaiseByLoad(slots int, reason string) error {
	return t.raise(bound{slots: slots, reason: reason, byLoad: true})
}

func (t *tracker) raise(b bound) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if b.slots > len(t.plan.Schedule) {
		return fmt.Errorf("a bound of %d was claimed, but a schedule of %d slots exists", b.slots, len(t.plan.Schedule))
	}
	if b.slots > t.top().slots {
		t.bounds = append(t.bounds, b)
		t.report()
	}
	return nil
}

// Best returns the shortest schedule so far, which is read-only.
func (t *tracker) Best() mesh.Plan {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.plan
}

// Gap returns the proven bound and the length of the best schedule.
func (t *tracker) Gap() (lower, upper int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.top().slots, len(t.plan.Schedule)
}

// Warn adds a sentence to the result's warnings.
func (t *tracker) Warn(warning string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.warnings = append(t.warnings, warning)
}

func (t *tracker) top() bound {
	if len(t.bounds) == 0 {
		return bound{reason: "No schedule has fewer than 0 slots."}
	}
	return t.bounds[len(t.bounds)-1]
}

func (t *tracker) report() {
	p := Progress{Elapsed: time.Since(t.began), Slots: len(t.plan.Schedule), LowerBound: t.top().slots}
	t.history = append(t.history, p)
	if t.onProgress != nil {
		t.onProgress(p)
	}
}
