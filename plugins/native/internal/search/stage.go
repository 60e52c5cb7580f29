package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/presolve"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// plan is what a stage inherits from the one that starts it.
type plan struct {
	Settings
	threads int
	seed    uint64
	best    *incumbent
	// reductions lead from the caller's model to the stage's.
	reductions []*presolve.Reduction
	restarts   int
	// past is the branching history of the stage before, in its columns, or nil.
	past *history
	// partial marks a side search, whose bounds may hold only for a part of the
	// model and are not published. It may make iterationLimit pivots.
	partial        bool
	iterationLimit int
}

// effort is the work that a stage has done.
type effort struct{ nodes, iterations int }

func (e *effort) add(other effort) {
	e.nodes += other.nodes
	e.iterations += other.iterations
}

// outcome is how a stage ended.
type outcome struct {
	effort
	// bound holds for every point better than the incumbent; +Inf means none is.
	bound     float64
	unbounded bool
	// trouble says why some part of the model could not be solved.
	trouble string
	basis   simplex.Basis
}

// stage is the search of one presolved model: what its workers share.
type stage struct {
	plan
	// model gains cuts and tighter bounds at the root, and is then read-only.
	// Its first baseRows are not cuts.
	model    *modelfmt.Model
	baseRows int
	integers []int
	locks    []locks
	grid     grid
	// found is the best value among the stage's own feasible points.
	found sharedFloat
	// rootPoint is the root relaxation's optimum, and rootProof its certificate.
	rootPoint []float64
	rootProof reducedCosts
	history   history
	tree      tree

	mu      sync.Mutex
	trouble string
}

// solve runs a stage on a model. The basis, in and out, is in that model's terms.
func (p plan) solve(ctx context.Context, model *modelfmt.Model, basis simplex.Basis) outcome {
	if ctx.Err() != nil {
		return outcome{bound: math.Inf(-1)}
	}
	var reduction *presolve.Reduction
	var feasible bool
	if p.NoPresolve {
		reduction, feasible = presolve.Keep(model)
	} else {
		reduction, feasible = presolve.Run(ctx, model)
	}
	if !feasible {
		return outcome{bound: math.Inf(1)}
	}
	if ctx.Err() != nil {
		return outcome{bound: math.Inf(-1)}
	}
	p.reductions = append(slices.Clip(p.reductions), reduction)
	s := newStage(p, reduction.Model)
	s.history.inherit(p.past, reduction.Columns)
	w := s.newWorker(0)
	if basis != nil {
		w.lp.SetBasis(reduceBasis(basis, reduction, len(model.Columns)))
	}
	out := w.solveRoot(ctx)
	if out.basis != nil {
		out.basis = restoreBasis(out.basis, reduction, model)
	}
	return out
}

func newStage(p plan, model *modelfmt.Model) *stage {
	s := &stage{plan: p, model: model, baseRows: len(model.Rows), grid: newGrid(model), locks: countLocks(model)}
	for j, c := range model.Columns {
		if c.Integer {
			s.integers = append(s.integers, j)
		}
	}
	s.found.store(math.Inf(1))
	return s
}

// successor returns the plan for a stage on a part of this one's model.
func (s *stage) successor() plan {
	next := s.plan
	next.past = &s.history
	return next
}

// cutoff returns the bound above which a node is of no use.
func (s *stage) cutoff() float64 { return s.grid.cutoff(min(s.best.value(), s.found.load())) }

// offer rounds a point's integer columns, and reports whether that is feasible
// in the caller's model. It returns the rounded point's value.
func (s *stage) offer(x []float64) (value float64, feasible bool) {
	x = rounded(s.model, x)
	value = s.model.Objective(x)
	if !s.best.offer(s.restore(x)) {
		return value, false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.found.store(min(value, s.found.load()))
	return value, true
}

// restore maps a point to the caller's columns.
func (s *stage) restore(x []float64) []float64 {
	for _, r := range slices.Backward(s.reductions) {
		x = r.Restore(x)
	}
	return x
}

// guide returns the incumbent in the stage's columns, or nil.
func (s *stage) guide() []float64 {
	x := s.best.current()
	if x == nil {
		return nil
	}
	for _, r := range s.reductions {
		x = r.Project(x)
	}
	return x
}

// publish passes on a bound for the whole of the stage's model.
func (s *stage) publish(bound float64) {
	if !s.partial {
		s.best.raiseBound(s.grid.lift(bound))
	}
}

// abandon gives up on a node. Its bound then limits what the search can prove.
func (s *stage) abandon(bound float64, why string) {
	s.mu.Lock()
	s.trouble = why
	s.mu.Unlock()
	s.tree.abandon(bound)
}

// within returns the model without cuts, in the domain's bounds on its integers.
func (s *stage) within(d *domain.Domain) *modelfmt.Model {
	model := &modelfmt.Model{Offset: s.model.Offset, Columns: slices.Clone(s.model.Columns), Rows: s.model.Rows[:s.baseRows]}
	for _, j := range s.integers {
		model.Columns[j].Lower, model.Columns[j].Upper = d.Lower(j), d.Upper(j)
	}
	return model
}

// reduceBasis keeps the states of the rows and columns that a reduction keeps.
func reduceBasis(basis simplex.Basis, r *presolve.Reduction, columns int) simplex.Basis {
	reduced := make(simplex.Basis, 0, len(r.Columns)+len(r.Rows))
	for _, j := range r.Columns {
		reduced = append(reduced, basis[j])
	}
	for _, i := range r.Rows {
		if i >= 0 && columns+i < len(basis) {
			reduced = append(reduced, basis[columns+i])
		} else {
			reduced = append(reduced, simplex.Basic)
		}
	}
	return reduced
}

// restoreBasis makes the removed rows basic and the removed columns not.
func restoreBasis(reduced simplex.Basis, r *presolve.Reduction, model *modelfmt.Model) simplex.Basis {
	basis := append(make(simplex.Basis, len(model.Columns)), slices.Repeat(simplex.Basis{simplex.Basic}, len(model.Rows))...)
	for k, j := range r.Columns {
		basis[j] = reduced[k]
	}
	for k, i := range r.Rows {
		if i >= 0 {
			basis[len(model.Columns)+i] = reduced[len(r.Columns)+k]
		}
	}
	return basis
}
