package core

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

func TestSettingsSayOnlyWhatIsTrue(t *testing.T) {
	var channels, queues int
	for seed := range uint64(400) {
		p := tinyProblem(t, seed)
		res, err := SolveProblem(t.Context(), p, nil, Options{Method: Lagrangian, Relaxation: CliqueRelaxation, MaxIterations: 30})
		if err != nil {
			t.Fatal(err)
		}
		if seed%8 == 0 {
			res = proven(t, p, Options{})
		}
		for _, sentence := range res.Proof.Settings {
			easier := radioOf(p)
			switch {
			case strings.HasPrefix(sentence, "More than"):
				easier.Channels, channels = p.Network().Len(), channels+1
			case strings.HasPrefix(sentence, "A queue limit above"):
				easier.QueueLimit, queues = 0, queues+1
			case !strings.HasSuffix(sentence, "might help."):
				t.Fatalf("this test cannot check %q", sentence)
			}
			if slots := exhaustive.Slots(problemOf(t, p.Network(), easier)); slots < res.LowerBound {
				t.Errorf("seed %d: the bound of %d falls to %d, although %q", seed, res.LowerBound, slots, sentence)
			}
		}
	}
	if channels < 20 || queues < 20 {
		t.Errorf("only %d claims on channels and %d on queues were made", channels, queues)
	}
}

// In floating point, 1/(1/93) is below 93.
func TestAQueueLimitThatCapsARateIsNotCalledHarmless(t *testing.T) {
	for _, limit := range []int{2, 93} {
		radio := mesh.Radio{QueueLimit: limit, Links: map[mesh.Link]mesh.Quality{{A: 0, B: 1}: {Rate: mesh.Fraction{Num: 200, Den: 1}}}}
		if res := proven(t, problemOf(t, drawn(t, []int{200}, [][2]int{{0, 1}}), radio), Options{}); len(res.Proof.Settings) > 0 {
			t.Errorf("%d slots would be 1 without the limit, but %q", res.Slots(), res.Proof.Settings)
		}
	}
}

// The first network is stopped short of its optimum, 93, so that its tree's busiest links
// carry more packets than the bound has slots.
func TestTheBottleneckBelongsToTheProof(t *testing.T) {
	for _, o := range []generate.Options{
		{Nodes: 40, Placement: generate.Edge, Idle: 0.7, MinPackets: 2, MaxPackets: 9, Seed: 4},
		{Nodes: 30, Placement: generate.Edge, Seed: 1},
		{Nodes: 30, Seed: 2},
	} {
		net := generate.Must(o)
		ctx, stop := context.WithTimeout(t.Context(), patience)
		r, err := newRun(ideal(t, net, mesh.Protocol), native.New(), Options{Threads: 1, Polish: -1, OnProgress: func(p Progress) {
			if p.LowerBound >= 90 {
				stop()
			}
		}})
		if err != nil {
			t.Fatal(err)
		}
		res, err := r.solve(ctx)
		stop()
		if err != nil {
			t.Fatal(err)
		}
		var priced []mesh.Transmission
		for _, c := range r.best.Evidence().Cuts() {
			for _, a := range c.Arcs {
				priced = append(priced, r.inst.Link(a))
			}
		}
		load, packets := instance.Loads(net, res.Tree), 0
		for _, l := range res.Proof.Bottleneck {
			if packets += load[l.From]; res.Tree[l.From] != l.To || !slices.Contains(priced, l) {
				t.Errorf("seed %d: %v is not in both the tree and the proof", o.Seed, l)
			}
		}
		if packets > res.LowerBound || packets < res.LowerBound/2 {
			t.Errorf("seed %d: the bottleneck has %d packets, under a bound of %d", o.Seed, packets, res.LowerBound)
		}
	}
}
