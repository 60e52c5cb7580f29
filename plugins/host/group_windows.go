package host

import (
	"os/exec"
	"syscall"

	"github.com/rps/rps/plugins/internal/winjob"
)

// group is a job object that holds a plugin and all that it starts.
type group struct{ kill func() }

// startInGroup starts cmd in a new job, out of reach of the console's Ctrl-C.
func startInGroup(cmd *exec.Cmd, _ ...string) (*group, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
	kill, err := winjob.Start(cmd)
	if err != nil {
		return nil, err
	}
	return &group{kill}, nil
}
