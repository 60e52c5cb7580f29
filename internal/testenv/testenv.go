// Package testenv finds the outside programs that tests run.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"testing"
)

// Program returns the path of the program that the environment variable names,
// or else of name on PATH. If there is none it skips the test, or fails it
// under CI=true, where a missing tool must not pass unnoticed.
func Program(t testing.TB, name, variable string) string {
	t.Helper()
	path, err := exec.LookPath(cmp.Or(os.Getenv(variable), name))
	if err != nil {
		missing(t, name+" is not installed")
	}
	return path
}

// Python returns an interpreter, RPS_PYTHON or python3, that can import the
// module. It skips or fails the test as Program does.
func Python(t testing.TB, module string) string {
	t.Helper()
	python := Program(t, "python3", "RPS_PYTHON")
	const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)"
	if exec.CommandContext(t.Context(), python, "-c", probe, module).Run() != nil {
		missing(t, "the Python module "+module+" is not installed")
	}
	return python
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s, and CI needs it; `make deps` installs it", what)
	}
	t.Skipf("%s; `make deps` installs it where it can", what)
}
