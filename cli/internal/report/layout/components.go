package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
)

const (
	// componentGap is the room between unconnected parts, in links.
	componentGap = 1.2
	// aspect is the ratio of width to height that the parts are packed toward.
	aspect = 1.6
)

// graph lists each node's neighbours. It is connected.
type graph [][]int

// byLinks lays out each connected part alone, then packs the parts in rows,
// tallest first.
func byLinks(net *mesh.Network) []Point {
	type part struct {
		nodes     []int
		points    []Point
		low, size Point
	}
	var parts []part
	var area, widest float64
	local := make([]int, net.Len())
	for _, nodes := range components(net) {
		points := minimiseStress(subgraph(net, nodes, local), max(termBudget/net.Len(), minNearTerms), effortFor(net.Len()))
		turnToFit(points)
		low, high := bounds(points)
		size := Point{high.X - low.X + componentGap, high.Y - low.Y + componentGap}
		parts = append(parts, part{nodes, points, low, size})
		area, widest = area+size.X*size.Y, max(widest, size.X)
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(b.size.Y, a.size.Y) })

	points := make([]Point, net.Len())
	width := max(widest, math.Sqrt(area*aspect))
	var at Point
	var bottom float64
	for _, p := range parts {
		if at.X > 0 && at.X+p.size.X/2 > width {
			at = Point{0, bottom}
		}
		for k, i := range p.nodes {
			points[i] = Point{at.X + p.points[k].X - p.low.X, at.Y + p.points[k].Y - p.low.Y}
		}
		at.X, bottom = at.X+p.size.X, max(bottom, at.Y+p.size.Y)
	}
	return points
}

// turnToFit rotates points to the angle at which they can be drawn largest.
func turnToFit(points []Point) {
	const angles = 36
	original, turned := slices.Clone(points), slices.Clone(points)
	best := math.Inf(1)
	for k := range angles {
		sin, cos := math.Sincos(math.Pi * float64(k) / angles)
		for i, p := range original {
			turned[i] = Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}
		}
		low, high := bounds(turned)
		width, height := high.X-low.X, high.Y-low.Y
		// Height counts twice, or a chain would be turned to run corner to corner.
		if room := max(width/aspect, height) + height; room < best {
			best = room
			copy(points, turned)
		}
	}
}

// components lists the nodes of each connected part. Each has a gateway.
func components(net *mesh.Network) [][]int {
	var parts [][]int
	seen := make([]bool, net.Len())
	for _, gateway := range net.Gateways() {
		if seen[gateway] {
			continue
		}
		seen[gateway] = true
		nodes := []int{gateway}
		for head := 0; head < len(nodes); head++ {
			for _, j := range net.Neighbours(nodes[head]) {
				if !seen[j] {
					seen[j] = true
					nodes = append(nodes, j)
				}
			}
		}
		parts = append(parts, nodes)
	}
	return parts
}

// subgraph numbers a component's nodes from 0, and notes their numbers in local.
func subgraph(net *mesh.Network, nodes, local []int) graph {
	for k, i := range nodes {
		local[i] = k
	}
	g := make(graph, len(nodes))
	for k, i := range nodes {
		g[k] = make([]int, len(net.Neighbours(i)))
		for n, j := range net.Neighbours(i) {
			g[k][n] = local[j]
		}
	}
	return g
}

// nearest visits up to limit nodes breadth first, starting with source itself,
// and returns them in queue's storage. It writes their distances into hops,
// which must hold -1 for every node.
func (g graph) nearest(source, limit int, hops, queue []int) []int {
	hops[source] = 0
	queue = append(queue[:0], source)
	for head := 0; head < len(queue); head++ {
		for _, j := range g[queue[head]] {
			if len(queue) >= limit {
				return queue
			}
			if hops[j] < 0 {
				hops[j] = hops[queue[head]] + 1
				queue = append(queue, j)
			}
		}
	}
	return queue
}
