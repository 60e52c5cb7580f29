package host

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/pb"
)

var (
	statuses = map[pb.Status]backend.Status{
		pb.Status_STATUS_UNKNOWN:                 backend.Unknown,
		pb.Status_STATUS_OPTIMAL:                 backend.Optimal,
		pb.Status_STATUS_FEASIBLE:                backend.Feasible,
		pb.Status_STATUS_INFEASIBLE:              backend.Infeasible,
		pb.Status_STATUS_UNBOUNDED:               backend.Unbounded,
		pb.Status_STATUS_INFEASIBLE_OR_UNBOUNDED: backend.InfeasibleOrUnbounded,
	}
	limits = map[pb.Limit]backend.Limit{
		pb.Limit_LIMIT_NONE:      backend.NoLimit,
		pb.Limit_LIMIT_TIME:      backend.TimeLimit,
		pb.Limit_LIMIT_INTERRUPT: backend.Interrupt,
		pb.Limit_LIMIT_OTHER:     backend.OtherLimit,
	}
)

// solveRequest gives the plugin the earlier of the time limit and ctx's deadline.
func solveRequest(ctx context.Context, opts backend.Options) (*pb.Request, error) {
	limit := max(opts.TimeLimit, 0)
	if deadline, ok := ctx.Deadline(); ok {
		if left := max(time.Until(deadline), time.Nanosecond); limit == 0 || left < limit {
			limit = left
		}
	}
	solve := &pb.Solve{TimeLimitSeconds: limit.Seconds(), Threads: uint32(max(opts.Threads, 0)), Seed: opts.Seed, Params: opts.Params}
	var err error
	if opts.KeepDir != "" {
		solve.KeepDir, err = filepath.Abs(opts.KeepDir)
	}
	return &pb.Request{Kind: &pb.Request_Solve{Solve: solve}}, err
}

func infoOf(m *pb.Info) backend.Info {
	can := m.GetCapabilities()
	return backend.Info{
		Name:        printable(m.GetName()),
		Version:     printable(m.GetVersion()),
		Unavailable: printable(m.GetUnavailable()),
		Install:     printable(m.GetInstall()),
		Tested:      printable(m.GetTested()),
		Note:        printable(m.GetNote()),
		Capabilities: backend.Capabilities{
			Continuous: can.GetContinuous(), Integer: can.GetInteger(), Duals: can.GetDuals(), Start: can.GetStart(),
			Incremental: can.GetIncremental(), Progress: can.GetProgress(), Threads: can.GetThreads(), Seed: can.GetSeed(),
		},
	}
}

func progressOf(m *pb.Progress) backend.Progress {
	return backend.Progress{Values: m.GetValues(), Objective: m.GetObjective(), Bound: m.GetBound(), HasBound: m.Bound != nil}
}

func resultOf(m *pb.Result) (backend.Result, error) {
	status, statusKnown := statuses[m.GetStatus()]
	limit, limitKnown := limits[m.GetLimit()]
	if !statusKnown || !limitKnown {
		return backend.Result{}, fmt.Errorf("it broke the protocol: its result has status %v and limit %v", m.GetStatus(), m.GetLimit())
	}
	return backend.Result{
		Status:    status,
		Limit:     limit,
		Reason:    printable(m.GetReason()),
		Values:    m.GetValues(),
		Objective: m.GetObjective(),
		Bound:     m.GetBound(),
		HasBound:  m.Bound != nil,
		Duals:     m.GetDuals(),
	}, nil
}
