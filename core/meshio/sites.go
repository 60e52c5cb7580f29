package meshio

import (
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/geometry"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// site is where a node stands.
type site struct {
	// drawn is its place on a flat map; nil if the file gives none.
	drawn *mesh.Position
	// point is its place in space, and ground the same at height 0.
	point, ground geometry.Point
	// level says that its height is unknown, so distances to it are measured along the ground.
	level bool
}

func hasPositions(sites []site) bool {
	return slices.ContainsFunc(sites, func(s site) bool { return s.drawn != nil })
}

// locate places the nodes by x and y, or by latitude and longitude if more nodes have those.
func locate(g *netgraph.Graph) []site {
	if g.Geographic() {
		return locateOnEarth(g.Nodes)
	}
	sites := make([]site, len(g.Nodes))
	for i := range g.Nodes {
		n := &g.Nodes[i]
		if x, stated := n.Get(netgraph.X); stated {
			y, _ := n.Get(netgraph.Y)
			z, _ := n.Get(netgraph.Z)
			sites[i] = site{drawn: &mesh.Position{X: x, Y: y, Z: z}, point: geometry.Point{x, y, z},
				ground: geometry.Point{x, y}}
		}
	}
	return sites
}

// locateOnEarth measures in metres, and draws on a flat map around the middle of the network.
func locateOnEarth(nodes []netgraph.Node) []site {
	sites := make([]site, len(nodes))
	var sum geometry.Point
	for i := range nodes {
		latitude, stated := nodes[i].Get(netgraph.Latitude)
		if !stated {
			continue
		}
		longitude, _ := nodes[i].Get(netgraph.Longitude)
		height, _ := nodes[i].Get(netgraph.Z)
		sites[i] = site{
			drawn: &mesh.Position{Z: height},
			point: geometry.OnEarth(latitude, longitude, height), ground: geometry.OnEarth(latitude, longitude, 0),
		}
		for axis, v := range sites[i].point {
			sum[axis] += v
		}
	}
	project := geometry.FlatMap(sum)
	for _, s := range sites {
		if s.drawn != nil {
			s.drawn.X, s.drawn.Y = project(s.point)
		}
	}
	return sites
}

// settleMissingHeights decides what no height means where other nodes have one. If
// at most half have one, and the lowest is within reach of 0, they are masts and the
// rest stand on the ground. Otherwise the heights are unknown.
func settleMissingHeights(g *netgraph.Graph, sites []site, reach float64) {
	var missing []int
	stated := 0
	lowest := math.Inf(1)
	for i, s := range sites {
		if height, has := g.Nodes[i].Get(netgraph.Z); s.drawn != nil && has {
			stated++
			lowest = min(lowest, math.Abs(height))
		} else if s.drawn != nil {
			missing = append(missing, i)
		}
	}
	switch {
	case stated == 0 || len(missing) == 0:
	case stated <= len(missing) && lowest <= reach:
		g.Warnf("took the height as 0 for %s without one: %s", message.Count(len(missing), "node"), listIDs(g, missing))
	default:
		for _, i := range missing {
			sites[i].level = true
		}
		g.Warnf("measured distances along the ground for %s without a height: %s",
			message.Count(len(missing), "node"), listIDs(g, missing))
	}
}

func listIDs(g *netgraph.Graph, indices []int) string {
	ids := make([]string, len(indices))
	for k, i := range indices {
		ids[k] = g.Nodes[i].ID
	}
	return message.List(ids)
}
