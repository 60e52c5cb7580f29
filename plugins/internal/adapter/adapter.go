// Package adapter makes a backend of a solver that reads MPS files.
//
// A [Driver] knows one solver's command line and output. This package does the
// rest: it hands the solver only models that it handles well, checks each point,
// recovers lost digits, and confirms or withdraws each verdict.
package adapter

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/process"
)

// Driver is what differs from one solver to the next.
type Driver struct {
	// Name is the backend's name and its executable's. The variable RPS_NAME,
	// in capitals, overrides the search of PATH.
	Name         string
	Capabilities backend.Capabilities
	// Install maps GOOS to the way to install the solver; "" is the fallback.
	Install map[string]string
	// VersionFlag makes the solver print something like "version 1.2".
	VersionFlag string
	// Tested is the range on which the conformance suite has passed. Faults
	// lists the releases that are known to be wrong.
	Tested Versions
	Faults []Fault
	// Env, if set, returns what the executable at path needs in its environment.
	Env func(path string) []string
	// Rounds says that a MILP's values are known to 6 significant digits only.
	Rounds bool
	// Refuses reports whether a user's option is known to spoil a proof, or the
	// exchange of files. Steers reports whether it is known only to steer the
	// search. Any other option is passed on, and voids the solver's claims.
	Refuses func(option string) bool
	Steers  func(option Option, version string) bool
	// Run solves the job once and says what the solver claims.
	Run func(ctx context.Context, job *Job) (Claim, error)
}

// New returns the backend that d drives. It looks for the solver at each use.
func New(d Driver) backend.Backend {
	a := &adapter{Driver: d}
	a.Backend = backend.New(backend.Info{Name: d.Name, Capabilities: d.Capabilities, Install: d.install(), Tested: d.Tested.String()}, a)
	return a
}

// adapter is both a [backend.Solver] and the backend that wraps it.
type adapter struct {
	Driver
	backend.Backend
	// examined is the last usable solver that was found.
	examined atomic.Pointer[installation]
	// warned has the unvetted options that the user has been told of.
	warned sync.Map
}

// Describe runs the solver, for its version.
func (a *adapter) Describe(ctx context.Context) (backend.Info, error) {
	info, err := a.Backend.Describe(ctx)
	in, problem := a.examine(ctx)
	info.Version, info.Note = in.version, in.note
	if problem != nil {
		info.Unavailable = problem.Error()
	}
	return info, err
}

func (d Driver) install() string { return cmp.Or(d.Install[runtime.GOOS], d.Install[""]) }

// find returns the command that runs the solver, without arguments.
func (d Driver) find() (process.Command, error) {
	variable := "RPS_" + strings.ToUpper(d.Name)
	given := os.Getenv(variable)
	path, err := exec.LookPath(cmp.Or(given, d.Name))
	if err == nil {
		path, err = filepath.Abs(path) // the solver runs in a folder of its own
	}
	switch {
	case err != nil && given != "":
		return process.Command{}, fmt.Errorf("%s is %q, which is not an executable file", variable, given)
	case err != nil:
		return process.Command{}, fmt.Errorf("%s is not on PATH, and %s is not set", d.Name, variable)
	case d.Env != nil:
		return process.Command{Path: path, Env: d.Env(path)}, nil
	default:
		return process.Command{Path: path}, nil
	}
}
