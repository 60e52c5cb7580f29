package repair

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
)

// line has a gateway and then a node for each load. The k-th rate is that of the k-th node's link.
func line(t *testing.T, packets []int, rates []mesh.Fraction) *mesh.Problem {
	t.Helper()
	nodes := []mesh.Node{{ID: "0", Gateway: true}}
	radio := mesh.Radio{Links: map[mesh.Link]mesh.Quality{}}
	var links []mesh.Link
	for k, count := range packets {
		nodes = append(nodes, mesh.Node{ID: strconv.Itoa(k + 1), Packets: count})
		links = append(links, mesh.Link{A: k, B: k + 1})
		radio.Links[links[k]] = mesh.Quality{Rate: rates[k]}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestLinesWithPartFilledCellsAreMostlyRepairedToTheOptimum(t *testing.T) {
	for name, choices := range map[string][]mesh.Fraction{
		"fast":  {{Num: 1, Den: 1}, {Num: 3, Den: 2}, {Num: 3, Den: 1}, {Num: 9, Den: 2}},
		"lossy": {{Num: 3, Den: 5}, {Num: 2, Den: 3}, {Num: 9, Den: 10}},
	} {
		gaps, missed := 0, 0
		for seed := range uint64(40) {
			rng := rand.New(rand.NewPCG(seed, 0))
			var packets []int
			var rates []mesh.Fraction
			for range 6 {
				packets = append(packets, 1+rng.IntN(2))
				rates = append(rates, choices[rng.IntN(len(choices))])
			}
			problem := line(t, packets, rates)
			s, optimum := fromListSchedule(problem, true), exhaustive.Slots(problem)
			if s.Slots() > optimum {
				gaps++
			}
			for s.Shorten(t.Context(), optimum, 200_000) {
			}
			if err := problem.Verify(s.Plan()); err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			if s.Slots() > optimum {
				missed++
			}
		}
		if gaps < 20 || missed > gaps/10 {
			t.Errorf("%s: %d of %d gaps stayed open", name, missed, gaps)
		}
	}
}

func TestFillingALinkCountsOnceAtAParentThatWasClosed(t *testing.T) {
	const middle, leaf = 1, 2
	s := fromListSchedule(line(t, []int{1, 4}, []mesh.Fraction{{Num: 3, Den: 1}, {Num: 3, Den: 1}}), true)
	s.links[leaf].setLoad(4, 0) // Its cells send 1 and 3 packets, where they could send 3 and 1.
	s.open(leaf)
	s.fillAll()
	if received := s.queues.rows[middle][s.links[leaf].cells[0].slot()].received; received != 2*3 {
		t.Errorf("the parent has received %d halves after the first cell, want 6", received)
	}
}
