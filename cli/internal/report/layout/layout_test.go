package layout

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
)

// edited copies a generated network with each node changed.
func edited(t testing.TB, o generate.Options, change func(i int, node *mesh.Node)) *mesh.Network {
	t.Helper()
	net := generate.Must(o)
	nodes := make([]mesh.Node, net.Len())
	for i := range nodes {
		nodes[i] = net.Node(i)
		change(i, &nodes[i])
	}
	net, err := mesh.New(nodes, net.Links())
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func unplaced(_ int, node *mesh.Node) { node.Position = nil }

// hubs has a gateway for each count, with that many leaves.
func hubs(t *testing.T, leaves ...int) *mesh.Network {
	t.Helper()
	var nodes []mesh.Node
	var links []mesh.Link
	for _, count := range leaves {
		hub := len(nodes)
		for i := hub; i <= hub+count; i++ {
			nodes = append(nodes, mesh.Node{ID: strconv.Itoa(i), Gateway: i == hub})
			links = append(links, mesh.Link{A: hub, B: i})
		}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestEveryNodeGetsItsOwnPlace(t *testing.T) {
	disk := generate.Options{Nodes: 60}
	placed := func(at func(i int) *mesh.Position) *mesh.Network {
		return edited(t, disk, func(i int, node *mesh.Node) { node.Position = at(i) })
	}
	for name, c := range map[string]struct {
		net      *mesh.Network
		surveyed int
	}{
		"one node":     {hubs(t, 0), 0},
		"two nodes":    {hubs(t, 1), 0},
		"star":         {hubs(t, 80), 0},
		"islands":      {hubs(t, 0, 9, 0, 1, 20, 0), 0},
		"line":         {edited(t, generate.Options{Family: generate.Line, Nodes: 30}, unplaced), 0},
		"positions":    {generate.Must(disk), 60},
		"no positions": {edited(t, disk, unplaced), 0},
		"one place":    {placed(func(int) *mesh.Position { return &mesh.Position{X: 5} }), 0},
		"three masts":  {placed(func(i int) *mesh.Position { return &mesh.Position{X: float64(i % 3), Z: float64(i)} }), 60},
		"huge":         {placed(func(i int) *mesh.Position { return &mesh.Position{X: float64(i-30) / 30 * math.MaxFloat64} }), 60},
		"some missing or not finite": {edited(t, disk, func(i int, node *mesh.Node) {
			if i%3 == 0 {
				node.Position = []*mesh.Position{nil, {X: math.NaN()}}[i%2]
			}
		}), 40},
	} {
		d := Of(c.net)
		if d.Surveyed != c.surveyed || !(d.Spacing > 0) || max(d.Size.X, d.Size.Y) > 1 {
			t.Errorf("%s: %d surveyed (want %d), spacing %v, size %v", name, d.Surveyed, c.surveyed, d.Spacing, d.Size)
		}
		for i, p := range d.Points {
			if !(p.X >= 0 && p.X <= d.Size.X && p.Y >= 0 && p.Y <= d.Size.Y) {
				t.Fatalf("%s: node %d at %v is outside %v", name, i, p, d.Size)
			}
			if j := slices.IndexFunc(d.Points[:i], func(q Point) bool { return p.distance(q) < d.Spacing/2 }); j >= 0 {
				t.Errorf("%s: node %d hides node %d", name, i, j)
			}
		}
		if !slices.Equal(d.Points, Of(c.net).Points) {
			t.Errorf("%s: a second drawing differs", name)
		}
	}
}

func TestPositionsKeepTheirShapeWithYUp(t *testing.T) {
	corners := []mesh.Position{{X: 10, Y: 10}, {X: 50, Y: 10}, {X: 50, Y: 30}}
	d := Of(edited(t, generate.Options{Family: generate.Line, Nodes: 3}, func(i int, node *mesh.Node) { node.Position = &corners[i] }))
	for i, want := range []Point{{0, 0.5}, {1, 0.5}, {1, 0}} {
		if d.Points[i].distance(want) > 0.01 {
			t.Errorf("node %d is at %v, want %v", i, d.Points[i], want)
		}
	}
}

// A grid's links fix its shape, so a folded or tangled drawing shows as distances
// that do not match the true ones. The larger grid needs the pivots.
func TestLinksAloneRecoverAGrid(t *testing.T) {
	for _, nodes := range []int{64, 900} {
		o := generate.Options{Family: generate.Grid, Nodes: nodes}
		truth, drawn := Of(generate.Must(o)).Points, Of(edited(t, o, unplaced)).Points
		var want, got []float64
		for i := 0; i < nodes; i += 7 {
			for j := range i {
				want, got = append(want, truth[i].distance(truth[j])), append(got, drawn[i].distance(drawn[j]))
			}
		}
		if cosine := dot(want, got) / math.Sqrt(dot(want, want)*dot(got, got)); cosine < 0.995 {
			t.Errorf("%d nodes: the distances agree to %.4f only", nodes, cosine)
		}
	}
}

// Above sweptNodes there is only the first guess, which must still part a hub's leaves.
func TestAHugeStarIsSpreadOut(t *testing.T) {
	d := Of(hubs(t, sweptNodes))
	if even := evenSpacing(len(d.Points)); d.Spacing < even/2 {
		t.Errorf("the nodes are %v apart, and %v would fill the drawing", d.Spacing, even)
	}
}

func BenchmarkByLinks(b *testing.B) {
	for _, nodes := range []int{100, 1000, 10000} {
		net := edited(b, generate.Options{Nodes: nodes}, unplaced)
		b.Run(strconv.Itoa(nodes), func(b *testing.B) {
			for b.Loop() {
				Of(net)
			}
		})
	}
}

func TestScaleGivesBackTheDistances(t *testing.T) {
	net, err := mesh.New([]mesh.Node{
		{ID: "a", Gateway: true, Position: &mesh.Position{X: 100, Y: 100}},
		{ID: "b", Position: &mesh.Position{X: 400, Y: 500}},
		{ID: "c", Position: &mesh.Position{X: 400, Y: 500}}, // Moving it aside enlarges the drawing.
	}, []mesh.Link{{A: 0, B: 1}, {A: 0, B: 2}})
	if err != nil {
		t.Fatal(err)
	}
	d := Of(net)
	if got := d.Points[0].distance(d.Points[1]) * d.Scale; got < 499 || got > 501 {
		t.Errorf("500 apart is drawn as %g", got)
	}
}
