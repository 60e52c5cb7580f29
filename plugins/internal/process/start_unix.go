//go:build unix && !linux

package process

import (
	"context"
	"errors"
	"os/exec"
	"strconv"
)

// watchdog kills the process $0 if its input closes before a line arrives.
const watchdog = `trap '' INT TERM; read -r _ || kill -KILL "$0"`

// start starts cmd so that it dies with this process, even by SIGKILL. These
// systems have no signal for that, so a shell waits on a pipe from us.
func start(cmd *exec.Cmd) (release func(), err error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	shell := exec.CommandContext(context.Background(), "/bin/sh", "-c", watchdog, strconv.Itoa(cmd.Process.Pid))
	pipe, err := shell.StdinPipe()
	if err == nil {
		err = shell.Start()
	}
	if err != nil {
		return nil, errors.Join(err, cmd.Process.Kill(), cmd.Wait())
	}
	return func() {
		_, _ = pipe.Write([]byte("\n"))
		_ = shell.Wait()
	}, nil
}
