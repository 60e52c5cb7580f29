// Package minheap is the priority queue of the shortest-path searches. They are hot
// loops, in which container/heap would allocate for each entry.
package minheap

// Entry is a path to a node. Of two that cost the same, the one with fewer hops comes first.
type Entry struct {
	Cost       float64
	Hops, Node int32
}

// Before reports whether a is the better path.
func (a Entry) Before(b Entry) bool { return a.Cost < b.Cost || a.Cost == b.Cost && a.Hops < b.Hops }

// Heap is a binary heap.
type Heap []Entry

// Push adds an entry.
func (h *Heap) Push(e Entry) {
	i := len(*h)
	q := append(*h, e)
	for ; i > 0 && e.Before(q[(i-1)/2]); i = (i - 1) / 2 {
		q[i] = q[(i-1)/2]
	}
	q[i], *h = e, q
}

// Pop removes the best entry and returns it.
func (h *Heap) Pop() Entry {
	q := *h
	top, last, n := q[0], q[len(q)-1], len(q)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && q[child+1].Before(q[child]) {
			child++
		}
		if !q[child].Before(last) {
			break
		}
		q[i] = q[child]
	}
	q[i], *h = last, q[:n]
	return top
}
