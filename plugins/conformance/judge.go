package conformance

import (
	"errors"
	"fmt"
	"math"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

const (
	// valueTolerance is the error allowed in an objective, a bound or a dual:
	// ten columns, each off by the feasibility tolerance.
	valueTolerance = 10 * modelfmt.Tolerance
	// roundoff is the share of a large value that is forgiven on top.
	roundoff = 1e-9
)

// answer is the truth about a model.
type answer struct {
	status  backend.Status // Optimal, Infeasible or Unbounded
	optimum float64
	duals   []float64 // checked if set
	// limit, if set, may end the solve before it has a proof.
	limit backend.Limit
}

func optimal(value float64) answer { return answer{status: backend.Optimal, optimum: value} }
func infeasible() answer           { return answer{status: backend.Infeasible} }
func unbounded() answer            { return answer{status: backend.Unbounded} }

func (a answer) withDuals(duals ...float64) answer {
	a.duals = duals
	return a
}

func (a answer) orStoppedBy(limit backend.Limit) answer {
	a.limit = limit
	return a
}

// judge names the first thing wrong with a result or its progress reports.
func judge(m *modelfmt.Model, want answer, got backend.Result, news []backend.Progress) error {
	if err := judgeStatus(m, want, got); err != nil {
		return err
	}
	if got.HasPoint() {
		if err := judgePoint(m, got.Values, got.Objective); err != nil {
			return err
		}
	} else if len(got.Values) > 0 {
		return fmt.Errorf("the status %s comes with a point", got.Status)
	}
	if got.Status == backend.Optimal && !sameObjective(m, got.Objective, want.optimum) {
		return errors.New("the point is called optimal, but is not")
	}
	if got.HasBound && cutsOff(m, want, got.Bound) {
		return errors.New("the bound cuts off the optimum")
	}
	for _, p := range news {
		if err := judgeProgress(m, want, got, p); err != nil {
			return fmt.Errorf("in a progress report, %w", err)
		}
	}
	return judgeDuals(want.duals, got.Duals)
}

func judgeStatus(m *modelfmt.Model, want answer, got backend.Result) error {
	unproven := got.Status == backend.Feasible || got.Status == backend.Unknown
	switch {
	case unproven && want.limit != backend.NoLimit:
		if got.Limit != want.limit {
			return fmt.Errorf("the limit is %q, not %q", got.Limit, want.limit)
		}
	case got.Status == backend.InfeasibleOrUnbounded && want.status != backend.Optimal && hasOpenColumn(m):
		// A presolve may rightly leave the two untold.
	case got.Status != want.status:
		return errors.New("the status is wrong")
	case got.Limit != backend.NoLimit && got.Limit != want.limit:
		return fmt.Errorf("the limit %q is reported, but was not set", got.Limit)
	}
	return nil
}

func judgePoint(m *modelfmt.Model, values []float64, objective float64) error {
	if err := m.Check(values, modelfmt.Tolerance); err != nil {
		return fmt.Errorf("the point is infeasible: %w", err)
	}
	if actual := m.Objective(values); !sameObjective(m, objective, actual) {
		return fmt.Errorf("the objective is given as %v, but the point's is %v", objective, actual)
	}
	return nil
}

func judgeProgress(m *modelfmt.Model, want answer, got backend.Result, p backend.Progress) error {
	if p.HasBound && cutsOff(m, want, p.Bound) {
		return fmt.Errorf("the bound %v cuts off the optimum", p.Bound)
	}
	if p.Values == nil {
		return nil
	}
	if err := judgePoint(m, p.Values, p.Objective); err != nil {
		return err
	}
	if want.status == backend.Optimal && (!got.HasPoint() || worse(m, got.Objective, p.Objective)) {
		return fmt.Errorf("there was a point of objective %v, which the result has lost", p.Objective)
	}
	return nil
}

func judgeDuals(want, got []float64) error {
	if want != nil && len(got) != len(want) {
		return fmt.Errorf("there are %d duals for %d rows", len(got), len(want))
	}
	for i := range want {
		if !near(got[i], want[i], valueTolerance) {
			return fmt.Errorf("the dual of row %d is wrong; it is the objective's rate of change with the row's bound", i)
		}
	}
	return nil
}

// cutsOff reports whether bound is false.
func cutsOff(m *modelfmt.Model, want answer, bound float64) bool {
	switch want.status {
	case backend.Optimal:
		return worse(m, bound, want.optimum)
	case backend.Unbounded:
		return !math.IsInf(bound, 0) || (bound > 0) != m.Maximize
	default:
		return math.IsNaN(bound)
	}
}

// worse reports whether a is clearly a worse objective than b. NaN is.
func worse(m *modelfmt.Model, a, b float64) bool {
	return math.IsNaN(a) || !sameObjective(m, a, b) && (a > b) != m.Maximize
}

// sameObjective compares on the scale of the costs, so that a model whose costs
// are all tiny still has wrong answers.
func sameObjective(m *modelfmt.Model, a, b float64) bool {
	scale := 0.0
	for _, c := range m.Columns {
		scale = max(scale, math.Abs(c.Cost))
	}
	return near(a, b, valueTolerance*min(scale, 1))
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance+roundoff*math.Abs(b) }
