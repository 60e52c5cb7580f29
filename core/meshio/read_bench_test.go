package meshio_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

// BenchmarkRead reads one network of 10,000 nodes and about 50,000 links from each format.
func BenchmarkRead(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	var positions, edges, dot, graphML, nodeLink strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&positions, "n%d,%.1f,%.1f\n", i, 5600*random.Float64(), 5600*random.Float64())
	}
	listed := meshio.ReadOptions{Gateways: []string{"n0"}, DropUnreachable: true}
	measured := listed
	measured.Range = 100
	net, _ := mustRead(b, positions.String(), measured)
	for i := range net.Len() {
		fmt.Fprintf(&graphML, "<node id=%q/>\n", net.Node(i).ID)
	}
	for _, l := range net.Links() {
		source, target := net.Node(l.A).ID, net.Node(l.B).ID
		fmt.Fprintf(&edges, "%s %s\n", source, target)
		fmt.Fprintf(&dot, "%s -- %s;\n", source, target)
		fmt.Fprintf(&graphML, "<edge source=%q target=%q/>\n", source, target)
	}
	if err := meshio.WriteNetwork(&nodeLink, net); err != nil {
		b.Fatal(err)
	}
	for _, c := range []struct {
		name, text string
		opts       meshio.ReadOptions
	}{
		{"json", nodeLink.String(), listed},
		{"positions", positions.String(), measured},
		{"edges", edges.String(), listed},
		{"dot", "graph {" + dot.String() + "}", listed},
		{"graphml", "<graphml><graph>" + graphML.String() + "</graph></graphml>", listed},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(c.text)))
			for b.Loop() {
				mustRead(b, c.text, c.opts)
			}
		})
	}
}
