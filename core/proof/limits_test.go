package proof_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// wantLimit checks that the error is for that limit, and that docs/certificate.md states it.
func wantLimit(t *testing.T, err error, what string) {
	t.Helper()
	if !errors.Is(err, proof.ErrLimit) {
		t.Fatalf("got error %v, want one for the limit of %s", err, what)
	}
	match := regexp.MustCompile(`limit of (\d+) ` + what).FindStringSubmatch(err.Error())
	if match == nil || !strings.Contains(page(t), "| "+match[1]+" | "+what) {
		t.Errorf("got error %v, want one for the page's limit of %s", err, what)
	}
}

func TestLimitsOfSize(t *testing.T) {
	_, err := proof.Decode(make([]byte, 64<<20+1))
	wantLimit(t, err, "bytes")
	_, err = proof.Decode([]byte(`{"version":1,"steps":[{}` + strings.Repeat(",{}", 1<<20-1) + "]}"))
	wantLimit(t, err, "objects")

	p := diamond(t)
	wantLimit(t, proof.Check(t.Context(), p, &proof.Certificate{Version: 1, Bound: 1e9 + 1}), "slots in a bound")
	wantLimit(t, proof.Check(t.Context(), p, &proof.Certificate{Version: 1, Bound: 999, FirstSlots: 256, LastSlots: 1}), "boundary slots")
	c := decode(t, version1(t))
	c.Steps = slices.Repeat(c.Steps[:1], 10_001)
	wantLimit(t, proof.Check(t.Context(), p, c), "nested splits")
	c = decode(t, version2(t))
	c.Steps[1].Paths.Splits = slices.Repeat(c.Steps[1].Paths.Splits[:1], 10_002)
	wantLimit(t, proof.Check(t.Context(), p, c), "nested splits")
	c.Steps = slices.Repeat(c.Steps[:1], 10_001)
	wantLimit(t, proof.Check(t.Context(), p, c), "nested splits")

	p, c = tree(t, 1<<14+1, 1, func(v int) int { return v / 2 }, mesh.Radio{})
	wantLimit(t, proof.Check(t.Context(), p, c), "arcs that do not share a node")

	p, c = tree(t, 65, 1, star, mesh.Radio{})
	c.Steps = forceAndSearch(c.Cuts[0].Arcs)
	wantLimit(t, proof.Check(t.Context(), p, c), "arcs to schedule")
	c.Steps, c.Bound = forceAndSearch(c.Cuts[0].Arcs[:64]), 3
	wantError(t, proof.Check(t.Context(), p, c), "")
}

func TestCutsAtOneNodeHaveNoLimit(t *testing.T) {
	p, c := tree(t, 1<<14+2, 1, func(v int) int { return min(v-1, 1) }, mesh.Radio{})
	for range 2 { // The hub is first the first arc's sender, and then its receiver.
		wantError(t, proof.Check(t.Context(), p, c), "step 0: it is missing")
		slices.Reverse(c.Cuts[0].Arcs)
	}
}

func TestEnormousNumbersAreRefused(t *testing.T) {
	for _, tc := range [][2]string{
		{`[0, 400, 200]`, `[0, 4611686018427387904, 200]`},
		{`[0, 400, 200]`, `[0, 400, -9223372036854775808]`},
		{`[0, 400, 200]`, `[0, 400, 9223372036854775807]`},
		{`"whole": [[1, 100]]`, `"whole": [[1, 1317624576693539401]]`},
		{`"whole": [[1, 100]]`, `"whole": [[1, 1000000000000000000], [1, 1000000000000000000]]`},
	} {
		wantLimit(t, proof.Check(t.Context(), diamond(t), decode(t, edit(t, version1(t), tc[0], tc[1]))), "bits in a number")
	}
}

