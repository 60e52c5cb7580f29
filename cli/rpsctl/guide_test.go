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
func followGuide(t *testing.T, text string, env []string, patterns ...string) {
	t.Helper()
	// The guide's own commands, but with patience for a loaded machine.
	script := `rpsctl() { case "$1 $2" in "plugin test") set -- "$@" --timeout 5m ;; esac; command rpsctl "$@"; }` + "\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(text, -1) {
		script += block[1]
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh", ""), "-ec", script)
	cmd.Dir = t.TempDir()
	cmd.Env = append(append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK="), env...)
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
	inGo, inPython, _ := strings.Cut(string(guide), "## In Python")
	t.Run("Go", func(t *testing.T) {
		followGuide(t, inGo, nil,
			`^ok    size/above-4-MiB$`, `^skip  duals/minimise \(does not claim continuous, duals\)$`,
			`^Optimal: 6 slots`, `^ok\s+rps-backend-mine\s+[\d.]+s$`)
	})
	t.Run("Python", func(t *testing.T) {
		followGuide(t, inPython, offlinePip(t, "grpc"),
			`^ok    size/above-4-MiB$`, `^ok    stop/keeps-the-incumbent$`, `^Optimal: 6 slots`,
			`(?s)^Optimal.*Successfully installed rps.backend.mine.*^ok    empty/model$`)
	})
}

// offlinePip returns the variables under which python3 is the tests' Python, and a new
// virtual environment borrows its packages, so that pip downloads nothing.
func offlinePip(t *testing.T, module string) []string {
	t.Helper()
	testenv.Python(t, "hatchling")
	python := testenv.Python(t, module)
	packages, err := exec.CommandContext(t.Context(), python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'), end='')").Output()
	if err != nil {
		t.Fatal(err)
	}
	return []string{
		"PATH=" + filepath.Dir(python) + string(os.PathListSeparator) + os.Getenv("PATH"),
		"PYTHONPATH=" + string(packages), "PIP_NO_INDEX=1", "PIP_DISABLE_PIP_VERSION_CHECK=1",
		"PIP_NO_BUILD_ISOLATION=0", // pip reads this as "isolation: 0"
	}
}
