package layout

import (
	"iter"
	"math"
)

const (
	// spacingShrink is the factor between the spacings that are tried, and
	// minSpacing is where the search gives up on nodes that all but coincide.
	spacingShrink = 0.85
	minSpacing    = 1e-4
	// separationSweeps undoes most overlaps. The rest are not worth the time.
	separationSweeps = 25
	// maxPushes bounds the work for each node of a dense crowd.
	maxPushes = 16
)

// evenSpacing is the distance between n nodes that fill a normalised drawing.
func evenSpacing(n int) float64 { return 1 / math.Sqrt(float64(n)) }

// spacing is about the median distance from a point to the next, in a normalised
// drawing, and at most evenSpacing.
func spacing(points []Point) float64 {
	reach := evenSpacing(len(points))
	for ; reach > minSpacing; reach *= spacingShrink {
		g, crowded := newGrid(points, reach), 0
		for i := range points {
			for range g.near(i) {
				crowded++
				break
			}
		}
		if 2*crowded <= len(points) {
			break
		}
	}
	return reach
}

// separate nudges apart the points that are nearer than gap, so that no node
// hides another.
func separate(points []Point, gap float64) {
	for range separationSweeps {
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
			for _, j := range g.cells[[2]int{home[0] + k%3 - 1, home[1] + k/3 - 1}] {
				if j != i && g.points[i].distance(g.points[j]) < g.reach && !yield(j) {
					return
				}
			}
		}
	}
}
