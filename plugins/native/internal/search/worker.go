package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

// integrality is how far from whole an integer column's value may be.
const integrality = modelfmt.Tolerance

// worker is one thread of a stage, with its own relaxation and domain.
type worker struct {
	*stage
	id     int
	lp     *simplex.Solver
	domain *domain.Domain
	random *rand.Rand
	// path holds the nodes whose bounds the domain has, one for each level.
	path []*node
	// knownCutoff is the cutoff that depth 0 of the domain reflects.
	knownCutoff          float64
	rootBound, published float64
	// recruit starts the other workers. Only the first worker has it.
	recruit func()
	// restarting is set once the first worker has decided on a new stage.
	restarting bool

	// x is the last relaxation's optimum, and fractional lists where it is not integral.
	x          []float64
	fractional []int

	// nodes counts the nodes solved. Of the relaxation's pivots, probing went
	// to strong branching and diving to dives; outside were made in other solvers.
	nodes, probing, diving, outside int
	schedule                        schedule

	stack, lineage []*node
	candidates     []candidate
	trial          []modelfmt.Bounds
	proof          []sparse.Entry
	reduced        reducedCosts
	scratch        []float64
}

func (s *stage) newWorker(id int) *worker {
	w := &worker{
		stage: s, id: id, lp: simplex.New(s.model), domain: domain.New(s.model),
		random:      rand.New(rand.NewPCG(s.seed, uint64(id))),
		schedule:    schedule{fixedShare: firstFixedShare},
		knownCutoff: math.Inf(1), rootBound: math.Inf(-1), published: math.Inf(-1),
	}
	w.lp.Seed(w.random.Uint64())
	return w
}

func (w *worker) iterations() int { return w.lp.Iterations() + w.outside }

// applyCutoff applies what a better incumbent implies for the whole tree. It reports
// whether it did, which leaves the domain at depth 0.
func (w *worker) applyCutoff() bool {
	cutoff := w.cutoff()
	if cutoff >= w.knownCutoff && w.domain.Depth() > 0 {
		return false
	}
	w.backtrack(0)
	w.knownCutoff = cutoff
	w.domain.SetCutoff(cutoff)
	w.rootProof.fix(w.domain, cutoff, w.domain.Tighten)
	return true
}

func (w *worker) backtrack(depth int) {
	w.domain.Backtrack(depth)
	w.path = w.path[:depth]
}

// enter gives the domain a node's bounds, keeping the levels that it shares with
// the last. It reports false if propagation rules the node out.
func (w *worker) enter(n *node) bool {
	w.lineage = w.lineage[:0]
	for ; n != nil && (n.depth >= len(w.path) || w.path[n.depth] != n); n = n.parent {
		w.lineage = append(w.lineage, n)
	}
	if n == nil {
		w.backtrack(0)
	} else {
		w.backtrack(n.depth + 1)
	}
	if !w.propagate() {
		w.backtrack(max(0, len(w.path)-1))
		return false
	}
	for _, n := range slices.Backward(w.lineage) {
		w.domain.Push()
		for _, b := range n.bounds {
			w.domain.Tighten(b)
		}
		if !w.propagate() {
			w.backtrack(len(w.path))
			return false
		}
		w.path = append(w.path, n)
	}
	return true
}

// propagate reports whether the domain may hold a point, and learns if not.
func (w *worker) propagate() bool {
	if w.domain.Propagate() {
		return true
	}
	w.history.noteConflict(w.domain.Learn())
	return false
}

// sync hands the domain's bounds on integer columns to the relaxation. Those on
// continuous columns follow from its rows, and would only make it degenerate.
func (w *worker) sync() {
	for _, j := range w.domain.Moved.Members {
		w.lp.SetBounds(j, w.domain.Lower(j), w.domain.Upper(j))
	}
	w.domain.Moved.Clear()
}

// relax propagates, and solves the relaxation in at most the given pivots, if
// not 0. After Optimal, x and fractional are current. Dead ends are learnt from.
func (w *worker) relax(ctx context.Context, iterations int) simplex.Status {
	if !w.propagate() {
		return simplex.Infeasible
	}
	w.sync()
	limits := simplex.Limits{Cutoff: w.cutoff(), Iterations: iterations}
	status := w.lp.Solve(ctx, limits)
	if status == simplex.Trouble {
		w.lp.SetBasis(make(simplex.Basis, len(w.model.Columns)))
		status = w.lp.Solve(ctx, limits)
	}
	if status != simplex.Infeasible && w.lp.Bound() > limits.Cutoff {
		status = simplex.CutOff
	}
	switch {
	case status == simplex.Optimal:
		w.x, w.fractional = w.lp.Values(w.x), w.fractional[:0]
		for _, j := range w.integers {
			// The relaxation's tolerance may leave a value just outside its bounds.
			if x := w.x[j]; math.Abs(x-math.RoundToEven(x)) > integrality && x > w.domain.Lower(j) && x < w.domain.Upper(j) {
				w.fractional = append(w.fractional, j)
			}
		}
	case (status == simplex.Infeasible || status == simplex.CutOff) && w.domain.Depth() > 0:
		var limit float64
		w.proof, limit = w.lp.Proof(status, limits.Cutoff, w.proof[:0])
		w.history.noteConflict(w.domain.LearnFrom(w.proof, limit))
	}
	return status
}

// pointInDomain reports whether x has survived the tightenings since relax.
func (w *worker) pointInDomain() bool {
	return !slices.ContainsFunc(w.domain.Moved.Members, func(j int) bool {
		const clearly = 1e-4
		return w.x[j] < w.domain.Lower(j)-clearly || w.x[j] > w.domain.Upper(j)+clearly
	})
}
