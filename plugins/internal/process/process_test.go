//go:build unix

package process

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

func shell(script string) Command { return Command{Path: "/bin/sh", Args: []string{"-c", script}} }

func TestRunDeliversWholeLines(t *testing.T) {
	var lines []string
	var log strings.Builder
	c := shell(`printf 'on'; printf 'e\r\n'; echo "$WORD" >&2; printf 'cut'; exit 3`)
	c.Env, c.Log, c.OnLine = []string{"WORD=two"}, &log, func(line string) { lines = append(lines, line) }
	exit, err := Run(t.Context(), c)
	if err != nil || exit.Code != 3 || exit.Tail != "one | two | cut" || !slices.Equal(lines, []string{"one", "two"}) || log.String() != "one\r\ntwo\ncut" {
		t.Errorf("got %+v, %v, the lines %q and the log %q", exit, err, lines, log.String())
	}
}

func TestRunWaitsForASlowReader(t *testing.T) {
	count := 0
	c := shell(`i=0; while [ $i -lt 5000 ]; do echo 12345678; i=$((i+1)); done`)
	c.OnLine = func(string) {
		if count++; count == 1 {
			time.Sleep(2 * drainTime)
		}
	}
	if _, err := Run(t.Context(), c); err != nil || count != 5000 {
		t.Errorf("got %d lines and %v", count, err)
	}
}

func TestStop(t *testing.T) {
	const loop = "; echo ready; while :; do sleep 0.05; done"
	for name, c := range map[string]struct {
		script string
		grace  time.Duration
		code   int
	}{
		"killed at once":         {"trap 'exit 7' INT" + loop, 0, -1},
		"answers an interrupt":   {"trap 'exit 7' INT" + loop, time.Minute, 7},
		"ignores an interrupt":   {"trap '' INT" + loop, time.Millisecond, -1},
		"a child holds the pipe": {"(while echo; do sleep 0.05; done) & :" + loop, 0, -1},
	} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			command := shell(c.script)
			command.OnLine, command.Grace = func(string) { cancel() }, func() time.Duration { return c.grace }
			if exit, err := Run(ctx, command); err != nil || exit.Code != c.code {
				t.Errorf("got %+v and %v, want the code %d", exit, err, c.code)
			}
		})
	}
}

// The test runs itself as the parent. The program inherits a pipe, which
// reaches its end only when both are gone.
func TestProgramDiesWithItsParent(t *testing.T) {
	if os.Getenv("RPS_TEST_PARENT") != "" {
		c := shell("echo ready; exec sleep 120")
		c.OnLine = func(line string) { fmt.Fprintln(os.NewFile(3, "pipe"), line) }
		_, err := Run(t.Context(), c)
		t.Fatal("the parent was not killed:", err)
	}
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env, parent.ExtraFiles = append(os.Environ(), "RPS_TEST_PARENT=1"), []*os.File{w}
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	_ = w.Close()
	_ = r.SetReadDeadline(time.Now().Add(time.Minute))
	if _, err := bufio.NewReader(r).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	_ = parent.Process.Kill()
	_ = parent.Wait()
	if _, err := io.ReadAll(r); err != nil {
		t.Errorf("the program outlived its parent: %v", err)
	}
}
