//go:build unix

package host

import (
	"io"
	"os/exec"
	"sync"
	"syscall"
)

// guardScript waits for its standard input to end, which happens when the host
// dies by any means. It then removes its arguments and kills its process group.
const guardScript = `trap '' HUP INT TERM; read -r _; rm -rf -- "$@"; kill -s KILL 0`

// group is a process group that holds a plugin and all that it starts. It is out
// of reach of a terminal's Ctrl-C, so the host can still ask for an incumbent.
//
// Its leader is a shell that runs guardScript. So the group ends with the host
// even if the plugin is hung or takes no care, and its id cannot be reused while
// the host may still signal it. Without a shell the plugin leads, and it is left
// to notice the end of its own standard input.
type group struct {
	id       int
	guard    *exec.Cmd
	lifeline io.Closer
	once     sync.Once
}

// startInGroup starts cmd in a new group. If the host dies, dirs are removed.
func startInGroup(cmd *exec.Cmd, dirs ...string) (*group, error) {
	g := &group{}
	guard := exec.Command("/bin/sh", append([]string{"-c", guardScript, "rps-guard"}, dirs...)...)
	guard.Env = []string{"PATH=/usr/bin:/bin"}
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if lifeline, err := guard.StdinPipe(); err == nil && guard.Start() == nil {
		g.id, g.guard, g.lifeline = guard.Process.Pid, guard, lifeline
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.id}
	if err := cmd.Start(); err != nil {
		g.kill()
		return nil, err
	}
	if g.guard == nil {
		g.id = cmd.Process.Pid
	}
	return g, nil
}

func (g *group) kill() {
	g.once.Do(func() {
		if g.id != 0 {
			_ = syscall.Kill(-g.id, syscall.SIGKILL) // it fails only if the group is empty
		}
		if g.guard != nil {
			_ = g.guard.Wait() // it reports the signal
		}
	})
}
