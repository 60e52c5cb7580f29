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
	// maxSweeps is for small drawings, which get more sweeps, up to the same work in all.
	maxSweeps = 300
	// jitter, in links, parts nodes that the first guess puts in one place.
	jitter = 0.05
	// crowdStep, in links, parts such nodes where there are no sweeps to do it.
	crowdStep = 0.5
)

// term asks that a node be drawn a number of hops away from another.
type term struct {
	node         int32
	hops, weight float32
}

// minimiseStress places nodes so that their distances match their hop counts, by
// stress majorisation, one node at a time. Each node is weighed against its near
// nearest nodes, and against pivots in place of the rest.
func minimiseStress(g graph, near int, e effort) []Point {
	pivots, pivotHops := g.pivots(e.pivots)
	points := project(pivotHops, e.powerSteps)
	if e.stressSweeps == 0 {
		// Nodes at the same distances from all pivots, such as a hub's leaves, coincide.
		order := make([]int, len(g))
		for i := range order {
			order[i] = i
		}
		spreadCrowds(points, order, crowdStep)
		return points
	}
	for i, p := range points {
		sin, cos := math.Sincos(float64(i))
		points[i] = Point{p.X + jitter*cos, p.Y + jitter*sin}
	}
	terms := g.terms(near, pivots, pivotHops)
	for range min(max(e.stressSweeps*near/len(g), e.stressSweeps), maxSweeps) {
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
func (g graph) pivots(count int) (pivots []int, hops [][]int) {
	toNearest := slices.Repeat([]int{len(g)}, len(g))
	queue := make([]int, 0, len(g))
	for range min(count, len(g)) {
		pivot := slices.Index(toNearest, slices.Max(toNearest))
		row := slices.Repeat([]int{-1}, len(g))
		g.nearest(pivot, len(g), row, queue)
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
func project(pivotHops [][]int, powerSteps int) []Point {
	n := len(pivotHops[0])
	rows := make([][]float64, len(pivotHops))
	diameter := 0
	for k, hops := range pivotHops {
		diameter = max(diameter, slices.Max(hops))
		mean := 0.0
		for _, h := range hops {
			mean += float64(h) / float64(n)
		}
		rows[k] = make([]float64, n)
		for i, h := range hops {
			rows[k][i] = float64(h) - mean
		}
	}
	xs, ys := takeAxis(rows, powerSteps), takeAxis(rows, powerSteps)
	points := make([]Point, n)
	for i := range points {
		points[i] = Point{xs[i], ys[i]}
	}
	normalise(points)
	for i, p := range points {
		points[i] = Point{p.X * float64(diameter), p.Y * float64(diameter)}
	}
	return points
}

// takeAxis finds the nodes' coordinates along the principal axis of rows, by
// power iteration, and removes that axis from the rows.
func takeAxis(rows [][]float64, powerSteps int) []float64 {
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
