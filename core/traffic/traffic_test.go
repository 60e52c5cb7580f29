package traffic

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/core/mesh"
)

func TestMeasure(t *testing.T) {
	relay, far := mesh.Transmission{From: 1, To: 0}, mesh.Transmission{From: 2, To: 1}
	for name, c := range map[string]struct {
		loads    [2]int
		schedule mesh.Schedule
		want     Stats
	}{
		"no packets": {want: Stats{Sent: []int{0, 0, 0}, PeakQueue: []int{0, 0, 0}}},
		"the relay fills first": {
			[2]int{1, 2}, mesh.Schedule{{far}, {far}, {relay}, {relay}, {relay}},
			Stats{Sent: []int{0, 3, 2}, PeakQueue: []int{0, 3, 2}, Transmissions: 5, MeanDelay: 4},
		},
		"the relay drains first": {
			[2]int{1, 2}, mesh.Schedule{{relay}, {far}, {relay}, {far}, {relay}},
			Stats{Sent: []int{0, 3, 2}, PeakQueue: []int{0, 1, 2}, Transmissions: 5, MeanDelay: 3},
		},
	} {
		net, err := mesh.New(
			[]mesh.Node{{ID: "gateway", Gateway: true}, {ID: "relay", Packets: c.loads[0]}, {ID: "far", Packets: c.loads[1]}},
			[]mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}})
		if err != nil {
			t.Fatal(err)
		}
		problem, err := mesh.Ideal(net, mesh.Protocol)
		if err != nil {
			t.Fatal(err)
		}
		c.want.Cells = c.want.Sent
		if diff := cmp.Diff(c.want, Measure(problem, c.schedule)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}
