//go:build unix

package adapter_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// sabotage puts a shell script in the solver's place. In it, real runs the
// solver, and $stem is the name of the run's files. If VERSION is set, the solver
// prints that before its own version.
func sabotage(t *testing.T, solver, script string) backend.Backend {
	t.Helper()
	program, err := filepath.EvalSymlinks(testenv.Program(t, solver, variable(solver)))
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("REAL", program)
	t.Setenv("LD_LIBRARY_PATH", filepath.Join(program, "../../lib"))
	path := filepath.Join(t.TempDir(), solver)
	const preamble = `#!/bin/sh
real() { "$REAL" "$@"; }
case $1 in --version | -quit | -h) [ -z "${VERSION-}" ] || echo "$VERSION"; exec "$REAL" "$@" ;; esac
for file in *.mps; do stem=${file%.mps}; done
`
	if err := os.WriteFile(path, []byte(preamble+script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv(variable(solver), path)
	return solvers[solver]()
}

func TestARunWithoutAnAnswerIsAnError(t *testing.T) {
	m, _ := knapsack(1, 1)
	for name, script := range map[string]string{
		"model cut off":         `head -n 9 $stem.mps >cut; mv cut $stem.mps; real "$@"`,
		"model missing":         `rm $stem.mps; real "$@"`,
		"solution not writable": `mkdir $stem.sol $stem.bin; real "$@" >&-`,
		"crash":                 `kill -KILL $$`,
		"nonsense":              `echo Optimal | tee $stem.sol $stem.bin`,
	} {
		t.Run(name, func(t *testing.T) {
			eachSolver(t, func(t *testing.T, solver string, _ backend.Backend) {
				res, err := try(t, sabotage(t, solver, script), m, backend.Options{})
				if err == nil && (res.Status != backend.Unknown && res.Status != backend.Feasible || res.Reason == "") {
					t.Errorf("got %+v", res)
				}
			})
		})
	}
}

func TestAnOldAnswerIsNotRead(t *testing.T) {
	m, optimum := knapsack(1, 1)
	opts := backend.Options{KeepDir: t.TempDir()}
	wantOptimum(t, solve(t, installed(t, "cbc"), m, opts), optimum)
	if err := os.Remove(filepath.Join(opts.KeepDir, "cbc-0001.mps")); err != nil {
		t.Fatal(err)
	}
	if res, err := try(t, sabotage(t, "cbc", "exit 0"), m, opts); err == nil {
		t.Errorf("got %+v", res)
	}
}

func TestACrashKeepsTheIncumbent(t *testing.T) {
	m, optimum := knapsack(1, 1)
	res := solve(t, sabotage(t, "highs", `real "$@"; kill -KILL $$`), m, backend.Options{})
	if res.Status != backend.Feasible || res.Objective != optimum || !strings.Contains(res.Reason, "killed") {
		t.Errorf("got %+v", res)
	}
}

func TestFalseVerdictsAreOverturned(t *testing.T) {
	bounded, optimum := knapsack(1, 1)
	unbounded := model(columns{continuous(-1, 0, inf), continuous(0, 0, inf)}, dense(-inf, 1, 3, -7))
	for name, c := range map[string]struct {
		model *modelfmt.Model
		lie   string
		want  backend.Status
	}{
		"unbounded called infeasible": {unbounded, "Infeasible", backend.Unbounded},
		"feasible called infeasible":  {model(columns{continuous(optimum, 0, 5)}, dense(0, 1, 1)), "Infeasible", backend.Optimal},
		"bounded called unbounded":    {bounded, "Unbounded", backend.Optimal},
	} {
		t.Run(name, func(t *testing.T) {
			b := sabotage(t, "cbc", `real "$@"; [ $stem != cbc-0001 ] || echo "`+c.lie+` - objective value 0" >$stem.sol`)
			res := solve(t, b, c.model, backend.Options{KeepDir: t.TempDir()})
			if res.Status != c.want || res.HasPoint() && res.Objective != optimum {
				t.Errorf("got %+v, want %s", res, c.want)
			}
		})
	}
}

func TestAnOptimumThatItsPointLacksIsWithdrawn(t *testing.T) {
	m, _ := knapsack(1, 1)
	b := sabotage(t, "lp_solve", `real "$@" | sed 's/function: .*/function: -9999/'`)
	if res := solve(t, b, m, backend.Options{}); res.Status != backend.Feasible || !strings.Contains(res.Reason, "-9999") {
		t.Errorf("got %+v", res)
	}
}

func TestASolverThatDoesNotStartIsUnavailable(t *testing.T) {
	b := sabotage(t, "highs", "")
	t.Setenv("REAL", "/no/libhighs.so")
	if info, err := b.Describe(t.Context()); err != nil || !strings.Contains(info.Unavailable, "/no/libhighs.so") {
		t.Errorf("got %+v and %v", info, err)
	}
}

func TestVersions(t *testing.T) {
	const works, needsPresolveOff = `real "$@"`, `grep -q presolve=off $stem.opt && real "$@"`
	m, optimum := knapsack(1, 1)
	for _, c := range []struct{ solver, banner, script, note, refusal string }{
		{"highs", "HiGHS version 1.13.1", works, "", ""},
		{"highs", "HiGHS version 1.9.0", needsPresolveOff, "presolve is off", ""},
		{"highs", "HiGHS version 1.14.0", needsPresolveOff, "presolve is off", ""},
		{"highs", "HiGHS version 1.100.0", works, "1.100.0 is untested", ""},
		{"highs", "HiGHS version 2.0.0", `echo '{}' >$stem.sol`, "", "2.0.0 is untested, and its output cannot be read"},
		{"cbc", "Version: 2.10.12", works, "2.10.12 is untested", ""},
		{"cbc", "CBC devel (git:0123abc)", works, "", "cbc devel is refused"},
		{"cbc", "Version: Trunk (unstable)", works, "", "cbc trunk is refused"},
	} {
		t.Run(c.banner, func(t *testing.T) {
			b := sabotage(t, c.solver, c.script)
			t.Setenv("VERSION", c.banner)
			matches := func(got, want string) bool { return strings.Contains(got, want) && (got == "") == (want == "") }
			info, err := b.Describe(t.Context())
			if err != nil || !matches(info.Note, c.note) || !matches(info.Unavailable, c.refusal) {
				t.Errorf("got %+v and %v", info, err)
			}
			dir := t.TempDir()
			res, err := try(t, b, m, backend.Options{KeepDir: dir})
			if c.refusal != "" {
				if err == nil || !strings.Contains(err.Error(), c.refusal) {
					t.Errorf("solving gave %v", err)
				}
				return
			}
			wantOptimum(t, res, optimum)
			if runs, _ := filepath.Glob(filepath.Join(dir, "*.mps")); len(runs) != 1 {
				t.Errorf("the first run was not enough: %v", runs)
			}
		})
	}
}
