package mesh

import (
	"iter"
	"slices"
)

// NoParent is a gateway's entry in a [Tree].
const NoParent = -1

// Tree gives each node's parent, by index. With several gateways it is a forest.
type Tree []int

// Transmission is a link's use in one slot, or that directed link itself.
type Transmission struct{ From, To int }

// Schedule lists the transmissions of each slot. Its length is the objective.
type Schedule [][]Transmission

// hasShapeOf reports whether perCell is nil, or has an entry for each cell.
func (s Schedule) hasShapeOf(perCell [][]int) bool {
	sameLength := func(entries []int, slot []Transmission) bool { return len(entries) == len(slot) }
	return perCell == nil || slices.EqualFunc(perCell, s, sameLength)
}

// Plan is an answer to a [Problem]. A transmission with its slot and channel is a cell.
type Plan struct {
	Tree     Tree
	Schedule Schedule
	// Channels has the shape of Schedule, and gives each cell's channel. Nil means channel 0.
	Channels [][]int
	// Moved has that shape too, and claims the packets that each cell moves. They follow
	// from the schedule, so it may be nil.
	Moved [][]int

	// Backups is nil, or gives the neighbour to which each node sends when it has lost its
	// parent. It has [NoParent] for a node without one.
	Backups Tree
	// Exposed is the claim of a plan with Backups: the sum of [Failure.Exposed] over all failures.
	Exposed int
	// Spare are cells that the packets do not need while nothing fails.
	Spare []Cell

	// Downlink is the subframe that follows Schedule if the problem has a downlink. Its cells
	// lead from parent to child, and DownlinkChannels is to it what Channels is to Schedule.
	Downlink         Schedule
	DownlinkChannels [][]int
}

// Cell is a transmission with its place in the frame. Slot is an index into the schedule.
type Cell struct{ Slot, From, To, Channel int }

// Slots is the length of the frame: that of both subframes.
func (p Plan) Slots() int { return len(p.Schedule) + len(p.Downlink) }

// Cells yields the uplink's cells: those of the schedule in order, and then the spare ones.
func (p Plan) Cells() iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		for t, slot := range p.Schedule {
			for k, s := range slot {
				if !yield(Cell{Slot: t, From: s.From, To: s.To, Channel: p.Channel(t, k)}) {
					return
				}
			}
		}
		slices.Values(p.Spare)(yield)
	}
}

// Turned returns the downlink played backwards, with every cell turned round. That is a plan for
// [Problem.Downlink].
func (p Plan) Turned() Plan {
	schedule, channels := turn(p.Downlink, p.DownlinkChannels)
	return Plan{Tree: p.Tree, Schedule: schedule, Channels: channels}
}

// WithTurned is the inverse of Turned. It returns p with the downlink that a plan of the same
// tree for [Problem.Downlink] gives.
func (p Plan) WithTurned(turned Plan) Plan {
	p.Downlink, p.DownlinkChannels = turn(turned.Schedule, turned.Channels)
	return p
}

func turn(schedule Schedule, channels [][]int) (Schedule, [][]int) {
	turned := make(Schedule, 0, len(schedule))
	for _, slot := range slices.Backward(schedule) {
		cells := make([]Transmission, len(slot))
		for k, s := range slot {
			cells[k] = Transmission{From: s.To, To: s.From}
		}
		turned = append(turned, cells)
	}
	channels = slices.Clone(channels)
	slices.Reverse(channels)
	return turned, channels
}

// Channel returns the channel of the k-th cell of slot t, both counted from 0.
func (p Plan) Channel(t, k int) int {
	if p.Channels == nil {
		return 0
	}
	return p.Channels[t][k]
}

// cycle returns a node on a cycle of parents, if there is one.
func (t Tree) cycle() (node int, found bool) {
	// A walk that meets an earlier one ends as that one did.
	walk := make([]int, len(t))
	for start := range t {
		i := start
		for i != NoParent && walk[i] == 0 {
			walk[i] = start + 1
			i = t[i]
		}
		if i != NoParent && walk[i] == start+1 {
			return i, true
		}
	}
	return 0, false
}

// preorder lists the nodes of a valid tree so that each subtree is a run that starts with its root.
func (t Tree) preorder() []int {
	// Each node's children are a linked list.
	firstChild := slices.Repeat([]int{NoParent}, len(t))
	nextSibling := make([]int, len(t))
	var stack []int
	for i, parent := range t {
		if parent == NoParent {
			stack = append(stack, i)
			continue
		}
		nextSibling[i] = firstChild[parent]
		firstChild[parent] = i
	}
	order := make([]int, 0, len(t))
	for len(stack) > 0 {
		i := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		order = append(order, i)
		for child := firstChild[i]; child != NoParent; child = nextSibling[child] {
			stack = append(stack, child)
		}
	}
	return order
}

// FewestHopsTree routes every node through its first neighbour that is one hop
// nearer to a gateway.
func (n *Network) FewestHopsTree() Tree {
	tree := make(Tree, n.Len())
	for i := range tree {
		tree[i] = NoParent
		for _, j := range n.neighbours[i] {
			if n.hops[j] < n.hops[i] {
				tree[i] = j
				break
			}
		}
	}
	return tree
}
