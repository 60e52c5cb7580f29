package formulate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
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

// randomSchedule wanders: its tree takes detours, and its slots need not be full.
func randomSchedule(net *mesh.Network, rule mesh.Interference, rng *rand.Rand) (mesh.Tree, mesh.Schedule) {
	tree, joined := slices.Repeat([]int{mesh.NoParent}, net.Len()), slices.Clone(net.Gateways())
	for len(joined) < net.Len() {
		v, parent := rng.IntN(net.Len()), joined[rng.IntN(len(joined))]
		if net.Linked(v, parent) && !slices.Contains(joined, v) {
			tree[v], joined = parent, append(joined, v)
		}
	}
	queue := make([]int, net.Len())
	for v := range queue {
		queue[v] = net.Node(v).Packets
	}
	var schedule mesh.Schedule
	for left := net.Packets(); left > 0; {
		var slot []mesh.Transmission
		for _, v := range rng.Perm(net.Len()) {
			s := mesh.Transmission{From: v, To: tree[v]}
			if s.To == mesh.NoParent || queue[v] == 0 || len(slot) > 0 && rng.IntN(8) == 0 ||
				slices.ContainsFunc(slot, func(o mesh.Transmission) bool { return net.Conflict(rule, s, o) }) {
				continue
			}
			slot, queue[v], queue[s.To] = append(slot, s), queue[v]-1, queue[s.To]+1
			if net.Node(s.To).Gateway {
				left--
			}
		}
		slices.SortFunc(slot, func(a, b mesh.Transmission) int { return a.From - b.From })
		schedule = append(schedule, slot)
	}
	return tree, schedule
}

func sizeOf(m *modelfmt.Model) Size {
	return Size{Columns: int64(len(m.Columns)), Rows: int64(len(m.Rows)), Nonzeros: int64(m.Nonzeros())}
}