func TestArithmeticIsExactOrRefused(t *testing.T) {
	numbers := []int64{0, 1, 2, 3, 7, 1 << 32, 1<<62 - 1, 1 << 62, math.MaxInt64 / 7, math.MaxInt64 - 1, math.MaxInt64}
	same := func(name string, want *big.Int, compute func() int64) {
		var got int64
		err := proof.Attempt(func() { got = compute() })
		if fits := want.CmpAbs(big.NewInt(math.MaxInt64)) < 0; fits != (err == nil) || fits && got != want.Int64() {
			t.Errorf("%s gives %d and error %v, want %v", name, got, err, want)
		}
	}
	for _, a := range numbers {
		for _, b := range numbers {
			for _, x := range []int64{a, -a, -a - 1} {
				same("mul", new(big.Int).Mul(big.NewInt(x), big.NewInt(b)), func() int64 { return proof.Mul(x, b) })
				same("add", new(big.Int).Add(big.NewInt(x), big.NewInt(b)), func() int64 { return proof.Add(x, b) })
				same("add", new(big.Int).Sub(big.NewInt(x), big.NewInt(b)), func() int64 { return proof.Add(x, -b) })
			}
			for _, d := range numbers[1:] {
				negative := new(big.Int).Mul(big.NewInt(-a), big.NewInt(b))
				same("mulDiv", negative.Neg(negative.Div(negative, big.NewInt(d))), func() int64 {
					_, ceil := proof.MulDiv(a, b, d)
					return ceil
				})
			}
		}
	}
}

// laborious has short certificates that each take endless work of one kind.
func laborious(t testing.TB) map[string]func() (*mesh.Problem, *proof.Certificate) {
	// pairs has 2n+1 nodes, and returns n arcs that share no node and interfere at random.
	pairs := func(n, hearing, channels int) (*mesh.Problem, *proof.Certificate, []proof.Arc) {
		radio, rng := mesh.Radio{Channels: channels, Interference: mesh.Bidirectional}, rand.New(rand.NewPCG(1, 1))
		for range hearing {
			radio.Hearing = append(radio.Hearing, mesh.Link{A: 1 + rng.IntN(2*n), B: 1 + rng.IntN(2*n)})
		}
		p, c := tree(t, 2*n, 1, func(v int) int { return max(0, v-n) }, radio)
		c.Bound = 1000
		return p, c, c.Cuts[0].Arcs[n:]
	}
	search := func(n, hearing, channels int) (*mesh.Problem, *proof.Certificate) {
		p, c, arcs := pairs(n, hearing, channels)
		c.Cuts, c.Steps = nil, forceAndSearch(arcs)
		return p, c
	}
	return map[string]func() (*mesh.Problem, *proof.Certificate){
		"cut": func() (*mesh.Problem, *proof.Certificate) {
			p, c, arcs := pairs(600, 6000, 1)
			c.Cuts[0] = proof.Cut{Arcs: arcs, Capacity: 170, PerChannel: true}
			return p, c
		},
		"sets of cells": func() (*mesh.Problem, *proof.Certificate) { return search(64, 100, 1) },
		"channels":      func() (*mesh.Problem, *proof.Certificate) { return search(64, 1400, 9) },
		"states": func() (*mesh.Problem, *proof.Certificate) {
			p, c := tree(t, 8, 1000, star, mesh.Radio{})
			c.Bound, c.Steps = 8000, forceAndSearch(c.Cuts[0].Arcs)
			return p, c
		},
		"labels": func() (*mesh.Problem, *proof.Certificate) {
			// At each of 30 steps down a ladder, a path takes one of two cuts, and no choice beats another.
			nodes, c := []mesh.Node{{ID: "0", Gateway: true}}, &proof.Certificate{Version: 2, Bound: 99, Nodes: []string{"0"}, Groups: make([]int, 91)}
			var links []mesh.Link
			leaf := &proof.Paths{Splits: [][]int64{{}}}
			for v := 1; v <= 90; v++ {
				nodes, c.Nodes = append(nodes, mesh.Node{ID: fmt.Sprint(v), Packets: v / 90}), append(c.Nodes, fmt.Sprint(v))
				if below := v - v%3; below != v {
					links = append(links, mesh.Link{A: below, B: v}, mesh.Link{A: v, B: below + 3})
					leaf.Cuts, c.Cuts = append(leaf.Cuts, len(c.Cuts)), append(c.Cuts, proof.Cut{Arcs: []proof.Arc{{v, below}}, Capacity: 1})
				}
			}
			c.Steps = []proof.Step{{Paths: leaf}}
			return newProblem(t, nodes, links, mesh.Radio{}), c
		},
		"choices": func() (*mesh.Problem, *proof.Certificate) {
			p, c := tree(t, 2000, 1, star, mesh.Radio{})
			c.Version, c.Steps = 2, []proof.Step{{Paths: &proof.Paths{Cuts: []int{0}, Splits: [][]int64{{}}}}}
			for range 16 {
				leaf := c.Steps[0].Paths
				leaf.Splits = slices.Concat([][]int64{{1, 0, 0}}, leaf.Splits, leaf.Splits)
			}
			return p, c
		},
		"rows": func() (*mesh.Problem, *proof.Certificate) {
			p, c := tree(t, 5000, 1, star, mesh.Radio{})
			c.Steps = []proof.Step{{Prices: &proof.Prices{Whole: make([][2]int64, 100_000)}}}
			return p, c
		},
		"loads": func() (*mesh.Problem, *proof.Certificate) {
			// The cost of a load is flat but for its rounding, which repeats every 99,999,989 packets.
			nodes := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a", Packets: 1}, {ID: "b", Packets: 99_999_998}}
			links := []mesh.Link{{A: 0, B: 1}, {A: 0, B: 2}}
			p := newProblem(t, nodes, links, mesh.Radio{Links: map[mesh.Link]mesh.Quality{links[0]: {Rate: mesh.Fraction{Num: 99_999_989, Den: 99_999_988}}}})
			return p, decode(t, `{"version": 1, "bound": 2, "nodes": ["g", "a"], "groups": [0, 1], "cuts": [{"arcs": [[1, 0]], "capacity": 1}],
				"steps": [{"prices": {"potentials": [0, 99999988], "whole": [[0, 99999989]]}}]}`)
		},
	}
}

