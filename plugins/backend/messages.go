package backend

import (
	"fmt"

	"github.com/rps/rps/plugins/internal/pb"
	"github.com/rps/rps/plugins/internal/wire"
)

// maxText is the most bytes of a sentence that are sent to the host.
const maxText = 8 << 10

var (
	statusCodes = map[Status]pb.Status{
		Unknown:               pb.Status_STATUS_UNKNOWN,
		Optimal:               pb.Status_STATUS_OPTIMAL,
		Feasible:              pb.Status_STATUS_FEASIBLE,
		Infeasible:            pb.Status_STATUS_INFEASIBLE,
		Unbounded:             pb.Status_STATUS_UNBOUNDED,
		InfeasibleOrUnbounded: pb.Status_STATUS_INFEASIBLE_OR_UNBOUNDED,
	}
	limitCodes = map[Limit]pb.Limit{
		NoLimit:    pb.Limit_LIMIT_NONE,
		TimeLimit:  pb.Limit_LIMIT_TIME,
		Interrupt:  pb.Limit_LIMIT_INTERRUPT,
		OtherLimit: pb.Limit_LIMIT_OTHER,
	}
)

func infoMessage(info Info) *pb.Info {
	can := info.Capabilities
	return &pb.Info{
		Name:        wire.Text(info.Name, maxText),
		Version:     wire.Text(info.Version, maxText),
		Unavailable: wire.Text(info.Unavailable, maxText),
		Install:     wire.Text(info.Install, maxText),
		Tested:      wire.Text(info.Tested, maxText),
		Note:        wire.Text(info.Note, maxText),
		Capabilities: &pb.Capabilities{
			Continuous: can.Continuous, Integer: can.Integer, Duals: can.Duals, Start: can.Start,
			Incremental: can.Incremental, Progress: can.Progress, Threads: can.Threads, Seed: can.Seed,
		},
	}
}

func progressMessage(p Progress) *pb.Response {
	return &pb.Response{Kind: &pb.Response_Progress{Progress: &pb.Progress{
		Values: p.Values, Objective: p.Objective, Bound: wire.Optional(p.Bound, p.HasBound),
	}}}
}

// answerMessage is the last message of a solve.
func answerMessage(res Result, err error) *pb.Response {
	status, statusKnown := statusCodes[res.Status]
	limit, limitKnown := limitCodes[res.Limit]
	if err == nil && (!statusKnown || !limitKnown) {
		err = fmt.Errorf("the result has status %q and limit %q; use the constants of package backend", res.Status, res.Limit)
	}
	if err != nil {
		return &pb.Response{Kind: &pb.Response_Failure{Failure: &pb.Failure{Message: wire.Text(err.Error(), maxText)}}}
	}
	return &pb.Response{Kind: &pb.Response_Result{Result: &pb.Result{
		Status:    status,
		Limit:     limit,
		Reason:    wire.Text(res.Reason, maxText),
		Values:    res.Values,
		Objective: res.Objective,
		Bound:     wire.Optional(res.Bound, res.HasBound),
		Duals:     res.Duals,
	}}}
}
