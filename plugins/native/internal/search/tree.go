package search

import (
	"container/heap"
	"math"
	"slices"
	"sync"

	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/simplex"
)

// node is a part of the model. Only the worker that solves it writes to it, and
// only before it has children.
type node struct {
	parent *node
	depth  int
	// bounds set it apart from its parent: the branching, then what was deduced.
	bounds []domain.Bound
	// bound is proven, and basis is the parent's last.
	bound float64
	basis simplex.Basis
	// The branching moved a column by distance, from a relaxation of value base.
	// distance is 0 if nothing is to be learnt from it.
	distance, base float64
}

// nodeHeap puts the least bound first, and the deepest among equals.
type nodeHeap []*node

func (h nodeHeap) Len() int      { return len(h) }
func (h nodeHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h nodeHeap) Less(i, j int) bool {
	return h[i].bound < h[j].bound || h[i].bound == h[j].bound && h[i].depth > h[j].depth
}

func (h *nodeHeap) Push(x any) {
	if n, ok := x.(*node); ok {
		*h = append(*h, n)
	}
}

func (h *nodeHeap) Pop() any {
	last := len(*h) - 1
	n := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return n
}

// tree holds the open nodes that no worker has.
type tree struct {
	mu      sync.Mutex
	changed sync.Cond
	open    nodeHeap
	// held is the least bound of the nodes that each worker has, or +Inf.
	held []float64
	// lost is the least bound of the nodes that were abandoned.
	lost          float64
	busy, waiting int
	halted        bool
	nodes         int
}

func (t *tree) setRoot(root *node, workers int) {
	t.changed.L = &t.mu
	t.open, t.lost, t.held = nodeHeap{root}, math.Inf(1), slices.Repeat([]float64{math.Inf(1)}, workers)
}

// take gives a worker the best open node. It waits while others may yet add
// one, and returns nil when the search is over.
func (t *tree) take(worker int, cutoff func() float64) *node {
	t.mu.Lock()
	defer t.mu.Unlock()
	for !t.halted {
		if len(t.open) > 0 && t.open[0].bound > cutoff() {
			t.open = nil
		}
		if len(t.open) > 0 {
			n := t.open[0]
			heap.Pop(&t.open)
			t.held[worker] = n.bound
			t.busy++
			return n
		}
		if t.busy == 0 {
			break
		}
		t.waiting++
		t.changed.Wait()
		t.waiting--
	}
	return nil
}

// release ends a worker's turn, and takes back the nodes that it has not solved.
func (t *tree) release(worker int, nodes []*node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, n := range nodes {
		heap.Push(&t.open, n)
	}
	t.held[worker] = math.Inf(1)
	t.busy--
	t.changed.Broadcast()
}

// progress is the state of the tree at one moment.
type progress struct {
	// bound is the least of all nodes that are not closed.
	bound       float64
	nodes, open int
	halted      bool
}

// report counts a solved node, and notes the nodes that the worker now has. If
// another worker is idle, it takes the first of them, and returns the rest.
func (t *tree) report(worker int, nodes []*node) ([]*node, progress) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.nodes++
	if t.waiting > 0 && len(t.open) == 0 && len(nodes) > 1 {
		heap.Push(&t.open, nodes[0])
		nodes = slices.Delete(nodes, 0, 1)
		t.changed.Signal()
	}
	t.held[worker] = math.Inf(1)
	for _, n := range nodes {
		if n.bound < t.held[worker] {
			t.held[worker] = n.bound
		}
	}
	return nodes, progress{bound: t.bound(), nodes: t.nodes, open: len(t.open), halted: t.halted}
}

// bound needs the lock, or that the workers have ended.
func (t *tree) bound() float64 {
	bound := min(t.lost, slices.Min(t.held))
	if len(t.open) > 0 {
		bound = min(bound, t.open[0].bound)
	}
	return bound
}

func (t *tree) abandon(bound float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lost = min(t.lost, bound)
}

func (t *tree) halt() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.halted = true
	t.changed.Broadcast()
}
