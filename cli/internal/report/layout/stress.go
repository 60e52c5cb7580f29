package layout

import (
	"math"
	"slices"
)

const (
	// termBudget caps the pairs of nodes whose distance is weighed, and so the
	// time: up to 700 nodes, that is every pair.
	termBudget = 500_000
	// minNearTerms is the fewest nearby nodes that each node is weighed against.
	minNearTerms = 24
	// pivotCount is the number of nodes that stand in for all the distant ones.
	pivotCount = 24
	// Drawings stop changing visibly after about this many sweeps. Small ones get
	// more, up to the same work in all.
	minSweeps, maxSweeps = 30, 300
	// powerSteps is enough for axes that only start the sweeps.
	powerSteps = 50
	// jitter, in links, parts nodes that the first guess puts in one place.
	jitter = 0.05
)

// term asks that a node be drawn a number of hops away from another.
type term struct {
	node         int32
	hops, weight float32
}

// minimiseStress places nodes so that their distances match their hop counts, by
// stress majorisation, one node at a time. Each node is weighed against its near
// nearest nodes, and against pivots in place of the rest.
func minimiseStress(g graph, near int) []Point {
	pivots, pivotHops := g.pivots()
	points := project(pivotHops)
	terms := g.terms(near, pivots, pivotHops)
	sweeps := min(max(minSweeps*near/len(g), minSweeps), maxSweeps)
	for range sweeps {
		for i, list := range terms {
			points[i] = balance(points[i], list, points)
		}
	}
	return points
}

// balance returns the weighted mean of the places where each term would have p.
func balance(p Point, terms []term, points []Point) Point {
	var sum Point
	var total float64
	for _, t := range terms {
		q, weight := points[t.node], float64(t.weight)
		if d := p.distance(q); d > 0 {
			stretch := float64(t.hops) / d
			sum.X += weight * (q.X + stretch*(p.X-q.X))
			sum.Y += weight * (q.Y + stretch*(p.Y-q.Y))
			total += weight
		}
	}
	if total == 0 {
		return p
	}
	return Point{sum.X / total, sum.Y / total}
}

// pivots picks nodes far apart, and returns every node's distance from each.
func (g graph) pivots() (pivots []int, hops [][]int) {
	toNearest := slices.Repeat([]int{len(g)}, len(g))
	for range min(pivotCount, len(g)) {
		pivot := slices.Index(toNearest, slices.Max(toNearest))
		row := slices.Repeat([]int{-1}, len(g))
		g.nearest(pivot, len(g), row, nil)
		for i, h := range row {
			toNearest[i] = min(toNearest[i], h)
		}
		pivots, hops = append(pivots, pivot), append(hops, row)
	}
	return pivots, hops
}

func (g graph) terms(near int, pivots []int, pivotHops [][]int) [][]term {
	newTerm := func(node, hops int, nodes float32) term {
		return term{int32(node), float32(hops), nodes / float32(hops*hops)}
	}
	terms := make([][]term, len(g))
	hops := slices.Repeat([]int{-1}, len(g))
	var queue []int
	for i := range g {
		queue = g.nearest(i, near+1, hops, queue)
		terms[i] = make([]term, 0, len(queue)+len(pivots))
		for _, j := range queue[1:] {
			terms[i] = append(terms[i], newTerm(j, hops[j], 1))
		}
		share := float32(len(g)-len(queue)) / float32(len(pivots))
		for k, pivot := range pivots {
			if hops[pivot] < 0 {
				terms[i] = append(terms[i], newTerm(pivot, pivotHops[k][i], share))
			}
		}
		for _, j := range queue {
			hops[j] = -1
		}
	}
	return terms
}

// project makes a first drawing, free of folds, from the two principal axes of
// the distances to the pivots. The longer axis is X.
func project(pivotHops [][]int) []Point {
	n := len(pivotHops[0])
	rows := make([][]float64, len(pivotHops))
	diameter := 0
	for k, hops := range pivotHops {
		diameter = max(diameter, slices.Max(hops))
		mean := 0.0
		for _, h := range hops {
			mean += float64(h) / float64(n)
		}
		for _, h := range hops {
			rows[k] = append(rows[k], float64(h)-mean)
		}
	}
	xs, ys := takeAxis(rows), takeAxis(rows)
	points := make([]Point, n)
	for i := range points {
		points[i] = Point{xs[i], ys[i]}
	}
	normalise(points)
	for i, p := range points {
		sin, cos := math.Sincos(float64(i))
		points[i] = Point{p.X*float64(diameter) + jitter*cos, p.Y*float64(diameter) + jitter*sin}
	}
	return points
}

// takeAxis finds the nodes' coordinates along the principal axis of rows, by
// power iteration, and removes that axis from the rows.
func takeAxis(rows [][]float64) []float64 {
	axis := make([]float64, len(rows))
	for k := range axis {
		axis[k] = 1 / float64(k+1)
	}
	along := make([]float64, len(rows[0]))
	for step := 0; ; step++ {
		norm := math.Sqrt(dot(axis, axis))
		clear(along)
		if norm == 0 {
			return along
		}
		for k, row := range rows {
			axis[k] /= norm
			addScaled(along, axis[k], row)
		}
		if step == powerSteps {
			break
		}
		for k, row := range rows {
			axis[k] = dot(row, along)
		}
	}
	for k, row := range rows {
		addScaled(row, -axis[k], along)
	}
	return along
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func addScaled(sum []float64, factor float64, term []float64) {
	for i, x := range term {
		sum[i] += factor * x
	}
}
