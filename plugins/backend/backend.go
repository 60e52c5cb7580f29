// Package backend is the library for writing a MILP solver's backend for rpsctl.
//
// An author implements [Solver], wraps it with [New] and calls [Serve]. A solver
// that can keep state between solves implements [Backend] itself instead.
// Backends know nothing about networks: they see only a [modelfmt.Model].
//
// The types are those of package [contract], which describes their fields.
package backend

import (
	"context"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend/contract"
)

// Solver is the one method that an author has to write. The model is valid and
// read-only. Solve returns what it has when ctx ends, and may be called
// concurrently on different models.
type Solver interface {
	Solve(ctx context.Context, model *modelfmt.Model, opts Options) (Result, error)
}

type (
	// Backend is a solver as its callers see it: it describes itself, and loads models.
	Backend = contract.Backend
	// Session is one loaded model, which can be edited and solved again.
	Session = contract.Session
	// Info is a backend's name, version, capabilities and health.
	Info = contract.Info
	// Capabilities lists what a backend does by itself.
	Capabilities = contract.Capabilities
	// Options steer one solve. The zero value asks for a proof with no limit.
	Options = contract.Options
	// Progress is a better point or bound from a running solve.
	Progress = contract.Progress
	// Result is the answer to one solve.
	Result = contract.Result
	// Status is what a solve established, apart from why it ended.
	Status = contract.Status
	// Limit is what cut a solve short.
	Limit = contract.Limit
)

// The outcomes of a solve.
const (
	Optimal               = contract.Optimal  // Values is a point and none is better
	Feasible              = contract.Feasible // Values is a point
	Infeasible            = contract.Infeasible
	Unbounded             = contract.Unbounded
	InfeasibleOrUnbounded = contract.InfeasibleOrUnbounded
	Unknown               = contract.Unknown // there is no point and no verdict
)

// The limits that can end a solve.
const (
	NoLimit    = contract.NoLimit
	TimeLimit  = contract.TimeLimit  // Options.TimeLimit or the context's deadline
	Interrupt  = contract.Interrupt  // the context was cancelled
	OtherLimit = contract.OtherLimit // a limit of the backend's own; see Result.Reason
)
