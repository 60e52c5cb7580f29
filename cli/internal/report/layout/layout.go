// Package layout decides where the nodes of a network are drawn.
package layout

import (
	"math"

	"github.com/rps/rps/core/mesh"
)

// Point is a place in a drawing, with Y pointing down.
type Point struct{ X, Y float64 }

func (p Point) distance(q Point) float64 {
	dx, dy := p.X-q.X, p.Y-q.Y
	return math.Sqrt(dx*dx + dy*dy)
}

// Drawing has a point for each node. The same network gives the same drawing.
type Drawing struct {
	// Points lie between the origin and Size, whose longer side is at most 1.
	Points []Point
	Size   Point
	// Spacing is about the distance from a node to its nearest neighbour, from
	// which to choose the size of the marks.
	Spacing float64
	// Surveyed is the number of nodes drawn at their own positions, or as near as
	// overlaps allow. It is 0 if the whole network was laid out from its links.
	Surveyed int
	// Scale is the distance between positions that a length of 1 stands for. It is 0 if Surveyed is, or if
	// it is too large for a number.
	Scale float64
}

// Of draws the network by its positions if at least half of the nodes have one
// and they are not all alike, and otherwise by its links.
func Of(net *mesh.Network) Drawing {
	points, surveyed, scale := byPosition(net)
	if surveyed == 0 {
		points = byLinks(net)
	}
	scale *= longerSide(points)
	normalise(points)
	gap := spacing(points)
	if surveyed == 0 {
		// These places mean nothing exact, so crowds may spread further.
		gap = max(gap, evenSpacing(len(points))/2)
	}
	separate(points, gap, effortFor(len(points)).separationSweeps)
	scale *= longerSide(points)
	if !finite(scale) {
		scale = 0
	}
	size := normalise(points)
	return Drawing{Points: points, Size: size, Spacing: spacing(points), Surveyed: surveyed, Scale: scale}
}

// effort bounds the passes over all nodes.
type effort struct {
	// pivots stand in for all the distant nodes, and powerSteps find the axes among them.
	pivots, powerSteps int
	// stressSweeps move nodes to match their hop counts, and separationSweeps undo overlaps.
	stressSweeps, separationSweeps int
}

// fullEffortNodes is the most nodes that get as many passes as change a drawing visibly.
// Above sweptNodes, the few sweeps that remain would not repay their setting up.
const fullEffortNodes, sweptNodes = 10_000, 50_000

// effortFor gives larger networks fewer passes, so that the work in all stays the same.
// Their nodes are smaller than a pixel until one zooms in.
func effortFor(nodes int) effort {
	passes := func(full, least int) int { return min(max(full*fullEffortNodes/nodes, least), full) }
	e := effort{pivots: passes(24, 6), powerSteps: passes(50, 10), stressSweeps: passes(30, 0), separationSweeps: passes(25, 0)}
	if nodes > sweptNodes {
		e.stressSweeps, e.separationSweeps = 0, 0
	}
	return e
}

// bounds returns the corners of the smallest box around the points.
func bounds(points []Point) (low, high Point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low = Point{min(low.X, p.X), min(low.Y, p.Y)}
		high = Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

// longerSide is that of the points' box, and so the factor by which normalise shrinks them.
func longerSide(points []Point) float64 {
	low, high := bounds(points)
	return max(high.X-low.X, high.Y-low.Y)
}

// normalise moves and scales the points so that their box starts at the origin
// and its longer side is 1. It returns the box's size, 0 for a single place.
func normalise(points []Point) Point {
	low, high := bounds(points)
	// Halves, since the difference of two finite numbers can overflow.
	side := max(high.X/2-low.X/2, high.Y/2-low.Y/2)
	if side == 0 {
		clear(points)
		return Point{}
	}
	scale := func(p Point) Point { return Point{(p.X/2 - low.X/2) / side, (p.Y/2 - low.Y/2) / side} }
	for i, p := range points {
		points[i] = scale(p)
	}
	return scale(high)
}

// spreadCrowds puts the points that share a place on a sunflower around it, step apart,
// the first in order at its middle.
func spreadCrowds(points []Point, order []int, step float64) {
	crowd := make(map[Point]int, len(points))
	for _, i := range order {
		p := points[i]
		offset := seed(crowd[p])
		crowd[p]++
		points[i] = Point{p.X + step*offset.X, p.Y + step*offset.Y}
	}
}

// seed returns the k-th point of a sunflower around the origin, whose points are
// about 1 apart however many there are. Point 0 is the origin.
func seed(k int) Point {
	goldenAngle := math.Pi * (3 - math.Sqrt(5))
	sin, cos := math.Sincos(float64(k) * goldenAngle)
	radius := 0.6 * math.Sqrt(float64(k))
	return Point{radius * cos, radius * sin}
}
