package core

import (
	"context"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// Solve is [SolveProblem] on the ideal radio, under the rule in opts.
//
// Deprecated: Use [mesh.Ideal] and [SolveProblem].
func Solve(ctx context.Context, net *mesh.Network, b backend.Backend, opts Options) (*Result, error) {
	p, err := mesh.Ideal(net, opts.Interference)
	if err != nil {
		return nil, err
	}
	return SolveProblem(ctx, p, b, opts)
}

// Model is [ProblemModel] on the ideal radio, under the rule in opts.
//
// Deprecated: Use [mesh.Ideal] and [ProblemModel].
func Model(ctx context.Context, net *mesh.Network, opts Options) (*modelfmt.Model, error) {
	p, err := mesh.Ideal(net, opts.Interference)
	if err != nil {
		return nil, err
	}
	return ProblemModel(ctx, p, opts)
}
