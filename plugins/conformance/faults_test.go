package conformance_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// faulty is a sound backend with one of its steps spoilt.
type faulty struct {
	backend.Backend
	info    func(*backend.Info)
	load    func(*modelfmt.Model) *modelfmt.Model
	change  func(*modelfmt.Change)
	options func(*backend.Options)
	result  func(*backend.Result)
	solve   func(context.Context, backend.Session, backend.Options) (backend.Result, error)
}

func spoil[T any](value T, how func(*T)) T {
	if how != nil {
		how(&value)
	}
	return value
}

func (f faulty) Describe(ctx context.Context) (backend.Info, error) {
	info, err := f.Backend.Describe(ctx)
	return spoil(info, f.info), err
}

func (f faulty) Load(ctx context.Context, m *modelfmt.Model) (backend.Session, error) {
	if f.load != nil {
		m = f.load(m)
	}
	s, err := f.Backend.Load(ctx, m)
	return faultySession{s, f}, err
}

type faultySession struct {
	backend.Session
	fault faulty
}

func (s faultySession) Update(ctx context.Context, change modelfmt.Change) error {
	return s.Session.Update(ctx, spoil(change, s.fault.change))
}

func (s faultySession) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	if s.fault.solve != nil {
		return s.fault.solve(ctx, s.Session, opts)
	}
	res, err := s.Session.Solve(ctx, spoil(opts, s.fault.options))
	return spoil(res, s.fault.result), err
}

func misreads(how func(*modelfmt.Model)) faulty {
	return faulty{load: func(m *modelfmt.Model) *modelfmt.Model { return new(spoil(*m.Clone(), how)) }}
}

func misreadsColumns(how func(*modelfmt.Column)) faulty {
	return misreads(func(m *modelfmt.Model) {
		for j := range m.Columns {
			how(&m.Columns[j])
		}
	})
}

func misreports(how func(*backend.Result)) faulty { return faulty{result: how} }

const noAnswer = "no answer in the time allowed"

type fault struct {
	name, caughtBy, message string
	fault                   faulty
}

func faults() []fault { return slices.Concat(readingFaults(), answerFaults(), behaviourFaults()) }

func readingFaults() []fault {
	return []fault{
		{"always minimises", "objective/maximise/lp", "called optimal", misreads(func(m *modelfmt.Model) { m.Maximize = false })},
		{"drops the constant", "objective/constant/lp", "the point's is -6.5", misreads(func(m *modelfmt.Model) { m.Offset = 0 })},
		{"drops a range's top", "rows/range-at-upper/lp", "infeasible: row 0", misreads(func(m *modelfmt.Model) { m.Rows[0].Upper = math.Inf(1) })},
		{"truncates", "size/above-4-MiB", "infeasible: row", misreads(func(m *modelfmt.Model) { m.Rows = m.Rows[:10] })},
		{"relaxes integers", "objective/knapsack", "not a whole number", misreadsColumns(func(c *modelfmt.Column) { c.Integer = false })},
		{"assumes x >= 0", "bounds/free-column/lp", "called optimal", misreadsColumns(func(c *modelfmt.Column) { c.Lower = max(c.Lower, 0) })},
		{"assumes binaries", "bounds/no-upper/integer", "called optimal", misreadsColumns(func(c *modelfmt.Column) { c.Upper = min(c.Upper, 1) })},
		{"caps infinity", "outcome/unbounded/lp", "status is wrong", misreadsColumns(func(c *modelfmt.Column) { c.Upper = min(c.Upper, 1e6) })},
		{"ignores new rows", "update/add-row/lp", "after update 1", faulty{change: func(c *modelfmt.Change) { c.Rows = nil }}},
		{"ignores new columns", "update/add-column/integer", "2 values for 3", faulty{change: func(c *modelfmt.Change) { c.Columns = nil }}},
		{"accepts any change", "session/refused-update-changes-nothing", "does not exist", faulty{change: func(c *modelfmt.Change) { c.Costs = nil }}},
		{"edits its caller's model", "outcome/optimal/lp", "changed its caller's model", faulty{load: func(m *modelfmt.Model) *modelfmt.Model {
			slices.Reverse(m.Rows[0].Terms)
			return m
		}}},
	}
}

