package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the output that the manual shows")

// guides are the pages whose commands are run, with the solvers that they need.
// CONTRIBUTING.md says how to write one.
var guides = map[string][]string{
	"README.md":           nil,
	"docs/go.md":          nil,
	"docs/method.md":      nil,
	"docs/operation.md":   nil,
	"docs/output.md":      nil,
	"docs/plan-a-mesh.md": nil,
	"docs/proofs.md":      nil,
	"docs/solvers.md":     {"highs", "cbc"},
	"docs/tsch.md":        nil,
}

func TestManualShowsTrueOutput(t *testing.T) {
	for name, solvers := range guides {
		t.Run(name, func(t *testing.T) {
			for _, solver := range solvers {
				needBackend(t, solver)
			}
			path := filepath.Join(checkoutRoot(t), name)
			page := readText(t, path)
			corrected, _ := followGuide(t, page, nil)
			if corrected == page {
				return
			}
			if !*update {
				t.Fatalf("the page is out of date; -update would change it so:\n%s", cmp.Diff(page, corrected))
			}
			if err := os.WriteFile(path, []byte(corrected), 0o600); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestAuthorsGuide(t *testing.T) {
	page := readText(t, filepath.Join(checkoutRoot(t), "docs", "writing-a-backend.md"))
	inGo, inPython, _ := strings.Cut(page, "## In Python")
	follow := func(t *testing.T, text string, env []string, patterns ...string) {
		t.Helper()
		_, out := followGuide(t, text, env)
		for _, pattern := range patterns {
			if !regexp.MustCompile("(?m)" + pattern).MatchString(out) {
				t.Errorf("nothing matches %s in\n%s", pattern, out)
			}
		}
	}
	t.Run("Go", func(t *testing.T) {
		follow(t, inGo, nil,
			`^ok    size/above-4-MiB$`, `^skip  duals/minimise \(does not claim continuous, duals\)$`,
			`^Optimal: 6 slots`, `^ok\s+rps-backend-mine\s+[\d.]+s$`)
	})
	t.Run("Python", func(t *testing.T) {
		follow(t, inPython, offlinePip(t, "grpc"),
			`^ok    size/above-4-MiB$`, `^ok    stop/keeps-the-incumbent$`, `^Optimal: 6 slots`,
			`(?s)^Optimal.*Successfully installed rps.backend.mine.*^ok    empty/model$`)
	})
}

var (
	// codeBlock has the groups language, file and code, and then any output that is shown.
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: file=(\\S+))?\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?")
	// notRun are the commands that would install outside the test's folder, or need a copy of TSCH-Sim.
	notRun       = regexp.MustCompile(`(?m)^(go install|node tsch-sim/).*`)
	expectedExit = regexp.MustCompile(`(?m)^(.*)# exit (\d+)$`)
)

// followGuide runs the shell blocks of a page as one session, in a new folder that has the
// examples. It returns the page with its shown output corrected, and all that was printed.
func followGuide(t *testing.T, page string, env []string) (corrected, printed string) {
	t.Helper()
	const endOfBlock = "-- end of block --"
	// The guide's own commands, but with patience for a loaded machine.
	script := `rpsctl() {
		case "$1 $2" in "plugin test") set -- "$@" --timeout 5m ;; esac
		command rpsctl "$@"
	}` + "\n"
	blocks := codeBlock.FindAllStringSubmatch(page, -1)
	for _, block := range blocks {
		switch language, file, code := block[1], block[2], block[3]; {
		case file != "":
			script += fmt.Sprintf("cat >%s <<'EOF'\n%sEOF\n", file, code)
		case language == "sh":
			code = notRun.ReplaceAllString(code, "")
			script += expectedExit.ReplaceAllString(code, `code=0; $1 || code=$$?; test $$code = $2`)
		}
		script += "echo '" + endOfBlock + "'\n"
	}
	printed = runShell(t, script, env)

	outputs := strings.Split(printed, endOfBlock+"\n")
	corrected = codeBlock.ReplaceAllStringFunc(page, func(text string) string {
		language := blocks[0][1]
		shown := blocks[0][4]
		output := outputs[0]
		blocks = blocks[1:]
		outputs = outputs[1:]
		if language != "sh" || shown == "" {
			return text
		}
		lines := correctExcerpt(slices.Collect(strings.Lines(shown)), slices.Collect(strings.Lines(output)))
		return strings.TrimSuffix(text, shown+"```\n") + strings.Join(lines, "") + "```\n"
	})
	return corrected, printed
}

func runShell(t *testing.T, script string, env []string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh", ""), "-ec", script)
	cmd.Dir = t.TempDir()
	cmd.Env = append(append(cmd.Environ(), "CGO_ENABLED=0", "GOWORK=", "RPS="+checkoutRoot(t)), env...)
	examples := os.DirFS(filepath.Join(checkoutRoot(t), "examples"))
	if err := os.CopyFS(filepath.Join(cmd.Dir, "examples"), examples); err != nil {
		t.Fatal(err)
	}
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v from\n%s\n%s", err, script, out)
	}
	return string(out)
}

func checkoutRoot(t *testing.T) string {
	t.Helper()
	root, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// offlinePip returns the variables under which python3 is the tests' Python, and a new
// virtual environment borrows its packages, so that pip downloads nothing.
func offlinePip(t *testing.T, module string) []string {
	t.Helper()
	testenv.Python(t, "hatchling")
	python := testenv.Python(t, module)
	const printPackages = "import sysconfig; print(sysconfig.get_path('purelib'), end='')"
	packages, err := exec.CommandContext(t.Context(), python, "-c", printPackages).Output()
	if err != nil {
		t.Fatal(err)
	}
	return []string{
		"PATH=" + filepath.Dir(python) + string(os.PathListSeparator) + os.Getenv("PATH"),
		"PYTHONPATH=" + string(packages), "PIP_NO_INDEX=1", "PIP_DISABLE_PIP_VERSION_CHECK=1",
		"PIP_NO_BUILD_ISOLATION=0", // pip reads this as "isolation: 0"
	}
}
