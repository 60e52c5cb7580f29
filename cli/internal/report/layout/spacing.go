package layout

import (
	"iter"
	"math"
	"slices"
)

const (
	// minSpacing stands for the distance between nodes that all but coincide.
	minSpacing = 1e-4
	// spacingSample is the most points whose neighbours are sought to find the median.
	spacingSample = 2000
	// maxPushes and maxLooks bound the work for each node of a dense crowd: the nodes
	// that it pushes, and those of each grid cell that it is compared with.
	maxPushes, maxLooks = 16, 64
)

// evenSpacing is the distance between n nodes that fill a normalised drawing.
func evenSpacing(n int) float64 { return 1 / math.Sqrt(float64(n)) }

// spacing is about the median distance from a point to the next, in a normalised
// drawing, and at most evenSpacing.
func spacing(points []Point) float64 {
	reach := evenSpacing(len(points))
	g := newGrid(points, reach)
	var gaps []float64
	for i := 0; i < len(points); i += len(points)/spacingSample + 1 {
		gap := reach
		for j := range g.near(i) {
			gap = min(gap, points[i].distance(points[j]))
		}
		gaps = append(gaps, gap)
	}
	slices.Sort(gaps)
	return max(gaps[len(gaps)/2], minSpacing)
}

// separate nudges apart the points that are nearer than gap, so that no node
// hides another.
func separate(points []Point, gap float64, sweeps int) {
	for range sweeps {
		g := newGrid(points, gap)
		for i := range points {
			pushes := 0
			for j := range g.near(i) {
				p, q := points[i], points[j]
				if d := p.distance(q); d > 0 {
					push := (gap - d) / (2 * d)
					dx, dy := push*(p.X-q.X), push*(p.Y-q.Y)
					points[i], points[j] = Point{p.X + dx, p.Y + dy}, Point{q.X - dx, q.Y - dy}
				}
				if pushes++; pushes == maxPushes {
					break
				}
			}
		}
	}
}

// grid finds the points within reach of each other, by sorting them into square
// cells of that size.
type grid struct {
	points []Point
	reach  float64
	cells  map[[2]int][]int
}

func newGrid(points []Point, reach float64) grid {
	g := grid{points, reach, make(map[[2]int][]int, len(points))}
	for i := range points {
		cell := g.cell(i)
		g.cells[cell] = append(g.cells[cell], i)
	}
	return g
}

func (g grid) cell(i int) [2]int {
	return [2]int{int(math.Floor(g.points[i].X / g.reach)), int(math.Floor(g.points[i].Y / g.reach))}
}

// near yields the other points that are less than reach from point i.
func (g grid) near(i int) iter.Seq[int] {
	return func(yield func(int) bool) {
		home := g.cell(i)
		for k := range 9 {
			cell := g.cells[[2]int{home[0] + k%3 - 1, home[1] + k/3 - 1}]
			for _, j := range cell[:min(len(cell), maxLooks)] {
				if j != i && g.points[i].distance(g.points[j]) < g.reach && !yield(j) {
					return
				}
			}
		}
	}
}
