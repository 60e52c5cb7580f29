package report

import (
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// shapes are forests of n nodes that tempt a loop to be quadratic. Each gives node i's parent.
var shapes = []struct {
	name   string
	parent func(i, n int) int
}{
	{"star", func(i, _ int) int { return min(i-1, 0) }},
	{"hubs", func(i, _ int) int { return min(i-1, i%5) }},
	{"broom", func(i, _ int) int { return min(i-1, 3) }},
	{"spider", func(i, n int) int { return max(i-n/2, min(i-1, 0)) }},
	{"line", func(i, _ int) int { return i - 1 }},
	{"pairs", func(i, _ int) int { return i%2*i - 1 }},
}

// shaped walks each packet home alone, and calls every link the bottleneck. Of the nodes
// more than 5 hops out, only the last has a packet. With placed, the nodes stand in two
// crowds side by side.
func shaped(t testing.TB, n int, parent func(i, n int) int, placed bool) solved {
	t.Helper()
	res, nodes, hops := &core.Result{Tree: make(mesh.Tree, n), Method: core.Auto}, make([]mesh.Node, n), make([]int, n)
	var links []mesh.Link
	for i := range nodes {
		res.Tree[i] = parent(i, n)
		nodes[i] = mesh.Node{ID: "v" + strconv.Itoa(i), Gateway: res.Tree[i] == mesh.NoParent}
		if placed {
			nodes[i].Position = &mesh.Position{X: float64(i%2*n + i/2), Y: float64(i % 3)}
		}
		if nodes[i].Gateway {
			continue
		}
		links, hops[i] = append(links, mesh.Link{A: i, B: res.Tree[i]}), hops[res.Tree[i]]+1
		res.Proof.Bottleneck = append(res.Proof.Bottleneck, mesh.Transmission{From: i, To: res.Tree[i]})
		if hops[i] <= 5 || i == n-1 {
			nodes[i].Packets = 1
			for j := i; hops[j] > 0; j = res.Tree[j] {
				res.Schedule = append(res.Schedule, []mesh.Transmission{{From: j, To: res.Tree[j]}})
			}
		}
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	return solved{net, res}.on(t, mesh.Radio{Interference: mesh.Primary})
}

// BenchmarkShapes shows growth: a format's time per node should not rise with the size.
func BenchmarkShapes(b *testing.B) {
	for _, shape := range shapes {
		for _, n := range []int{25_000, 250_000} {
			b.Run(shape.name+"/"+strconv.Itoa(n), func(b *testing.B) {
				run := func(name, format string, s solved, opts Options) {
					b.Run(name, func(b *testing.B) {
						for b.Loop() {
							if err := Write(io.Discard, format, s.res, opts); err != nil {
								b.Fatal(err)
							}
						}
						b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/node")
					})
				}
				s := shaped(b, n, shape.parent, false)
				for _, format := range placelessFormats() {
					run(format, format, s, Options{})
				}
				run("verbose", "text", s, Options{Verbose: true})
				run("placed", "html", shaped(b, n, shape.parent, true), Options{})
			})
		}
	}
}

// BenchmarkCells writes schedules of two million cells: in full slots along a line, and one a
// slot on a single link with two channels and spare cells.
func BenchmarkCells(b *testing.B) {
	for _, c := range []struct {
		name           string
		nodes, packets int
		radio          mesh.Radio
	}{
		{"line", 2000, 1, mesh.Radio{}},
		{"link", 2, 1_000_000, mesh.Radio{Channels: 2, Headroom: mesh.Fraction{Num: 2, Den: 1}}},
	} {
		net := generate.Must(generate.Options{Family: generate.Line, Nodes: c.nodes, MinPackets: c.packets})
		p, err := mesh.NewProblem(b.Context(), net, c.radio)
		if err != nil {
			b.Fatal(err)
		}
		res, err := core.SolveProblem(b.Context(), p, nil, core.Options{TimeLimit: time.Nanosecond})
		if err != nil {
			b.Fatal(err)
		}
		cells := traffic.Measure(p, res.Schedule).Transmissions
		run := func(name, format string, opts Options) {
			b.Run(c.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					if err := Write(io.Discard, format, res, opts); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*cells), "ns/cell")
			})
		}
		for _, format := range placelessFormats() {
			run(format, format, Options{})
		}
		run("verbose", "text", Options{Verbose: true})
	}
}

func TestVerboseTextListsAScheduleThatIsTooLongForTheTable(t *testing.T) {
	const slots = verboseTableSlots + 1
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: 2, MinPackets: slots})
	res, err := core.SolveProblem(t.Context(), ideal(t, net), nil, core.Options{Polish: -1})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := Write(&text, "text", res, Options{Verbose: true}); err != nil {
		t.Fatal(err)
	}
	_, list, found := strings.Cut(text.String(), "Schedule (slot, then sender → receiver)\n")
	if listed := strings.Count(list, "→"); !found || listed != slots {
		t.Errorf("%d of %d slots are listed", listed, slots)
	}
}
