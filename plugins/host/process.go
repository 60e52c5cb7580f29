package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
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
// only one process, and can be made to panic by a log line.
type process struct {
	cmd    *exec.Cmd
	output *output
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
	path, args, err := p.path, []string(nil), error(nil)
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
	return &process{cmd: cmd, output: newOutput(log), scratch: scratch, exited: make(chan struct{})}, nil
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
	stdout, err := newPipe(p.output.stdoutLine)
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
		p.output.close()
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
func (p *process) Stdout() io.ReadCloser           { return p.output.handshakeReader }
func (p *process) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (p *process) Diagnose(context.Context) string { return "" }

var errPublicAddress = errors.New("other users could reach it there; it must listen on a Unix socket in PLUGIN_UNIX_SOCKET_DIR")

// PluginToHost refuses an address that is not private.
func (p *process) PluginToHost(network, address string) (string, string, error) {
	private := network == "unix" && sameFile(filepath.Dir(address), p.socketDir)
	if runtime.GOOS == "windows" && network == "tcp" {
		private = strings.HasPrefix(address, "127.0.0.1:")
	}
	if !private {
		return "", "", fmt.Errorf("it listens on %s %s, and %w", printable(network), printable(address), errPublicAddress)
	}
	return network, address, nil
}

func (p *process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

const notAPlugin = "check that it is an rpsctl backend, and that it runs on this machine"

// diagnose gives the cause and the remedy of a failed launch, for which go-plugin
// gave err. The process has been killed.
func (p *process) diagnose(err error) error {
	path := p.cmd.Path
	if p.startErr != nil {
		if pathErr, ok := errors.AsType[*os.PathError](p.startErr); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("%s cannot be run (%w); check that it is a program for this machine, or a script whose #! line names one", path, err)
	}
	if p.cmd.ProcessState == nil || errors.Is(err, errPublicAddress) {
		return err
	}
	line, printed := p.output.firstLine()
	fields := strings.Split(strings.TrimSpace(line), "|")
	switch {
	case !printed:
		return fmt.Errorf("%s ended (%v) before a plugin's handshake%s; %s", path, p.cmd.ProcessState, p.output.lastWords(), notAPlugin)
	case len(fields) < 4 || fields[0] != "1":
		return fmt.Errorf("%s printed %q where a plugin's handshake should be; if it is an rpsctl backend, it must print to standard error instead",
			path, wire.Text(line, maxQuote))
	case fields[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("%s speaks protocol version %s, and this rpsctl speaks version %d; update the older of the two",
			path, printable(fields[1]), wire.Version)
	}
	return fmt.Errorf("%s made a handshake that cannot be used (%s)%s; it must serve gRPC and print 1|%d|unix|SOCKET|grpc",
		path, printable(err.Error()), p.output.lastWords(), wire.Version)
}
