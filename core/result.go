package core

import (
	"time"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// StopReason is why a solve ended without a proof.
type StopReason string

// The reasons. A solve that ends in a proof has none: the empty string.
const (
	StoppedByTimeLimit      StopReason = "time_limit"
	StoppedByWorkLimit      StopReason = "work_limit"
	StoppedByInterrupt      StopReason = "interrupt"
	StoppedByIterations     StopReason = "iterations"
	StoppedByConvergence    StopReason = "converged"
	StoppedByBackendFailure StopReason = "backend_failure"
	// StoppedByInternalError is a fault in this module, which a warning describes.
	StoppedByInternalError StopReason = "internal_error"
)

// Result is a verified schedule and a proven bound on every other.
type Result struct {
	// Problem is what was solved.
	Problem  *mesh.Problem
	Tree     mesh.Tree
	Schedule mesh.Schedule
	// Channels gives the channel of each of Schedule's cells. It is nil if there is only one.
	Channels [][]int
	// Backups, Exposed, Spare, Downlink and DownlinkChannels are as in [mesh.Plan].
	Backups          mesh.Tree
	Exposed          int
	Spare            []mesh.Cell
	Downlink         mesh.Schedule
	DownlinkChannels [][]int
	// Changed lists the nodes that must be programmed again, by [mesh.NamedPlan.Changed]. It is
	// nil unless [Options.FewestChanges] was set.
	Changed []int
	// Numbers has, by id, the numbers by which firmware knows the nodes, and those of nodes that have left. It is
	// nil unless [Options.FewestChanges] was set and the nodes would otherwise get other numbers than they had.
	Numbers map[string]int
	// ShortestSlots shows what the goal has cost. Under [Options.FewestChanges] it is the length of the shortest
	// plan found without regard to changes; with [Options.Backups] too, that is a protected plan. Under Backups
	// alone it is that of the shortest unprotected plan. It is 0 if no such plan was looked for.
	ShortestSlots int
	// FewerChanges, unless nil, describes a plan that was found but is too long, and changes at most half as many nodes.
	FewerChanges *Tradeoff
	// Placement is set by [Place] only.
	Placement *Placement
	// LowerBound is a number of slots that no schedule can beat, and Proof says why.
	LowerBound int
	Proof      Proof
	// Certificate lets anyone check CertifiedBound, which is LowerBound unless that rests
	// on a backend's verdict.
	Certificate    *proof.Certificate
	CertifiedBound int
	StoppedBy      StopReason
	// FewestHopsSlots is the length of a nearest-first list schedule on
	// [mesh.Problem.CheapestTree]: what one gets without optimising.
	FewestHopsSlots int

	Method       Method
	Interference mesh.Interference
	// Relaxation is set by the Lagrangian method only.
	Relaxation Relaxation
	// Backend names the backend. Solve does not launch one to ask its name, so
	// the caller fills this in.
	Backend string
	// Wins counts the solves that each of several racing backends answered.
	Wins map[string]int
	// BackendSolves counts the models that the backend was asked to solve.
	BackendSolves int
	Elapsed       time.Duration

	// History has an entry for each improvement of the schedule or the bound.
	History []Progress
	// Tasks says what each task of the search cost and gained.
	Tasks []TaskStats
	// Iterations is the trace of the Lagrangian loop.
	Iterations []Iteration
	// Warnings are sentences for the user, such as why a backend failed.
	Warnings []string
}

// Plan returns the tree and all cells.
func (r *Result) Plan() mesh.Plan {
	return mesh.Plan{
		Tree: r.Tree, Schedule: r.Schedule, Channels: r.Channels,
		Backups: r.Backups, Exposed: r.Exposed, Spare: r.Spare,
		Downlink: r.Downlink, DownlinkChannels: r.DownlinkChannels,
	}
}

// SetPlan is the inverse of [Result.Plan].
func (r *Result) SetPlan(plan mesh.Plan) {
	r.Tree = plan.Tree
	r.Schedule = plan.Schedule
	r.Channels = plan.Channels
	r.Backups = plan.Backups
	r.Exposed = plan.Exposed
	r.Spare = plan.Spare
	r.Downlink = plan.Downlink
	r.DownlinkChannels = plan.DownlinkChannels
}

// NamedPlan returns the plan with its nodes' ids, for [Options.Start].
func (r *Result) NamedPlan() *mesh.NamedPlan {
	named := r.Problem.Network().Name(r.Plan())
	named.Numbers = r.Numbers
	return named
}

// Slots is the length of the schedule, and of the downlink if there is one.
func (r *Result) Slots() int { return len(r.Schedule) + len(r.Downlink) }

// Optimal reports whether the schedule is proven shortest.
func (r *Result) Optimal() bool { return r.Slots() == r.LowerBound }

// Proof explains a lower bound.
type Proof struct {
	// Reason is a sentence that holds no node ids.
	Reason string
	// Bottleneck lists the links of the result's tree that the argument rests
	// on, busiest first. It is empty if the argument names none.
	Bottleneck []mesh.Transmission
	// Settings are sentences on what the argument shows about the radio, such as that
	// another channel would not help.
	Settings []string
}

// Progress is the state of a solve at one moment.
type Progress struct {
	Elapsed    time.Duration
	Slots      int
	LowerBound int
}

// Tradeoff is the length of a plan, and the nodes that it changes.
type Tradeoff struct{ Slots, Changed int }

// TaskStats is the record of one task of the search, summed over the threads.
type TaskStats struct {
	Name  string
	Steps int
	// Work is in the unit of [Options.WorkLimit], and Elapsed is the time that the steps took.
	Work    float64
	Elapsed time.Duration
	// Improvements counts the steps that found a better plan or bound. SlotsSaved is how much
	// shorter they made the plan, and BoundGained how much they raised the bound.
	Improvements, SlotsSaved, BoundGained int
}

// Iteration is one pass of Algorithm 1.
type Iteration struct {
	// Value is Z at the multipliers used.
	Value float64
	Step  float64
	Mu    float64
	// Lambda2 and Subgradient are set for PaperRelaxation only.
	Lambda2     float64
	Subgradient float64
	// Slots is the length of the iterate's schedule, or 0 if none was made.
	Slots   int
	Elapsed time.Duration
}
