// Package interrupt turns Ctrl-C and its kin into a cancelled context, so that a
// program can write what it has and end its plugins before it exits.
package interrupt

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// ExitCode is the shell's convention for a program that was interrupted.
const ExitCode = 130

// grace is how long further signals are taken for echoes of the first. Wrappers
// such as timeout(1) signal both the process and its group, and people tap twice.
const grace = 3 * time.Second

// Context returns a context that ends on Ctrl-C, SIGTERM or the loss of the
// terminal. A further signal after the grace period exits at once. It holds for
// the rest of the process, and also makes a write to a closed pipe an error
// instead of sudden death.
func Context() context.Context {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		first := time.Now()
		for range signals {
			if time.Since(first) > grace {
				os.Exit(ExitCode)
			}
		}
	}()
	return ctx
}

// Await returns what work returns, or the context's error as soon as it ends.
// It is for work that may block beyond a context's reach, such as reading a
// terminal or a pipe; abandoned work runs on until the process exits.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}
