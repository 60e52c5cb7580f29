// Package native is the built-in backend: a solver for linear and mixed-integer
// programs in pure Go.
//
// After presolve, linear programs go to a sparse bounded simplex method, and the
// rest to branch-and-cut. A session restarts from its last basis after any
// update. With one thread, a model and a seed always give the same answer.
// README.md describes the methods and the tolerances, and docs/solvers.md the parameters.
package native

import (
	"context"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// version is the solver's own, which moves when its answers or parameters do.
const version = "1.1.0"

// New returns the native backend.
func New() backend.Backend { return solver{} }

type solver struct{}

func (solver) Describe(context.Context) (backend.Info, error) {
	return backend.Info{
		Name:    "native",
		Version: version,
		Capabilities: backend.Capabilities{
			Continuous: true, Integer: true, Duals: true, Start: true,
			Incremental: true, Progress: true, Threads: true, Seed: true,
		},
	}, nil
}

func (solver) Load(_ context.Context, model *modelfmt.Model) (backend.Session, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	return newSession(model), nil
}
