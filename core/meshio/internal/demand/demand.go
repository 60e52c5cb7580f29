// Package demand relates traffic in a unit such as Mbit/s to packets and slots. It chooses
// the size of a packet, measures what a plan serves, and bounds what any plan could.
package demand

import (
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Traffic is a problem's capacities and demands, all in one unit.
type Traffic struct {
	Problem *mesh.Problem
	// Capacity gives the speed of the link between two neighbours. A wire's may be +Inf.
	Capacity func(i, j int) float64
	// Up and Down are by node, and 0 at a gateway. Down is nil without a downlink.
	Up, Down []float64
}

// speed is what gets through a link while it has the air: its capacity, less the sends that fail.
func (t *Traffic) speed(i, j int) float64 {
	if t.Problem.Wired(i, j) {
		return math.Inf(1)
	}
	return t.Capacity(i, j) * t.Problem.Quality(i, j).PDR.Float()
}

// directions are Up, and Down if there is a downlink.
func (t *Traffic) directions() [][]float64 {
	if t.Down == nil {
		return [][]float64{t.Up}
	}
	return [][]float64{t.Up, t.Down}
}

// Served is the multiple of every node's demand that a valid plan carries as its frame repeats.
// It is +Inf if nothing limits it. Otherwise the link from the node limiting to its parent does.
func (t *Traffic) Served(plan mesh.Plan) (served float64, limiting int) {
	served = math.Inf(1)
	order := rootsFirst(plan.Tree)
	schedules := []mesh.Schedule{plan.Schedule, plan.Turned().Schedule}
	for direction, demands := range t.directions() {
		cells := make([]int, len(plan.Tree))
		for _, slot := range schedules[direction] {
			for _, cell := range slot {
				cells[cell.From]++
			}
		}
		for i, through := range subtreeSums(plan.Tree, order, demands) {
			parent := plan.Tree[i]
			if parent == mesh.NoParent || through == 0 {
				continue
			}
			carried := t.Capacity(i, parent)
			if !t.Problem.Wired(i, parent) {
				carried = t.speed(i, parent) * float64(cells[i]) / float64(max(plan.Slots(), 1))
			}
			if carried/through < served {
				served = carried / through
				limiting = i
			}
		}
	}
	return served, limiting
}

// rootsFirst lists a tree's nodes so that each comes after its parent.
func rootsFirst(tree mesh.Tree) []int {
	children := make([][]int, len(tree))
	order := make([]int, 0, len(tree))
	for i, parent := range tree {
		if parent == mesh.NoParent {
			order = append(order, i)
		} else {
			children[parent] = append(children[parent], i)
		}
	}
	for head := 0; head < len(order); head++ {
		order = append(order, children[order[head]]...)
	}
	return order
}

// subtreeSums gives each node's demand together with that of all nodes below it.
func subtreeSums(tree mesh.Tree, rootsFirst []int, demands []float64) []float64 {
	sums := make([]float64, len(tree))
	for _, i := range slices.Backward(rootsFirst) {
		sums[i] += demands[i]
		if tree[i] != mesh.NoParent {
			sums[tree[i]] += sums[i]
		}
	}
	return sums
}
