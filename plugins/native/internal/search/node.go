package search

import (
	"context"
	"math"

	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// solveNode closes a node or splits it. It appends the children to open, the one
// to solve first last. If ctx ends, it appends the node itself.
func (w *worker) solveNode(ctx context.Context, n *node, open []*node) []*node {
	w.nodes++
	if !w.enter(n) {
		return open
	}
	open = w.process(ctx, n, open)
	// Whether or not the domain has failed, this leaves it sound for the next node.
	if len(open) == 0 || open[len(open)-1].parent != n {
		w.backtrack(n.depth)
	}
	return open
}

func (w *worker) process(ctx context.Context, n *node, open []*node) []*node {
	deduce := func(b domain.Bound) {
		n.bounds = append(n.bounds, b)
		w.domain.Tighten(b)
	}
	for heuristics := !w.NoHeuristics; ; {
		status := w.relax(ctx, 0)
		w.learnFromBranching(n, status)
		switch status {
		case simplex.Optimal:
		case simplex.Infeasible, simplex.CutOff:
			return open
		case simplex.Stopped:
			return append(open, n)
		default:
			return w.bisect(n, open, "the simplex method could not solve a relaxation")
		}
		n.raise(w.lp.Bound())
		if len(w.fractional) == 0 {
			return w.processIntegral(ctx, n, open)
		}
		if heuristics {
			if heuristics = false; w.runHeuristics(ctx) {
				continue
			}
		}
		if cutoff := w.cutoff(); !math.IsInf(cutoff, 1) {
			w.reduced.read(w)
			w.reduced.fix(w.domain, cutoff, deduce)
		}
		if !w.propagate() {
			return open
		}
		if !w.pointInDomain() {
			continue
		}
		choice, forced := w.chooseBranching(ctx)
		if forced != nil {
			deduce(*forced)
			continue
		}
		return w.split(n, choice, open)
	}
}

// raise lifts the node's bound, unless only by noise, which would spoil ties.
func (n *node) raise(bound float64) {
	const noise = 1e-11
	if bound > n.bound && (math.IsInf(n.bound, -1) || bound-n.bound > noise*max(1, math.Abs(bound))) {
		n.bound = bound
	}
}

func (w *worker) learnFromBranching(n *node, status simplex.Status) {
	if n.distance == 0 {
		return
	}
	side := n.bounds[0].Side
	switch status {
	case simplex.Optimal, simplex.CutOff:
		w.history.noteGain(side, (w.lp.Bound()-n.base)/n.distance)
	default:
	}
	n.distance = 0
}

// processIntegral deals with a relaxation whose optimum is whole within the
// tolerance. Rounding it may still break a row or cost more, when a large
// coefficient magnifies the difference, and then the node is not closed.
func (w *worker) processIntegral(ctx context.Context, n *node, open []*node) []*node {
	bound := w.lp.Bound()
	value, feasible := w.offer(w.x)
	if feasible && value-bound <= w.grid.gap+relativeGap*math.Abs(value) || bound > w.cutoff() {
		return open
	}
	if x := complete(ctx, w.best.model, w.restore(rounded(w.model, w.x)), 0); x != nil {
		w.best.offer(x)
	}
	if bound > w.cutoff() {
		return open
	}
	if ctx.Err() != nil {
		return append(open, n)
	}
	worst, column := 0.0, -1
	for _, j := range w.integers {
		if f := math.Abs(w.x[j] - math.Round(w.x[j])); f > worst && !w.domain.Fixed(j) {
			worst, column = f, j
		}
	}
	if column >= 0 {
		return w.split(n, w.branchingAt(column, w.x[column]), open)
	}
	if feasible {
		return open
	}
	w.abandon(n.bound, "a relaxation's optimum breaks a row of the model")
	return open
}

// bisect halves a column's range when the relaxation gives no guidance,
// in the hope that the halves are easier. A worker does that only so often.
func (w *worker) bisect(n *node, open []*node, why string) []*node {
	const maxBlindSplits = 100
	for _, j := range w.integers {
		if lower, upper := w.domain.Lower(j), w.domain.Upper(j); lower < upper && w.schedule.blindSplits < maxBlindSplits {
			w.schedule.blindSplits++
			middle := (lower + upper) / 2
			if !(math.Abs(middle) <= math.MaxFloat64) {
				middle = 0
			}
			return w.split(n, w.branchingAt(j, middle), open)
		}
	}
	w.abandon(n.bound, why)
	return open
}

// branchingAt splits an unfixed column near a value, into two real parts.
func (w *worker) branchingAt(j int, value float64) branching {
	floor := min(max(math.Floor(value), w.domain.Lower(j)), w.domain.Upper(j)-1)
	unknown := math.Inf(-1)
	return branching{{bound: domain.AtMost(j, floor), proven: unknown}, {bound: domain.AtLeast(j, floor+1), proven: unknown}}
}

func (w *worker) split(n *node, choice branching, open []*node) []*node {
	basis := w.lp.Basis()
	n.basis = nil
	for _, c := range choice {
		child := &node{
			parent: n, depth: n.depth + 1, bounds: []domain.Bound{c.bound},
			bound: n.bound, basis: basis, distance: c.distance, base: w.lp.Bound(),
		}
		child.raise(c.proven)
		open = append(open, child)
	}
	return open
}
