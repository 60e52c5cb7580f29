// Package process runs a solver's executable so that its output arrives by the
// line, it stops when asked, and it never outlives its parent.
package process

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"time"
)

// drainTime is how long to wait for output once a stopped program has ended, in
// case a child of its own still holds the pipe.
const drainTime = 50 * time.Millisecond

// Command is one run of a program.
type Command struct {
	Path string
	Args []string
	Dir  string
	// Env is added to this process's environment.
	Env []string
	// Buffered says that the program holds back output that goes to a pipe.
	// It is then run under stdbuf, where there is one.
	Buffered bool
	// Log, if set, receives standard output and standard error.
	Log io.Writer
	// OnLine, if set, receives each of their lines, one call at a time.
	OnLine func(string)
	// Grace, if set, is asked at a stop how long the program may take to answer
	// an interrupt before it is killed. It may be called alongside OnLine.
	Grace func() time.Duration
}

// Exit is how a program ended.
type Exit struct {
	// Code is the exit status, or -1 after a signal.
	Code int
	// State and Tail are for messages: the status in words, and the last output.
	State, Tail string
}

var stdbuf = sync.OnceValue(func() string {
	path, _ := exec.LookPath("stdbuf")
	return path
})

// CanUnbuffer reports whether a Buffered program's lines arrive as it prints them.
func CanUnbuffer() bool { return runtime.GOOS != "windows" && stdbuf() != "" }

// Run runs c until it ends, or until ctx ends and c has been stopped. The error
// is nil if the program ran, whatever became of it.
func Run(ctx context.Context, c Command) (Exit, error) {
	if err := ctx.Err(); err != nil {
		return Exit{}, err
	}
	path, args := c.Path, c.Args
	if c.Buffered && CanUnbuffer() {
		path, args = stdbuf(), append([]string{"-oL", c.Path}, args...)
	}
	// The stop below replaces the context's, which would kill at once.
	cmd := exec.CommandContext(context.WithoutCancel(ctx), path, args...)
	r, w, err := os.Pipe()
	if err != nil {
		return Exit{}, err
	}
	defer r.Close()
	cmd.Dir, cmd.Stdout, cmd.Stderr = c.Dir, w, w
	cmd.Env = append(cmd.Environ(), c.Env...)
	release, err := start(cmd)
	_ = w.Close() // the program has its own copy
	if err != nil {
		return Exit{}, err
	}
	defer release()

	out, copied := &lineWriter{log: c.Log, onLine: c.OnLine}, make(chan error, 1)
	go func() {
		_, err := io.Copy(out, r)
		copied <- errors.Join(err, r.Close())
	}()
	ended := make(chan struct{})
	defer context.AfterFunc(ctx, func() {
		stop(cmd.Process, c.Grace, ended)
		<-ended
		time.AfterFunc(drainTime, func() { _ = r.Close() })
	})()
	waitErr := cmd.Wait()
	close(ended)
	if err := <-copied; err != nil && !errors.Is(err, os.ErrClosed) {
		return Exit{}, err
	}
	if cmd.ProcessState == nil {
		return Exit{}, waitErr
	}
	return Exit{Code: cmd.ProcessState.ExitCode(), State: cmd.ProcessState.String(), Tail: out.finish()}, nil
}

func stop(p *os.Process, grace func() time.Duration, ended <-chan struct{}) {
	if grace != nil {
		if wait := grace(); wait > 0 && p.Signal(os.Interrupt) == nil {
			select {
			case <-ended:
			case <-time.After(wait):
			}
		}
	}
	_ = p.Kill() // fails only if the program has ended
}
