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
}

// cpsat returns the path of the Python backend, or skips the test.
func cpsat(t *testing.T) string {
	t.Helper()
	testenv.Python(t, "ortools")
	return filepath.Join(checkoutRoot(t), "plugins", "cpsat", "rps-backend-cpsat")
}
