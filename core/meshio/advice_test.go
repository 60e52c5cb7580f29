package meshio_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// follow sets the option that a message gives right after the words lead.
func follow(t *testing.T, opts *options, message, lead string) {
	t.Helper()
	_, rest, found := strings.Cut(message, lead+" ")
	if !found {
		t.Fatalf("%q does not say %q", message, lead)
	}
	value := strings.TrimRight(strings.Fields(rest)[0], ",;)")
	if quoted, err := strconv.QuotedPrefix(rest); err == nil {
		value, _ = strconv.Unquote(quoted)
	}
	switch {
	case strings.HasSuffix(lead, "--map"):
		opts.Map = map[string]string{}
		for pair := range strings.SplitSeq(value, ",") {
			field, key, _ := strings.Cut(pair, "=")
			opts.Map[field] = key
		}
	case strings.HasSuffix(lead, "--columns"):
		opts.Columns = strings.Split(value, ",")
	case strings.HasSuffix(lead, "--pdr"):
		opts.Radio.PDR = value
	case strings.HasSuffix(lead, "--min-pdr"):
		opts.Radio.MinPDR, _ = mesh.ParseFraction(value)
	case strings.Contains(lead, "--link-type"):
		opts.LinkTypes = []string{value}
	case strings.Contains(lead, "--sheet"):
		opts.Sheet = value
	default:
		opts.Gateways = []string{value}
	}
}

