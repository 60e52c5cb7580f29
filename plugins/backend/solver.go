package backend

import (
	"context"

	"github.com/rps/rps/modelfmt"
)

// New makes a Backend of a Solver. It keeps each session's model, applies
// updates to it, and hands the whole model to every solve.
func New(info Info, solver Solver) Backend { return &wrapped{info: info, solver: solver} }

type wrapped struct {
	info   Info
	solver Solver
}

func (w *wrapped) Describe(context.Context) (Info, error) { return w.info, nil }

func (w *wrapped) Load(_ context.Context, model *modelfmt.Model) (Session, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	return &wrappedSession{solver: w.solver, model: model.Clone()}, nil
}

type wrappedSession struct {
	solver Solver
	model  *modelfmt.Model
}

func (s *wrappedSession) Update(_ context.Context, change modelfmt.Change) error {
	return s.model.Apply(change)
}

func (s *wrappedSession) Solve(ctx context.Context, opts Options) (Result, error) {
	return s.solver.Solve(ctx, s.model, opts)
}

func (s *wrappedSession) Close() error { return nil }
