package adapter_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

func TestDescribe(t *testing.T) {
	eachSolver(t, func(t *testing.T, name string, b backend.Backend) {
		info, err := b.Describe(t.Context())
		if err != nil || info.Name != name || info.Unavailable != "" || !regexp.MustCompile(`^\d+\.\d+`).MatchString(info.Version) {
			t.Errorf("got %+v and %v", info, err)
		}
	})
}

func TestAMissingSolverSaysHowToInstallIt(t *testing.T) {
	m, _ := knapsack(1, 1)
	t.Setenv("PATH", t.TempDir())
	for name, create := range solvers {
		b := create()
		for _, path := range []string{"", "no-such-file"} {
			t.Setenv(variable(name), path)
			info, err := b.Describe(t.Context())
			if err != nil || !strings.Contains(info.Unavailable, variable(name)) || info.Install == "" {
				t.Errorf("got %+v and %v", info, err)
			}
			if _, err := try(t, b, m, backend.Options{}); err == nil || !strings.Contains(err.Error(), info.Install) {
				t.Errorf("solving gives %v", err)
			}
		}
	}
}

func TestOptions(t *testing.T) {
	m, optimum := knapsack(1, 1)
	for _, c := range []struct{ solver, option, value, complaint string }{
		{"highs", "presolve", "off", ""},
		{"highs", "no_such", "1", "no_such"},
		{"highs", "presolve", "sideways", "sideways"},
		{"highs", "presolve", "off\nsolve_relaxation=true", "malformed"},
		{"highs", "objective_bound", "-1000", "not passed on"},
		{"cbc", "cuts", "off", ""},
		{"cbc", "nosuch", "1", "nosuch"},
		{"cbc", "cuts", "sideways", "cuts"},
		{"cbc", "maxNodes", "many", "maxNodes"},
		{"cbc", "INC", "50", "not passed on"},
		{"cbc", "cuts", "-max", "malformed"},
		{"lp_solve", "piv1", "", ""},
		{"lp_solve", "epsnone", "", "epsnone"},
		{"lp_solve", "ga", "300", "not passed on"}, // it would overshoot the gap and say optimal
	} {
		t.Run(c.solver+" "+c.option, func(t *testing.T) {
			res, err := try(t, installed(t, c.solver), m, backend.Options{Params: map[string]string{c.option: c.value}})
			if (err == nil) != (c.complaint == "") || err != nil && !strings.Contains(err.Error(), c.complaint) {
				t.Fatalf("the error is %v, want %q", err, c.complaint)
			}
			if err == nil {
				wantOptimum(t, res, optimum)
			}
		})
	}
}

func TestAnUnvettedOptionVoidsTheVerdict(t *testing.T) {
	packing, _ := knapsack(1, 1)
	impossible := model(columns{integer(1, 0, 5), integer(1, 0, 5)}, dense(1, 1, 2, -2))
	for _, c := range []struct{ solver, option, value string }{
		{"cbc", "reverse", ""},
		{"cbc", "dualTolerance", "100"},
		{"cbc", "preprocess", "on"},
		{"highs", "dual_feasibility_tolerance", "100"},
		{"lp_solve", "epsd", "1e-8"},
	} {
		t.Run(c.solver+" "+c.option, func(t *testing.T) {
			var log strings.Builder
			ctx := hclog.WithContext(t.Context(), hclog.New(&hclog.LoggerOptions{Output: &log}))
			b := installed(t, c.solver)
			for m, want := range map[*modelfmt.Model]backend.Status{packing: backend.Feasible, impossible: backend.Unknown} {
				session, err := b.Load(ctx, m)
				if err != nil {
					t.Fatal(err)
				}
				res, err := session.Solve(ctx, backend.Options{Params: map[string]string{c.option: c.value}, OnProgress: func(p backend.Progress) {
					if p.HasBound {
						t.Errorf("the bound %v was passed on", p.Bound)
					}
				}})
				if err != nil || res.Status != want || res.HasBound || !strings.Contains(res.Reason, c.option) {
					t.Errorf("got %+v and %v, want %s", res, err, want)
				}
			}
			if strings.Count(log.String(), c.option) != 1 {
				t.Errorf("want one warning:\n%s", log.String())
			}
		})
	}
}

func TestKeptFilesShowWhatTheSolverWasGiven(t *testing.T) {
	m, optimum := knapsack(1, 1)
	shown := map[string][]string{
		"highs":    {"random_seed to 7", "threads to 2", "time_limit to", "MIP start solution is feasible"},
		"cbc":      {"-randomCbcSeed 7", "-threads 2", "-seconds", "MIPStart provided solution"},
		"lp_solve": {"-timeout", "Value of objective function"},
	}
	eachSolver(t, func(t *testing.T, name string, b backend.Backend) {
		dir := filepath.Join(t.TempDir(), "new folder")
		for _, stem := range []string{name + "-0001", name + "-0002"} {
			wantOptimum(t, solve(t, b, m, backend.Options{KeepDir: dir, Seed: 7, Threads: 2, Start: make([]float64, len(m.Columns))}), optimum)
			if _, err := os.Stat(filepath.Join(dir, stem+".mps")); err != nil {
				t.Error(err)
			}
			log, err := os.ReadFile(filepath.Join(dir, stem+".log"))
			for _, want := range shown[name] {
				if !strings.Contains(string(log), want) {
					t.Errorf("the log lacks %q (%v):\n%s", want, err, log)
				}
			}
		}
	})
}

func TestNoFileIsLeftBehind(t *testing.T) {
	m, optimum := knapsack(1, 1)
	eachSolver(t, func(t *testing.T, _ string, b backend.Backend) {
		dir := t.TempDir()
		t.Setenv("TMPDIR", dir)
		t.Chdir(dir)
		wantOptimum(t, solve(t, b, m, backend.Options{}), optimum)
		if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
			t.Errorf("left %v (%v)", left, err)
		}
	})
}
