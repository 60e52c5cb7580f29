package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/internal/wire"
)

const (
	// exitGrace is how long an idle plugin that is closed may take to exit by itself.
	exitGrace = 200 * time.Millisecond
	// crashGrace is how long the exit status of a plugin may lag behind the
	// breaking of its connection.
	crashGrace = 400 * time.Millisecond
)

var dialOptions = []grpc.DialOption{
	grpc.WithStaticStreamWindowSize(wire.Window),
	grpc.WithStaticConnWindowSize(wire.Window),
	grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
	grpc.WithNoProxy(),
}

// instance is one run of a plugin, from its launch to the removal of its files.
type instance struct {
	// life is cancelled by end, and with it every call.
	life context.Context
	end  context.CancelCauseFunc

	// ready is closed once client or launchErr is set.
	ready     chan struct{}
	client    pb.BackendClient
	launchErr error
	process   *process // nil if attached

	// gone is closed once nothing is left.
	gone       chan struct{}
	cleanupErr error

	// The plugin's mutex guards these.
	users int
	hung  bool
}

// launch returns at once, with an instance that is starting.
func launch(p *plugin) *instance {
	in := &instance{ready: make(chan struct{}), gone: make(chan struct{})}
	in.life, in.end = context.WithCancelCause(context.Background())
	go func() {
		defer close(in.gone)
		if p.attached {
			in.attach(p.path)
		} else {
			in.run(p)
		}
	}()
	return in
}

func (in *instance) announce(conn *grpc.ClientConn, err error) {
	in.client, in.launchErr = pb.NewBackendClient(conn), err
	close(in.ready)
}

func (in *instance) await(ctx context.Context) error {
	select {
	case <-in.ready:
		return in.launchErr
	case <-ctx.Done():
		return ctx.Err()
	}
}

// crashed reports whether the process started well and has since exited.
func (in *instance) crashed() bool {
	return isDone(in.ready) && in.launchErr == nil && in.process != nil && isDone(in.process.exited)
}

func (in *instance) attach(socket string) {
	dial := func(ctx context.Context, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", socket)
	}
	conn, err := grpc.NewClient("passthrough:///plugin", append(slices.Clone(dialOptions),
		grpc.WithContextDialer(dial), grpc.WithTransportCredentials(insecure.NewCredentials()))...)
	in.announce(conn, err)
	if err == nil {
		<-in.life.Done()
		in.cleanupErr = conn.Close()
	}
}

func (in *instance) run(p *plugin) {
	proc, err := newProcess(p)
	if err != nil {
		in.announce(nil, err)
		return
	}
	in.process = proc
	client := goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          goplugin.PluginSet{},
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		GRPCDialOptions:  dialOptions,
		UnixSocketConfig: &goplugin.UnixSocketConfig{TempDir: wire.SocketParent(proc.scratch)},
		AutoMTLS:         usesTLS,
		SkipHostEnv:      true,
		// connect keeps the real limit, which also covers the dialling.
		StartTimeout: 2 * p.config.StartTimeout,
		// The process logs what the plugin prints, and explains its own failures.
		Logger:     hclog.NewNullLogger(),
		SyncStdout: &lineWriter{emit: proc.output.stray},
		SyncStderr: &lineWriter{emit: proc.output.logLine},
		RunnerFunc: func(_ hclog.Logger, cmd *exec.Cmd, socketDir string) (runner.Runner, error) {
			return proc.prepare(cmd.Env, socketDir), nil
		},
	})
	conn, err := in.connect(client, p.config.StartTimeout)
	in.announce(conn, err)
	if err == nil {
		select {
		case <-in.life.Done():
		case <-proc.exited:
		}
		_ = conn.Close() // it fails only if it is closed already
	}
	if err == nil && errors.Is(context.Cause(in.life), errDismissed) {
		proc.dismiss(exitGrace)
	}
	proc.kill()
	// With the process gone, Kill cannot block, and only frees the client.
	client.Kill()
	in.cleanupErr = errors.Join(os.RemoveAll(proc.scratch), os.RemoveAll(proc.socketDir))
}

// connect starts the process and dials it.
func (in *instance) connect(client *goplugin.Client, timeout time.Duration) (*grpc.ClientConn, error) {
	ctx, cancel := context.WithTimeout(in.life, timeout)
	defer cancel()
	// go-plugin takes no context, but gives up when the process dies.
	disarm := context.AfterFunc(ctx, in.process.kill)
	protocol, err := client.Client()
	inTime := disarm()
	if grpcClient, ok := protocol.(*goplugin.GRPCClient); ok && err == nil && inTime {
		return grpcClient.Conn, nil
	}
	in.process.kill()
	switch {
	case in.life.Err() != nil:
		return nil, context.Cause(in.life)
	case !inTime:
		return nil, fmt.Errorf("%s did not complete a plugin's handshake within %v%s; %s",
			in.process.cmd.Path, timeout, in.process.output.lastWords(), notAPlugin)
	}
	return nil, in.process.diagnose(err)
}

// explain turns the error of a call into one that says what became of the plugin.
func (in *instance) explain(err error) error {
	if in.life.Err() != nil {
		return context.Cause(in.life)
	}
	s := status.Convert(err)
	switch code := s.Code(); {
	case code == codes.Unimplemented:
		return fmt.Errorf("it does not serve %s (%s); check that it is an rpsctl backend", pb.Backend_ServiceDesc.ServiceName, printable(s.Message()))
	case code != codes.Unavailable && code != codes.Canceled:
		return errors.New(printable(s.Message()))
	case in.process != nil:
		select {
		case <-in.process.exited:
			return fmt.Errorf("it crashed (%v)%s", in.process.cmd.ProcessState, in.process.output.lastWords())
		case <-time.After(crashGrace):
		}
	}
	return fmt.Errorf("the connection to it failed: %s", printable(s.Message()))
}
