// Package incumbent keeps the best schedule and the best bound of one solve. Nothing
// becomes the answer without passing through it.
package incumbent

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// ErrInternal is wrapped by the errors that no backend or input can have caused.
var ErrInternal = errors.New("this is a bug in rpsctl; please report it with the network and the flags")

// Tracker is safe for concurrent use.
type Tracker struct {
	*instance.Instance
	onProgress func(lower, upper int)
	// limit ends the verification of plans with more than quickCells.
	limit      context.Context
	quickCells int

	mu   sync.Mutex
	plan mesh.Plan
	// cost is that of plan, once it has been asked for.
	cost *Cost
	// proofs are the core's own bounds, and rise strictly. The earlier ones are kept in case the last is wrong.
	proofs []*bound.Evidence
	// verdict is the highest bound that rests on the backend, unless that has been caught out.
	verdict    *bound.Evidence
	distrusted bool

	warnings, ifOpen []string
}

// New returns a tracker without a schedule. It calls onProgress, one call at a time,
// whenever the bound or the length changes.
func New(inst *instance.Instance, onProgress func(lower, upper int)) *Tracker {
	return &Tracker{Instance: inst, onProgress: onProgress, limit: context.Background(), quickCells: quickCells,
		proofs: []*bound.Evidence{{}}, verdict: &bound.Evidence{}}
}

// quickCells is the most cells of a plan that is verified whatever the time. They take about 0.2 s.
const quickCells = 5_000_000

// LimitTo makes the tracker, once ctx ends, pass over the plans that would take long to
// verify. Call it when the first plan is in, and before other goroutines offer any.
func (t *Tracker) LimitTo(ctx context.Context) { t.limit = ctx }

func (t *Tracker) measure(plan mesh.Plan) *Cost { return new(Goal{}.Cost(t.Problem, plan)) }

// Offer verifies a plan, and keeps it if it is the shortest so far. The tracker then
// owns it. An error means that the plan is invalid.
func (t *Tracker) Offer(plan mesh.Plan) error { return t.offer(plan, false) }

// OfferOwn is Offer for a plan that no backend had a hand in.
func (t *Tracker) OfferOwn(plan mesh.Plan) error { return Internal(t.offer(plan, false)) }

// OfferLeaner is OfferOwn, but also keeps a plan that is as short as the best and costs less.
func (t *Tracker) OfferLeaner(plan mesh.Plan) error { return Internal(t.offer(plan, true)) }

// Internal marks an error, if there is one, as a fault of our own.
func Internal(err error) error {
	if err != nil {
		return fmt.Errorf("%w: %w", err, ErrInternal)
	}
	return nil
}

func (t *Tracker) offer(plan mesh.Plan, byCost bool) error {
	ctx, cells := context.Background(), 0
	for _, slot := range plan.Schedule {
		if cells += len(slot); cells > t.quickCells {
			ctx = t.limit
			break
		}
	}
	if err := t.Problem.VerifyContext(ctx, plan); err != nil {
		if errors.Is(err, ctx.Err()) {
			return nil
		}
		return fmt.Errorf("a schedule failed verification: %w", err)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	slots := len(plan.Schedule)
	if byCost && slots == len(t.plan.Schedule) {
		if cost := t.measure(plan); cost.Compare(*t.currentCost()) < 0 {
			t.plan, t.cost = plan, cost
		}
	}
	if t.plan.Tree != nil && slots >= len(t.plan.Schedule) {
		return nil
	}
	t.plan, t.cost = plan, nil
	if t.verdict.Slots > slots {
		t.warnings = append(t.warnings, fmt.Sprintf("the backend's bounds were withdrawn, because a schedule of %d slots refutes its bound of %d",
			slots, t.verdict.Slots))
		t.verdict, t.distrusted = &bound.Evidence{}, true
	}
	for t.proof().Slots > slots {
		t.withdraw(fmt.Errorf("a schedule of %d slots refutes it", slots))
	}
	t.report()
	return nil
}

// Raise records a bound of the core's own. An error means that a known schedule refutes it.
func (t *Tracker) Raise(e *bound.Evidence) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := t.admit(e.Slots); err != nil || e.Slots <= t.proof().Slots {
		return Internal(err)
	}
	before := t.top().Slots
	if t.proofs = append(t.proofs, e); e.Slots > before {
		t.report()
	}
	return nil
}

