package meshio

import (
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

// The WGS 84 ellipsoid, to which GPS and web maps refer.
const (
	equatorRadius       = 6378137.0 // metres
	flattening          = 1 / 298.257223563
	eccentricitySquared = flattening * (2 - flattening)
)

// site is where a node stands.
type site struct {
	// drawn is its place on a flat map; nil if the file gives none.
	drawn *mesh.Position
	// point is its place in a space where straight lines measure true distance.
	point [3]float64
}

func hasPositions(sites []site) bool {
	return slices.ContainsFunc(sites, func(s site) bool { return s.drawn != nil })
}

// locate places the nodes by x and y, or by latitude and longitude if more nodes
// have those. It warns of its choices only if distances will be measured.
func locate(g *netfile.Graph, measured bool) []site {
	planar, geographic := g.Stating(netfile.X), g.Stating(netfile.Latitude)
	if measured && planar > 0 && geographic > 0 {
		g.Warnf("the file has x and y for %s and latitude and longitude for %d; --range measures by the more common, or else by x and y",
			netfile.Count(planar, "node"), geographic)
	}
	if level := max(planar, geographic) - g.Stating(netfile.Z); measured && level > 0 && g.Stating(netfile.Z) > 0 {
		g.Warnf("--range takes the height as 0 for %s without one", netfile.Count(level, "node"))
	}
	if geographic > planar {
		return locateOnEarth(g.Nodes)
	}
	sites := make([]site, len(g.Nodes))
	for i, n := range g.Nodes {
		if x, stated := n.Get(netfile.X); stated {
			y, _ := n.Get(netfile.Y)
			z, _ := n.Get(netfile.Z)
			sites[i] = site{drawn: &mesh.Position{X: x, Y: y, Z: z}, point: [3]float64{x, y, z}}
		}
	}
	return sites
}

// locateOnEarth measures in earth-centred metres, which hold at the poles and
// across the date line, and draws on the plane that touches the earth at the
// middle of the network, with Y pointing north.
func locateOnEarth(nodes []netfile.Node) []site {
	sites := make([]site, len(nodes))
	var sum [3]float64
	for i, n := range nodes {
		latitude, stated := n.Get(netfile.Latitude)
		if !stated {
			continue
		}
		longitude, _ := n.Get(netfile.Longitude)
		height, _ := n.Get(netfile.Z)
		sites[i] = site{drawn: &mesh.Position{Z: height}, point: earthCentred(latitude, longitude, height)}
		for axis, v := range sites[i].point {
			sum[axis] += v
		}
	}
	sinLon, cosLon := math.Sincos(math.Atan2(sum[1], sum[0]))
	sinLat, cosLat := math.Sincos(math.Atan2(sum[2], math.Hypot(sum[0], sum[1])))
	for _, s := range sites {
		if s.drawn != nil {
			x, y, z := s.point[0], s.point[1], s.point[2]
			s.drawn.X = toMillimetre(cosLon*y - sinLon*x)
			s.drawn.Y = toMillimetre(cosLat*z - sinLat*(cosLon*x+sinLon*y))
		}
	}
	return sites
}

func toMillimetre(metres float64) float64 { return math.Round(metres*1000) / 1000 }

func earthCentred(latitude, longitude, height float64) [3]float64 {
	sinLat, cosLat := math.Sincos(latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	normal := equatorRadius / math.Sqrt(1-eccentricitySquared*sinLat*sinLat)
	return [3]float64{
		(normal + height) * cosLat * cosLon,
		(normal + height) * cosLat * sinLon,
		(normal*(1-eccentricitySquared) + height) * sinLat,
	}
}
