package meshio_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

type options = meshio.ReadOptions

func mustRead(tb testing.TB, text string, opts options) (*mesh.Network, []string) {
	tb.Helper()
	net, warnings, err := meshio.Read(tb.Context(), strings.NewReader(text), opts)
	if err != nil {
		tb.Fatalf("%v\nin:\n%.2000s", err, text)
	}
	return net, warnings
}

// outline gives a network in one line, whatever the order of its nodes:
// "a=2 gw* | a~gw" has a gateway, a node with two packets, and a link.
func outline(net *mesh.Network) string {
	var nodes, links []string
	for i := range net.Len() {
		switch n := net.Node(i); {
		case n.Gateway:
			nodes = append(nodes, n.ID+"*")
		case n.Packets == 1:
			nodes = append(nodes, n.ID)
		default:
			nodes = append(nodes, fmt.Sprintf("%s=%d", n.ID, n.Packets))
		}
	}
	for _, l := range net.Links() {
		a, b := net.Node(l.A).ID, net.Node(l.B).ID
		links = append(links, min(a, b)+"~"+max(a, b))
	}
	slices.Sort(nodes)
	slices.Sort(links)
	return strings.Join(nodes, " ") + " | " + strings.Join(links, " ")
}

// readCase expects either the radioOutline in want or an error that holds fails, and
// warnings that hold warns: none at all if that is empty and the read succeeds.
type readCase struct {
	name, text, nodes  string
	opts               options
	want, fails, warns string
}

func runReadCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if c.nodes != "" {
				c.opts.Nodes = strings.NewReader(c.nodes)
			}
			problem, warnings, err := meshio.ReadProblem(t.Context(), strings.NewReader(c.text), c.opts)
			switch {
			case err != nil && (c.fails == "" || !strings.Contains(err.Error(), c.fails)):
				t.Fatalf("error %q, want %q%s", err, c.fails, c.want)
			case err == nil && radioOutline(problem) != c.want:
				t.Fatalf("read %s, want %s%s", radioOutline(problem), c.want, c.fails)
			}
			got := strings.Join(warnings, "\n")
			if !strings.Contains(got, c.warns) || err == nil && c.warns == "" && got != "" {
				t.Errorf("warnings %q, want %q", got, c.warns)
			}
		})
	}
}

func gateway(ids ...string) options { return options{Gateways: ids} }

func TestReadOptions(t *testing.T) {
	const file = `{"nodes": [{"id": "gw", "gateway": true}, {"id": "a", "packets": 3}, {"id": "b"}],
		"links": [{"source": "gw", "target": "a", "type": "wifi"}, {"source": "a", "target": "b", "type": "lora"}]}`
	runReadCases(t, []readCase{
		{name: "defaults", text: file, want: "a=3 b gw* | a~b a~gw"},
		{name: "packets", text: file, opts: options{Packets: new(5)}, want: "a=3 b=5 gw* | a~b a~gw"},
		{name: "no packets", text: file, opts: options{Packets: new(0)}, want: "a=3 b=0 gw* | a~b a~gw"},
		{name: "gateways replace the file's", text: file, opts: gateway("a", "b", "a"), want: "a* b* gw | a~b a~gw", warns: `loses 1 gateway: "gw"`},
		{name: "a gateway more", text: file, opts: gateway("gw", "b"), want: "a=3 b* gw* | a~b a~gw"},
		{
			name: "idle packets", text: "graph { node [packets=2]; gw -- a }", opts: options{Gateways: []string{"gw"}, Packets: new(5)},
			want: "a=2 gw* | a~gw", warns: "--packets has no effect",
		},
		{name: "unreachable", text: file, opts: options{LinkType: "wifi"}, fails: `"b" cannot reach a gateway; keep all links`},
		{
			name: "drop unreachable", text: file, opts: options{LinkType: "wifi", DropUnreachable: true},
			want: "a=3 gw* | a~gw", warns: `left out 1 node that cannot reach a gateway: "b"`,
		},
		{name: "unknown link type", text: file, opts: options{LinkType: "WiFi"}, fails: `one of "lora", "wifi"`},
		{name: "untyped links", text: "gw a\n", opts: options{LinkType: "wifi"}, fails: "no link has a type"},
		{name: "negative packets", text: file, opts: options{Packets: new(-1)}, fails: "--packets is -1"},
		{name: "too many packets", text: file, opts: options{Packets: new(math.MaxInt)}, fails: "transmissions"},
		{name: "negative range", text: file, opts: options{Range: -1}, fails: "--range is -1"},
		{name: "NaN range", text: file, opts: options{Range: math.NaN()}, fails: "--range is NaN"},
		{name: "range without positions", text: file, opts: options{Range: 5}, fails: "--range needs positions"},
		{name: "unknown decimal", text: file, opts: options{Decimal: "dot"}, fails: "point, comma"},
		{name: "unknown encoding", text: file, opts: options{Encoding: "runic"}, fails: `--encoding "runic" is unknown`},
		{name: "unknown field", text: file, opts: options{Map: map[string]string{"load": "n"}}, fails: `--map cannot use "load=n"`},
		{name: "unknown key", text: file, opts: options{Map: map[string]string{"x": "east"}}, fails: `--map x: the file has no "east" there; choose from "gateway", "id", "packets"`},
		{name: "mapped columns", text: "left,right\ngw,a\n", opts: options{Gateways: []string{"gw"}, Map: map[string]string{"source": "left", "target": "right"}}, want: "a gw* | a~gw"},
		{name: "idle columns", text: file, opts: options{Columns: []string{"id"}}, want: "a=3 b gw* | a~b a~gw", warns: "--columns has no effect"},
		{name: "unknown column", text: "a b\n", opts: options{Columns: []string{"source", "targte"}}, fails: `"targte"`},
	})
}

