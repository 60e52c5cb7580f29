//go:build unix

package host_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/native"
)

// programs are what the test binary can be run as: the real native backend, and
// plugins that each have one fault. Those that answer expect the knapsack.
func programs() map[string]func() {
	return map[string]func(){
		"native": func() { backend.Serve(native.New()) },
		"twin":   func() { backend.Serve(native.New()) },

		// Slow or idle, but within the rules.
		"waits": solver(func(ctx context.Context, _ backend.Options) (backend.Result, error) {
			<-ctx.Done()
			return backend.Result{}, ctx.Err()
		}),
		"secretive": func() { backend.Serve(backend.New(backend.Info{}, secretive{})) },
		"unlicensed": func() {
			backend.Serve(backend.New(backend.Info{Unavailable: "no licence", Install: "buy one"}, secretive{}))
		},
		"idle": solver(func(_ context.Context, opts backend.Options) (backend.Result, error) {
			return backend.Result{Status: backend.Optimal, Values: opts.Start}, nil
		}),
		"chatty": solver(chatter),
		"echo": solver(func(_ context.Context, opts backend.Options) (backend.Result, error) {
			return backend.Result{}, fmt.Errorf("threads %d, seed %d, params %v, keep %s", opts.Threads, opts.Seed, opts.Params, opts.KeepDir)
		}),

		// These fail after reporting an incumbent.
		"exits":  solver(failing(func() { os.Exit(3) })),
		"killed": solver(failing(func() { _ = syscall.Kill(os.Getpid(), syscall.SIGKILL) })),
		"dies":   solver(failing(func() { go panic("index out of range") })),
		"panics": solver(failing(func() { panic("nil map") })),
		"hangs":  solver(failing(func() {})),
		"errs": solver(func(context.Context, backend.Options) (backend.Result, error) {
			return backend.Result{}, errors.New("out of\nmemory\x1b[2J\xff")
		}),
		"hangs-on-request": solver(func(_ context.Context, opts backend.Options) (backend.Result, error) {
			if opts.Params["hang"] != "" {
				sleep()
			}
			return backend.Result{Status: backend.Optimal, Values: best}, nil
		}),
		"spawns": solver(spawn),

		// These lie.
		"overfills": solver(says(backend.Result{Status: backend.Optimal, Values: overflows})),
		"denies":    solver(says(backend.Result{Status: backend.Infeasible})),
		"boasts":    solver(says(backend.Result{Status: backend.Optimal, Values: poor})),

		// These break the protocol.
		"bad-status":   scripted(loaded, &pb.Response{Kind: &pb.Response_Result{Result: &pb.Result{Status: 99}}}),
		"loads-twice":  scripted(loaded, loaded),
		"hangs-up":     scripted(loaded),
		"too-eager":    scripted(optimum),
		"newer":        scripted(loaded, &pb.Response{}, optimum),
		"never-starts": sleep,
		"no-service":   func() { serveBare(func(*grpc.Server) {}) },
		"mute": func() {
			serveBare(func(s *grpc.Server) { pb.RegisterBackendServer(s, mute{}) })
		},

		"parent": parent,
	}
}

type solveFunc func(context.Context, backend.Options) (backend.Result, error)

// Solve reports the poor point first, unless the setting "quiet" is given.
func (f solveFunc) Solve(ctx context.Context, _ *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	if opts.Params["quiet"] == "" {
		opts.OnProgress(backend.Progress{Values: poor})
	}
	return f(ctx, opts)
}

func solver(f solveFunc) func() {
	return func() { backend.Serve(backend.New(backend.Info{Name: "faulty"}, f)) }
}

func says(res backend.Result) solveFunc {
	return func(context.Context, backend.Options) (backend.Result, error) { return res, nil }
}

// failing waits for a stop, which shows that the host has the incumbent, and
// then commits the fault and never returns.
func failing(fault func()) solveFunc {
	return func(ctx context.Context, _ backend.Options) (backend.Result, error) {
		<-ctx.Done()
		fault()
		sleep()
		return backend.Result{}, nil
	}
}

func sleep() { time.Sleep(10 * longWait) }

