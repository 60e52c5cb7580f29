package simreport

import (
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/tsch"
)

func TestTheWeakestComeFirst(t *testing.T) {
	node := func(pdr float64, arrived, inFrame, drops int, busy float64) tsch.Node {
		return tsch.Node{
			Counts: tsch.Counts{Generated: 10, Arrived: arrived, ArrivedInFrame: inFrame, QueueDrops: drops},
			Uplink: tsch.Uplink{Packets: 1, PDR: pdr, Busy: busy},
		}
	}
	r := Report{Outcome: &tsch.Outcome{Nodes: []tsch.Node{
		{}, node(1, 10, 10, 0, 1), node(0.5, 10, 2, 0, 0.5), node(0.5, 9, 9, 0, 0.9), node(0.5, 10, 5, 1, 0.2),
	}}}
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

func TestAnInterruptedRunSaysSoAndAdvisesNothing(t *testing.T) {
	short := tsch.Counts{Generated: 10, Arrived: 5}
	for want, o := range map[string]*tsch.Outcome{
		"interrupted after 3 frames":              {Counts: short, Frames: 3, Interrupted: true},
		"the search for a remedy was interrupted": {Counts: short, Frames: 1000},
	} {
		r := Report{Outcome: o, Interrupted: true}
		if !strings.Contains(r.interruption(), want) || r.advice() != "" {
			t.Errorf("got %q and the advice %q; want %q and none", r.interruption(), r.advice(), want)
		}
	}
}
