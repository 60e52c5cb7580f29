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
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/process"
)

// versionTime is how long a healthy solver may take to print its version.
const versionTime = 10 * time.Second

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
	// Env, if set, returns what the executable at path needs in its environment.
	Env func(path string) []string
	// Rounds says that a MILP's values are known to 6 significant digits only.
	Rounds bool
	// Refuses reports whether a user's option could spoil a proof, or the
	// exchange of files.
	Refuses func(option string) bool
	// Run solves the job once and says what the solver claims.
	Run func(ctx context.Context, job *Job) (Claim, error)
}

// New returns the backend that d drives. It looks for the solver at each use.
func New(d Driver) backend.Backend {
	return backend.New(backend.Info{Name: d.Name, Capabilities: d.Capabilities, Install: d.install()}, d)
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

var versionPattern = regexp.MustCompile(`(?i)version:? +(\d+(?:\.\d+)+|devel)`)

// Health runs the solver and returns its version.
func (d Driver) Health(ctx context.Context) (string, error) {
	program, err := d.find()
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, versionTime)
	defer cancel()
	version := ""
	program.Args = []string{d.VersionFlag}
	program.OnLine = func(line string) {
		if match := versionPattern.FindStringSubmatch(line); match != nil && version == "" {
			version = match[1]
		}
	}
	exit, err := process.Run(ctx, program)
	if err != nil {
		return "", fmt.Errorf("%s does not start: %w", program.Path, err)
	}
	if version == "" && ctx.Err() != nil {
		return "", fmt.Errorf("%s %s did not print its version in time; check that it runs", program.Path, d.VersionFlag)
	}
	if version == "" {
		return "", fmt.Errorf("%s %s prints no version (%s): %.300q", program.Path, d.VersionFlag, exit.State, exit.Tail)
	}
	return version, nil
}
