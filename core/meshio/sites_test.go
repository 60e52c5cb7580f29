package meshio_test

import (
	"math"
	"testing"
)

// On WGS 84 a degree of latitude is 110,574 m at the equator and 111,694 m at the
// poles, and one of longitude is 111,319 m at the equator and 55,800 m at 60°.
func TestDegreesAreMeasuredInMetres(t *testing.T) {
	for _, c := range []struct {
		name, first, second string
		east, north, apart  float64
	}{
		{"north", "0,30,0", "0.01,30,0", 0, 1105.74, 1105.74},
		{"east", "-60,-70,0", "-60,-69.99,0", 558, 0, 558},
		{"across the date line", "0,179.995,0", "0,-179.995,0", 1113.19, 0, 1113.19},
		{"near the pole", "89.98,0,0", "89.99,0,0", 0, 1116.94, 1116.94},
		{"up", "0,0,0", "0,0,40", 0, 0, 40},
	} {
		const tolerance = 0.1 // metres
		table := "id,lat,lon,alt,gateway\na," + c.first + ",yes\nb," + c.second + ",yes\n"
		if net, _ := mustRead(t, table, options{Range: c.apart - tolerance}); net.Linked(0, 1) {
			t.Errorf("%s: nearer than %v m", c.name, c.apart)
		}
		net, _ := mustRead(t, table, options{Range: c.apart + tolerance})
		if !net.Linked(0, 1) {
			t.Errorf("%s: farther than %v m", c.name, c.apart)
		}
		a, b := net.Node(0).Position, net.Node(1).Position
		if math.Hypot(b.X-a.X-c.east, b.Y-a.Y-c.north) > tolerance {
			t.Errorf("%s: drawn at %v and %v", c.name, *a, *b)
		}
	}
}

func TestPositionsInJSON(t *testing.T) {
	const want = "a b gw* | a~b a~gw"
	at := func(gw, a, b string) string {
		return `{"nodes": [{"id": "gw", "gateway": true, ` + gw + `}, {"id": "a", ` + a + `}, {"id": "b", ` + b + `}]}`
	}
	runReadCases(t, []readCase{
		{name: "planar", text: at(`"x": 0, "y": 0`, `"pos": [8, 0]`, `"x": "15,5", "y": "0"`), opts: options{Range: 10}, want: want},
		{
			name: "geographic", opts: options{Range: 10}, want: want,
			text: at(`"lat": 50, "lon": 8`, `"location": {"latitude": 50, "longitude": 8.0001}`, `"properties": {"location": {"lat": 50, "lng": 8.0002}}`),
		},
	})
}
