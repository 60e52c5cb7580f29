// Package geometry measures distances, in space and on the earth, and finds the
// points near a given one.
package geometry

import (
	"iter"
	"math"
)

const (
	// rangeSlack is the share by which a distance may exceed the radius. It makes
	// 0.1 and 0.4 count as 0.3 apart, which in binary they are not.
	rangeSlack = 1e-9
	// maxCellIndex is the most radii that a point may be from the origin. Beyond
	// it, rounding could put near points two cells apart.
	maxCellIndex = 1e12
	// cellMargin widens the cells by more than that rounding.
	cellMargin = 1.001
)

// Point is a place in a space where straight lines measure true distance.
type Point [3]float64

type cell [3]int64

type entry struct {
	index int
	at    Point
}

// Grid files points in cubes a little wider than its radius, so that the points
// near one are all in its own cube or in one that touches it.
type Grid struct {
	radius float64
	cells  map[cell][]entry
	// bottom and top are the lowest and highest layer in use.
	bottom, top int64
}

// NewGrid returns an empty grid for a radius above 0.
func NewGrid(radius float64) *Grid {
	return &Grid{radius: radius, cells: map[cell][]entry{}, bottom: math.MaxInt64, top: math.MinInt64}
}

// Fits reports whether p is near enough to the origin to be added or searched for.
func (g *Grid) Fits(p Point) bool {
	return max(math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2]))/g.radius <= maxCellIndex
}

func (g *Grid) cellOf(p Point) (c cell) {
	for axis, v := range p {
		c[axis] = int64(math.Floor(v / g.radius / cellMargin))
	}
	return c
}

// Add files a point under an index.
func (g *Grid) Add(index int, p Point) {
	home := g.cellOf(p)
	g.cells[home] = append(g.cells[home], entry{index, p})
	g.bottom = min(g.bottom, home[2])
	g.top = max(g.top, home[2])
}

// Near yields the index and the distance of each point within the radius of p.
func (g *Grid) Near(p Point) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		home := g.cellOf(p)
		for z := max(home[2]-1, g.bottom); z <= min(home[2]+1, g.top); z++ {
			for k := range int64(9) {
				for _, e := range g.cells[cell{home[0] - 1 + k/3, home[1] - 1 + k%3, z}] {
					x := (p[0] - e.at[0]) / g.radius
					y := (p[1] - e.at[1]) / g.radius
					z := (p[2] - e.at[2]) / g.radius
					square := x*x + y*y + z*z
					if square <= (1+rangeSlack)*(1+rangeSlack) && !yield(e.index, g.radius*math.Sqrt(square)) {
						return
					}
				}
			}
		}
	}
}
