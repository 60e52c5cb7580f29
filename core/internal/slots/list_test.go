package slots

import (
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

func TestListAndFinishGiveValidSchedules(t *testing.T) {
	for seed := range int64(40) {
		net := generate.Must(generate.Options{Nodes: 80, Gateways: 1 + int(seed%3), MaxPackets: 3, Idle: 0.3, Seed: seed})
		rule, tree := []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2], net.FewestHopsTree()
		whole := List(net, rule, tree)
		// An idle slot and then half of the list schedule leave the other half to do.
		finished := Finish(net, rule, tree, append(mesh.Schedule{nil}, whole[:len(whole)/2]...))
		for _, schedule := range []mesh.Schedule{whole, finished} {
			if err := mesh.Verify(net, rule, tree, schedule); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		if len(finished) != len(whole)+1 {
			t.Errorf("seed %d: finishing gave %d slots, want %d", seed, len(finished), len(whole)+1)
		}
	}
}
