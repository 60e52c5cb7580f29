package main

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/internal/testenv"
)

func TestCPSATUnitTests(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), testenv.Python(t, "ortools"), "-m", "unittest")
	cmd.Dir = filepath.Dir(cpsat(t))
	if out, err := cmd.CombinedOutput(); err != nil || bytes.Contains(out, []byte("Ran 0 tests")) {
		t.Errorf("%v\n%s", err, out)
	}
}

// TestCPSATInDebugMode attaches to one process for both formulations.
func TestCPSATInDebugMode(t *testing.T) {
	plugin := exec.CommandContext(t.Context(), cpsat(t), "--debug")
	stdout, err := plugin.StdoutPipe()
	if err == nil {
		err = plugin.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	line, err := bufio.NewReader(stdout).ReadString('\n')
	_, address, found := strings.Cut(strings.TrimSpace(line), "--backend ")
	if !found {
		t.Fatalf("it printed %q: %v", line, err)
	}

	network := networkFile(t, generate.Options{Family: generate.Line, Nodes: 5})
	for _, formulation := range []string{"tight", "paper"} {
		got := summarise(t, succeed(t, nil, "solve", network, "--format", "json", "--time-limit", "5m",
			"--method", "ilp", "--formulation", formulation, "--backend", address))
		// A line of N nodes needs 3N−3 slots.
		if got.Status != "optimal" || got.Slots != 9 || got.BackendSolves == 0 {
			t.Errorf("%s gave %+v; want 9 slots, proven by the backend", formulation, got)
		}
	}

	if err := plugin.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	err = plugin.Wait()
	if _, statErr := os.Stat(strings.TrimPrefix(address, "attach:")); err != nil || statErr == nil {
		t.Errorf("it ended with %v; want a clean exit that removes the socket", err)
	}
}

func TestCPSATInATemporaryFolderThatLooksLikeAURI(t *testing.T) {
	dir, err := os.MkdirTemp("", "%41?#") //nolint:usetesting // the host would pass over a folder as long as t.TempDir's
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	cmd := exec.CommandContext(t.Context(), rpsctl, "plugin", "test", cpsat(t), "--run", "^outcome/optimal/integer$", "--timeout", "5m")
	cmd.Env = append(cmd.Environ(), "TMPDIR="+dir)
	if out, err := cmd.CombinedOutput(); err != nil || !bytes.Contains(out, []byte("1 passed")) {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestCPSATDiesWithItsHost(t *testing.T) {
	kept := t.TempDir()
	s := newLongSolve(t, "--backend", cpsat(t), "--keep-files", kept)
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	waitFor(t, "CP-SAT to start", func() bool {
		logs, _ := filepath.Glob(filepath.Join(kept, "*", "cpsat.log"))
		return len(logs) > 0 && len(s.processes()) >= 2
	})
	if err := s.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	waitFor(t, "the plugin to end", func() bool { return len(s.processes()) == 0 })
	_ = s.Wait() // it was killed
}
