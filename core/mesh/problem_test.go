package mesh

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func newProblem(t testing.TB, n *Network, radio Radio) *Problem {
	t.Helper()
	p, err := NewProblem(t.Context(), n, radio)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// star has a gateway in the middle, and a packet at every other node.
func star(t testing.TB, size int) *Network {
	t.Helper()
	nodes, links := []Node{{ID: "gw", Gateway: true}}, []Link{}
	for v := 1; v < size; v++ {
		nodes, links = append(nodes, Node{ID: fmt.Sprint(v), Packets: 1}), append(links, Link{0, v})
	}
	n, err := New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func firstLink(q Quality) map[Link]Quality { return map[Link]Quality{{0, 1}: q} }

func TestNewProblemRefuses(t *testing.T) {
	for want, radio := range map[string]Radio{
		"unknown interference rule":         {Interference: "secondary"},
		"-1 channels":                       {Channels: -1},
		"1025 channels":                     {Channels: MaxChannels + 1},
		"queue limit is -1":                 {QueueLimit: -1},
		"reaches -1 hops":                   {InterferenceHops: -1},
		"headroom is 0;":                    {Headroom: Fraction{0, 1}},
		"headroom is 2/0":                   {Headroom: Fraction{2, 0}},
		"from node 0 to node 2":             {Links: map[Link]Quality{{0, 2}: {}}},
		"from node 1 to node 0":             {Links: map[Link]Quality{{1, 0}: {}}},
		"from node -1 to node 9":            {Links: map[Link]Quality{{-1, 9}: {}}},
		`"gw" and "a": its rate is -1`:      {Links: firstLink(Quality{Rate: Fraction{-1, 1}})},
		"delivery ratio is 1.005":           {Links: firstLink(Quality{PDR: Fraction{201, 200}})},
		"delivery ratio is 0.009":           {Links: firstLink(Quality{PDR: Fraction{9, 1000}})},
		"delivery ratio is 1/0":             {Links: firstLink(Quality{PDR: Fraction{1, 0}})},
		"a packet needs more than":          {Headroom: Fraction{MaxTransmissions + 1, 1}},
		`cells, counted up to node "c"`:     {Headroom: Fraction{MaxTransmissions / 3, 1}},
		"nodes 1 and 5 hear each other":     {Hearing: []Link{{1, 5}}},
		"node 1 has the fixed parent 5":     {Parents: map[int]int{1: 5}},
		"a gateway never sends":             {Parents: map[int]int{0: 1}},
		`"gw", but no usable link`:          {Parents: map[int]int{2: 0}},
		`cycle through node "b"`:            {Parents: map[int]int{2: 3, 3: 2}},
		`node "b" cannot reach a gateway, `: {Parents: map[int]int{2: 3}},
	} {
		if _, err := NewProblem(t.Context(), chain(t), radio); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for _, empty := range []*Network{nil, {}} {
		if _, err := Ideal(empty, Protocol); err == nil {
			t.Error("an empty network was accepted")
		}
	}
}

func TestHearingIsLimited(t *testing.T) {
	// Each leaf hears all the others, which makes just too many pairs.
	n, radio := star(t, int(math.Sqrt(2*MaxHearingPairs))+3), Radio{InterferenceHops: 2}
	if _, err := NewProblem(t.Context(), n, radio); err == nil || !strings.Contains(err.Error(), "pairs of nodes hear each other") {
		t.Errorf("got %v, want a refusal", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewProblem(cancelled, n, radio); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}

func TestRates(t *testing.T) {
	for want, radio := range map[Fraction]Radio{
		{1, 1}:                {Headroom: Fraction{2, 2}},
		{2, 3}:                {Headroom: Fraction{3, 2}},
		{33, 25}:              {Links: firstLink(Quality{Rate: Fraction{3, 1}, PDR: Fraction{2, 3}}), Headroom: Fraction{3, 2}},
		{2, 1}:                {Links: firstLink(Quality{Rate: Fraction{9, 2}}), QueueLimit: 2},
		{MaxTransmissions, 1}: {Links: firstLink(Quality{Rate: Fraction{math.MaxInt64, 1}})},
		{1, 2}:                {Links: firstLink(Quality{Rate: Fraction{1e17 + 1, 2e17}})},
	} {
		p := newProblem(t, chain(t), radio)
		if p.Rate(0, 1) != want || p.Rate(1, 0) != want || p.UnitRates() != (want == one) {
			t.Errorf("%+v: got %v and %v, want %v", radio, p.Rate(0, 1), p.Rate(1, 0), want)
		}
	}
}

func TestHearingJoinsLinksHopsAndPairs(t *testing.T) {
	p := newProblem(t, chain(t), Radio{InterferenceHops: 2, Hearing: []Link{{4, 0}, {0, 4}, {1, 1}, {0, 1}}})
	for i, want := range [][]int{{1, 2, 4}, {0, 2, 3}, {0, 1, 3, 4}, {1, 2, 4}, {0, 2, 3}} {
		if got := p.Heard(i); !slices.Equal(got, want) {
			t.Errorf("node %d hears %v, want %v", i, got, want)
		}
	}
}

func TestCheapestTreeAvoidsSlowLinksAndKeepsParents(t *testing.T) {
	n, err := New([]Node{{ID: "gw", Gateway: true}, {ID: "a", Packets: 1}, {ID: "b"}, {ID: "c"}}, []Link{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}})
	if err != nil {
		t.Fatal(err)
	}
	radio := Radio{Links: firstLink(Quality{PDR: Fraction{2, 5}}), Parents: map[int]int{3: 1}}
	p := newProblem(t, n, radio)
	if got, want := p.CheapestTree(), (Tree{NoParent, 2, 0, 1}); !slices.Equal(got, want) {
		t.Errorf("the tree is %v, want %v", got, want)
	}
	clear(radio.Links)
	clear(radio.Parents)
	if _, fixed := p.FixedParent(3); !fixed || p.Quality(1, 0) != (Quality{Rate: one, PDR: Fraction{2, 5}}) {
		t.Error("the problem changed with the caller's maps")
	}
}

// A hub is the worst case for work that is done once for each neighbour. The time
// should grow as the size does.
func BenchmarkStar(b *testing.B) {
	for _, size := range []int{25_000, 250_000} {
		n := star(b, size)
		radio := Radio{Interference: Bidirectional, Headroom: Fraction{2, 3}, Hearing: []Link{{1, 2}}, Parents: map[int]int{1: 0}}
		p, plan := newProblem(b, n, radio), Plan{Tree: n.FewestHopsTree()}
		for v := 1; v < size; v++ {
			plan.Schedule = append(plan.Schedule, []Transmission{{v, 0}})
		}
		b.Run(fmt.Sprint("NewProblem/", size), func(b *testing.B) {
			for b.Loop() {
				newProblem(b, n, radio)
			}
		})
		b.Run(fmt.Sprint("Verify/", size), func(b *testing.B) {
			for b.Loop() {
				if err := p.Verify(plan); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(fmt.Sprint("RefuseHearing/", size), func(b *testing.B) {
			for b.Loop() {
				if _, err := NewProblem(b.Context(), n, Radio{InterferenceHops: 2}); err == nil {
					b.Fatal("all hear all, and it was accepted")
				}
			}
		})
	}
}
