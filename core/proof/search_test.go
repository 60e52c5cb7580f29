package proof_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// Zhang, Soldati and Johansson give the optima of a line on which all hear all.
func TestSearchFindsTheOptimaOfLines(t *testing.T) {
	for _, n := range []int{5, 6, 7} {
		for channels := 1; channels <= (n+1)/2; channels++ {
			busy := int(ceil(int64(n*(n+1)), int64(2*channels)))
			for queueLimit, optimum := range []int{max(2*n-1, busy+channels-1), busy + 2*channels - 2} {
				p, c := tree(t, n, 1, line, mesh.Radio{Channels: channels, InterferenceHops: n, QueueLimit: queueLimit})
				arcs := slices.Clone(c.Cuts[0].Arcs)
				slices.Reverse(arcs)
				c.Cuts, c.Steps, c.Bound = nil, forceAndSearch(arcs), optimum
				wantError(t, proof.Check(t.Context(), p, c), "")
				c.Bound++
				wantError(t, proof.Check(t.Context(), p, c), "have a schedule")
			}
		}
	}
}

// searchAgrees compares a search with brute force, at the least bound that it does not prove
// and the one before. It gets any forest past the checker inside a case that contradicts
// itself, in which the node stuck may not send its packets.
func searchAgrees(t *testing.T, r *reference, stuck int, forest []proof.Split) {
	t.Helper()
	for _, a := range r.out(stuck) {
		r.cert.Steps = append(r.cert.Steps, proof.Step{Split: &proof.Split{Arc: a}})
	}
	search := &proof.Search{}
	for _, split := range forest {
		r.cert.Steps = append(r.cert.Steps, proof.Step{Split: &split}, proof.Step{Prices: &proof.Prices{}})
		search.Arcs, search.Loads = append(search.Arcs, split.Arc), append(search.Loads, split.AtMost+1)
	}
	r.cert.Steps = append(r.cert.Steps, proof.Step{Search: search})
	for r.cert.Bound = 1; strings.Contains(fmt.Sprint(proof.Check(t.Context(), r.Problem, r.cert)), "it is missing"); {
		r.cert.Bound++
	}
	wantError(t, proof.Check(t.Context(), r.Problem, r.cert), "have a schedule")
	holds := r.searchHolds(search)
	if r.cert.Bound--; holds || !r.searchHolds(search) {
		t.Errorf("the search finds %d slots, and brute force does not", r.cert.Bound)
	}
}

func TestSearchAppliesQueueLimitsOnlyToWholeSchedules(t *testing.T) {
	for seed := range uint64(90) {
		rng := rand.New(rand.NewPCG(seed, 3))
		radio := mesh.Radio{Interference: mesh.Primary, QueueLimit: 1, Links: map[mesh.Link]mesh.Quality{}}
		nodes := []mesh.Node{{ID: "0", Gateway: true}}
		var links []mesh.Link
		var forest []proof.Split
		for v := 1; v <= 4; v++ {
			nodes, links = append(nodes, mesh.Node{ID: fmt.Sprint(v), Packets: v/4 + rng.IntN(4)}), append(links, mesh.Link{A: v - 1, B: v})
			radio.Links[links[v-1]] = mesh.Quality{Rate: mesh.Fraction{Num: 1, Den: 1 + rng.Int64N(3)}}
			forest = append(forest, proof.Split{Arc: proof.Arc{v, v - 1}})
		}
		switch seed % 4 {
		case 1: // The forest ends short of the gateway.
			nodes[1].Packets, forest = 0, forest[1:]
		case 2: // It carries a packet that is not there.
			forest[2].AtMost = nodes[3].Packets + nodes[4].Packets
		case 3: // It leaves a packet out.
			nodes, links = append(nodes, mesh.Node{ID: "5", Packets: 1}), append(links, mesh.Link{A: 0, B: 5})
		}
		if searchAgrees(t, newReference(newProblem(t, nodes, links, radio), 0), 4, forest); t.Failed() {
			t.Fatal("on seed", seed)
		}
	}
}

// There is a schedule of 16 slots only if c works on its packet while b still holds more than the limit.
func TestSearchLetsAFullQueueReceivePartOfAPacket(t *testing.T) {
	nodes := []mesh.Node{{ID: "g", Gateway: true}, {ID: "a"}, {ID: "b", Packets: 3}, {ID: "c", Packets: 1}}
	links := []mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}}
	slow := map[mesh.Link]mesh.Quality{links[0]: {Rate: mesh.Fraction{Num: 1, Den: 3}}, links[2]: {Rate: mesh.Fraction{Num: 1, Den: 9}}}
	r := newReference(newProblem(t, nodes, links, mesh.Radio{Interference: mesh.Primary, QueueLimit: 1, Links: slow}), 17)
	// The search lies in the case that c may not send, where empty prices refute the other cases.
	r.cert.Steps = append([]proof.Step{{Split: &proof.Split{Arc: proof.Arc{3, 2}}}}, forceAndSearch([]proof.Arc{{3, 2}, {2, 1}, {1, 0}})...)
	wantError(t, proof.Check(t.Context(), r.Problem, r.cert), "have a schedule of 16 slots")
}

// Lone links to gateways, which interfere at random, make the schedule a colouring.
func TestSearchTriesEveryUseOfChannels(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 4))
		radio := mesh.Radio{Interference: mesh.Bidirectional, Channels: 2 + rng.IntN(2)}
		var nodes []mesh.Node
		var links []mesh.Link
		var forest []proof.Split
		for v := 0; v < len(queues{}); v += 2 {
			nodes = append(nodes, mesh.Node{ID: fmt.Sprint(v), Packets: 1}, mesh.Node{ID: fmt.Sprint(v + 1), Gateway: true})
			links, forest = append(links, mesh.Link{A: v, B: v + 1}), append(forest, proof.Split{Arc: proof.Arc{v, v + 1}})
		}
		for range 10 * (radio.Channels - 1) {
			radio.Hearing = append(radio.Hearing, mesh.Link{A: rng.IntN(len(nodes)), B: rng.IntN(len(nodes))})
		}
		if searchAgrees(t, newReference(newProblem(t, nodes, links, radio), 0), 0, forest); t.Failed() {
			t.Fatal("on seed", seed)
		}
	}
}

// Without its cut, or with sets of cells that are not maximal, each search goes over the limit.
func TestSearchSkipsWhatCannotHelp(t *testing.T) {
	p, c := tree(t, 30, 1, star, mesh.Radio{})
	c.Bound, c.Steps = 30, forceAndSearch(c.Cuts[0].Arcs)
	c.Steps[len(c.Steps)-1].Search.Cuts = []int{0}
	_, err := proof.CheckWithin(t.Context(), p, c, 1_000_000)
	wantError(t, err, "")

	p, c = tree(t, 60, 1, func(v int) int { return max(0, v-30) }, mesh.Radio{})
	c.Bound, c.Steps, c.Cuts = 3, forceAndSearch(c.Cuts[0].Arcs[30:]), nil
	_, err = proof.CheckWithin(t.Context(), p, c, 1_000_000)
	wantError(t, err, "have a schedule")
}
