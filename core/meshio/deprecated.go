package meshio

import (
	"cmp"
	"context"
	"io"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// Read is [ReadProblem] for the network alone.
//
// Deprecated: Use [ReadProblem], which also keeps the radio and the spec.
func Read(ctx context.Context, r io.Reader, opts ReadOptions) (net *mesh.Network, warnings []string, err error) {
	problem, warnings, err := ReadProblem(ctx, r, opts)
	if err != nil {
		return nil, warnings, err
	}
	return problem.Network(), warnings, nil
}

// ReadResult is [ParseResult] for a network on the ideal radio. It sets Tree,
// Schedule, Channels, LowerBound, StoppedBy and Interference, which is
// [mesh.Protocol] if the file names none.
//
// The summary is checked against the schedule, but the schedule itself is for
// the caller to pass to [mesh.Verify], and the lower bound is taken on trust.
//
// Deprecated: Use [ParseResult] and [ResultFile.Verify].
func ReadResult(r io.Reader, net *mesh.Network) (*core.Result, error) {
	f, err := ParseResult(r)
	if err != nil {
		return nil, err
	}
	res, err := f.match(net)
	if err != nil {
		return nil, wrongResultError{err}
	}
	if err := f.checkSummary(); err != nil {
		// A broken rule is the likelier cause, and the more useful message.
		return nil, wrongResultError{cmp.Or(mesh.Verify(net, res.Interference, res.Tree, res.Schedule), err)}
	}
	return res, nil
}

// WriteResult is [WriteProblemResult] for a network. A result that has no Problem
// is taken to be for net on the ideal radio.
//
// Deprecated: Use [WriteProblemResult].
func WriteResult(w io.Writer, net *mesh.Network, res *core.Result) (err error) {
	solved := *res
	if solved.Problem == nil {
		if solved.Problem, err = mesh.Ideal(net, res.Interference); err != nil {
			return err
		}
	}
	return WriteProblemResult(w, &solved, nil)
}
