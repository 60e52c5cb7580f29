// Package cbc is the backend that runs COIN-OR's cbc executable, found on PATH
// or at RPS_CBC.
package cbc

import (
	"context"
	"fmt"
	"math"
	"os"
	"strconv"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
	"github.com/rps/rps/plugins/internal/process"
)

// CBC hands over its incumbent only when it ends by itself.
const (
	// saveTime is how long it may take to do so after an interrupt.
	saveTime = 400 * time.Millisecond
	// A time limit is brought forward by a tenth, up to mostLead, since it may
	// not look at the clock for a while.
	leadShare = 10
	mostLead  = time.Second
)

// New returns the CBC backend.
func New() backend.Backend {
	return adapter.New(adapter.Driver{
		Name: "cbc",
		Capabilities: backend.Capabilities{
			Continuous: true, Integer: true, Duals: true, Start: true, Progress: true, Threads: true, Seed: true,
		},
		Install: map[string]string{
			"darwin":  "brew install cbc",
			"windows": "conda install -c conda-forge coincbc",
			"":        "sudo apt-get install coinor-cbc",
		},
		VersionFlag: "-quit",
		Tested:      adapter.Versions{From: "2.10.3", To: "2.10.8"},
		Faults: []adapter.Fault{
			{Versions: adapter.Versions{From: "0", To: "2.10"}, Symptom: "cuts off optima in its preprocessing and in two kinds of cut", Workaround: "these are off"},
			{Versions: adapter.Versions{From: "devel", To: "trunk"}, Symptom: "is a build of CBC's development branch, which calls feasible models infeasible"},
		},
		Refuses: refuses,
		Steers:  steers,
		Run:     run,
	})
}

func run(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	if m := job.Model; m.HasIntegers() && len(m.Columns) == 2 && len(m.Rows) == 2 {
		return runPadded(ctx, job)
	}
	if job.Start != nil {
		if err := job.WriteFile(".start", startFile(job.Start)); err != nil {
			return adapter.Claim{}, err
		}
	}
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	limit, began := job.TimeLimit-min(job.TimeLimit/leadShare, mostLead), time.Now()
	late := func() bool { return limit > 0 && time.Since(began) >= limit }
	log := &logReader{job: job, stopped: func() bool { return late() || ctx.Err() != nil }, abandon: abandon, cutoff: math.Inf(1)}
	exit, err := job.Exec(ctx, process.Command{Args: arguments(job, limit), Buffered: true, OnLine: log.line, Grace: log.grace})
	if err != nil {
		return adapter.Claim{}, err
	}
	if log.complaint != "" {
		return adapter.Claim{}, fmt.Errorf("the solver rejected an option: %.300q", log.complaint)
	}
	// CBC exits with 0 whatever happens. The text file, written last, has the
	// status, and the binary one has all the digits.
	text, textErr := os.ReadFile(job.Path(".sol"))
	binary, binaryErr := os.ReadFile(job.Path(".bin"))
	claim, ok := readSolution(string(text), binary, job, log)
	if !ok || textErr != nil || binaryErr != nil {
		if !log.crossed {
			return adapter.Claim{}, adapter.Failure(exit)
		}
		claim = adapter.Claim{Status: backend.Infeasible, Doubtful: true}
	}
	if late() { // out of time, CBC may take unfinished work for a proof
		return adapter.Claim{Status: backend.Unknown, Limit: backend.TimeLimit, Values: claim.Values}, nil
	}
	return claim, nil
}

// runPadded adds an idle column. Without its preprocessing, CBC fails an
// assertion on some models of two rows and two columns.
func runPadded(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	padded := job.Model.Clone()
	padded.Columns = append(padded.Columns, modelfmt.Column{})
	claim, err := job.Run(ctx, &adapter.Job{Model: padded})
	if claim.Values != nil {
		claim.Values = claim.Values[:len(job.Model.Columns)]
	}
	return claim, err
}

func arguments(job *adapter.Job, limit time.Duration) []string {
	seed := strconv.Itoa(job.Seed)
	args := []string{
		job.File(".mps"), "-timeMode", "elapsed", "-randomSeed", seed, "-randomCbcSeed", seed,
		"-ratioGap", "0", "-allowableGap", "0", "-increment", "0", // the default increment acts as a gap
		"-preprocess", "off", "-probingCuts", "off", "-twoMirCuts", "off", // each can cut off the optimum
	}
	if t := tolerance(job); t < defaultTolerance {
		text := strconv.FormatFloat(t, 'g', 3, 64)
		args = append(args, "-integerTolerance", text, "-primalTolerance", text)
	}
	if limit > 0 {
		args = append(args, "-seconds", strconv.FormatFloat(limit.Seconds(), 'f', -1, 64))
	}
	if job.Threads > 1 {
		const mostThreads = 99 // the hundreds select a mode
		args = append(args, "-threads", strconv.Itoa(min(job.Threads, mostThreads)))
	}
	if job.Start != nil {
		args = append(args, "-mipstart", job.File(".start"))
	}
	for _, o := range job.Options {
		if args = append(args, "-"+o.Name); o.Value != "" {
			args = append(args, o.Value)
		}
	}
	if job.Careful {
		args = append(args, "-presolve", "off")
	}
	return append(args, "-solve", "-saveSolution", job.File(".bin"), "-solution", job.File(".sol"))
}

const defaultTolerance = 1e-7

// tolerance, for integrality and for rows, suits the largest coefficient of an
// integer column. CBC loses the points in which a big-M switch is on if the LP
// turns it on by no more than that.
func tolerance(job *adapter.Job) float64 {
	const (
		leak     = 1e-3  // the most that a column within the tolerance may add to a row
		tightest = 1e-12 // below this, CBC would chase round-off
		careful  = 1e-9
	)
	least := defaultTolerance
	if job.Careful {
		least = careful
	}
	for _, r := range job.Model.Rows {
		for _, t := range r.Terms {
			if job.Model.Columns[t.Var].Integer {
				least = min(least, leak/math.Abs(t.Coef))
			}
		}
	}
	return max(least, tightest)
}

func startFile(x []float64) []byte {
	var b []byte
	for j, v := range x {
		b = fmt.Appendf(b, "%d %s %s\n", j, adapter.ColumnName(j), strconv.FormatFloat(v, 'f', -1, 64))
	}
	return b
}
