package backend

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/internal/wire"
)

// debugFlag among the program's arguments makes Serve wait for a host to attach.
const debugFlag = "--debug"

// exitGrace is how long running solves get to clean up once the host has gone.
const exitGrace = time.Second

// Serve runs b as a plugin until the host closes it or dies. It is the whole of
// a plugin's main function, and nothing may be printed on standard output
// before it. The contexts that b is given carry a logger, for
// [hclog.FromContext], whose lines the host shows according to its log level.
//
// Run by hand with --debug, for instance under a debugger, Serve prints how to
// attach rpsctl and serves until it is interrupted. Run by hand without it, it
// says so and exits with status 1.
func Serve(b Backend) {
	var err error
	switch {
	case os.Getenv(wire.Handshake.MagicCookieKey) == wire.Handshake.MagicCookieValue:
		serveHost(b)
	case slices.Contains(os.Args[1:], debugFlag):
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		err = serveDebug(ctx, b, os.Stdout)
		stop()
	default:
		err = fmt.Errorf("this is a solver backend, which rpsctl launches: use `rpsctl solve NETWORK --backend %s`, or run it with %s to attach rpsctl to it",
			os.Args[0], debugFlag)
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", filepath.Base(os.Args[0]), err)
		os.Exit(1)
	}
}

func serveHost(b Backend) {
	log := hclog.New(&hclog.LoggerOptions{Level: logLevel(hclog.Warn), Output: os.Stderr, JSONFormat: true})
	hclog.SetDefault(log)
	service := &service{backend: b, log: log}

	servers := make(chan *grpc.Server, 1)
	served := make(chan struct{})
	go func() {
		defer close(served)
		plugin.Serve(&plugin.ServeConfig{
			HandshakeConfig: wire.Handshake,
			Plugins:         plugin.PluginSet{"backend": grpcPlugin{service: service}},
			Logger:          log,
			GRPCServer: func(opts []grpc.ServerOption) *grpc.Server {
				server := newServer(opts...)
				servers <- server
				return server
			},
		})
	}()

	// The host holds the other end of standard input, and never writes to it.
	hostGone := make(chan struct{})
	go func() {
		defer close(hostGone)
		_, _ = io.Copy(io.Discard, os.Stdin) // an error means the same as the end
	}()
	select {
	case <-served:
	case <-hostGone:
		select {
		case server := <-servers:
			stop(server)
		default:
		}
	}
}

func serveDebug(ctx context.Context, b Backend, out io.Writer) error {
	dir, err := os.MkdirTemp(wire.SocketParent(wire.TempDir()), "rps-debug-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	socket := filepath.Join(dir, "socket")
	listener, err := new(net.ListenConfig).Listen(ctx, "unix", socket)
	if err != nil {
		return err
	}
	server := newServer()
	defer stop(server)
	pb.RegisterBackendServer(server, &service{backend: b, log: hclog.New(&hclog.LoggerOptions{Level: logLevel(hclog.Debug)})})
	fmt.Fprintf(out, "The backend is waiting; Ctrl-C ends it. Attach to it with:\n\n"+
		"    rpsctl solve NETWORK --method ilp --time-limit 1h --backend \"%s%s\"\n\n", wire.AttachPrefix, socket)

	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return nil
	}
}

func newServer(opts ...grpc.ServerOption) *grpc.Server {
	return grpc.NewServer(append(opts,
		grpc.StaticStreamWindowSize(wire.Window), grpc.StaticConnWindowSize(wire.Window), grpc.WaitForHandlers(true))...)
}

// stop cancels the server's sessions and waits a little for them to end.
func stop(server *grpc.Server) {
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		server.Stop()
	}()
	select {
	case <-stopped:
	case <-time.After(exitGrace):
	}
}

func logLevel(otherwise hclog.Level) hclog.Level {
	return cmp.Or(hclog.LevelFromString(os.Getenv(wire.LogLevelVariable)), otherwise)
}

// grpcPlugin registers the service with go-plugin.
type grpcPlugin struct {
	plugin.NetRPCUnsupportedPlugin
	service *service
}

func (p grpcPlugin) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	pb.RegisterBackendServer(server, p.service)
	return nil
}

func (grpcPlugin) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pb.NewBackendClient(conn), nil
}
