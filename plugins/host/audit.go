package host

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/incumbent"
)

// witnessTolerance is how feasible the point of an earlier solve must still be
// to count against a claim. It is strict, since a row that was added to cut that
// very point off may do so by little.
const witnessTolerance = 1e-9

// audit checks what a backend says during one solve. A point is checked against
// the model. A bound or a verdict cannot be, so it is held against every point
// that is known: the start, the incumbents, and the session's previous answer.
type audit struct {
	known      incumbent.Record
	earlier    []float64
	onProgress func(backend.Progress)
	// fault is the first false claim. After it no bound or verdict is believed.
	fault error
}

func newAudit(model *modelfmt.Model, earlier []float64, onProgress func(backend.Progress)) *audit {
	return &audit{known: incumbent.Record{Model: model}, earlier: earlier, onProgress: onProgress}
}

// progress passes on the part of p that is new and stands up.
func (a *audit) progress(p backend.Progress) {
	var news backend.Progress
	if p.Values != nil {
		// An infeasible incumbent is only dropped: a log may have lost its digits.
		if kept, _ := a.known.OfferPoint(p.Values); kept {
			news.Values, news.Objective = p.Values, a.known.Objective
		}
	}
	if a.believeBound(p.Bound, p.HasBound) {
		news.Bound, news.HasBound = a.bound(), true
	}
	if a.onProgress != nil && (news.Values != nil || news.HasBound) {
		a.onProgress(news)
	}
}

// believeBound takes in a bound, if there is one, and holds the best so far against
// the best point. It reports whether the bound is new and stands.
func (a *audit) believeBound(bound float64, has bool) bool {
	if has && math.IsNaN(bound) {
		a.convict(errors.New("it gave NaN as a bound"))
	}
	tighter := has && a.known.OfferBound(bound)
	if tighter {
		a.recall(bound)
	}
	if a.known.HasBound && a.known.Refutes(a.known.Bound) {
		a.convict(fmt.Errorf("it claimed a bound of %v, but a solution of value %v exists", a.known.Bound, a.known.Objective))
	}
	return tighter && a.fault == nil
}

// recall makes the session's previous answer a known point, if it would beat
// the claimed value and is still feasible. The first test is far cheaper, and
// seldom passes unless rows have been added.
func (a *audit) recall(claim float64) {
	model := a.known.Model
	if a.earlier == nil {
		return
	}
	x := a.earlier
	if len(x) < len(model.Columns) {
		x = slices.Concat(x, make([]float64, len(model.Columns)-len(x)))
	}
	if !a.known.Beats(model.Objective(x), claim) {
		return
	}
	a.earlier = nil
	if model.Check(x, witnessTolerance) == nil {
		_, _ = a.known.OfferPoint(x) // it has just passed a stricter check
	}
}

func (a *audit) convict(fault error) {
	if a.fault == nil {
		a.fault = fault
	}
}

// bound is the best bound, kept from passing the best point by round-off.
func (a *audit) bound() float64 {
	if a.known.HasPoint && a.known.Better(a.known.Objective, a.known.Bound) {
		return a.known.Objective
	}
	return a.known.Bound
}

// verdict returns as much of the backend's result as can be believed.
func (a *audit) verdict(res backend.Result) backend.Result {
	if res.HasPoint() {
		a.convict(a.checkPoint(&res))
	}
	switch res.Status {
	case backend.Optimal:
		a.recall(res.Objective)
	case backend.Infeasible, backend.InfeasibleOrUnbounded:
		a.recall(a.worstValue())
	}
	a.believeBound(res.Bound, res.HasBound && (res.HasPoint() || res.Status == backend.Unknown))
	a.convict(contradiction(&a.known, res))
	if a.fault != nil {
		return a.salvage("the backend's answer was rejected: " + a.fault.Error())
	}

	if doubt := a.doubt(res); doubt != "" {
		res.Status, res.Reason = backend.Unknown, doubt
	}
	switch res.Status {
	case backend.Optimal:
		if a.known.Model.HasIntegers() {
			res.Duals = nil
		}
		return backend.Result{Status: res.Status, Values: res.Values, Objective: res.Objective, Bound: res.Objective, HasBound: true, Duals: res.Duals}
	case backend.Feasible, backend.Unknown:
		best := a.salvage(res.Reason)
		best.Limit = res.Limit
		if a.known.HasBound {
			best.Bound, best.HasBound = a.bound(), true
		}
		return best
	}
	return backend.Result{Status: res.Status}
}

