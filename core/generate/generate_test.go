package generate

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
)

func meanDegree(net *mesh.Network) float64 { return 2 * float64(len(net.Links())) / float64(net.Len()) }

// mesh.New refuses a node that cannot reach the one gateway.
func TestEveryFamilyIsConnectedAndRepeatable(t *testing.T) {
	for _, family := range Families() {
		for _, placement := range []Placement{Centre, Edge} {
			for _, n := range []int{1, 2, 3, 7, 50} {
				o := Options{Family: family, Nodes: n, Seed: int64(n), Degree: 2, Placement: placement, MaxPackets: 3}
				net, err := New(o)
				if err != nil {
					t.Fatalf("%+v: %v", o, err)
				}
				if net.Len() != n || !slices.Equal(net.Gateways(), []int{0}) {
					t.Errorf("%+v: %d nodes, gateways %v", o, net.Len(), net.Gateways())
				}
				if !reflect.DeepEqual(net, Must(o)) {
					t.Errorf("%+v gave two networks", o)
				}
			}
		}
	}
}

func TestSeedsDiffer(t *testing.T) {
	for _, family := range []Family{Disk, Tree, Sparse} {
		a, b := Must(Options{Family: family, Nodes: 30, Seed: 1}), Must(Options{Family: family, Nodes: 30, Seed: 2})
		if slices.Equal(a.Links(), b.Links()) {
			t.Errorf("%s ignores its seed", family)
		}
	}
}

func TestMeanDegree(t *testing.T) {
	for _, c := range []struct {
		Options
		want float64
	}{
		{Options{Nodes: 10_000}, 8},
		{Options{Nodes: 500, Degree: 60}, 60},
		{Options{Nodes: 6, Degree: 60}, 5},
		{Options{Family: Sparse, Nodes: 1000}, 2.7},
		{Options{Family: Sparse, Nodes: 6, Degree: 60}, 5},
		{Options{Family: Tree, Nodes: 10}, 1.8},
		{Options{Family: Grid, Nodes: 100}, 3.6},
	} {
		if got := meanDegree(Must(c.Options)); math.Abs(got-c.want) > c.want/20 {
			t.Errorf("%+v: mean degree %v, want %v", c.Options, got, c.want)
		}
	}
}

func TestDiskLinksAreThePairsInRange(t *testing.T) {
	net := Must(Options{Nodes: 200, Degree: 5, Placement: Edge})
	for i := range net.Len() {
		for j := range i {
			p, q := net.Node(i).Position, net.Node(j).Position
			if d := math.Hypot(p.X-q.X, p.Y-q.Y); net.Linked(i, j) != (d <= Range) {
				t.Fatalf("nodes %d and %d are %v apart, linked: %v", i, j, d, net.Linked(i, j))
			}
		}
	}
}

func TestGateways(t *testing.T) {
	for _, family := range Families() {
		centre := Must(Options{Family: family, Nodes: 200, Placement: Centre})
		edge := Must(Options{Family: family, Nodes: 200, Placement: Edge})
		if centre.Transmissions() >= edge.Transmissions() {
			t.Errorf("%s: %d hops to the centre, %d to the edge", family, centre.Transmissions(), edge.Transmissions())
		}
	}
	if got := Must(Options{Family: Line, Nodes: 9, Gateways: 3}).Gateways(); !slices.Equal(got, []int{0, 4, 8}) {
		t.Errorf("three gateways on a line are %v", got)
	}
}

func TestLoads(t *testing.T) {
	net := Must(Options{Family: Tree, Nodes: 1001, MinPackets: 2, MaxPackets: 4, Idle: 0.25})
	count := map[int]int{}
	for i := 1; i < net.Len(); i++ {
		count[net.Node(i).Packets]++
	}
	for _, load := range []int{0, 2, 3, 4} {
		if len(count) != 4 || count[load] < 200 || count[load] > 300 {
			t.Fatalf("loads %v, want about 250 each of 0, 2, 3 and 4", count)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]Options{
		"0 nodes":     {},
		"family":      {Nodes: 5, Family: "ring"},
		"6 gateways":  {Nodes: 5, Gateways: 6},
		"connect":     {Nodes: 5, Degree: math.NaN()},
		"links":       {Nodes: 100_000, Degree: 1000},
		"placement":   {Nodes: 5, Placement: "top"},
		"rising":      {Nodes: 5, MinPackets: 3, MaxPackets: 2},
		"idle relays": {Nodes: 5, Idle: 2},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error about %q", o, err, want)
		}
	}
}
