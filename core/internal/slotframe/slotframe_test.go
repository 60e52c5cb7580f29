package slotframe

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/mesh"
)

func TestLengthAndHopping(t *testing.T) {
	for _, c := range []struct {
		Timing
		slots, channels  int
		length, sequence int
		err              string
	}{
		{slots: 3, channels: 1, length: 5, sequence: 4},
		{slots: 6, channels: 4, length: 7, sequence: 4},
		{slots: 3, channels: 5, length: 5, sequence: 16},
		{slots: 3, channels: 20, length: 7},
		{slots: 379, channels: 4, length: 381, sequence: 4},
		{slots: 380, channels: 4, length: 401, sequence: 4},
		{Timing: Timing{Hopping: []int{26}}, slots: 3, channels: 1, length: 4, sequence: 1},
		{Timing: Timing{Hopping: []int{11, 12, 13, 14, 15, 16}}, slots: 21, channels: 2, length: 23, sequence: 6},
		{Timing: Timing{Period: time.Minute}, slots: 3, channels: 1, length: 6001, sequence: 4},
		{Timing: Timing{Period: 50 * time.Millisecond}, slots: 3, channels: 1, length: 5, sequence: 4},
		{Timing: Timing{Period: time.Minute, SlotLength: 40 * time.Millisecond}, slots: 3, length: 1501, sequence: 4},
		{Timing: Timing{Period: 49 * time.Millisecond}, slots: 3, channels: 1, err: "the shortest that fits is 50ms"},
		{Timing: Timing{Period: -time.Second}, slots: 3, channels: 1, err: "shorter than the schedule"},
		{Timing: Timing{Period: 25 * time.Hour}, slots: 3, channels: 1, err: "at most 24h"},
		{Timing: Timing{SlotLength: 15 * time.Second}, slots: 3, channels: 1, err: "such as 15ms"},
		{Timing: Timing{Hopping: []int{15, 20}}, channels: 3, err: "--channels 2"},
		{Timing: Timing{Hopping: []int{15, 20, 15}}, channels: 1, err: "twice"},
		{Timing: Timing{Hopping: []int{27}}, channels: 1, err: "11 to 26"},
	} {
		g, err := newGrid(c.Timing, c.slots, c.channels)
		if (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) ||
			g.Length != c.length || len(g.Hopping) != c.sequence {
			t.Errorf("%+v gave %+v, %v", c, g, err)
		}
	}
}

func TestSlotsFillTheTimeslotsBetweenBeaconBlocks(t *testing.T) {
	for _, slot := range []time.Duration{10 * time.Millisecond, 15 * time.Millisecond, time.Second} {
		for slots := 1; slots < 1300; slots += 7 {
			g, err := newGrid(Timing{SlotLength: slot}, slots, 4)
			if err != nil || g.room() < slots {
				t.Fatalf("%d slots of %v gave %+v, %v", slots, slot, g, err)
			}
			next := 0
			for timeslot := 1; timeslot < g.Length; timeslot++ {
				if timeslot%g.Cycle >= g.Cycle-g.Block {
					continue
				}
				if g.timeslot(next) != timeslot {
					t.Fatalf("in %+v, slot %d is timeslot %d; want %d", g, next, g.timeslot(next), timeslot)
				}
				next++
			}
			if next != g.room() {
				t.Fatalf("%+v has room for %d slots, not %d", g, next, g.room())
			}
		}
	}
}

// Gateways 0 and 5 stand at the ends of a line, and gateway 6 is alone.
func TestTimeTravelsUpToAFurtherGateway(t *testing.T) {
	var nodes []mesh.Node
	var links []mesh.Link
	for i := range 7 {
		nodes = append(nodes, mesh.Node{ID: strconv.Itoa(i), Packets: 1, Gateway: i == 0 || i >= 5})
		if i > 0 && i < 6 {
			links = append(links, mesh.Link{A: i - 1, B: i})
		}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	p, err := mesh.Ideal(net, mesh.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	f, err := New(p, mesh.Plan{Tree: net.FewestHopsTree()}, Timing{})
	if err != nil {
		t.Fatal(err)
	}
	var sources []int
	var beacons []bool
	for _, node := range f.Nodes {
		sources = append(sources, node.TimeSource)
		beacons = append(beacons, node.Beacons)
	}
	if !slices.Equal(sources, []int{None, 0, 1, 2, 3, 4, None}) || slices.Index(beacons, false) != 5 {
		t.Errorf("the time sources are %v, and the nodes send beacons: %v", sources, beacons)
	}
}
