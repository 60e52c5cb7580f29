package host

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-plugin/runner"

	"github.com/rps/rps/plugins/internal/wire"
)

// drainGrace is how long to go on reading the output of a plugin that has
// exited, in case a process that left its group holds the pipes open.
const drainGrace = 100 * time.Millisecond

// process is a plugin's operating-system process. It stands in for go-plugin's
// own runner, which shares the host's standard input and process group, kills
// only one process, and lets a log line or a handshake make the host panic.
type process struct {
	cmd       *exec.Cmd
	output    *output
	handshake *handshake
	// scratch is the plugin's temporary folder, and socketDir that of its socket.
	// Both are closed to other users.
	scratch, socketDir string

	mu       sync.Mutex
	group    *group // set once started
	lifeline io.Closer
	killed   bool
	startErr error

	// exited is closed once the process and its group have ended and their output is read.
	exited chan struct{}
}

func newProcess(p *plugin) (*process, error) {
	var args []string
	var err error
	path := p.path
	if p.builtin {
		args = append(slices.Clone(p.config.BuiltinArgs), p.name)
		path, err = os.Executable()
	} else {
		err = vet(path) // again, since it may have changed since it was opened
	}
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp(wire.TempDir(), "rps-")
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a folder that you can write to", err)
	}
	log := p.config.Logger.Named(p.name)
	cmd := exec.Command(path, args...)
	cmd.Env = append(os.Environ(), "TMPDIR="+scratch, "TMP="+scratch, "TEMP="+scratch, wire.LogLevelVariable+"="+levelOf(log).String())
	// These would be meant for this process, if it is itself a plugin.
	cmd.Env = slices.DeleteFunc(cmd.Env, func(v string) bool {
		return strings.HasPrefix(v, "PLUGIN_CLIENT_CERT=") || strings.HasPrefix(v, "PLUGIN_MULTIPLEX_GRPC=") || strings.HasPrefix(v, "PLUGIN_UNIX_SOCKET_GROUP=")
	})
	return &process{cmd: cmd, output: &output{log: log}, handshake: newHandshake(), scratch: scratch, exited: make(chan struct{})}, nil
}

// prepare takes go-plugin's part of the launch.
func (p *process) prepare(env []string, socketDir string) runner.Runner {
	p.cmd.Env, p.socketDir = append(p.cmd.Env, env...), socketDir
	return p
}

// Start implements [runner.Runner], as do the other exported methods.
func (p *process) Start(context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.killed {
		return errClosed
	}
	p.startErr = p.start()
	return p.startErr
}

func (p *process) start() error {
	stdout, err := newPipe(func(line string) {
		if !p.handshake.take(line, p.socketDir) {
			p.output.stray(line)
		}
	})
	if err != nil {
		return err
	}
	defer stdout.in.Close()
	stderr, err := newPipe(p.output.logLine)
	if err != nil {
		return err
	}
	defer stderr.in.Close()
	p.cmd.Stdout, p.cmd.Stderr = stdout.in, stderr.in
	if p.lifeline, err = p.cmd.StdinPipe(); err != nil {
		return err
	}
	if p.group, err = startInGroup(p.cmd, p.scratch, p.socketDir); err != nil {
		return err
	}
	p.output.log.Debug("launched", "path", p.cmd.Path, "pid", p.cmd.Process.Pid)
	go func() {
		defer close(p.exited)
		_ = p.cmd.Wait() // ProcessState has the outcome
		p.group.kill()
		deadline := time.Now().Add(drainGrace)
		stdout.drain(deadline)
		stderr.drain(deadline)
		p.handshake.close()
		p.output.log.Debug("ended", "state", p.cmd.ProcessState.String())
	}()
	return nil
}

// dismiss asks a running process to exit, and waits for that a while.
func (p *process) dismiss(grace time.Duration) {
	_ = p.lifeline.Close() // it fails only if the process has exited
	select {
	case <-p.exited:
	case <-time.After(grace):
	}
}

// kill ends the process and its group and waits for them, or keeps it from starting.
func (p *process) kill() {
	p.mu.Lock()
	p.killed = true
	group := p.group
	p.mu.Unlock()
	if group != nil {
		group.kill()
		_ = p.cmd.Process.Kill() // in case it has left the group
		<-p.exited
	}
}

func (p *process) Kill(context.Context) error {
	p.kill()
	return nil
}

func (p *process) Wait(context.Context) error {
	<-p.exited
	return nil
}

func (p *process) ID() string {
	if p.cmd.Process == nil {
		return ""
	}
	return strconv.Itoa(p.cmd.Process.Pid)
}

func (p *process) Name() string                    { return p.cmd.Path }
func (p *process) Stdout() io.ReadCloser           { return p.handshake.reader }
func (p *process) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (p *process) Diagnose(context.Context) string { return "" }

func (p *process) PluginToHost(network, address string) (string, string, error) {
	return network, address, nil
}

func (p *process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}
