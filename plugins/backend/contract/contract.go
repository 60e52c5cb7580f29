// Package contract is what rpsctl and a MILP solver say to each other.
//
// It is apart from package backend, which has the same types under the same
// names, so that a program that only calls solvers links no gRPC.
package contract

import (
	"context"
	"time"

	"github.com/rps/rps/modelfmt"
)

// Backend is a solver as its callers see it, in this process or behind a
// plugin. It is safe for concurrent use and holds any number of sessions.
type Backend interface {
	// Describe returns the backend's identity, capabilities and health.
	Describe(ctx context.Context) (Info, error)
	// Load opens a session on the model. The session never changes model, and
	// the caller must not change its rows' terms. ctx covers only the loading.
	Load(ctx context.Context, model *modelfmt.Model) (Session, error)
}

// Session is one loaded model. Its methods are called one at a time.
type Session interface {
	// Update edits the model for the next solve.
	Update(ctx context.Context, change modelfmt.Change) error
	// Solve solves the model as it now stands. Cancelling ctx is a request to
	// stop, not a failure: Solve returns its best point and bound, with a Limit
	// and a nil error.
	Solve(ctx context.Context, opts Options) (Result, error)
	// Close frees the session.
	Close() error
}

// Info describes a backend.
type Info struct {
	Name         string
	Version      string
	Capabilities Capabilities
	// Unavailable says why the backend cannot solve now. Empty means healthy.
	Unavailable string
	// Install is the command that makes an unavailable backend available.
	Install string
	// Tested is the range of the solver's versions that the backend was tested on.
	Tested string
	// Note is what users should know of this version: that it is untested, or
	// that a fault of its is worked around.
	Note string
}

// Capabilities lists what a backend does by itself. Callers may use every call
// and option regardless: what is not claimed is supplied or ignored.
type Capabilities struct {
	Continuous  bool // solves models with continuous or unbounded columns
	Integer     bool // solves models with integer columns
	Duals       bool // returns row duals for an LP solved to optimality
	Start       bool // searches on from Options.Start
	Incremental bool // reuses its work after Session.Update
	Progress    bool // reports incumbents or bounds while it solves
	Threads     bool // honours Options.Threads
	Seed        bool // honours Options.Seed
}

// Options steer one solve. The zero value asks for a proof with no limit.
type Options struct {
	// TimeLimit is wall time; 0 means none.
	TimeLimit time.Duration
	// Threads is the most cores to use; 0 leaves it to the backend.
	Threads int
	Seed    int64
	// Start is a point to begin from, one value a column, or nil.
	// An infeasible start is ignored.
	Start []float64
	// Params are the backend's own settings, passed through unread.
	Params map[string]string
	// KeepDir, if set, is a folder in which to leave the solver's files and log.
	KeepDir string
	// OnProgress, if set, receives better incumbents and bounds. Calls come one
	// at a time, end before Solve returns, and must be quick.
	OnProgress func(Progress)
}

// Progress is news from a running solve.
type Progress struct {
	// Values is a new best point, which the receiver may keep, or nil.
	Values []float64
	// Objective is the value of Values. It means nothing without them.
	Objective float64
	// Bound is proven, as in Result, if HasBound is set.
	Bound    float64
	HasBound bool
}
