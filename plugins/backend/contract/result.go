package contract

// Status is what a solve established, apart from why it ended.
type Status string

// The outcomes of a solve.
const (
	Optimal               Status = "optimal"  // Values is a point and none is better
	Feasible              Status = "feasible" // Values is a point
	Infeasible            Status = "infeasible"
	Unbounded             Status = "unbounded"
	InfeasibleOrUnbounded Status = "infeasible_or_unbounded"
	Unknown               Status = "unknown" // there is no point and no verdict
)

// Limit is what cut a solve short.
type Limit string

// The limits that can end a solve.
const (
	NoLimit    Limit = ""
	TimeLimit  Limit = "time_limit" // Options.TimeLimit or the context's deadline
	Interrupt  Limit = "interrupt"  // the context was cancelled
	OtherLimit Limit = "other"      // a limit of the backend's own; see Result.Reason
)

// Result is the answer to one solve.
type Result struct {
	Status Status
	Limit  Limit
	// Reason explains an Unknown status or an OtherLimit.
	Reason string
	// Values has one value a column when Status is Optimal or Feasible.
	Values []float64
	// Objective is the value of Values, the model's Offset included.
	Objective float64
	// Bound is proven if HasBound is set: no point is below it, or above it
	// when maximising.
	Bound    float64
	HasBound bool
	// Duals has one value a row for an LP solved to optimality by a backend
	// that claims them: the objective's rate of change with the row's bound.
	Duals []float64
	// Backend names who answered, when several raced.
	Backend string
	// ConfirmedBy names a second one that gave the same verdict, if the race
	// was asked to wait for one.
	ConfirmedBy string
}

// HasPoint reports whether Values and Objective are set.
func (r Result) HasPoint() bool { return r.Status == Optimal || r.Status == Feasible }
