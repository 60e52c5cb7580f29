package prices

import (
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

func TestCountingAtGatewaysAgreesWithShortestPaths(t *testing.T) {
	for seed := range 24 {
		net := generate.Must(generate.Options{Nodes: 30, Gateways: 1 + seed%4, MinPackets: 1 + seed%3, Seed: int64(seed)})
		p, err := mesh.Ideal(net, mesh.Protocol)
		if err != nil {
			t.Fatal(err)
		}
		inst := instance.Compile(p)
		got := CountAtGateways(inst)
		want := NewRouter(inst).Prove(GatewayCuts(inst, 0))
		if got.Slots != want.Slots || !slices.Equal(got.Groups, want.Groups) ||
			!slices.Equal(got.Proof.Multipliers.Potentials, want.Proof.Multipliers.Potentials) {
			t.Errorf("seed %d: counting gives %+v, and shortest paths give %+v", seed, got, want)
		}
	}
}
