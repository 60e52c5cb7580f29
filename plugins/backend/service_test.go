package backend

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/pb"
)

// replay is a host that sends its requests without waiting for answers.
type replay struct {
	pb.Backend_SessionServer
	ctx       context.Context
	requests  []*pb.Request
	responses []*pb.Response
}

func (r *replay) Context() context.Context { return r.ctx }

func (r *replay) Recv() (*pb.Request, error) {
	if len(r.requests) == 0 {
		return nil, io.EOF
	}
	next := r.requests[0]
	r.requests = r.requests[1:]
	return next, nil
}

func (r *replay) Send(response *pb.Response) error {
	r.responses = append(r.responses, response)
	return nil
}

// rigid is a backend that cannot update, and leaves its results' status empty.
type rigid struct{ closed bool }

func (*rigid) Describe(context.Context) (Info, error)                   { panic("no name") }
func (r *rigid) Load(context.Context, *modelfmt.Model) (Session, error) { return r, nil }
func (*rigid) Update(context.Context, modelfmt.Change) error            { return errors.New("too rigid") }
func (*rigid) Solve(context.Context, Options) (Result, error)           { return Result{}, nil }

func (r *rigid) Close() error {
	r.closed = true
	return nil
}

var (
	loadRequest  = &pb.Request{Kind: &pb.Request_Load{Load: &pb.Load{}}}
	editRequest  = &pb.Request{Kind: &pb.Request_Edit{Edit: &pb.Edit{}}}
	solveRequest = &pb.Request{Kind: &pb.Request_Solve{Solve: &pb.Solve{}}}
	stopRequest  = &pb.Request{Kind: &pb.Request_Stop{Stop: &pb.Stop{}}}
)

func TestSessionNeverSolvesAModelThatMissedAnUpdate(t *testing.T) {
	b := &rigid{}
	host := &replay{ctx: t.Context(), requests: []*pb.Request{loadRequest, stopRequest, solveRequest, editRequest, solveRequest, solveRequest}}
	if err := (&service{backend: b, log: hclog.NewNullLogger()}).Session(host); err != nil || len(host.responses) != 4 || !b.closed {
		t.Fatalf("got %v and %v, and closed is %v", host.responses, err, b.closed)
	}
	for i, want := range []string{"use the constants", "too rigid", "too rigid"} {
		if got := host.responses[i+1]; !strings.Contains(got.GetFailure().GetMessage(), want) {
			t.Errorf("solve %d gave %v, want a failure with %q", i, got, want)
		}
	}
}

func TestRequestsOutOfOrderEndTheSession(t *testing.T) {
	for want, requests := range map[string][]*pb.Request{
		"no model":     {solveRequest},
		"already has":  {loadRequest, loadRequest},
		"unknown kind": {{}},
	} {
		err := (&service{backend: &rigid{}, log: hclog.NewNullLogger()}).Session(&replay{ctx: t.Context(), requests: requests})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPanicInDescribeIsAnError(t *testing.T) {
	_, err := (&service{backend: &rigid{}, log: hclog.NewNullLogger()}).Describe(t.Context(), nil)
	if err == nil || err.Error() != "panic: no name" {
		t.Errorf("got %v", err)
	}
}