// RaiseByVerdict records a bound that rests on the backend. The verdict is a sentence without
// node ids. An error means that a known schedule refutes it, and then none of them stands.
func (t *Tracker) RaiseByVerdict(slots int, verdict string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	before, err := t.top().Slots, t.admit(slots)
	switch {
	case err != nil:
		t.verdict, t.distrusted = &bound.Evidence{}, true
	case slots > before && !t.distrusted:
		t.verdict = &bound.Evidence{Slots: slots, Source: bound.Backend, Verdict: verdict}
	}
	if t.top().Slots != before {
		t.report()
	}
	return err
}

func (t *Tracker) admit(slots int) error {
	if slots > len(t.plan.Schedule) {
		return fmt.Errorf("a bound of %d was claimed, but a schedule of %d slots exists", slots, len(t.plan.Schedule))
	}
	return nil
}

// Withdraw drops the highest bound of the core's own, for the given reason.
func (t *Tracker) Withdraw(why error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.withdraw(why)
	t.report()
}

func (t *Tracker) withdraw(why error) {
	t.warnings = append(t.warnings, fmt.Sprintf("a bound of %d is not claimed: %v: %v", t.proof().Slots, why, ErrInternal))
	// A verdict may have been reached with the help of that bound.
	t.proofs, t.verdict = t.proofs[:len(t.proofs)-1], &bound.Evidence{}
}

// Plan returns the best plan, which is read-only.
func (t *Tracker) Plan() mesh.Plan {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.plan
}

// Cost returns that of the best plan.
func (t *Tracker) Cost() Cost {
	t.mu.Lock()
	defer t.mu.Unlock()
	return *t.currentCost()
}

func (t *Tracker) currentCost() *Cost {
	if t.cost == nil {
		t.cost = t.measure(t.plan)
	}
	return t.cost
}

// Gap returns the proven bound and the length of the best schedule.
func (t *Tracker) Gap() (lower, upper int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.top().Slots, len(t.plan.Schedule)
}

// Open reports whether the bound is still below the best schedule.
func (t *Tracker) Open() bool {
	lower, upper := t.Gap()
	return lower < upper
}

// Evidence returns that of the highest bound.
func (t *Tracker) Evidence() *bound.Evidence {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.top()
}

// Proof returns the evidence of the highest bound that needs no backend's word.
func (t *Tracker) Proof() *bound.Evidence {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.proof()
}

// Certified is the bound of Proof.
func (t *Tracker) Certified() int { return t.Proof().Slots }

func (t *Tracker) proof() *bound.Evidence { return t.proofs[len(t.proofs)-1] }

func (t *Tracker) top() *bound.Evidence {
	if t.verdict.Slots >= t.proof().Slots {
		return t.verdict
	}
	return t.proof()
}

func (t *Tracker) report() { t.onProgress(t.top().Slots, len(t.plan.Schedule)) }

// Warn adds a sentence to the result's warnings.
func (t *Tracker) Warn(warning string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.warnings = append(t.warnings, warning)
}

// WarnIfOpen adds one that matters only if the solve ends without a proof.
func (t *Tracker) WarnIfOpen(warning string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ifOpen = append(t.ifOpen, warning)
}

// Warnings returns them all.
func (t *Tracker) Warnings() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.top().Slots < len(t.plan.Schedule) {
		return slices.Concat(t.warnings, t.ifOpen)
	}
	return t.warnings
}