// salvage returns the best checked point, if there is one, and no claim.
func (a *audit) salvage(reason string) backend.Result {
	if !a.known.HasPoint {
		return backend.Result{Status: backend.Unknown, Reason: reason}
	}
	return backend.Result{
		Status: backend.Feasible, Limit: backend.OtherLimit, Reason: reason,
		Values: slices.Clone(a.known.Values), Objective: a.known.Objective,
	}
}

// checkPoint checks the result's point, objective and duals, and makes the objective exact.
func (a *audit) checkPoint(res *backend.Result) error {
	model := a.known.Model
	if _, err := a.known.OfferPoint(res.Values); err != nil {
		return fmt.Errorf("its point is not feasible: %w", err)
	}
	claimed := res.Objective
	res.Objective = model.Objective(res.Values)
	if !a.known.Agree(res.Objective, claimed) {
		// It has then optimised something other than this model.
		return fmt.Errorf("it gave the objective as %v, but its point has %v", claimed, res.Objective)
	}
	notFinite := func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
	if len(res.Duals) > 0 && (len(res.Duals) != len(model.Rows) || slices.ContainsFunc(res.Duals, notFinite)) {
		return fmt.Errorf("its duals are not one finite number for each of the %d rows", len(model.Rows))
	}
	return nil
}

// doubt says why a verdict that nothing refutes is still no proof, if it is not.
func (a *audit) doubt(res backend.Result) string {
	closed := res.Status == backend.Optimal && res.HasBound && a.closesGap(res.Bound, res.Objective)
	switch {
	case !isVerdict(res) || closed:
		return ""
	case res.Status == backend.Optimal && res.HasBound:
		return fmt.Sprintf("the backend called %v optimal, but its bound is only %v", res.Objective, res.Bound)
	case res.Limit != backend.NoLimit:
		return fmt.Sprintf("the backend said %s of a solve that was cut short", res.Status)
	}
	return ""
}

// closesGap reports whether no point can lie between bound and objective.
func (a *audit) closesGap(bound, objective float64) bool {
	if a.known.Agree(objective, bound) {
		return true
	}
	fractional := func(c modelfmt.Column) bool { return c.Cost != 0 && (!c.Integer || c.Cost != math.Round(c.Cost)) }
	return math.Abs(objective-bound) < 1-modelfmt.Tolerance && !slices.ContainsFunc(a.known.Model.Columns, fractional)
}

// worstValue is the objective value that every point beats.
func (a *audit) worstValue() float64 {
	if a.known.Model.Maximize {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// contradiction returns an error if what is known refutes the result's verdict.
func contradiction(known *incumbent.Record, res backend.Result) error {
	switch res.Status {
	case backend.Optimal:
		if known.Refutes(res.Objective) {
			return fmt.Errorf("it called %v optimal, but a solution of value %v exists", res.Objective, known.Objective)
		}
	case backend.Infeasible, backend.InfeasibleOrUnbounded:
		if known.HasPoint && (res.Status == backend.Infeasible || !canBeUnbounded(known)) {
			return fmt.Errorf("it called the model %s, but a solution of value %v exists", res.Status, known.Objective)
		}
	case backend.Unbounded:
		if !canBeUnbounded(known) {
			return errors.New("it called the model unbounded, but the objective has a bound")
		}
	}
	return nil
}

// canBeUnbounded reports whether some column can improve the objective without
// end, and no bound has been claimed.
func canBeUnbounded(known *incumbent.Record) bool {
	return !known.HasBound && slices.ContainsFunc(known.Model.Columns, func(c modelfmt.Column) bool {
		return known.Better(c.Cost, 0) && math.IsInf(c.Upper, 1) || known.Better(0, c.Cost) && math.IsInf(c.Lower, -1)
	})
}

// isVerdict reports whether res settles its model.
func isVerdict(res backend.Result) bool {
	return res.Status != backend.Feasible && res.Status != backend.Unknown
}
