//go:build unix

package main

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"testing"
)

// TestPythonPackage builds the wheel, installs it into a new environment, and runs the
// package's own tests there, on the binary that came with it.
func TestPythonPackage(t *testing.T) {
	env, venv := offlinePip(t, "networkx"), t.TempDir()
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", `
		python3 -m venv --without-pip "$1"
		python3 -m pip --python "$1/bin/python" install --quiet .
		"$1/bin/rpsctl" --version
		"$1/bin/python" -c 'import rpsctl, sys; assert rpsctl.executable().samefile(sys.argv[1])' "$1/bin/rpsctl"
		"$1/bin/python" -m unittest`, "sh", venv)
	cmd.Dir = filepath.Join(checkoutRoot(t), "cli", "python")
	cmd.Env = append(append(cmd.Environ(), env...), "RPS_VERSION=1.2.3", "RPS_BINARY=")
	out, err := cmd.CombinedOutput()
	if err != nil || !bytes.Contains(out, []byte("rpsctl v1.2.3\n")) || bytes.Contains(out, []byte("Ran 0 tests")) {
		t.Errorf("%v\n%s", err, out)
	}
}
