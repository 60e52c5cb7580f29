package process

import (
	"os/exec"
	"runtime"
	"syscall"
)

// start starts cmd so that it dies with this process, even by SIGKILL. The
// same goroutine must call release once cmd has ended.
func start(cmd *exec.Cmd) (release func(), err error) {
	// The kernel sends the signal when the parent thread ends, so hold on to it.
	runtime.LockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := cmd.Start(); err != nil {
		runtime.UnlockOSThread()
		return nil, err
	}
	return runtime.UnlockOSThread, nil
}
