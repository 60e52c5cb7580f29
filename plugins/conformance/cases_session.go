package conformance

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

func describeCases() []Case {
	return []Case{{Name: "describe/identity", run: func(_ context.Context, t *trial) error {
		switch claims := t.info.Capabilities; {
		case t.info.Name == "" || t.info.Version == "":
			return errors.New("the backend must give its name and version")
		case !claims.Continuous && !claims.Integer:
			return errors.New("the backend claims neither continuous nor integer columns, so it can solve nothing")
		case claims.Duals && !claims.Continuous:
			return errors.New("the backend claims duals, but not the continuous columns of an LP")
		}
		return nil
	}}}
}

// step is a change, and the answer after it.
type step struct {
	change modelfmt.Change
	want   answer
}

// baseOptimum is the value of [baseModel] at (3, 2).
const baseOptimum = 12

// baseModel is where every update case begins.
func baseModel() *modelfmt.Model {
	return minimise(columns{col(2, 0, 9), col(3, 0, 9)}, row(5, inf, 1, 1), row(-inf, 3, 1, 0))
}

func updateCases() []Case {
	costs := func(terms ...modelfmt.Term) modelfmt.Change { return modelfmt.Change{Costs: terms} }
	bounds := func(index int, lower, upper float64) []modelfmt.Bounds {
		return []modelfmt.Bounds{{Index: index, Lower: lower, Upper: upper}}
	}
	cheap := []modelfmt.NewColumn{{Column: col(1, 0, 4), Entries: []modelfmt.Entry{{Row: 0, Coef: 1}}}}
	return slices.Concat(
		updates("update/nothing", step{want: optimal(baseOptimum)}),
		updates("update/costs",
			step{costs(modelfmt.Term{Var: 0, Coef: 4}), optimal(15)},
			step{costs(modelfmt.Term{Var: 1, Coef: 0}), optimal(0)}),
		updates("update/column-bounds",
			step{modelfmt.Change{ColumnBounds: bounds(0, 1, 1)}, optimal(14)},
			step{modelfmt.Change{ColumnBounds: bounds(0, 0, 9)}, optimal(baseOptimum)}),
		updates("update/row-bounds",
			step{modelfmt.Change{RowBounds: bounds(0, 8, 8)}, optimal(21)},
			step{modelfmt.Change{RowBounds: bounds(1, -inf, inf)}, optimal(16)}),
		updates("update/add-row", step{modelfmt.Change{Rows: []modelfmt.Row{row(4, inf, 0, 1)}}, optimal(14)}),
		updates("update/add-column", step{modelfmt.Change{Columns: cheap}, optimal(6)}),
		updates("update/infeasible-and-back",
			step{modelfmt.Change{RowBounds: bounds(0, 13, inf)}, infeasible()},
			step{modelfmt.Change{RowBounds: bounds(0, 4, inf)}, optimal(9)}),
		updates("update/all-parts-in-order", step{modelfmt.Change{
			Columns:      cheap,
			Rows:         []modelfmt.Row{row(0, inf, 0, 1, 1)},
			Costs:        []modelfmt.Term{{Var: 2, Coef: -1}},
			ColumnBounds: bounds(2, 0, 2),
			RowBounds:    bounds(2, 3, inf),
		}, optimal(5)}),
	)
}

// updates solves [baseModel] and then again after each step, with both kinds of column.
func updates(name string, steps ...step) []Case {
	variant := func(suffix string, m *modelfmt.Model) Case {
		return Case{Name: name + suffix, needs: needsOf(m), run: func(ctx context.Context, t *trial) error {
			s, err := t.load(ctx, m)
			if err != nil {
				return err
			}
			if _, err := s.solve(ctx, backend.Options{}, optimal(baseOptimum)); err != nil {
				return err
			}
			for _, next := range steps {
				if err := s.take(ctx, next); err != nil {
					return err
				}
			}
			return nil
		}}
	}
	return []Case{variant("/lp", baseModel()), variant("/integer", integral(baseModel()))}
}

// take makes the step, with new columns of the kind that the model has.
func (s *session) take(ctx context.Context, next step) error {
	next.change.Columns = slices.Clone(next.change.Columns)
	for j := range next.change.Columns {
		next.change.Columns[j].Integer = s.model.HasIntegers()
	}
	if err := s.update(ctx, next.change); err != nil {
		return err
	}
	_, err := s.solve(ctx, backend.Options{}, next.want)
	return err
}

func sessionCases() []Case {
	return []Case{
		{Name: "session/refused-update-changes-nothing", run: refusedUpdate},
		{Name: "session/several-at-once", run: concurrentSessions},
	}
}

// loadBase loads [baseModel] with a kind of column that the backend claims.
func (t *trial) loadBase(ctx context.Context) (*session, error) {
	if t.info.Capabilities.Integer {
		return t.load(ctx, integral(baseModel()))
	}
	return t.load(ctx, baseModel())
}

func refusedUpdate(ctx context.Context, t *trial) error {
	s, err := t.loadBase(ctx)
	if err != nil {
		return err
	}
	halfValid := modelfmt.Change{Costs: []modelfmt.Term{{Var: 0, Coef: 7}, {Var: 2, Coef: 1}}}
	if s.send(ctx, halfValid) == nil {
		return s.failure("a cost was set on x2, which does not exist", "an error", "no error")
	}
	_, err = s.solve(ctx, backend.Options{}, optimal(baseOptimum))
	return err
}

// concurrentSessions gives each session its own answer, so that shared state shows.
func concurrentSessions(ctx context.Context, t *trial) error {
	const count = 3
	for i := range count {
		s, err := t.loadBase(ctx)
		if err != nil {
			return err
		}
		demand := []modelfmt.Bounds{{Index: 0, Lower: float64(6 + i), Upper: inf}}
		if err := s.update(ctx, modelfmt.Change{RowBounds: demand}); err != nil {
			return err
		}
	}
	var group errgroup.Group
	for i, s := range t.sessions {
		group.Go(func() error {
			_, err := s.solve(ctx, backend.Options{}, optimal(float64(15+3*i)))
			return err
		})
	}
	return group.Wait()
}
