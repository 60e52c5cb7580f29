package meshio_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

// shapes give each node's parent in a tree of n nodes with the root 0.
var shapes = []struct {
	name   string
	parent func(i, n int) int
}{
	{"star", func(_, _ int) int { return 0 }},
	{"hubs", func(i, _ int) int { return min(i-1, i%10) }},
	{"broom", func(i, _ int) int { return min(i-1, 100) }},
	{"spider", func(i, n int) int { return max(0, i-n/100) }},
}

// treeFormats have a place, %[1]s, for all nodes and one, %[2]s, for all links. A node
// is written from its id, x and y, and a link from its child and parent.
var treeFormats = []struct{ name, frame, node, link string }{
	{"json", `{"nodes": [%s "0"], "links": [%s ["1", "0"]]}`, `{"id": %d, "x": %d, "y": %d},`, `{"source": %d, "target": %d, "pdr": 0.9},`},
	{"graphml", "<graphml><graph>%s%s</graph></graphml>", `<node id="%d"><data key="x">%d</data><data key="y">%d</data></node>`, `<edge source="%d" target="%d"/>`},
	{"dot", "graph {%s%s}", `%d [pos="%d,%d"];`, "%d -- %d [pdr=0.9];"},
	{"gml", "graph [%s%s]", "node [id %d x %d y %d]", "edge [source %d target %d pdr 0.9]"},
	{"edges", "%.0sfrom,to,pdr\n%s", "%d%d%d", "%d,%d,0.9\n"},
	{"parents", "%.0snode,parent\n%s", "%d%d%d", "%d,%d\n"},
	{"k7", "%.0s{\"channels\": [11]}\nsrc,dst,channel,pdr\n%s", "%d%d%d", "%d,%d,11,1\n%[2]d,%[1]d,11,1\n"},
	{
		"tschsim", `{"NODE_TYPES": [{"START_ID": 0, "COUNT": NODES}], "POSITIONS": [%s {"ID": 0}], "CONNECTIONS": [%s {"FROM_ID": 1, "TO_ID": 0}]}`,
		`{"ID": %d, "X": %d, "Y": %d},`, `{"FROM_ID": %d, "TO_ID": %d},`,
	},
	{
		"cooja", "<simconf>%s<radiomedium>DirectedGraphMedium%s</radiomedium></simconf>", `<mote><id>%d</id><pos x="%d" y="%d"/></mote>`,
		"<edge><source>%d</source><radio>%d</radio></edge><edge><source>%[2]d</source><radio>%[1]d</radio></edge>",
	},
	{
		"geojson", `{"type": "FeatureCollection", "features": [%s%s {"properties": {"id": 0}}]}`,
		`{"properties": {"id": %d}, "geometry": {"type": "Point", "coordinates": [8.%03d, 50.%03d]}},`, `{"properties": {"from": %d, "to": %d}},`,
	},
	{
		"kml", "<kml>%s%s</kml>", "<Placemark><name>%d</name><Point><coordinates>8.%03d,50.%03d</coordinates></Point></Placemark>",
		`<Placemark><SimpleData name="from">%d</SimpleData><SimpleData name="to">%d</SimpleData><LineString/></Placemark>`,
	},
}

// BenchmarkRead reads trees with hubs, whose nodes stand on a lattice, from each format
// at two sizes. Reading is linear if the time a node is the same at both.
func BenchmarkRead(b *testing.B) {
	run := func(name string, write func(n int) string, opts options) {
		opts.Gateways, opts.Radio.Preset = []string{"0"}, meshio.PresetTSCH
		for _, n := range []int{25_000, 250_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				text := write(n)
				for b.Loop() {
					if net, _ := mustRead(b, text, opts); net.Len() != n {
						b.Fatalf("read %d nodes", net.Len())
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/node")
			})
		}
	}
	nodes := func(format string, n int) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i, i%500, i/500)
		}
		return text.String()
	}
	for _, f := range treeFormats {
		for _, shape := range shapes {
			var opts options
			if !strings.HasPrefix(f.frame, "%.0s") {
				opts.Radio.InterferenceRange = 1.5
			}
			run(f.name+"/"+shape.name, func(n int) string {
				var links strings.Builder
				for i := 1; i < n; i++ {
					fmt.Fprintf(&links, f.link, i, shape.parent(i, n))
				}
				return fmt.Sprintf(strings.Replace(f.frame, "NODES", fmt.Sprint(n), 1), nodes(f.node, n), links.String())
			}, opts)
		}
	}
	positions := func(n int) string { return "id,x,y\n" + nodes("%d,%d,%d\n", n) }
	ranges := options{Packets: new(0), Range: 1.5, Radio: radio{InterferenceRange: 3}}
	run("positions/lattice", positions, ranges)
	run("workbook/lattice", func(n int) string { return workbook(b, sheet{"Sites", positions(n)}) }, ranges)
}
