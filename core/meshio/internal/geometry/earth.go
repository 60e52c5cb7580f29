package geometry

import "math"

// The WGS 84 ellipsoid, to which GPS and web maps refer.
const (
	equatorRadius       = 6378137.0 // metres
	flattening          = 1 / 298.257223563
	eccentricitySquared = flattening * (2 - flattening)
)

// OnEarth gives earth-centred metres, which hold at the poles and across the date line.
func OnEarth(latitude, longitude, height float64) Point {
	sinLat, cosLat := math.Sincos(latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	normal := equatorRadius / math.Sqrt(1-eccentricitySquared*sinLat*sinLat)
	return Point{
		(normal + height) * cosLat * cosLon,
		(normal + height) * cosLat * sinLon,
		(normal*(1-eccentricitySquared) + height) * sinLat,
	}
}

// FlatMap projects earth-centred points on the plane that touches the earth in the
// direction of middle, to the millimetre.
func FlatMap(middle Point) func(Point) (east, north float64) {
	sinLon, cosLon := math.Sincos(math.Atan2(middle[1], middle[0]))
	sinLat, cosLat := math.Sincos(math.Atan2(middle[2], math.Hypot(middle[0], middle[1])))
	round := func(metres float64) float64 { return math.Round(metres*1000) / 1000 }
	return func(p Point) (east, north float64) {
		return round(cosLon*p[1] - sinLon*p[0]), round(cosLat*p[2] - sinLat*(cosLon*p[0]+sinLon*p[1]))
	}
}
