package search

import (
	"context"
	"math"
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/cuts"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

const (
	// The most rounds of cuts, in a full stage and in a heuristic's.
	maxCutRounds, partialCutRounds = 50, 5
	// A round stalls if it adds less than stallShare to what the cuts have
	// gained, and maxStalls of those in a row end the cutting, as does one that
	// takes more than costlyRound pivots.
	stallShare, maxStalls, costlyRound = 0.01, 3, 300
	// A stage starts again once restartShare of its integer columns are fixed.
	restartShare, maxRestarts = 0.2, 6
)

// solveRoot solves the stage, from its root relaxation on.
func (w *worker) solveRoot(ctx context.Context) outcome {
	var out outcome
	status := w.relaxRoot(ctx)
	if status == simplex.Optimal {
		out.basis = w.lp.Basis()
		status = w.strengthenRoot(ctx)
	}
	switch status {
	case simplex.Infeasible, simplex.CutOff:
		out.bound = math.Inf(1)
	case simplex.Unbounded:
		out.bound, out.unbounded = math.Inf(-1), true
	case simplex.Stopped:
		out.bound = w.grid.lift(max(w.rootBound, w.lp.Bound()))
	default:
		if w.restarting = status == simplex.Optimal && w.worthRestarting(); !w.restarting {
			out.merge(w.branchAndBound(ctx))
		}
		if w.restarting && !math.IsInf(out.bound, 1) {
			out.merge(w.restart(ctx, out.nodes))
		}
	}
	out.iterations += w.iterations()
	return out
}

// merge takes over the verdict of the search that followed the root.
func (o *outcome) merge(rest outcome) {
	rest.add(o.effort)
	rest.basis = o.basis
	*o = rest
}

// relaxRoot solves the root relaxation until its reduced costs fix no more.
func (w *worker) relaxRoot(ctx context.Context) simplex.Status {
	for {
		w.applyCutoff()
		status := w.relax(ctx, 0)
		if status != simplex.Optimal {
			return status
		}
		w.rootBound = max(w.rootBound, w.lp.Bound())
		w.publish(w.rootBound)
		w.rootPoint = append(w.rootPoint[:0], w.x...)
		w.rootProof.read(w)
		if len(w.fractional) == 0 {
			w.offer(w.x)
		} else if !w.NoHeuristics {
			w.roundByLocks()
		}
		if w.applyCutoff(); w.rootBound > w.cutoff() || !w.domain.Propagate() {
			return simplex.CutOff
		}
		for _, j := range w.integers {
			w.model.Columns[j].Lower, w.model.Columns[j].Upper = w.domain.Lower(j), w.domain.Upper(j)
		}
		if w.pointInDomain() {
			return status
		}
	}
}

func (w *worker) strengthenRoot(ctx context.Context) simplex.Status {
	status := simplex.Optimal
	try := func(heuristic func(context.Context, int)) {
		if status == simplex.Optimal && !w.NoHeuristics && !w.worthRestarting() {
			heuristic(ctx, w.rootBudget())
			status = w.relaxRoot(ctx)
		}
	}
	if w.restarts == 0 {
		try(w.fixAndPropagate)
		try(w.dive)
	}
	if status == simplex.Optimal && !w.NoCuts {
		status = w.cutRoot(ctx)
	}
	try(w.dive)
	if !w.partial {
		try(w.searchNeighbourhood)
	}
	return status
}

// rootBudget is the pivots that one heuristic may spend at the root.
func (w *worker) rootBudget() int { return 500 + w.lp.Iterations()/2 }

// cutRoot adds rounds of cuts for as long as they raise the bound.
func (w *worker) cutRoot(ctx context.Context) simplex.Status {
	separator := cuts.New(w.model, w.lp, w.domain)
	rounds, perRound := maxCutRounds, min(500, 50+w.baseRows/2)
	if w.partial {
		rounds = partialCutRounds
	}
	first, status := w.lp.Bound(), simplex.Optimal
	noise := w.grid.gap + relativeGap*math.Abs(first)
	budget := 4*w.lp.Iterations() + 5000
	for stalls := 0; rounds > 0 && stalls < maxStalls && len(w.fractional) > 0 && w.lp.Iterations() < budget; rounds-- {
		before, pivots := w.lp.Bound(), w.lp.Iterations()
		rows := separator.Separate(ctx, perRound)
		w.dropCuts(w.lp.IsRowBasic)
		w.model.Rows = append(w.model.Rows, rows...)
		w.lp.AddRows(rows)
		if status = w.relaxRoot(ctx); status != simplex.Optimal || len(rows) == 0 {
			break
		}
		if stalls++; w.lp.Bound()-before > stallShare*(before-first)+noise {
			stalls = 0
		} else if w.lp.Iterations()-pivots > costlyRound {
			break
		}
	}
	switch {
	case status == simplex.Trouble || status == simplex.Optimal && w.lp.Bound() <= first+noise:
		w.dropCuts(func(int) bool { return true })
	case status == simplex.Optimal:
		w.dropCuts(w.lp.IsRowBasic)
	default:
		return status
	}
	return w.relaxRoot(ctx)
}

func (w *worker) dropCuts(unwanted func(row int) bool) {
	marked, kept := make([]bool, len(w.model.Rows)), w.model.Rows[:w.baseRows]
	for i := w.baseRows; i < len(marked); i++ {
		if marked[i] = unwanted(i); !marked[i] {
			kept = append(kept, w.model.Rows[i])
		}
	}
	w.model.Rows = kept
	w.lp.RemoveRows(marked)
}

// worthRestarting reports whether a new presolve would shrink the model much.
// The domain must be at depth 0.
func (w *worker) worthRestarting() bool {
	fixed := 0
	for _, j := range w.integers {
		if w.domain.Fixed(j) {
			fixed++
		}
	}
	return !w.NoPresolve && w.restarts < maxRestarts && fixed > 0 && float64(fixed) >= restartShare*float64(len(w.integers))
}

// restart solves what is left of the model, with its cuts, in a new stage.
func (w *worker) restart(ctx context.Context, nodes int) outcome {
	w.backtrack(0)
	next := w.successor()
	next.restarts++
	if next.NodeLimit > 0 {
		next.NodeLimit = max(1, next.NodeLimit-nodes)
	}
	model := w.within(w.domain)
	model.Rows = slices.Clip(w.model.Rows)
	out := next.solve(ctx, model, w.lp.Basis())
	out.bound = max(out.bound, w.grid.lift(max(w.rootBound, w.published)))
	return out
}

// reducedCosts is the certificate of a bound: moving an integer column off the
// bound that it rests on raises the objective by at least its rate.
type reducedCosts struct {
	bound   float64
	resting []restingColumn
}

type restingColumn struct {
	domain.Bound
	rate float64
}

func (r *reducedCosts) read(w *worker) {
	r.bound, r.resting = w.lp.Bound(), r.resting[:0]
	for _, j := range w.integers {
		switch d := w.lp.ReducedCost(j); {
		case math.Abs(d) <= modelfmt.Tolerance || w.domain.Fixed(j) || w.lp.IsBasic(j):
		case d > 0:
			r.resting = append(r.resting, restingColumn{domain.AtLeast(j, math.Round(w.x[j])), d})
		default:
			r.resting = append(r.resting, restingColumn{domain.AtMost(j, math.Round(w.x[j])), -d})
		}
	}
}

// fix calls tighten with each bound that the cutoff adds to the domain's.
func (r *reducedCosts) fix(d *domain.Domain, cutoff float64, tighten func(domain.Bound)) {
	const maxSteps = 1e6
	for _, c := range r.resting {
		steps := math.Floor((cutoff-r.bound)/c.rate + modelfmt.Tolerance)
		if b := (domain.Bound{Side: c.Side.Opposite(), Value: -c.Value - steps}); steps < maxSteps && !d.Holds(b) {
			tighten(b)
		}
	}
}
