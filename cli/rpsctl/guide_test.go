package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rps/rps/internal/testenv"
)

func checkoutRoot(t *testing.T) string {
	t.Helper()
	root, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// followGuide runs the shell blocks of text as one session in a new folder, and
// expects its output to match each pattern.
func followGuide(t *testing.T, text string, patterns ...string) {
	t.Helper()
	// The guide's own commands, but with patience for a loaded machine.
	script := `rpsctl() { case "$1 $2" in "plugin test") set -- "$@" --timeout 5m ;; esac; command rpsctl "$@"; }` + "\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(text, -1) {
		script += block[1]
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh", ""), "-ec", script)
	cmd.Dir = t.TempDir()
	cmd.Env = append(cmd.Environ(), "RPS="+checkoutRoot(t), "CGO_ENABLED=0", "GOWORK=")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v from\n%s\n%s", err, script, out)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).Match(out) {
			t.Errorf("nothing matches %s in\n%s", pattern, out)
		}
	}
}

func TestAuthorsGuide(t *testing.T) {
	guide, err := os.ReadFile(filepath.Join(checkoutRoot(t), "docs", "writing-a-backend.md"))
	if err != nil {
		t.Fatal(err)
	}
	inGo, inPython, _ := strings.Cut(string(guide), "## In another language")
	t.Run("Go", func(t *testing.T) {
		followGuide(t, inGo,
			`^  go mod edit -replace '?github.com/rps/rps=/`,
			`^ok    size/above-4-MiB$`, `^skip  duals/minimise \(does not claim continuous, duals\)$`,
			`^Optimal: 6 slots`, `^ok\s+rps-backend-mine\s+[\d.]+s$`)
	})
	t.Run("Python", func(t *testing.T) {
		testenv.Python(t, "ortools")
		followGuide(t, inPython, `^ok    outcome/optimal/integer$`)
	})
}