// secretive reports a bound, and reveals its point only when it is stopped.
type secretive struct{}

func (secretive) Solve(ctx context.Context, _ *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	opts.OnProgress(backend.Progress{Bound: -9, HasBound: true})
	<-ctx.Done()
	return backend.Result{Values: best}, nil
}

func chatter(ctx context.Context, _ backend.Options) (backend.Result, error) {
	hclog.FromContext(ctx).Info("branching", "nodes", 12)
	hclog.FromContext(ctx).Trace("pivoting")
	fmt.Println("stray words")
	raw := "{\"@message\": 7, \"@level\": [], \"@timestamp\": 1}\n[WARN] odd \x1b[31mcolours\n"
	if _, err := syscall.Write(syscall.Stderr, []byte(raw)); err != nil {
		return backend.Result{}, err
	}
	return backend.Result{Status: backend.Optimal, Values: best}, nil
}

// spawn makes a temporary file, starts a solver that never ends, and hangs. Both
// processes hold the named pipe "witness" open for as long as they live.
func spawn(_ context.Context, opts backend.Options) (backend.Result, error) {
	witness, err := os.OpenFile(opts.Params["witness"], os.O_WRONLY, 0)
	if err != nil {
		return backend.Result{}, err
	}
	defer witness.Close()
	child := exec.Command("sleep", "600")
	child.Stdout = witness
	_, err = os.MkdirTemp("", "solver")
	if err := errors.Join(err, child.Start()); err != nil {
		return backend.Result{}, err
	}
	fmt.Fprintln(witness, os.Getpid())
	sleep()
	return backend.Result{}, nil
}

// parent is a host that solves on the plugin os.Args[1] until it is interrupted.
func parent() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	b, err := host.New(host.Config{StartTimeout: longWait, StopGrace: longWait}).Open(ctx, os.Args[1])
	check(err)
	defer b.Close()
	s, err := b.Load(ctx, knapsack())
	check(err)
	res, err := s.Solve(ctx, backend.Options{
		Params:     map[string]string{"witness": os.Args[2]},
		OnProgress: func(backend.Progress) { fmt.Println("solving") },
	})
	check(err)
	fmt.Println(res.Status, res.Limit, res.Objective)
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// serveBare is a plugin without go-plugin, as one in another language is.
func serveBare(register func(*grpc.Server)) {
	socket := filepath.Join(os.Getenv("PLUGIN_UNIX_SOCKET_DIR"), "socket")
	listener, err := net.Listen("unix", socket)
	check(err)
	server := grpc.NewServer()
	register(server)
	go func() { check(server.Serve(listener)) }()
	fmt.Printf("1|1|unix|%s|grpc\n", socket)
	_, err = io.Copy(io.Discard, os.Stdin)
	check(err)
}

var (
	loaded  = &pb.Response{Kind: &pb.Response_Loaded{Loaded: &pb.Loaded{}}}
	optimum = &pb.Response{Kind: &pb.Response_Result{Result: &pb.Result{Status: pb.Status_STATUS_OPTIMAL, Values: best, Objective: bestValue}}}
)

// script answers a load with its first response and a solve with the rest, and
// then ends the session.
type script struct {
	pb.UnimplementedBackendServer
	responses []*pb.Response
}

func scripted(responses ...*pb.Response) func() {
	return func() {
		serveBare(func(s *grpc.Server) { pb.RegisterBackendServer(s, script{responses: responses}) })
	}
}

func (script) Describe(context.Context, *pb.DescribeRequest) (*pb.Info, error) {
	return &pb.Info{}, nil
}

func (s script) Session(stream pb.Backend_SessionServer) error {
	for {
		request, err := stream.Recv()
		switch {
		case err != nil:
			return err
		case request.GetLoad() != nil:
			check(stream.Send(s.responses[0]))
		case request.GetSolve() != nil:
			for _, response := range s.responses[1:] {
				check(stream.Send(response))
			}
			return nil
		}
	}
}

// mute describes itself, and never reads a session.
type mute struct{ script }

func (mute) Session(pb.Backend_SessionServer) error {
	sleep()
	return nil
}
