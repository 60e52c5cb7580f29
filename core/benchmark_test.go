package core

import (
	"fmt"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

// BenchmarkFirstSchedule shows that the first verified schedule costs the same for
// each transmission, whether the network or its load grows.
func BenchmarkFirstSchedule(b *testing.B) {
	for _, size := range []struct{ nodes, packets int }{{1000, 1}, {10_000, 1}, {1000, 100}} {
		net := generate.Must(generate.Options{Nodes: size.nodes, Degree: 10, Placement: generate.Edge, MinPackets: size.packets, Seed: 1})
		p, err := mesh.Ideal(net, mesh.Protocol)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprintf("nodes=%d/packets=%d", size.nodes, size.packets), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := newRun(p, nil, Options{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(net.Transmissions()), "transmissions")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*net.Transmissions()), "ns/transmission")
		})
	}
}

// BenchmarkAuto is for profiling: the whole method on one thread, with the backend in process.
func BenchmarkAuto(b *testing.B) {
	for _, nodes := range []int{100, 1000, 10_000} {
		net := generate.Must(generate.Options{Nodes: nodes, Placement: generate.Edge, Seed: 1})
		b.Run(fmt.Sprint("nodes=", nodes), func(b *testing.B) {
			for b.Loop() {
				if res, err := Solve(b.Context(), net, native.New(), Options{Interference: mesh.Protocol, Threads: 1}); err != nil || !res.Optimal() {
					b.Fatal("no proof: ", err)
				}
			}
		})
	}
}
