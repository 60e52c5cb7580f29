package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/internal/testenv"
)

// rpsctl is the path of the real binary, built as a user would build it. It is
// also first on PATH.
var rpsctl string

func TestMain(m *testing.M) {
	if serveFault() {
		return
	}
	dir, err := os.MkdirTemp("", "rpsctl")
	if err == nil {
		rpsctl = executable(filepath.Join(dir, "rpsctl"))
		build := exec.Command("go", "build", "-o", rpsctl, ".")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off"), os.Stderr
		err = errors.Join(build.Run(), os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")))
	}
	code := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, "building rpsctl:", err)
	} else {
		code = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

func executable(path string) string {
	if runtime.GOOS == "windows" {
		return path + ".exe"
	}
	return path
}

var (
	builtins        = []string{"native", "highs", "cbc", "lp_solve"}
	solverVariables = map[string]string{"highs": "RPS_HIGHS", "cbc": "RPS_CBC", "lp_solve": "RPS_LP_SOLVE"}
)

// needBackend skips the test if the backend's solver is not installed.
func needBackend(t *testing.T, name string) {
	t.Helper()
	if variable, outside := solverVariables[name]; outside {
		testenv.Program(t, name, variable)
	}
}

func networkFile(t testing.TB, opts generate.Options) string {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "network.json")
	err := meshio.WriteNetwork(&text, generate.Must(opts))
	if err == nil {
		err = os.WriteFile(path, text.Bytes(), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// succeed runs rpsctl and returns its standard output.
func succeed(t testing.TB, stdin []byte, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), rpsctl, args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("rpsctl %v: %v\n%s", args, err, &stderr)
	}
	return out
}

type summary struct {
	Status        string
	Slots         int
	LowerBound    int    `json:"lower_bound"`
	StoppedBy     string `json:"stopped_by"`
	Backend       string
	BackendSolves int `json:"backend_solves"`
	Warnings      []string
	Objective     float64 // from milp
}

func summarise(t *testing.T, result []byte) summary {
	t.Helper()
	var s summary
	if err := json.Unmarshal(result, &s); err != nil {
		t.Fatalf("%v in:\n%s", err, result)
	}
	return s
}

// BenchmarkProcess times whole runs: one that does nothing, one whose proof needs
// no plugin, and one that launches a plugin.
func BenchmarkProcess(b *testing.B) {
	star := networkFile(b, generate.Options{Nodes: 6, Degree: 5, Seed: 1})
	for _, run := range []struct {
		name string
		args []string
	}{
		{"version", []string{"--version"}},
		{"auto", []string{"solve", star}},
		{"plugin", []string{"solve", star, "--method", "ilp"}},
	} {
		b.Run(run.name, func(b *testing.B) {
			for b.Loop() {
				succeed(b, nil, run.args...)
			}
		})
	}
}
