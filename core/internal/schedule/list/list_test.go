package list

import (
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

func TestScheduleAndFinishAreValidOnEveryRadio(t *testing.T) {
	for seed := range uint64(500) {
		p, err := exhaustive.Problem(seed, 9)
		if err != nil {
			t.Fatal(err)
		}
		inst := instance.Compile(p)
		whole := Schedule(inst, p.CheapestTree())
		half := mesh.Plan{Tree: whole.Tree, Schedule: whole.Schedule[:len(whole.Schedule)/2], Channels: whole.Channels}
		finished := Repair(inst, half)
		for _, plan := range []mesh.Plan{whole, finished} {
			if err := p.Verify(plan); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		if len(finished.Schedule) != len(whole.Schedule) {
			t.Errorf("seed %d: finishing gave %d slots, want %d", seed, len(finished.Schedule), len(whole.Schedule))
		}
	}
}

// Here some nodes hear so many others that the slot filler treats them as hubs.
func TestHubsAreHeard(t *testing.T) {
	net := generate.Must(generate.Options{Nodes: 900, Degree: 8, Gateways: 9, Seed: 1})
	radio := mesh.Radio{Channels: 2, QueueLimit: 2}
	for hub := range 40 {
		for v := range 600 {
			radio.Hearing = append(radio.Hearing, mesh.Link{A: 20 * hub, B: (v*7 + hub) % net.Len()})
		}
	}
	for _, radio.Interference = range []mesh.Interference{mesh.Protocol, mesh.Bidirectional} {
		p, err := mesh.NewProblem(t.Context(), net, radio)
		if err == nil {
			err = p.Verify(Schedule(instance.Compile(p), p.CheapestTree()))
		}
		if err != nil {
			t.Errorf("%s: %v", radio.Interference, err)
		}
	}
}
