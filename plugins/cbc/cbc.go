// Package cbc is the backend that runs COIN-OR's cbc executable, found on PATH
// or at RPS_CBC.
package cbc

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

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
		Refuses:     refuses,
		Run:         run,
	})
}

// refused lists the commands that solve, touch files, silence the log, change
// the problem, or prune better points while still saying Optimal.
var refused = strings.Fields(`
	solve branchandcut initialsolve dualsimplex primalsimplex barrier eithersimplex doheuristic strengthen
	import export solution savesolution nextbestsolution gsolution savemodel restoremodel basisin basisout
	mipstart priorityin directory printmask stdin environment quit exit end stop loglevel messages
	maximize direction reallyscale reallyobjectivescale objectivescale rhsscale fixondj tightenfactor
	increment cutoff`)

// refuses allows for CBC's commands being abbreviated, and in any case.
func refuses(option string) bool {
	option = strings.ToLower(option)
	return slices.ContainsFunc(refused, func(command string) bool { return strings.HasPrefix(command, option) })
}

func run(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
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

func arguments(job *adapter.Job, limit time.Duration) []string {
	seed := strconv.Itoa(job.Seed)
	args := []string{
		job.File(".mps"), "-timeMode", "elapsed", "-randomSeed", seed, "-randomCbcSeed", seed,
		"-ratioGap", "0", "-allowableGap", "0", "-increment", "0", // the default increment acts as a gap
		"-probingCuts", "off", // with an incumbent, they can cut off the optimum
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
		args = append(args, "-preprocess", "off", "-presolve", "off", "-integerTolerance", "1e-9", "-primalTolerance", "1e-9")
	}
	return append(args, "-solve", "-saveSolution", job.File(".bin"), "-solution", job.File(".sol"))
}

func startFile(x []float64) []byte {
	var b []byte
	for j, v := range x {
		b = fmt.Appendf(b, "%d %s %s\n", j, adapter.ColumnName(j), strconv.FormatFloat(v, 'f', -1, 64))
	}
	return b
}
