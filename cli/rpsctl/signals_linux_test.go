package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/rps/rps/core/generate"
)

// patience is far beyond what anything here takes, so that a loaded machine passes.
const patience = time.Minute

func waitFor(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// longSolve is an rpsctl at work on a program that no backend finishes soon.
type longSolve struct {
	*exec.Cmd
	network, temp  string
	stdout, stderr bytes.Buffer
}

func newLongSolve(t *testing.T, flags ...string) *longSolve {
	t.Helper()
	s := &longSolve{network: networkFile(t, generate.Options{Family: generate.Grid, Nodes: 20}), temp: t.TempDir()}
	args := []string{"solve", s.network, "--method", "ilp", "--formulation", "paper", "--time-limit", "5m", "--threads", "1"}
	s.Cmd = exec.CommandContext(t.Context(), rpsctl, append(args, flags...)...)
	s.Env = append(os.Environ(), "TMPDIR="+s.temp)
	s.Stdout, s.Stderr = &s.stdout, &s.stderr
	s.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return s
}

// processes lists the run's living processes, known by the TMPDIR that they inherit.
func (s *longSolve) processes() []int {
	var pids []int
	paths, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, path := range paths {
		if environ, _ := os.ReadFile(path); bytes.Contains(environ, []byte("TMPDIR="+s.temp)) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			pids = append(pids, pid)
		}
	}
	return pids
}

// start returns when rpsctl, the plugin and any outside solver are all running.
func (s *longSolve) start(t *testing.T, backend string) {
	t.Helper()
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	want := 3
	if backend == "native" {
		want = 2
	}
	waitFor(t, "the solver to start", func() bool { return len(s.processes()) >= want })
}

func TestASignalStillWritesTheBestSchedule(t *testing.T) {
	for _, backend := range builtins {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
			t.Run(backend+"/"+signal.String(), func(t *testing.T) {
				needBackend(t, backend)
				s := newLongSolve(t, "--backend", backend, "--format", "json")
				s.start(t, backend)
				// As timeout(1) does: the process, and then its group.
				for _, pid := range []int{s.Process.Pid, -s.Process.Pid} {
					if err := syscall.Kill(pid, signal); err != nil {
						t.Fatal(err)
					}
				}
				if err := s.Wait(); s.ProcessState.ExitCode() != 130 || s.stderr.Len() > 0 {
					t.Fatalf("rpsctl ended with %v and %q; want exit 130 and silence", err, &s.stderr)
				}
				if got := summarise(t, s.stdout.Bytes()); got.StoppedBy != "interrupt" {
					t.Errorf("got %+v; want it stopped by the interrupt", got)
				}
				succeed(t, s.stdout.Bytes(), "verify", s.network, "-")
				waitFor(t, "the plugin and solver to end", func() bool { return len(s.processes()) == 0 })
				if left, _ := os.ReadDir(s.temp); len(left) > 0 {
					t.Errorf("temporary files remain: %v", left)
				}
			})
		}
	}
}

func TestSIGKILLLeavesNoProcess(t *testing.T) {
	for _, backend := range builtins {
		t.Run(backend, func(t *testing.T) {
			needBackend(t, backend)
			s := newLongSolve(t, "--backend", backend)
			s.start(t, backend)
			if err := s.Process.Kill(); err != nil {
				t.Fatal(err)
			}
			waitFor(t, "the plugin and solver to end", func() bool { return len(s.processes()) == 0 })
			_ = s.Wait() // it was killed
		})
	}
}

func TestAKilledBackendStillLeavesASchedule(t *testing.T) {
	s := newLongSolve(t, "--format", "json")
	s.start(t, "native")
	for _, pid := range slices.DeleteFunc(s.processes(), func(pid int) bool { return pid == s.Process.Pid }) {
		if err := syscall.Kill(pid, syscall.SIGKILL); err != nil {
			t.Fatal(err)
		}
	}
	if err := s.Wait(); err != nil || !bytes.Contains(s.stderr.Bytes(), []byte("warning")) {
		t.Fatalf("rpsctl ended with %v and %q; want success and a warning", err, &s.stderr)
	}
	if got := summarise(t, s.stdout.Bytes()); got.StoppedBy != "backend_failure" {
		t.Errorf("got %+v; want it stopped by the backend's failure", got)
	}
	succeed(t, s.stdout.Bytes(), "verify", s.network, "-")
}