func TestEndlessWorkIsRefused(t *testing.T) {
	for name, build := range laborious(t) {
		t.Run(name, func(t *testing.T) {
			p, c := build()
			_, err := proof.CheckWithin(t.Context(), p, c, 5_000_000)
			wantError(t, err, "limit of 5000000 units of work")
		})
	}
	wantLimit(t, proof.Attempt(proof.SpendAll), "units of work")
}

// The cases above a path split must not be copied, since no work is counted for that.
func TestNestedPathSplitsAllocateInProportionToTheirWork(t *testing.T) {
	c := decode(t, version2(t))
	split, leaf := c.Steps[0], proof.Step{Prices: &proof.Prices{}}
	bush := []proof.Step{leaf}
	for range 10 {
		bush = slices.Concat([]proof.Step{split}, bush, bush)
	}
	// The bush ends where a slice that grew by appending is full.
	var grown [][4]int64
	for len(grown) < 1000 || len(grown) < cap(grown) {
		grown = append(grown, [4]int64{})
	}
	// Where the source may use neither of its arcs, empty prices refute every case.
	c.Steps = []proof.Step{{Split: &proof.Split{Arc: proof.Arc{3, 1}}}, {Split: &proof.Split{Arc: proof.Arc{3, 2}}}}
	c.Steps = slices.Concat(c.Steps, slices.Repeat([]proof.Step{split}, len(grown)-9), bush)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work, err := proof.CheckWithin(t.Context(), diamond(t), c, 1<<30)
	runtime.ReadMemStats(&after)
	wantError(t, err, fmt.Sprintf("step %d: it is missing", len(c.Steps)))
	if bytes := int64(after.TotalAlloc - before.TotalAlloc); bytes > 8*work {
		t.Errorf("%d units of work allocate %d bytes", work, bytes)
	}
}

func TestCheckStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := proof.Check(ctx, diamond(t), decode(t, version1(t))); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v, want the context's", err)
	}
}

// BenchmarkRefusal shows how long the limit of work takes to reach.
func BenchmarkRefusal(b *testing.B) {
	for name, build := range laborious(b) {
		b.Run(name, func(b *testing.B) {
			p, c := build()
			for b.Loop() {
				if err := proof.Check(b.Context(), p, c); err == nil {
					b.Fatal("it passes")
				}
			}
		})
	}
}
