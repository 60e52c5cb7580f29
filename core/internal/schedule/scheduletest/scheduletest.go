// Package scheduletest draws the problems on which the schedulers are tested.
package scheduletest

import (
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

// Problem returns a seeded network of 40 nodes. Across seeds it has up to five gateways, every
// interference rule, and several channels, queue limits and rates. One in five has wires.
func Problem(t *testing.T, seed int64) *mesh.Problem {
	t.Helper()
	rng := rand.New(rand.NewPCG(uint64(seed), 0))
	net := generate.Must(generate.Options{Nodes: 40, Gateways: 1 + rng.IntN(5), MaxPackets: 3, Idle: 0.3, Seed: seed})
	radio := mesh.Radio{Interference: []mesh.Interference{mesh.Protocol, mesh.Primary, mesh.Bidirectional}[seed%3],
		Channels: 1 + rng.IntN(3), QueueLimit: rng.IntN(4), InterferenceHops: 1 + rng.IntN(2), Links: map[mesh.Link]mesh.Quality{}}
	for _, l := range net.Links()[:int(seed%2)*len(net.Links())] {
		radio.Links[l] = mesh.Quality{Rate: mesh.Fraction{Num: 1 + rng.Int64N(9), Den: 2 + rng.Int64N(2)}}
	}
	for _, l := range net.Links() {
		if seed%5 == 4 && rng.IntN(8) == 0 {
			radio.Wires = append(radio.Wires, l)
		}
	}
	problem, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}