func answerFaults() []fault {
	settlesFor := func(unit, offset float64) faulty {
		return misreports(func(r *backend.Result) {
			r.Values, r.Objective, r.HasBound = []float64{0, 1, 0, 1, 1, 0}, 63*unit+offset, false
		})
	}
	return []fault{
		{"has a relative gap", "precision/large-constant", "called optimal", settlesFor(1, 1e7)},
		{"has an absolute gap", "precision/tiny-costs", "called optimal", settlesFor(1e-7, 0)},
		{"loses digits", "precision/nine-digit-value/lp", "infeasible: row 0", misreports(func(r *backend.Result) { r.Values[0] = 1.35792e8 })},
		{"returns NaN", "outcome/optimal/lp", "NaN", misreports(func(r *backend.Result) { r.Objective = math.NaN() })},
		{"overstates the bound", "outcome/optimal/lp", "cuts off", misreports(func(r *backend.Result) { r.Bound, r.HasBound = 13, true })},
		{"flips the duals", "duals/maximise", "dual of row 0", misreports(func(r *backend.Result) { r.Duals[0] *= -1 })},
		{"omits the duals", "duals/minimise", "0 duals for 3 rows", misreports(func(r *backend.Result) { r.Duals = nil })},
		{"never commits", "outcome/infeasible/lp", "status is wrong", misreports(func(r *backend.Result) { r.Status = backend.InfeasibleOrUnbounded })},
		{"calls a time-out infeasible", "limit/time", "status is wrong", misreports(func(r *backend.Result) { *r = backend.Result{Status: backend.Infeasible} })},
		{"calls a stop optimal", "stop/keeps-the-incumbent", "called optimal", misreports(func(r *backend.Result) { r.Status = backend.Optimal })},
		{"names the wrong limit", "stop/before-the-solve", `not "interrupt"`, misreports(func(r *backend.Result) { r.Limit = backend.TimeLimit })},
		{"loses the incumbent", "stop/keeps-the-incumbent", "has lost", misreports(func(r *backend.Result) { r.Status, r.Values = backend.Unknown, nil })},
	}
}

func behaviourFaults() []fault {
	type result = backend.Result
	var solves atomic.Int32
	return []fault{
		{"claims nothing", "describe/identity", "can solve nothing", faulty{info: func(i *backend.Info) { i.Capabilities = backend.Capabilities{} }}},
		{"is unavailable", "empty/model", "no licence", faulty{info: func(i *backend.Info) { i.Unavailable = "no licence" }}},
		{"panics", "empty/model", "panic: boom", misreports(func(*result) { panic("boom") })},
		{"ignores the time limit", "limit/time", noAnswer, faulty{options: func(o *backend.Options) { o.TimeLimit = 0 }}},
		{"ignores the start", "start/is-used", noAnswer, faulty{options: func(o *backend.Options) { o.Start = nil }}},
		{"reports no progress", "stop/keeps-the-incumbent", noAnswer, faulty{options: func(o *backend.Options) { o.OnProgress = nil }}},
		{"streams a false bound", "outcome/optimal/lp", "in a progress report", faulty{options: func(o *backend.Options) {
			o.OnProgress(backend.Progress{Bound: 13, HasBound: true})
		}}},
		{"ignores the seed", "options/seed-repeats", "two points", misreports(func(r *result) {
			slices.Sort(r.Values)
			if solves.Add(1)%2 == 0 {
				slices.Reverse(r.Values)
			}
		})},
		{"fails when stopped", "stop/during-the-solve", "solve failed", faulty{solve: func(ctx context.Context, s backend.Session, o backend.Options) (result, error) {
			res, err := s.Solve(ctx, o)
			return res, errors.Join(err, ctx.Err())
		}}},
		{"trusts any start", "start/breaks-a-row", "infeasible: row 0", faulty{solve: func(_ context.Context, _ backend.Session, o backend.Options) (result, error) {
			return result{Status: backend.Optimal, Values: o.Start}, nil
		}}},
	}
}
