package formulate

import (
	"context"

	"github.com/rps/rps/core/mesh"
)

// Tight is [TightProblem] on the ideal radio.
//
// Deprecated: Use [TightProblem] with [mesh.Ideal].
func Tight(ctx context.Context, net *mesh.Network, o Options, s Search) (*Program, error) {
	problem, err := idealProblem(net, o)
	if err != nil {
		return nil, err
	}
	return TightProblem(ctx, problem, o.MaxBytes, s)
}

// Decode is [Program.DecodePlan] without the channels.
//
// Deprecated: Use [Program.DecodePlan].
func (p *Program) Decode(x []float64) (mesh.Tree, mesh.Schedule, error) {
	plan, err := p.DecodePlan(x)
	return plan.Tree, plan.Schedule, err
}

// Encode is [Program.EncodePlan] for a schedule on channel 0.
//
// Deprecated: Use [Program.EncodePlan].
func (p *Program) Encode(tree mesh.Tree, schedule mesh.Schedule) ([]float64, error) {
	return p.EncodePlan(mesh.Plan{Tree: tree, Schedule: schedule})
}
