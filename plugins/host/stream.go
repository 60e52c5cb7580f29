package host

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/internal/wire"
)

var errHung = errors.New("it did not stop when asked")

// failureError is a plugin's report that a solve could not be done. Unlike any
// other error of a stream, it leaves the stream usable.
type failureError string

func (e failureError) Error() string { return string(e) }

// stream is the host's end of one session of the protocol.
type stream struct {
	instance *instance
	rpc      pb.Backend_SessionClient
	ctx      context.Context
	cancel   context.CancelCauseFunc
}

// openStream loads the model into the plugin. The stream outlives ctx.
func openStream(ctx context.Context, in *instance, model *modelfmt.Model) (*stream, error) {
	s := &stream{instance: in}
	s.ctx, s.cancel = context.WithCancelCause(in.life)
	disarm := context.AfterFunc(ctx, func() { s.cancel(ctx.Err()) })
	err := s.load(model)
	if !disarm() {
		err = ctx.Err()
	}
	if err != nil {
		s.cancel(err)
		return nil, err
	}
	return s, nil
}

func (s *stream) load(model *modelfmt.Model) (err error) {
	if s.rpc, err = s.instance.client.Session(s.ctx); err != nil {
		return s.explain(err)
	}
	// Send gives io.EOF for a stream that has ended, and Recv then says why.
	if err := wire.PackModel(model, s.rpc.Send); err != nil && !errors.Is(err, io.EOF) {
		return s.explain(err)
	}
	response, err := s.receive()
	switch {
	case err != nil:
		return err
	case response.GetFailure() != nil:
		return errors.New(printable(response.GetFailure().GetMessage()))
	case response.GetLoaded() == nil:
		return errors.New("it broke the protocol: it answered before it was asked to solve")
	}
	return nil
}

// solve sends the requests, of which the last is a solve, and reads up to its
// result. When ctx ends it sends a stop, and after grace gives up with errHung.
func (s *stream) solve(ctx context.Context, grace time.Duration, requests []*pb.Request, onProgress func(backend.Progress)) (backend.Result, error) {
	sent, answered, watched := make(chan struct{}), make(chan struct{}), make(chan struct{})
	disarm := context.AfterFunc(ctx, func() {
		defer close(watched)
		timer := time.AfterFunc(grace, func() { s.cancel(errHung) })
		defer timer.Stop()
		<-sent
		_ = s.rpc.Send(&pb.Request{Kind: &pb.Request_Stop{Stop: &pb.Stop{}}}) // Recv reports a broken stream
		<-answered
	})
	defer func() {
		close(answered)
		if !disarm() {
			<-watched
		}
	}()

	var err error
	for i := 0; i < len(requests) && err == nil; i++ {
		err = s.rpc.Send(requests[i])
	}
	close(sent)
	if err != nil && !errors.Is(err, io.EOF) {
		return backend.Result{}, s.explain(err)
	}
	for {
		response, err := s.receive()
		if err != nil {
			return backend.Result{}, err
		}
		switch kind := response.GetKind().(type) {
		case *pb.Response_Progress:
			onProgress(progressOf(kind.Progress))
		case *pb.Response_Result:
			return resultOf(kind.Result)
		case *pb.Response_Failure:
			return backend.Result{}, failureError(printable(kind.Failure.GetMessage()))
		default:
			return backend.Result{}, errors.New("it broke the protocol: it answered a solve as if it were a load")
		}
	}
}

// receive returns the next response of a kind that this version knows.
func (s *stream) receive() (*pb.Response, error) {
	for s.ctx.Err() == nil {
		response, err := s.rpc.Recv()
		if err != nil {
			return nil, s.explain(err)
		}
		if response.GetKind() != nil {
			return response, nil
		}
	}
	return nil, context.Cause(s.ctx)
}

func (s *stream) explain(err error) error {
	switch {
	case s.ctx.Err() != nil:
		return context.Cause(s.ctx)
	case errors.Is(err, io.EOF):
		return errors.New("it broke the protocol: it ended the session without an answer")
	}
	return s.instance.explain(err)
}

// hung reports whether the stream was given up, perhaps just as its answer came.
func (s *stream) hung() bool { return errors.Is(context.Cause(s.ctx), errHung) }
