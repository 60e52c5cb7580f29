package simreport

import (
	"slices"
	"testing"

	"github.com/rps/rps/cli/internal/tsch"
)

func TestTheWeakestComeFirst(t *testing.T) {
	node := func(arrived, inFrame, drops int, busy float64) tsch.NodeOutcome {
		return tsch.NodeOutcome{Counts: tsch.Counts{Generated: 10, Arrived: arrived, ArrivedInFrame: inFrame, QueueDrops: drops}, Busy: busy}
	}
	perfect, lossy := tsch.Uplink{Packets: 1, PDR: 1}, tsch.Uplink{Packets: 1, PDR: 0.5}
	r := Report{
		Frame:   &tsch.Slotframe{Uplinks: []tsch.Uplink{{}, perfect, lossy, lossy, lossy}},
		Outcome: &tsch.Outcome{Nodes: []tsch.NodeOutcome{{}, node(10, 10, 0, 1), node(10, 2, 0, 0.5), node(9, 9, 0, 0.9), node(10, 5, 1, 0.2)}},
	}
	if got := r.nodesByWeakness(); !slices.Equal(got, []int{3, 2, 4, 1, 0}) {
		t.Errorf("the nodes are in the order %v", got)
	}
	if got := r.linksByWeakness(); !slices.Equal(got, []int{4, 3, 2, 1}) {
		t.Errorf("the links are in the order %v", got)
	}
}

func TestRoundingHidesNoLoss(t *testing.T) {
	for share, want := range map[float64]string{1: "100%", 0.999999: "99.99%", 0.12346: "12.35%", 0: "0.00%"} {
		if got := percent(share); got != want {
			t.Errorf("%v gave %s; want %s", share, got, want)
		}
	}
}
