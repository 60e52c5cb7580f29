package core

import (
	"flag"
	"runtime"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/auto"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

var findSeeds = flag.Int64("seeds", 0, "list the networks, of so many seeds, on which each strategy pays")

// qualityCase is a network that is solved to so many slots within the work, but only with the strategy.
type qualityCase struct {
	network generate.Options
	links   generate.RadioOptions
	work    float64
	slots   int
}

var (
	lossy = generate.RadioOptions{MinPDR: 0.5, MaxPDR: 1}

	qualityCases = map[string]qualityCase{
		auto.Multipliers: {network: generate.Options{Nodes: 400, Degree: 10, Gateways: 10, Seed: 3}, work: 0.15, slots: 47},
		auto.Repair:      {network: generate.Options{Nodes: 300, Degree: 10, Gateways: 8, Seed: 10}, work: 0.15, slots: 49},
		auto.FlowTree:    {network: generate.Options{Nodes: 150, Degree: 9, Seed: 6}, links: lossy, work: 0.3, slots: 206},
		auto.NearbyTree:  {network: generate.Options{Nodes: 40, Degree: 9, MinPackets: 8, MaxPackets: 16, Seed: 19}, links: lossy, work: 0.3, slots: 614},
		auto.HotTree:     {network: generate.Options{Nodes: 100, Degree: 7, Gateways: 4, MaxPackets: 9, Idle: 0.5, Seed: 3}, work: 0.5, slots: 75},
		auto.RepairBest:  {network: generate.Options{Nodes: 60, Degree: 8, Gateways: 3, Seed: 12}, links: lossy, work: 0.4, slots: 46},
	}
)

func (c qualityCase) solve(t *testing.T, off ...string) int {
	t.Helper()
	net := generate.Must(c.network)
	radio, err := generate.Radio(net, c.links)
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	r, err := newRun(p, native.New(), Options{WorkLimit: c.work, Polish: -1})
	if err != nil {
		t.Fatal(err)
	}
	r.params.Off = off
	res, err := r.solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return res.Slots()
}

// A change to the search moves its random choices, and may fail a case by luck. Then run this test with -v
// and -seeds 30. A strategy should shorten more of those plans than it lengthens: pick one, or delete the strategy.
func TestEachStrategyPays(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the cases were found on amd64, and other processors round differently")
	}
	for strategy, c := range qualityCases {
		t.Run(strategy, func(t *testing.T) {
			t.Parallel()
			for seed := range *findSeeds {
				other := c
				other.network.Seed = seed
				if with, without := other.solve(t), other.solve(t, strategy); with != without {
					t.Logf("seed %d: %d slots, and %d without", seed, with, without)
				}
			}
			if slots := c.solve(t); slots > c.slots {
				t.Errorf("got %d slots, want %d", slots, c.slots)
			}
			if slots := c.solve(t, strategy); slots <= c.slots {
				t.Errorf("it reaches %d slots without the strategy too, so the case protects nothing", slots)
			}
		})
	}
}
