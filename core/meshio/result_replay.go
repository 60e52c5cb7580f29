package meshio

import (
	"context"
	"io"
	"slices"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
)

// FitTrace reads a K7 trace on which to play the result's plan. It need not be the trace that the plan
// was made for, so the problem has just the plan's nodes and links, however weak those have become.
// Their ratios over time are in the problem's [Source.Trace]. The plan's cells are checked only
// against each other.
func (f *ResultFile) FitTrace(ctx context.Context, r io.Reader, spec Spec) (
	res *core.Result, warnings []string, err error,
) {
	plan, err := f.NamedPlan()
	if err != nil {
		return nil, nil, wrongResultError{err}
	}
	result := await(ctx, func() reading { return readForPlan(ctx, r, spec, plan) })
	if result.err != nil {
		return nil, result.warnings, result.err
	}
	res, err = f.VerifyCells(result.problem)
	return res, result.warnings, err
}

func readForPlan(ctx context.Context, r io.Reader, spec Spec, plan *mesh.NamedPlan) reading {
	graph, err := parse(ctx, r, spec, "")
	switch {
	case err != nil:
		return reading{warnings: graph.Warnings, err: err}
	case graph.Trace == nil:
		return reading{err: errNoTrace}
	}
	var links []mesh.Link
	for _, tree := range []mesh.Tree{plan.Tree, plan.Backups} {
		for child, parent := range tree {
			if parent != mesh.NoParent && parent != child {
				links = append(links, mesh.Link{A: child, B: parent})
			}
		}
	}
	spec.Gateways = nil
	for i, parent := range plan.Tree {
		if parent == mesh.NoParent {
			spec.Gateways = append(spec.Gateways, plan.IDs[i])
		}
	}
	fitted := graph.ForPlan(plan.IDs, links)
	absent := slices.DeleteFunc(slices.Clone(plan.IDs), func(id string) bool { return graph.Find(id) != nil })
	if len(absent) > 0 {
		fitted.Warnf("the trace lacks %s of the plan, which can neither send nor receive: %s",
			message.Count(len(absent), "node"), message.List(absent))
	}
	planned := spec.radio()
	a := &assembly{Graph: fitted, opts: spec, radio: RadioOptions{
		Interference: planned.Interference, Channels: planned.Channels, QueueLimit: planned.QueueLimit,
		Headroom: planned.Headroom, MinPDR: mesh.Fraction{Num: 1, Den: 100},
	}}
	a.opts.Range = 0
	a.opts.Traffic = TrafficOptions{}
	a.opts.Radio = RadioOptions{}
	warnings := slices.Clip(fitted.Warnings) // What the assembly would add is advice for planning.
	problem, err := a.problem(ctx)
	return reading{problem: problem, warnings: warnings, err: err}
}
