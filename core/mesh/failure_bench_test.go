package mesh_test

import (
	"strconv"
	"testing"

	"github.com/rps/rps/core/mesh"
)

// Every report lists the failures, so they must stay cheap on the largest networks.
func BenchmarkFailures(b *testing.B) {
	nodes := make([]mesh.Node, 250_000)
	var links []mesh.Link
	for i := range nodes {
		nodes[i] = mesh.Node{ID: strconv.Itoa(i), Gateway: i == 0, Packets: min(i, 1)}
		if i > 0 {
			links = append(links, mesh.Link{A: (i - 1) / 3, B: i})
		}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		b.Fatal(err)
	}
	p, err := mesh.Ideal(net, mesh.Protocol)
	if err != nil {
		b.Fatal(err)
	}
	plan := mesh.Plan{Tree: p.CheapestTree()}
	b.ReportAllocs()
	for b.Loop() {
		p.Failures(plan)
	}
}
