package search

import (
	"context"
	"math"
	"sync"
)

const (
	// soloNodes are solved before other workers start: a small tree is done
	// sooner than they can load the model.
	soloNodes = 20
	// restartNodes is the most nodes that a restart may throw away.
	restartNodes = 3000
	// A plunge goes on while its nodes lie in this share of the gap above the
	// tree's bound, and for at most maxBacktracks dead ends.
	plungeShare, maxBacktracks = 0.5, 50
	// maxOpenBytes is the memory for open nodes. Beyond it, plunges run to the
	// end, which makes no more of them. nodeBytes is a node without its basis.
	maxOpenBytes, nodeBytes = 1 << 30, 300
)

// branchAndBound searches the tree below the root, whose relaxation w holds.
func (w *worker) branchAndBound(ctx context.Context) outcome {
	s := w.stage
	s.tree.setRoot(&node{bound: w.rootBound}, s.threads)
	var group sync.WaitGroup
	efforts := make([]int, s.threads)
	w.recruit = func() {
		for id := 1; id < s.threads; id++ {
			group.Go(func() {
				other := s.newWorker(id)
				other.work(ctx)
				efforts[id] = other.iterations()
			})
		}
	}
	w.work(ctx)
	group.Wait()
	out := outcome{bound: math.Inf(1), effort: effort{nodes: s.tree.nodes}}
	for _, iterations := range efforts {
		out.iterations += iterations
	}
	if bound := s.tree.bound(); bound <= s.cutoff() {
		out.bound = s.grid.lift(bound)
	}
	if s.tree.lost <= s.cutoff() && !math.IsInf(s.tree.lost, 1) {
		out.trouble = s.trouble
	}
	return out
}

func (w *worker) work(ctx context.Context) {
	for {
		n := w.tree.take(w.id, w.cutoff)
		if n == nil {
			return
		}
		w.tree.release(w.id, w.plunge(ctx, n))
		if w.applyCutoff() && w.id == 0 && !w.partial && w.nodes < restartNodes && w.domain.Propagate() && w.worthRestarting() {
			w.restarting = true
			w.tree.halt()
		}
		if w.id == 0 && w.nodes >= uncutAfter && !w.schedule.triedUncut {
			w.tryUncut(ctx)
		}
	}
}

// plunge searches depth first from a node, where each relaxation is close to the
// last, until the best bound lies elsewhere. It returns the nodes left open.
func (w *worker) plunge(ctx context.Context, first *node) []*node {
	w.stack = append(w.stack[:0], first)
	stack := w.stack
	if w.applyCutoff(); first.basis != nil {
		w.lp.SetBasis(first.basis)
	}
	for backtracks := 0; ; {
		depth := len(stack) - 1
		stack = w.solveNode(ctx, stack[depth], stack[:depth])
		if len(stack) <= depth {
			backtracks++
		}
		for cutoff := w.cutoff(); len(stack) > 0 && stack[len(stack)-1].bound > cutoff; {
			stack = stack[:len(stack)-1]
		}
		var now progress
		stack, now = w.tree.report(w.id, stack)
		w.stack = stack
		if now.bound > w.published {
			w.published = now.bound
			w.publish(now.bound)
		}
		if now.nodes == soloNodes && w.recruit != nil {
			w.recruit()
		}
		if now.halted || ctx.Err() != nil || w.outOfBudget(now) {
			w.tree.halt()
			return stack
		}
		if len(stack) == 0 || !w.keepPlunging(stack[len(stack)-1], backtracks, now) {
			return stack
		}
	}
}

func (w *worker) outOfBudget(now progress) bool {
	return w.NodeLimit > 0 && now.nodes >= w.NodeLimit || w.partial && w.iterations() > w.iterationLimit
}

func (w *worker) keepPlunging(next *node, backtracks int, now progress) bool {
	if now.open*(nodeBytes+len(next.basis)) > maxOpenBytes {
		return true
	}
	return backtracks < maxBacktracks && !(next.bound-now.bound > plungeShare*(w.cutoff()-now.bound))
}