func TestReadNodeTable(t *testing.T) {
	const links = "gw a\na b\n"
	runReadCases(t, []readCase{
		{name: "loads and gateways", text: links, nodes: "Node;Load;Is gateway\ngw;;yes\na;4;no\n", want: "a=4 b gw* | a~b a~gw"},
		{name: "roles", text: links, nodes: "name,role\ngw,Base station\na,sensor\n", want: "a b gw* | a~b a~gw"},
		{name: "no header", text: links, nodes: "gw 0 true\nb 2\n", want: "a b=2 gw* | a~b a~gw", warns: "id, packets and gateway"},
		{name: "JSON", text: links, nodes: `{"nodes": [{"id": "b", "gateway": true}]}`, want: "a b* gw | a~b a~gw"},
		{
			name: "overrides", text: "graph { gw [gateway=true]; a [packets=2]; gw -- a }",
			nodes: "id,gateway,packets\ngw,false,7\na,true,\n", want: "a* gw=7 | a~gw",
		},
		{
			name: "with a position table", text: "1 0 0\n2 5 0\n3 10 0\n", nodes: "id,packets,gateway\n1,,x\n3,2,\n",
			opts: options{Range: 5}, want: "1* 2 3=2 | 1~2 2~3", warns: "read as id, x and y",
		},
		{name: "mistyped id", text: links, nodes: "id,gateway\ngw,1\nbb,0\n", fails: `"bb" cannot reach`, warns: `lacks: "bb"`},
		{name: "bad load", text: links, nodes: "id,packets\na,-2\n", fails: `in the --nodes file: line 2: node "a" has packets "-2"`},
		{name: "bad mark", text: links, nodes: "id,gateway\na,maybe\n", fails: "neither yes nor no"},
		{name: "links", text: links, nodes: "source,target\na,b\n", fails: "this is a list of links"},
		{name: "unknown header", text: links, nodes: "p,q\na,r\n", fails: "no known header"},
	})
}

func TestReadStopsWaitingWhenCancelled(t *testing.T) {
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = writer.Write([]byte("gw a\n"))
		cancel()
	}()
	if _, _, err := meshio.Read(ctx, silent, options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, want context.Canceled", err)
	}
}

func TestReadReturnsTheReadersError(t *testing.T) {
	broken := io.MultiReader(strings.NewReader("gw a\n"), iotest.ErrReader(io.ErrClosedPipe))
	if _, _, err := meshio.Read(t.Context(), broken, gateway("gw")); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("error %v, want io.ErrClosedPipe", err)
	}
}

func ExampleRead() {
	const sheet = "Name;X (m);Y (m);Load\nMast;0;0;\nBarn;80,5;0;2\nWell;150;20;1\n"
	net, _, err := meshio.Read(context.Background(), strings.NewReader(sheet), meshio.ReadOptions{
		Range:    100,
		Gateways: []string{"Mast"},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(net.Len(), "nodes,", len(net.Links()), "links,", net.Packets(), "packets")
	// Output: 3 nodes, 2 links, 3 packets
}
