package auto

import (
	"slices"
	"sync"

	"github.com/rps/rps/core/internal/bound/branch"
	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/mesh"
)

// board is where planners and prover leave things for each other.
type board struct {
	mu sync.Mutex
	notes
}

// notes are the board's contents. What they point to is read-only.
type notes struct {
	// tree is the best that any planner has found by its cuts, which need this many slots.
	tree mesh.Tree
	need int
	// hardest are the cuts that the latest failed tree search could not satisfy.
	hardest []*cuts.Cut
	// weighted are the latest cuts beyond cliques, and priced those of the latest bound.
	weighted, priced []*cuts.Cut
	// shortfalls counts the planners' steps that did not reach what the loads seemed to allow.
	shortfalls int
	// sketch is the prover's latest flow, until a planner takes it.
	sketch *branch.Sketch
}

// promising reports whether the sketch could lead to a schedule below upper. One that
// knows the last slots could, even if its loads are no better than the best tree's.
func (n notes) promising(upper int) bool {
	return n.sketch != nil && n.sketch.Slots < upper && (n.sketch.Slots < n.need || n.sketch.KnowsEnding)
}

// weightedKept is the number of weighted cuts that stay on the board.
const weightedKept = 30

func (b *board) read() notes {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.notes
}

func (b *board) update(change func(*notes)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change(&b.notes)
}

// offer keeps a tree that is as good as the best, so that the best keeps changing.
func (b *board) offer(tree mesh.Tree, need int) {
	b.update(func(n *notes) {
		if n.tree == nil || need <= n.need {
			n.tree, n.need = tree, need
		}
	})
}

func (b *board) addWeighted(c *cuts.Cut) {
	b.update(func(n *notes) {
		n.weighted = append(slices.Clone(n.weighted[max(0, len(n.weighted)+1-weightedKept):]), c)
	})
}

// offerSketch lets only a settled sketch replace a settled one.
func (b *board) offerSketch(sketch *branch.Sketch) {
	b.update(func(n *notes) {
		if n.priced = sketch.Cuts; n.sketch == nil || sketch.Settled || !n.sketch.Settled {
			n.sketch = sketch
		}
	})
}

func (b *board) dropSketch(sketch *branch.Sketch) {
	b.update(func(n *notes) {
		if n.sketch == sketch {
			n.sketch = nil
		}
	})
}
