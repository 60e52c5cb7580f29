package main

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rps/rps/internal/testenv"
)

// conforms runs the whole suite on a real plugin process.
func conforms(t *testing.T, name string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), rpsctl, "plugin", "test", name, "--timeout", "5m").CombinedOutput()
	totals := regexp.MustCompile(`(?m)^(\d+) passed, 0 failed`).FindSubmatch(out)
	if err != nil || totals == nil {
		t.Fatalf("%v\n%s", err, bytes.TrimSpace(regexp.MustCompile(`(?m)^(ok|skip) .*\n`).ReplaceAll(out, nil)))
	}
	// A backend could pass by claiming next to nothing.
	if passed, _ := strconv.Atoi(string(totals[1])); passed < 70 {
		t.Errorf("only %d cases ran:\n%s", passed, out)
	}
}

func TestBundledBackendsConform(t *testing.T) {
	for _, name := range builtins {
		t.Run(name, func(t *testing.T) {
			needBackend(t, name)
			t.Parallel()
			conforms(t, name)
		})
	}
	t.Run("cpsat", func(t *testing.T) {
		t.Parallel()
		conforms(t, cpsat(t))
	})
	for name := range pythonModules {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			conforms(t, pythonBackend(t, name))
		})
	}
}

// cpsat returns the path of the Python backend, or skips the test.
func cpsat(t *testing.T) string {
	t.Helper()
	testenv.Python(t, "ortools")
	return filepath.Join(checkoutRoot(t), "plugins", "cpsat", "rps-backend-cpsat")
}

// pythonModules has the module that each backend of plugins/python needs.
var pythonModules = map[string]string{"scip": "pyscipopt", "highs-lib": "highspy", "gurobi": "gurobipy"}

// pythonBackend returns the path of a backend of plugins/python, or skips the test.
// A missing licence skips it even in CI.
func pythonBackend(t *testing.T, name string) string {
	t.Helper()
	python := testenv.Python(t, pythonModules[name])
	if name == "gurobi" {
		out, err := exec.CommandContext(t.Context(), python, "-c", "import gurobipy; gurobipy.Env()").CombinedOutput()
		if err != nil {
			t.Skipf("Gurobi has no licence:\n%s", out)
		}
	}
	return filepath.Join(checkoutRoot(t), "plugins", "python", "rps-backend-"+name)
}

func TestPythonBackendsUnitTests(t *testing.T) {
	t.Parallel()
	var python string
	for _, module := range pythonModules {
		python = testenv.Python(t, module)
	}
	cmd := exec.CommandContext(t.Context(), python, "-m", "unittest")
	cmd.Dir = filepath.Join(checkoutRoot(t), "plugins", "python")
	out, err := cmd.CombinedOutput()
	if err != nil || bytes.Contains(out, []byte("Ran 0 tests")) {
		t.Errorf("%v\n%s", err, out)
	}
}
