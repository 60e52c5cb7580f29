package layout

import (
	"math"

	"github.com/rps/rps/core/mesh"
)

// byPosition draws nodes where they stand, and returns how many have a position,
// or 0 if the positions are no use. Nodes that share a place, as those on one
// mast do, are spread around it, and a node without one joins a neighbour's.
// scale is as in [Drawing].
func byPosition(net *mesh.Network) (points []Point, surveyed int, scale float64) {
	var placed []int
	var known []Point
	missing := make([]bool, net.Len())
	for i := range missing {
		p := net.Node(i).Position
		if missing[i] = p == nil || !finite(p.X) || !finite(p.Y); !missing[i] {
			placed = append(placed, i)
			known = append(known, Point{p.X, -p.Y})
		}
	}
	if 2*len(known) < net.Len() {
		return nil, 0, 0
	}
	scale = longerSide(known)
	size := normalise(known)
	if size == (Point{}) {
		return nil, 0, 0
	}
	points = make([]Point, net.Len())
	taken := make(map[Point]bool, len(known))
	var places []Point
	for k, i := range placed {
		if points[i] = known[k]; !taken[known[k]] {
			taken[known[k]], places = true, append(places, known[k])
		}
	}
	step := spacing(places)

	for head := 0; head < len(placed); head++ {
		for _, j := range net.Neighbours(placed[head]) {
			if missing[j] {
				missing[j], points[j] = false, points[placed[head]]
				placed = append(placed, j)
			}
		}
	}
	// What is left is linked to no position at all, and goes below the map.
	for i := range missing {
		if missing[i] {
			points[i] = Point{0, size.Y + 2*step}
			placed = append(placed, i)
		}
	}
	spreadCrowds(points, placed, step)
	return points, len(known), scale
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