// Each file gets an error or a warning. Doing what it says must give the network that was meant.
func TestAdviceIsRightIfFollowed(t *testing.T) {
	const chain = "a b gw* | a~b a~gw"
	gw, pdr := gateway("gw"), onRadio(radio{PDR: "pdr"})
	dropping := options{DropUnreachable: true}
	for _, c := range []struct {
		name, text, lead, want string
		opts                   options
	}{
		{"degrees", "Easting,Northing,id\n8,50,gw\n8.001,50,a\n8.002,50,b\n", "longitude, give --map", chain, within(100)},
		{"swapped degrees", `graph { gw [pos="50,8"]; a [pos="50,8.001"]; b [pos="50,8.002"] }`, "if y is, --map", chain, within(100)},
		{"no degrees", "id,x,y\ngw,8,50\na,8.001,50\n", "no degrees, --map", "a gw* | a~gw", within(100)},
		{"unnamed degrees", "gw 50 8\na 50 8.001\nb 50 8.002\n", "--columns", chain, within(100)},
		{"no ids", "0 0 2\n70 0 2\n140 0 2\n", "no ids, give --columns", "1* 2 3 | 1~2 2~3", options{Range: 100, Gateways: []string{"1"}}},
		{"no ids on a grid", "0 0 2\n0 70 2\n0 140 2\n", "no ids, give --columns", "1* 2 3 | 1~2 2~3", options{Range: 100, Gateways: []string{"1"}}},
		{"loads", nodeLink(`{"id": "a", "Demand": 3}`, `["gw", "a"]`), "--map", "a=3 gw* | a~gw", options{}},
		{"loads in DOT", "graph { node [traffic=3]; gw -- a }", "--map", "a=3 gw* | a~gw", gw},
		{"gateway marks", `{"nodes": [{"id": "gw", "sink": 1}, {"id": "a", "sink": 0}], "links": [["gw", "a"]]}`, "--map", "a gw* | a~gw", options{}},
		{"positions", `{"nodes": [{"id": "gw", "pos_x": 0, "pos_y": 0}, {"id": "a", "pos_x": 3, "pos_y": 4}]}`, "positions, add --map", "a gw* | a~gw", within(5)},
		{
			"heights", `[{"id": "gw", "x": 0, "y": 0, "alt": 0}, {"id": "a", "x": 0, "y": 0, "alt": 4}, {"id": "b", "x": 0, "y": 0, "alt": 8}]`,
			"--map", chain, within(5),
		},
		{"other lists", `{"site": {"radios": [{"name": "gw"}, {"name": "a"}], "hops": [{"src": "gw", "dst": "a"}]}}`, "--map", "a gw* | a~gw", gw},
		{"Cytoscape", `{"elements": {"nodes": [{"data": {"id": "gw"}}, {"data": {"id": "a"}}], "edges": [{"data": {"source": "gw", "target": "a"}}]}}`, "--map", "a gw* | a~gw", gw},
		{"other keys", `{"nodes": [{"name": "gw"}, {"name": "a"}], "links": [{"a_node_name": "gw", "z_node_name": "a"}]}`, "--map", "a gw* | a~gw", gw},
		{"other ends", `[{"tx": "gw", "rx": "a"}]`, "--map", "a gw* | a~gw", gw},
		{"unread links", `{"nodes": ["gw", "a"], "connections": [["gw", "a"]]}`, "--map", "a gw* | a~gw", gw},
		{"a repeated key", `{"all": [{"site": "farm", "addr": "gw", "x": 0, "y": 0}, {"site": "farm", "addr": "a", "x": 3, "y": 4}]}`, "--map", "a gw* | a~gw", within(5)},
		{"links under odd keys", `{"n": [{"name": "N", "k": "gw"}, {"name": "M", "k": "a"}], "e": [{"w": 2, "p": "gw", "q": "a"}]}`, "--map", "a gw* | a~gw", gw},
		{"ends that are objects", `{"nodes": [{"k": "gw"}, {"k": "a"}], "links": [{"source": {"n": 1, "k": "gw"}, "target": {"k": "a"}}]}`, "--map", "a gw* | a~gw", gw},
		{"objects without nodes", `[{"source": {"k": "gw"}, "target": {"k": "a"}}]`, "--map", "a gw* | a~gw", gw},
		{"peers", `{"nodes": [{"id": "gw", "tags": ["x"], "peers": ["a"]}, {"id": "a"}]}`, "--map", "a gw* | a~gw", gw},
		{"coordinates", `{"nodes": [{"id": "gw", "at": [8, 50]}, {"id": "a", "at": [8.001, 50]}]}`, "latitude, add --map", "a gw* | a~gw", within(100)},
		{"an adjacency list", "0 1 2\n1 2\n2 3\n", "list, give --columns", "0* 1 2 3 | 0~1 0~2 1~2 2~3", gateway("0")},
		{"an adjacency list of names", "gw a\na gw b\nb\n", "list, give --columns", chain, gw},
		{"SIF", "gw pp a\na pp b\n", "as in --columns", chain, gw},
		{"types", "gw a wifi\na b cable\n", "as in --columns", chain, gw},
		{"link type", "from,to,type\ngw,a,WiFi\n", "--link-type one of", "a gw* | a~gw", options{Gateways: gw.Gateways, LinkType: "wifi"}},
		{"sheet", workbook(t, sheet{"Links", "gw,a"}), "--sheet one of", "a gw* | a~gw", options{Gateways: gw.Gateways, Sheet: "Link"}},
		{"unused ratios", "from,to,PRR (%)\ngw,a,80\n", "--pdr", "a gw* | a~gw | a~gw:0.8", gw},
		{"unused ETX", "gw a {'etx': 2.0}\n", "--pdr", "a gw* | a~gw | a~gw:0.5", gw},
		{"unused TQ", `[["gw", "a", {"source_tq": 204, "target_tq": 255}]]`, "--pdr", "a gw* | a~gw | a~gw:0.8", gw},
		{"percentages", "from,to,pdr\ngw,a,29\n", "--pdr", "a gw* | a~gw | a~gw:0.29", pdr},
		{"weak links", "from,to,pdr\ngw,a,0.2\na,b,0.1\nb,gw,0.05\n", "--min-pdr", chain + " | a~b:0.1 a~gw:0.2 b!gw", pdr},
		{"a weak parent", "graph { gw -- a -- b; b -- gw [pdr=0.1]; b [up=gw] }", "--min-pdr", chain + " b~gw | b>gw b~gw:0.1", onRadio(radio{PDR: "pdr", Parents: "up"})},
		{"a mistyped label", `graph { n1 [label="Town hall"]; n1 -- n2 }`, "did you mean", "n1* n2 | n1~n2", gateway("town hal")},
		{"a shared label", "graph { node [label=roof]; gw -- a }", "their ids,", "a gw* | a~gw", gateway("roof")},
		{"the largest part", "h x\nh y\nh z\na b\nb c\nc d\nd e\n", "nodes are", "a b* c d e | a~b b~c c~d d~e", dropping},
		{"a gateway apart", "graph { vpn [gateway=true]; gw -- a; gw -- b }", "nodes are", "a b gw* | a~gw b~gw", dropping},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, messages, err := meshio.ReadProblem(t.Context(), strings.NewReader(c.text), c.opts)
			if err != nil {
				messages = append(messages, err.Error())
			}
			follow(t, &c.opts, strings.Join(messages, "\n"), c.lead)
			problem, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(c.text), c.opts)
			if err != nil {
				t.Fatalf("after %q: %v", messages, err)
			}
			if got := radioOutline(problem); got != c.want {
				t.Errorf("after %q read %s, want %s", messages, got, c.want)
			}
		})
	}
}

func TestAdviceThatWouldNotHelpIsNotGiven(t *testing.T) {
	for _, c := range []struct {
		text, wrong string
		opts        options
	}{
		{"mast barn\n", "did you mean", gateway("harbour")},
		{"1 2\n", "did you mean", gateway("12")},
		{"from,to,type\ngw,a,x\nb,c,y\n", "--link-type", options{Gateways: []string{"gw"}, LinkType: "x"}},
		{"from,to,pdr\ngw,a,1\na,b,0\n", "--min-pdr", onRadio(radio{PDR: "pdr"})},
		{"id,x,y\ngw,,\na,1,1\nb,2,2\n", "raise --range", within(5)},
		{"graph { gw; a -- b }", "leave such nodes out", gateway("gw")},
	} {
		if _, _, err := meshio.Read(t.Context(), strings.NewReader(c.text), c.opts); err == nil || strings.Contains(err.Error(), c.wrong) {
			t.Errorf("%q: error %v, want one without %q", c.text, err, c.wrong)
		}
	}
}
