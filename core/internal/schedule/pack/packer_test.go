package pack

import (
	"math/rand/v2"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/conflict"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

func newPacker(net *mesh.Network, rule mesh.Interference, tree mesh.Tree) *Packer {
	g := ideal(net, rule)
	return New(g, conflict.NewFinder(g), tree, rand.New(rand.NewPCG(1, 1)))
}

func TestEveryStepLeavesAValidScheduleNoLongerThanBefore(t *testing.T) {
	for seed := range int64(20) {
		net := generate.Must(generate.Options{Nodes: 30, Gateways: 1 + int(seed%3), MaxPackets: 3, Idle: 0.3, Seed: seed})
		rule, tree := []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2], net.FewestHopsTree()
		p := newPacker(net, rule, tree)
		for step := range 30 {
			before := p.Slots()
			p.Step(t.Context(), 1)
			if err := mesh.Verify(net, rule, tree, p.Schedule()); err != nil || p.Slots() > before {
				t.Fatalf("seed %d, step %d: %d slots after %d; %v", seed, step, p.Slots(), before, err)
			}
		}
	}
}

func TestABestTreeIsPackedToTheOptimum(t *testing.T) {
	for seed := range uint64(200) {
		net, err := exhaustive.Network(seed, 7)
		if err != nil {
			t.Fatal(err)
		}
		rule := []mesh.Interference{mesh.Protocol, mesh.Primary}[seed%2]
		tree, optimum := exhaustive.Best(net, rule)
		p := newPacker(net, rule, tree)
		for step := 0; step < 50 && p.Slots() > optimum; step++ {
			p.Step(t.Context(), optimum)
		}
		if p.Slots() != optimum {
			t.Errorf("seed %d: %d slots, want %d", seed, p.Slots(), optimum)
		}
	}
}

func ideal(net *mesh.Network, rule mesh.Interference) *instance.Graph {
	p, err := mesh.Ideal(net, rule)
	if err != nil {
		panic(err)
	}
	return instance.Compile(p).Graphs[0]
}
