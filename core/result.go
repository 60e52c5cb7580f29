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
	// Iterations is the trace of the Lagrangian loop.
	Iterations []Iteration
	// Warnings are sentences for the user, such as why a backend failed.
	Warnings []string
}

// Plan returns the tree, the schedule and its channels.
func (r *Result) Plan() mesh.Plan {
	return mesh.Plan{Tree: r.Tree, Schedule: r.Schedule, Channels: r.Channels}
}

// Slots is the length of the schedule.
func (r *Result) Slots() int { return len(r.Schedule) }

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
