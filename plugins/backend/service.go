package backend

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/internal/wire"
)

// service is the plugin's end of the protocol.
type service struct {
	pb.UnimplementedBackendServer
	backend Backend
	log     hclog.Logger
}

func (s *service) Describe(ctx context.Context, _ *pb.DescribeRequest) (_ *pb.Info, err error) {
	ctx = hclog.WithContext(ctx, s.log)
	defer catchPanic(ctx, &err)
	info, err := s.backend.Describe(ctx)
	return infoMessage(info), err
}

func (s *service) Session(stream pb.Backend_SessionServer) (err error) {
	ctx := hclog.WithContext(stream.Context(), s.log)
	defer catchPanic(ctx, &err)
	c := &conversation{backend: s.backend, stream: stream, stop: func() {}}
	defer c.end(ctx)
	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = c.handle(ctx, request)
		}
		if err != nil {
			return err
		}
	}
}

// conversation is one session's stream. A solve runs beside the loop that reads
// requests, so that a stop can reach it.
type conversation struct {
	backend Backend
	stream  pb.Backend_SessionServer
	session Session
	edits   wire.Unpacker
	start   []float64

	solving sync.WaitGroup
	stop    context.CancelFunc
	// diverged is why the backend's model is no longer the host's.
	diverged error
}

func (c *conversation) handle(ctx context.Context, request *pb.Request) error {
	switch kind := request.GetKind().(type) {
	case *pb.Request_Edit:
		return c.edits.Add(kind.Edit)
	case *pb.Request_Load:
		return c.load(ctx, kind.Load)
	case *pb.Request_Start:
		c.start = append(c.start, kind.Start.GetValues()...)
	case *pb.Request_Solve:
		return c.beginSolve(ctx, kind.Solve)
	case *pb.Request_Stop:
		c.stop()
	default:
		return errors.New("the host sent a request of an unknown kind")
	}
	return nil
}

func (c *conversation) load(ctx context.Context, load *pb.Load) error {
	if c.session != nil {
		return errors.New("the session already has a model")
	}
	model, err := c.edits.Model(load)
	if err != nil {
		return err
	}
	session, err := c.backend.Load(ctx, model)
	if err != nil {
		return err
	}
	c.session = session
	return c.stream.Send(&pb.Response{Kind: &pb.Response_Loaded{Loaded: &pb.Loaded{}}})
}

func (c *conversation) beginSolve(ctx context.Context, solve *pb.Solve) error {
	if c.session == nil {
		return errors.New("the session has no model to solve")
	}
	c.solving.Wait()
	change, edited := c.edits.Change()
	opts := Options{
		TimeLimit: time.Duration(solve.GetTimeLimitSeconds() * float64(time.Second)),
		Threads:   int(solve.GetThreads()),
		Seed:      solve.GetSeed(),
		Start:     c.start,
		Params:    solve.GetParams(),
		KeepDir:   solve.GetKeepDir(),
	}
	if solve.GetTimeLimitSeconds() > 0 {
		opts.TimeLimit = max(opts.TimeLimit, time.Nanosecond)
	}
	solveCtx, stop := context.WithCancel(ctx)
	c.start, c.stop = nil, stop
	c.solving.Go(func() {
		defer stop()
		if edited && c.diverged == nil {
			// A stop must not leave the change half made.
			c.diverged = c.update(ctx, change)
		}
		// If a send fails the stream is broken, and the reading loop learns of it.
		_ = c.stream.Send(answerMessage(c.solve(solveCtx, opts)))
	})
	return nil
}

func (c *conversation) update(ctx context.Context, change modelfmt.Change) (err error) {
	defer catchPanic(ctx, &err)
	return c.session.Update(ctx, change)
}

func (c *conversation) solve(ctx context.Context, opts Options) (_ Result, err error) {
	if c.diverged != nil {
		return Result{}, fmt.Errorf("updating the model: %w", c.diverged)
	}
	defer catchPanic(ctx, &err)

	// A late report must not be taken for news of the next solve.
	var mu sync.Mutex
	over := false
	defer func() {
		mu.Lock()
		defer mu.Unlock()
		over = true
	}()
	opts.OnProgress = func(p Progress) {
		mu.Lock()
		defer mu.Unlock()
		if !over {
			_ = c.stream.Send(progressMessage(p))
		}
	}
	return c.session.Solve(ctx, opts)
}

func (c *conversation) end(ctx context.Context) {
	c.stop()
	c.solving.Wait()
	if c.session == nil {
		return
	}
	if err := c.session.Close(); err != nil {
		hclog.FromContext(ctx).Warn("closing a session failed", "error", err)
	}
}
