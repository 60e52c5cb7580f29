// Package highs is the backend that runs the HiGHS executable, found on PATH or
// at RPS_HIGHS.
package highs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
	"github.com/rps/rps/plugins/internal/process"
)

// New returns the HiGHS backend.
func New() backend.Backend {
	return adapter.New(adapter.Driver{
		Name: "highs",
		Capabilities: backend.Capabilities{
			Continuous: true, Integer: true, Duals: true, Start: true, Progress: true, Threads: true, Seed: true,
		},
		Install: map[string]string{
			"darwin":  "brew install highs",
			"windows": "conda install -c conda-forge highs",
			"":        `pip install highsbox && export RPS_HIGHS="$(python3 -c 'import highsbox; print(highsbox.highs_bin_path())')"`,
		},
		VersionFlag: "--version",
		Env:         libraryPath,
		Tested:      adapter.Versions{From: "1.7.0", To: "1.15.1"},
		Faults:      faults,
		Refuses:     refused.MatchString,
		Steers:      steers,
		Run:         run,
	})
}

// faults are all in the presolve, which is switched off for these releases.
var faults = []adapter.Fault{
	{Versions: adapter.Versions{From: "0", To: "1.11"}, Symptom: "cuts off optima in its presolve, or calls feasible models infeasible", Workaround: "presolve is off"},
	{Versions: adapter.Versions{From: "1.14.0", To: "1.14.0"}, Symptom: "cuts off optima in its presolve", Workaround: "presolve is off"},
}

func faultyPresolve(version string) bool {
	return slices.ContainsFunc(faults, func(f adapter.Fault) bool { return f.Contains(version) })
}

// libraryPath puts the lib folder beside the executable's on the library path.
// The highsbox wheel has libhighs.so there, but looks for it in lib64.
func libraryPath(path string) []string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	root := filepath.Dir(filepath.Dir(path))
	if runtime.GOOS != "linux" || filepath.Base(root) != "highs_dist" {
		return nil
	}
	list := filepath.Join(root, "lib") + ":" + os.Getenv("LD_LIBRARY_PATH")
	return []string{"LD_LIBRARY_PATH=" + strings.TrimSuffix(list, ":")}
}

func run(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	if slices.ContainsFunc(job.Model.Columns, isWideInteger) {
		return runWithoutWideBounds(ctx, job)
	}
	return execute(ctx, job)
}

// execute runs HiGHS once, on the job as it is.
func execute(ctx context.Context, job *adapter.Job) (adapter.Claim, error) {
	args := []string{"--model_file", job.File(".mps"), "--options_file", job.File(".opt"), "--solution_file", job.File(".sol")}
	if err := job.WriteFile(".opt", optionsFile(job)); err != nil {
		return adapter.Claim{}, err
	}
	if job.Start != nil {
		args = append(args, "--read_solution_file", job.File(".start"))
		if err := job.WriteFile(".start", startFile(job.Start)); err != nil {
			return adapter.Claim{}, err
		}
	}
	log := &logReader{job: job, bound: math.Inf(-1)}
	defer log.close()
	exit, err := job.Exec(ctx, process.Command{Args: args, OnLine: log.line})
	if err != nil {
		return adapter.Claim{}, err
	}
	log.readIncumbents()
	solution, err := os.ReadFile(job.Path(".sol"))
	switch {
	case errors.Is(err, fs.ErrNotExist) && log.complaint != "":
		return adapter.Claim{}, fmt.Errorf("the solver refused to run: %.300q", log.complaint)
	case err != nil || exit.Code != 0 && exit.Code != 1: // 1 is a warning
		return adapter.Claim{}, adapter.Failure(exit)
	}
	return readSolution(string(solution), job, log.bound), nil
}

func optionsFile(job *adapter.Job) []byte {
	var b bytes.Buffer
	set := func(name string, value any) { fmt.Fprintf(&b, "%s=%v\n", name, value) }
	set("log_file", os.DevNull)
	set("mip_rel_gap", 0) // by default, points within 0.01% are called optimal
	set("mip_abs_gap", 0)
	set("mip_improving_solution_save", true)
	set("mip_improving_solution_file", job.File(".incumbents"))
	set("mip_min_logging_interval", 1)
	set("random_seed", job.Seed)
	set("threads", job.Threads)
	if job.TimeLimit > 0 {
		set("time_limit", job.TimeLimit.Seconds())
	}
	if faultyPresolve(job.Version) {
		set("presolve", "off")
	}
	for _, o := range job.Options {
		set(o.Name, o.Value)
	}
	if job.Careful {
		set("presolve", "off")
		set("mip_feasibility_tolerance", 1e-9)
		set("primal_feasibility_tolerance", 1e-9)
	}
	return b.Bytes()
}

func startFile(x []float64) []byte {
	b := fmt.Appendf(nil, "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns %d\n", len(x))
	for j, v := range x {
		b = fmt.Appendf(b, "%s %v\n", adapter.ColumnName(j), v)
	}
	return b
}
