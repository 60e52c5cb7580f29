package adapter

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/mps"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/process"
)

// Job is one run of a solver, whose model is already in File(".mps").
type Job struct {
	// Model is a minimisation with no constant, no empty row, no crossed bounds,
	// and at least one column, each of which is in a row.
	Model *modelfmt.Model
	// Start is a feasible point of a MILP, or nil.
	Start []float64
	// TimeLimit is the time left, or 0 for no limit.
	TimeLimit time.Duration
	// Threads is 0 to leave it to the solver. Seed is a positive int32.
	Threads, Seed int
	// Options are the user's, in order of name.
	Options []Option
	// Careful asks for settings that give up speed for accuracy.
	Careful bool
	// OnPoint takes over an incumbent. OnBound receives a lower bound.
	OnPoint func([]float64)
	OnBound func(float64)
	// Version is the solver's.
	Version string
	// Run has the driver solve another job, under this one's settings. That job
	// needs only its Model, and any callbacks.
	Run func(context.Context, *Job) (Claim, error)

	program   process.Command
	dir, stem string
	keep      bool
}

// Claim is what a solver says of a job, before anything is checked.
type Claim struct {
	// Status is never Feasible: a run with no verdict is Unknown, even with Values.
	Status backend.Status
	// Limit and Reason explain Unknown. Without a Limit, the solver gave up.
	Limit  backend.Limit
	Reason string
	// Values is the final point, if any. It need not be feasible.
	Values []float64
	// Objective is the optimum claimed, and Duals go with it.
	Objective float64
	Duals     []float64
	// Doubtful marks an Infeasible that this solver is known to get wrong.
	Doubtful bool
}

// ColumnName is column j's name in the MPS file.
func ColumnName(j int) string { return "_c" + strconv.Itoa(j) }

// File returns the name of one of the job's files, as the solver sees it.
func (j *Job) File(extension string) string { return j.stem + extension }

// Path returns the place of one of the job's files, as this process sees it.
func (j *Job) Path(extension string) string { return filepath.Join(j.dir, j.File(extension)) }

// WriteFile creates one of the job's files.
func (j *Job) WriteFile(extension string, data []byte) error {
	return os.WriteFile(j.Path(extension), data, 0o600)
}

// Exec runs the solver in the job's folder, filling in c's Path, Dir, Env and Log.
func (j *Job) Exec(ctx context.Context, c process.Command) (_ process.Exit, err error) {
	c.Path, c.Dir, c.Env = j.program.Path, j.dir, j.program.Env
	if j.keep {
		var log *os.File
		if log, err = os.Create(j.Path(".log")); err != nil {
			return process.Exit{}, err
		}
		defer func() { err = errors.Join(err, log.Close()) }()
		if _, err := fmt.Fprintf(log, "$ %s %s\n", c.Path, strings.Join(c.Args, " ")); err != nil {
			return process.Exit{}, err
		}
		c.Log = log
	}
	return process.Run(ctx, c)
}

// Failure is the error for a run that left no answer. The points that it
// reported before still count.
func Failure(exit process.Exit) error { return &crashError{exit} }

type crashError struct{ exit process.Exit }

func (e *crashError) Error() string {
	return fmt.Sprintf("the solver left no answer (%s); its last output was %.400q", e.exit.State, e.exit.Tail)
}

// PrintedBound reports a lower bound that the solver rounded to so many
// significant digits, lowered by as much as rounding could have raised it.
func (j *Job) PrintedBound(v float64, digits int) {
	if math.Abs(v) < mps.Infinity {
		j.OnBound(v - max(1, math.Abs(v))*math.Pow10(1-digits))
	}
}

// writeModel writes the MPS file under the first stem that no other run has.
func (j *Job) writeModel(ctx context.Context, solver string) error {
	for n := 1; ; n++ {
		j.stem = fmt.Sprintf("%s-%04d", solver, n)
		if j.keep && j.stemUsed() {
			continue
		}
		file, err := os.OpenFile(j.Path(".mps"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err != nil {
			return err
		}
		return errors.Join(mps.Write(ctx, file, j.Model), file.Close())
	}
}

// stemUsed reports whether an earlier run has left a file that could be taken
// for this run's answer.
func (j *Job) stemUsed() bool {
	for _, extension := range []string{".mps", ".sol", ".incumbents"} {
		if _, err := os.Lstat(j.Path(extension)); err == nil {
			return true
		}
	}
	return false
}
