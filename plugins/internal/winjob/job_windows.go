package winjob

import (
	"errors"
	"os/exec"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Start starts cmd in a new job. Windows kills it, and all that it starts, when
// the job's handle is closed: by kill, or by this process's end.
func Start(cmd *exec.Cmd) (kill func(), err error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	kill = sync.OnceFunc(func() { _ = windows.CloseHandle(job) })
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		var joinErr error
		err = cmd.Process.WithHandle(func(process uintptr) { joinErr = join(job, windows.Handle(process)) })
		if err = errors.Join(err, joinErr); err != nil {
			err = errors.Join(err, cmd.Process.Kill(), cmd.Wait())
		}
	}
	if err != nil {
		kill()
		return nil, err
	}
	return kill, nil
}

// join puts a process in the job. One that has already ended needs none.
func join(job, process windows.Handle) error {
	err := windows.AssignProcessToJobObject(job, process)
	if state, _ := windows.WaitForSingleObject(process, 0); state == windows.WAIT_OBJECT_0 {
		return nil
	}
	return err
}
