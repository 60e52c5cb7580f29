package generate

import (
	"math"
	"math/rand/v2"

	"github.com/rps/rps/core/mesh"
)

// Points lie on a lattice of this many steps to a unit, so that whether two are
// linked is decided in whole numbers, alike on every machine.
const (
	stepsPerUnit = 10
	reach        = Range * stepsPerUnit
)

type point struct{ x, y int64 }

func (p point) squaredDistance(q point) int64 { return (p.x-q.x)*(p.x-q.x) + (p.y-q.y)*(p.y-q.y) }

// field is a set of points, filed by cells as wide as the radio's reach.
type field struct {
	points []point
	cells  map[point][]int
}

func (f *field) add(p point) {
	if f.cells == nil {
		f.cells = map[point][]int{}
	}
	cell := point{p.x / reach, p.y / reach}
	f.cells[cell] = append(f.cells[cell], len(f.points))
	f.points = append(f.points, p)
}

// near lists the points within reach of p.
func (f *field) near(p point) []int {
	var found []int
	for k := range int64(9) {
		for _, i := range f.cells[point{p.x/reach + k%3 - 1, p.y/reach + k/3 - 1}] {
			if p.squaredDistance(f.points[i]) <= reach*reach {
				found = append(found, i)
			}
		}
	}
	return found
}

func (f *field) largestComponent() []int {
	var largest []int
	seen := make([]bool, len(f.points))
	for start := range f.points {
		if seen[start] {
			continue
		}
		seen[start] = true
		component := []int{start}
		for head := 0; head < len(component); head++ {
			for _, i := range f.near(f.points[component[head]]) {
				if !seen[i] {
					seen[i] = true
					component = append(component, i)
				}
			}
		}
		if len(component) > len(largest) {
			largest = component
		}
	}
	return largest
}

func (f *field) nearest(p point) int {
	best := 0
	for i, q := range f.points {
		if p.squaredDistance(q) < p.squaredDistance(f.points[best]) {
			best = i
		}
	}
	return best
}

// disk scatters n points, keeps their largest component, and draws each of the
// others again until it falls within reach of that.
func disk(rng *rand.Rand, n int, degree float64) topology {
	side := sideFor(n, degree)
	draw := func() point { return point{rng.Int64N(side + 1), rng.Int64N(side + 1)} }
	var scattered, kept field
	for range n {
		scattered.add(draw())
	}
	for _, i := range scattered.largestComponent() {
		kept.add(scattered.points[i])
	}
	for len(kept.points) < n {
		if p := draw(); len(kept.near(p)) > 0 {
			kept.add(p)
		}
	}
	top := topology{centre: kept.nearest(point{side / 2, side / 2}), edge: kept.nearest(point{0, side / 2})}
	for i, p := range kept.points {
		top.positions = append(top.positions, mesh.Position{X: float64(p.x) / stepsPerUnit, Y: float64(p.y) / stepsPerUnit})
		for _, j := range kept.near(p) {
			if j < i {
				top.links = append(top.links, mesh.Link{A: j, B: i})
			}
		}
	}
	return top
}

// sideFor returns the side of the square in which n points have the given mean
// degree. Two points of a unit square are within r ≤ 1 of each other with
// probability πr² − 8r³/3 + r⁴/2, which allows for the borders.
func sideFor(n int, degree float64) int64 {
	if degree >= float64(n-1) {
		return reach * 2 / 3 // The diagonal is within reach.
	}
	side := int64(reach)
	for ; ; side += stepsPerUnit {
		r := reach / float64(side)
		if float64(n-1)*r*r*(math.Pi-8*r/3+r*r/2) <= degree {
			return side
		}
	}
}
