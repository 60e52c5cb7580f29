package generate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/mesh"
)

func grid(n int) topology { return lattice(n, int(math.Ceil(math.Sqrt(float64(n))))) }

// lattice lays n nodes in rows of the given width, Range apart.
func lattice(n, width int) topology {
	rows := (n + width - 1) / width
	top := topology{positions: make([]mesh.Position, n), centre: (rows-1)/2*width + (width-1)/2}
	for i := range n {
		top.positions[i] = mesh.Position{X: float64(i % width * Range), Y: float64(i / width * Range)}
		if i%width > 0 {
			top.links = append(top.links, mesh.Link{A: i - 1, B: i})
		}
		if i >= width {
			top.links = append(top.links, mesh.Link{A: i - width, B: i})
		}
	}
	return top
}

// sparse grows a random tree from node 0, then links random pairs until the
// mean degree is reached.
func sparse(rng *rand.Rand, n int, degree float64) topology {
	var top topology
	linked := map[mesh.Link]bool{}
	link := func(a, b int) {
		if l := (mesh.Link{A: min(a, b), B: max(a, b)}); a != b && !linked[l] {
			linked[l] = true
			top.links = append(top.links, l)
		}
	}
	for i := 1; i < n; i++ {
		link(rng.IntN(i), i)
	}
	for want := int(min(degree, float64(n-1)) * float64(n) / 2); len(top.links) < want; {
		link(rng.IntN(n), rng.IntN(n))
	}
	top.edge = spread(n, top.links, min(2, n))[min(1, n-1)]
	return top
}

// spread picks count nodes: node 0, then each time the one most hops from
// those already picked.
func spread(n int, links []mesh.Link, count int) []int {
	picked := []int{0}
	if count == 1 {
		return picked
	}
	neighbours := make([][]int, n)
	for _, l := range links {
		neighbours[l.A] = append(neighbours[l.A], l.B)
		neighbours[l.B] = append(neighbours[l.B], l.A)
	}
	hops := slices.Repeat([]int{n}, n)
	// byHops[h] has the nodes that were h hops away when they were last seen. Hops only
	// fall, so each list is complete when it becomes the farthest, and is sorted once.
	byHops := make([][]int, n+1)
	for i := range n {
		byHops[n] = append(byHops[n], i)
	}
	for farthest := n; len(picked) < count; {
		last := picked[len(picked)-1]
		hops[last] = 0
		for queue := []int{last}; len(queue) > 0; queue = queue[1:] {
			for _, v := range neighbours[queue[0]] {
				if h := hops[queue[0]] + 1; h < hops[v] {
					hops[v] = h
					queue = append(queue, v)
				}
			}
		}
		for next := -1; next < 0; {
			if len(byHops[farthest]) == 0 {
				farthest--
				slices.Sort(byHops[farthest])
				continue
			}
			i := byHops[farthest][0]
			if byHops[farthest] = byHops[farthest][1:]; hops[i] == farthest {
				next, picked = i, append(picked, i)
			} else {
				byHops[hops[i]] = append(byHops[hops[i]], i)
			}
		}
	}
	return picked
}
