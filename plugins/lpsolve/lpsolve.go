// Package lpsolve is the backend that runs the lp_solve executable, found on
// PATH or at RPS_LP_SOLVE.
package lpsolve

import (
	"context"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
	"github.com/rps/rps/plugins/internal/process"
)

// The exit statuses of lp_solve.
const (
	exitOptimal    = 0
	exitSuboptimal = 1
	exitInfeasible = 2
	exitUnbounded  = 3
	exitNumerical  = 5
	exitTimeout    = 7
	exitInaccurate = 25
)

// New returns the lp_solve backend.
func New() backend.Backend {
	return adapter.New(adapter.Driver{
		Name:         "lp_solve",
		Capabilities: backend.Capabilities{Continuous: true, Integer: true, Duals: true, Progress: true},
		Install: map[string]string{
			"darwin":  "brew install lp_solve",
			"windows": "download lp_solve.exe from https://sourceforge.net/projects/lpsolve and put it on PATH",
			"":        "sudo apt-get install lp-solve",
		},
		VersionFlag: "-h",
		Rounds:      true,
		Tested:      adapter.Versions{From: "5.5.2.5", To: "5.5.2.5"},
		Refuses:     refused.MatchString,
		Steers:      func(o adapter.Option, _ string) bool { return steering.MatchString(o.Name) },
		Run:         run,
	})
}

// refused matches the options that move files, change the output or the problem,
// or stop early and still say optimal. lp_solve overshoots gaps, and its
// presolve drops columns from the output.
var refused = regexp.MustCompile(`^(?:h|lp|f?mps\w*|[rw](?:par|xli|bas|lp|f?mps|after)\w*|gbas|bfp|D[ab]|parse\w*|plp|` +
	`S\d*|v\d*|i|ia|no\w+|min|max|presolve\w*|g[abr]?|[fbon]|depth|timeout)$`)

// steering matches the choices of pivot rule, scaling, basis and branching.
var steering = regexp.MustCompile(`^(?:piv(?:\d|[fmarht]|l[la])|s\d?|s[piqeldrc]|C\d|prim|dual|simplex[pd]{2}|degen\w?|improve\d+|c[cfa]?|B\w|r|o[01])$`)

func run(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	if slices.ContainsFunc(job.Model.Columns, isFreeInteger) {
		return branchOnFreeIntegers(ctx, job)
	}
	out := &outputReader{job: job}
	exit, err := job.Exec(ctx, process.Command{Args: arguments(job), Buffered: true, OnLine: out.line})
	if err != nil {
		return adapter.Claim{}, err
	}
	switch code := exit.Code; {
	case out.complaint != "":
		return adapter.Claim{}, fmt.Errorf("the solver rejected an option: %.300q", out.complaint)
	case code == exitOptimal && out.values != nil:
		return optimum(ctx, job, out), nil
	case code == exitInfeasible:
		return adapter.Claim{Status: backend.Infeasible, Doubtful: true}, nil
	case code == exitUnbounded:
		return adapter.Claim{Status: backend.Unbounded}, nil
	case code == exitSuboptimal || code == exitTimeout || code == exitNumerical || code == exitInaccurate:
		// The deadline comes before lp_solve's own, so this is trouble, not time.
		return adapter.Claim{Status: backend.Unknown, Reason: fmt.Sprintf("lp_solve gave up (%s): %.300q", exit.State, exit.Tail)}, nil
	default:
		return adapter.Claim{}, adapter.Failure(exit)
	}
}

// optimum recomputes an LP's point from its basis, to regain the digits lost in print.
func optimum(ctx context.Context, job *adapter.Job, out *outputReader) adapter.Claim {
	claim := adapter.Claim{Status: backend.Optimal, Objective: out.objective, Values: out.values}
	if job.Model.HasIntegers() {
		return claim
	}
	text, err := os.ReadFile(job.Path(".bas"))
	if b, ok := readBasis(string(text), job.Model); err == nil && ok {
		if claim.Values, claim.Duals = b.vertex(ctx, job.Model, out.values); claim.Values != nil {
			return claim
		}
	}
	return adapter.Claim{Status: backend.Unknown, Values: out.values, Reason: "lp_solve prints 6 digits, and its basis did not yield the rest"}
}

func arguments(job *adapter.Job) []string {
	hasCosts := slices.ContainsFunc(job.Model.Columns, func(c modelfmt.Column) bool { return c.Cost != 0 })
	// The default depth limit makes feasible models infeasible.
	args := []string{"-fmps", job.File(".mps"), "-nonames", "-v4", "-depth", "0", "-e", "1e-9"}
	if job.Model.HasIntegers() {
		args = append(args, "-i")
		// Asking for a second optimum turns off a guess at the objective's
		// smallest step, which prunes true optima.
		if hasCosts {
			args = append(args, "-n", "2")
		}
	} else {
		args = append(args, "-wbas", job.File(".bas"))
	}
	if job.TimeLimit > 0 { // in whole seconds, of which 0 is no limit
		args = append(args, "-timeout", strconv.Itoa(int(min(math.Ceil(job.TimeLimit.Seconds()), math.MaxInt32))))
	}
	for _, o := range job.Options {
		if args = append(args, "-"+o.Name); o.Value != "" && o.Value != "true" {
			args = append(args, o.Value)
		}
	}
	if job.Careful {
		args = append(args, "-s4", "-simplexpp")
		if hasCosts { // in a search for any point, this would branch on round-off for ever
			args = append(args, "-e", "1e-11")
		}
	}
	return args
}
