package main

import (
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/rps/rps/core/generate"
)

// startOnTerminal starts cmd with its output on a new pseudo-terminal, and returns
// the screen's side of it.
func startOnTerminal(t *testing.T, cmd *exec.Cmd, env ...string) *os.File {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	check(err)
	screen := os.NewFile(uintptr(fd), "screen")
	t.Cleanup(func() { check(screen.Close()) })
	check(screen.SetReadDeadline(time.Now().Add(patience)))
	check(unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	check(err)
	terminal, err := os.OpenFile("/dev/pts/"+strconv.Itoa(number), os.O_RDWR|syscall.O_NOCTTY, 0)
	check(err)
	defer terminal.Close()

	cmd.Stdout, cmd.Stderr = terminal, terminal
	cmd.Env = append(append(cmd.Environ(), "TERM=xterm", "NO_COLOR="), env...)
	check(cmd.Start())
	return screen
}

// rest reads until the program has gone, which a terminal reports as an error.
func rest(screen *os.File) string {
	text, _ := io.ReadAll(screen)
	return string(text)
}

func TestATerminalShowsProgressAndThenErasesIt(t *testing.T) {
	s := newLongSolve(t, "--format", "json")
	screen := startOnTerminal(t, s.Cmd)
	var seen []byte
	for !strings.Contains(string(seen), "lower bound") {
		chunk := make([]byte, 256)
		n, err := screen.Read(chunk)
		if seen = append(seen, chunk[:n]...); err != nil {
			t.Fatalf("no progress in %q: %v", seen, err)
		}
	}
	if err := s.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	progress, answer, _ := strings.Cut(string(seen)+rest(screen), "{")
	_ = s.Wait() // it was interrupted
	if strings.Contains(progress, "\n") || !strings.HasSuffix(progress, "   \r") {
		t.Errorf("the progress was %q; want one line, blanked at the end", progress)
	}
	succeed(t, []byte("{"+answer), "verify", s.network, "-")
}

func TestNoColor(t *testing.T) {
	network := networkFile(t, generate.Options{Family: generate.Grid, Nodes: 4})
	for setting, want := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		cmd := exec.CommandContext(t.Context(), rpsctl, "solve", network)
		text := rest(startOnTerminal(t, cmd, setting))
		if err := cmd.Wait(); err != nil || strings.Contains(text, "\x1b[") != want {
			t.Errorf("with %s, rpsctl gave %v and %q; want colour: %v", setting, err, text, want)
		}
	}
}
