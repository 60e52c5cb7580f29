package formulate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// maxPaperHorizon keeps the paper's weak models quick to solve.
const maxPaperHorizon = 8

// eachNetwork runs a subtest for each seed and interference rule.
func eachNetwork(t *testing.T, seeds uint64, size int, test func(*testing.T, *mesh.Network, Options, *rand.Rand)) {
	t.Helper()
	for seed := range seeds {
		net := must(exhaustive.Network(seed, size))
		for _, rule := range []mesh.Interference{mesh.Protocol, mesh.Primary} {
			t.Run(fmt.Sprint(rule, "/", seed), func(t *testing.T) {
				test(t, net, Options{Interference: rule}, rand.New(rand.NewPCG(seed, 1)))
			})
		}
	}
}

// eachProblem runs a subtest for each seed's mixed settings.
func eachProblem(t *testing.T, seeds uint64, size int, test func(*testing.T, *mesh.Problem, *rand.Rand)) {
	t.Helper()
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, must(exhaustive.Problem(seed, size)), rand.New(rand.NewPCG(seed, 1))) })
	}
}

// eachTinyNetwork is eachNetwork for the networks whose U is small.
func eachTinyNetwork(t *testing.T, seeds uint64, test func(*testing.T, *mesh.Network, Options, *rand.Rand)) {
	t.Helper()
	eachNetwork(t, seeds, 5, func(t *testing.T, net *mesh.Network, o Options, rng *rand.Rand) {
		if net.Transmissions() <= maxPaperHorizon {
			test(t, net, o, rng)
		}
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func solve(t *testing.T, model *modelfmt.Model) backend.Result {
	t.Helper()
	session := must(native.New().Load(t.Context(), model))
	defer session.Close()
	return must(session.Solve(t.Context(), backend.Options{Threads: 1}))
}

// randomPlan wanders: its tree takes detours, its slots need not be full, and its cells
// take any channel that is free.
func randomPlan(p *mesh.Problem, rng *rand.Rand) mesh.Plan {
	net, g := p.Network(), instance.Compile(p).Graphs[0]
	tree, joined := slices.Repeat([]int{mesh.NoParent}, net.Len()), slices.Clone(net.Gateways())
	for len(joined) < net.Len() {
		v, parent := rng.IntN(net.Len()), joined[rng.IntN(len(joined))]
		if g.Arc(v, parent) != instance.NoArc && !slices.Contains(joined, v) {
			tree[v], joined = parent, append(joined, v)
		}
	}
	cells, slot := g.NewCells(0), instance.NewFiller(g, g.Capacity)
	held, begun := make([]int32, net.Len()), make([]int64, net.Len())
	for v := range held {
		held[v] = int32(net.Node(v).Packets)
	}
	for slices.Max(held) > 0 {
		slot.NextSlot()
		empty := true
		for _, v := range rng.Perm(net.Len()) {
			parent, channel := tree[v], rng.IntN(g.Capacity)
			if held[v] == 0 || rng.IntN(8) == 0 || slot.Free(int32(v), int32(parent))>>channel&1 == 0 {
				continue
			}
			moved, rest := g.Rate(g.Arc(v, parent)).Send(held[v], begun[v])
			if tree[parent] != mesh.NoParent {
				if moved > 0 && p.QueueLimit() > 0 && int(held[parent]+moved) > p.QueueLimit() {
					continue
				}
				held[parent] += moved
			}
			held[v], begun[v], empty = held[v]-moved, rest, false
			slot.Take(int32(v), int32(parent), channel)
			cells.Add(mesh.Transmission{From: v, To: parent}, channel)
		}
		if !empty {
			cells.EndSlot()
		}
	}
	return cells.Plan(tree)
}

func sizeOf(m *modelfmt.Model) Size {
	return Size{Columns: int64(len(m.Columns)), Rows: int64(len(m.Rows)), Nonzeros: int64(m.Nonzeros())}
}
