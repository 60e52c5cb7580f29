package meshio_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

type radio = meshio.RadioOptions

// radioOutline adds to [outline] what is not ideal: "a~b:1/2" is a rate, "a!c" a
// pair that only interferes, and "b>a" a fixed parent.
func radioOutline(p *mesh.Problem) string {
	net := p.Network()
	var facts []string
	for i := range net.Len() {
		a := net.Node(i).ID
		if parent, fixed := p.FixedParent(i); fixed {
			facts = append(facts, a+">"+net.Node(parent).ID)
		}
		for _, j := range p.Heard(i) {
			if b := net.Node(j).ID; a < b && !net.Linked(i, j) {
				facts = append(facts, a+"!"+b)
			} else if a < b && p.Rate(i, j).Float() != 1 {
				facts = append(facts, fmt.Sprint(a, "~", b, ":", p.Rate(i, j)))
			}
		}
	}
	if facts == nil {
		return outline(net)
	}
	slices.Sort(facts)
	return outline(net) + " | " + strings.Join(facts, " ")
}

func onRadio(r radio) options { return options{Gateways: []string{"gw"}, Radio: r} }

func TestRadioInEveryFormat(t *testing.T) {
	const parents = "id,up\nb,a\n"
	var cases []readCase
	for name, c := range map[string]readCase{
		"JSON": {text: `{"nodes": ["gw", "a", {"id": "b", "properties": {"up": "a"}}], "links": [{"source": "gw", "target": "a", "Speed": 3, "p": 0.509},
			["a", "b", {"speed": "2/3"}], {"from": "b", "to": "gw", "properties": {"p": 0.2}}]}`},
		"GraphML": {text: `<graphml><key id="k" for="edge" attr.name="p"><default>0.2</default></key><graph><node id="gw"/><node id="a"/>
			<node id="b"><data key="up">a</data></node><edge source="gw" target="a"><data key="k">0.5</data><data key="speed">3</data></edge>
			<edge source="a" target="b"><data key="k">1</data><data key="speed">2/3</data></edge><edge source="b" target="gw"/></graph></graphml>`},
		"DOT": {text: `graph { edge [p=0.2]; b [up=a]; gw -- a [p=.5, speed=3]; a -- b [p="", speed="2/3"]; b -- gw }`},
		"GML": {text: `graph [ node [id "gw"] node [id "a"] node [id "b" up "a"] edge [source "gw" target "a" p 0.5 speed 3]
			edge [source "a" target "b" speed "2/3"] edge [source "b" target "gw" p 0.2] ]`},
		"GeoJSON": {text: geoJSON(point(`"name": "gw"`, "8, 50"), point(`"name": "a"`, "8, 51"), point(`"name": "b", "up": "a"`, "9, 50"),
			line(`"p": 0.5, "speed": 3`, "[8, 50], [8, 51]"), line(`"speed": "2/3"`, "[8, 51], [9, 50]"), line(`"p": 0.2`, "[8, 50], [9, 50]"))},
		"KML": {nodes: parents, text: kml(placemark("gw", "Point", "8,50"), placemark("a", "Point", "8,51"), placemark("b", "Point", "9,50"),
			placemark("", "LineString", "8,50 8,51", "p", "0.5", "speed", "3"), placemark("", "LineString", "8,51 9,50", "speed", "2/3"),
			placemark("", "LineString", "8,50 9,50", "p", "0.2"))},
		"table":      {text: "from;to;Speed (packets);p\ngw;a;3;0,5\na;b;2/3;\nb;gw;;20%\n", nodes: parents},
		"dictionary": {text: "gw a {'p': np.float64(0.5), 'speed': 3}\na b {'speed': '2/3'}\nb gw {'p': 0.2}\n", nodes: parents},
		"workbook":   {text: workbook(t, sheet{"links", "from,to,speed,p\ngw,a,3,0.5\na,b,2/3,\nb,gw,,0.2"}), nodes: parents},
	} {
		c.name, c.opts = name, onRadio(radio{Rate: "speed", PDR: "p", Parents: "up"})
		c.want = "a b gw* | a~b a~gw | a~b:2/3 a~gw:1.5 b!gw b>a"
		c.warns = `found no "speed" for 1 of 3 links`
		cases = append(cases, c)
	}
	runReadCases(t, cases)
}

func TestRadio(t *testing.T) {
	const chain, head = "a b gw* | a~b a~gw", "from,to,pdr\n"
	pdr, rate, parents := onRadio(radio{PDR: "pdr"}), onRadio(radio{Rate: "rate"}), onRadio(radio{Parents: "parent"})
	const placed = `graph { gw [pos="0,0"]; a [pos="3,0"]; b [pos="3,4"]; gw -- a -- b }`
	runReadCases(t, []readCase{
		{name: "hundredths as in decimal", text: head + "gw,a,0.29\na,b,0.579\n", opts: pdr, want: chain + " | a~b:0.57 a~gw:0.29"},
		{name: "the lower counts", text: head + "gw,a,0.9\na,gw,0.8\na,b,\nb,a,0.5\n", opts: pdr, want: chain + " | a~b:0.5 a~gw:0.8"},
		{name: "a listing without a rate has 1", text: "from,to,rate\ngw,a,3\ngw,a,\na,b,4.5\n", opts: rate, want: chain + " | a~b:4.5", warns: "count as a rate of 1"},
		{name: "rate 0", text: "from,to,rate\ngw,a,1\na,b,1\nb,gw,0\n", opts: rate, want: chain + " | b!gw"},
		{name: "at the least ratio", text: head + "gw,a,0.25\na,b,1\nb,gw,0.249\n", opts: pdr, want: chain + " | a~gw:0.25 b!gw"},
		{
			name: "no least ratio", text: head + "gw,a,0.01\na,b,1\nb,gw,0.009\n",
			opts: onRadio(radio{PDR: "pdr", MinPDR: mesh.Fraction{Den: 1}}), want: chain + " | a~gw:0.01 b!gw",
		},
		{
			name: "a value for each direction", text: `[{"source": "gw", "target": "a", "source_tq": 0.9, "target_tq": 0.6}, ["a", "b"]]`,
			opts: onRadio(radio{PDR: "tq"}), want: chain + " | a~gw:0.6", warns: "count as lossless",
		},
		{name: "weights", text: "gw a 0.5\na b 1\n", opts: onRadio(radio{PDR: "weight"}), want: chain + " | a~gw:0.5"},
		{name: "a path", text: `[{"from": "gw", "to": "a", "rf": {"q": 0.5}}, ["a", "b", {"rf": {"q": 1}}]]`, opts: onRadio(radio{PDR: "rf.q"}), want: chain + " | a~gw:0.5"},
		{
			name: "named columns", text: "gw a 2\na b 1\n", want: chain + " | a~gw:2",
			opts: options{Gateways: pdr.Gateways, Columns: []string{"source", "target", "mcs"}, Radio: radio{Rate: "mcs"}},
		},
		{name: "links in --nodes", text: head + "gw,a,0.3\na,b,0.9\n", nodes: head + "a,gw,0.8\n", opts: pdr, want: chain + " | a~b:0.9 a~gw:0.8"},
		{
			name: "a node's rate to its parent", text: "gw a\na b\n", nodes: "id,parent,rate\na,gw,3\n",
			opts: onRadio(radio{Rate: "rate", Parents: "parent"}), want: chain + " | a>gw a~gw:3", warns: "for 1 of 2 links",
		},
		{name: "a stray link in --nodes", text: "gw a\na b\n", nodes: head + "b,gw,0.8\n", opts: pdr, want: chain, warns: "ignored 1 link in the --nodes file"},
		{name: "a trace as --nodes", text: "0 1\n1 2\n", nodes: k7("", "0,1,,0.5", "1,0,,1"), opts: gateway("0"), want: "0* 1 2 | 0~1 1~2 | 0~1:0.5"},
		{name: "a node's rate", text: "gw a\na b\n", nodes: "id,rate\na,3\nb,2\n", opts: rate, want: chain + " | a~b:2 a~gw:3", warns: "all their links"},
		{name: "interference range", text: placed, opts: onRadio(radio{InterferenceRange: 5}), want: chain + " | b!gw"},
		{name: "interference hops", text: placed, opts: onRadio(radio{InterferenceHops: 2}), want: chain + " | b!gw"},
		{
			name: "renumbered", text: head + "x,gw,0.1\ngw,a,0.5\na,b,1\nb,gw,0\n", nodes: "id,parent\nx,gw\nb,a\n", warns: `a gateway: "x"`,
			opts: options{Gateways: pdr.Gateways, DropUnreachable: true, Radio: radio{PDR: "pdr", Parents: "parent"}}, want: chain + " | a~gw:0.5 b!gw b>a",
		},
		{name: "a gateway's parent", text: "graph { gw [parent=a]; gw -- a -- b }", opts: parents, want: chain, warns: "never sends"},
		{name: "preset", text: head + "gw,a,0.75\na,b,1\n", opts: onRadio(radio{Preset: meshio.PresetTSCH}), want: chain + " | a~b:2/3 a~gw:0.5"},
		{name: "preset without ratios", text: "gw a\n", opts: onRadio(radio{Preset: meshio.PresetTSCH}), want: "a gw* | a~gw | a~gw:2/3"},

		{name: "idle least ratio", text: placed, opts: onRadio(radio{MinPDR: mesh.Fraction{Num: 1, Den: 2}}), want: chain, warns: "--min-pdr has no effect"},
		{name: "idle channels", text: placed, opts: onRadio(radio{Interference: mesh.Primary, Channels: 2}), want: chain, warns: "--channels has no effect"},
		{name: "idle parents", text: placed, opts: parents, want: chain, warns: `--parents has no effect: no node has a value for "parent"`},
		{name: "idle range", text: placed, opts: onRadio(radio{InterferenceRange: 4}), want: chain, warns: "--interference-range has no effect"},
		{name: "idle queue limit", text: placed, opts: onRadio(radio{QueueLimit: 2}), want: chain, warns: "--queue-limit has no effect"},

		{name: "no such key", text: "from,to,prr\ngw,a,1\n", opts: pdr, fails: `no link has a value for "pdr"; choose from "prr"`},
		{name: "percentage", text: head + "gw,a,1\na,b,85\n", opts: pdr, fails: `line 3: a link has "pdr" "85", which is no ratio from 0 to 1; if it is a percentage`},
		{name: "negative rate", text: "graph {\ngw -- a [rate=-1] }", opts: rate, fails: `line 2: a link has "rate" "-1", which is negative`},
		{name: "no positions", text: "gw a\n", opts: onRadio(radio{InterferenceRange: 5}), fails: "--interference-range needs positions"},
		{name: "parent without a link", text: "gw a\na b\n", nodes: "id,parent\na,\nb,gw\n", opts: parents, fails: `--nodes file: line 3: node "b" has the fixed parent "gw", but no link`},
		{name: "unknown parent", text: nodeLink("\n"+`{"id": "a", "parent": 7}`, `["gw", "a"]`), opts: parents, fails: `line 2: node "a" has the fixed parent "7", which is no node's id`},
		{name: "cycle", text: "gw a\na b\n", nodes: "id,parent\na,b\nb,a\n", opts: parents, fails: "cycle through node"},
		{name: "two parents", text: "child,parent\na,gw\nb,a\nb,gw\n", opts: parents, fails: "line 4: node \"b\" is listed again"},
		{name: "too many cells", text: "from,to,rate\ngw,a,1e-9\n", opts: rate, fails: "more than 100000000 cells"},
		{name: "unknown preset", text: "gw a\n", opts: onRadio(radio{Preset: "lora"}), fails: "use tsch"},
	})
}

func TestGivenOptionsBeatThePreset(t *testing.T) {
	for given, want := range map[radio]string{
		{}: "bidirectional 4 1.5 4",
		{Interference: mesh.Protocol, Channels: 1, Headroom: mesh.Fraction{Num: 1, Den: 1}, QueueLimit: meshio.NoQueueLimit}: "protocol 1 1 0",
	} {
		given.Preset = meshio.PresetTSCH
		p, _, err := meshio.ReadProblem(t.Context(), strings.NewReader("gw a\n"), onRadio(given))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(p.Interference(), " ", p.Channels(), p.Headroom(), p.QueueLimit()); got != want {
			t.Errorf("the radio is %s, want %s", got, want)
		}
	}
}

func TestReadWithAttribute(t *testing.T) {
	opts := options{Gateways: []string{"gw"}, DropUnreachable: true, Nodes: strings.NewReader("id,MAC\nb,00:02\n")}
	_, texts, _, err := meshio.ReadWithAttribute(t.Context(), strings.NewReader(`graph { x [mac=9]; gw [mac="00:01"]; gw -- a -- b }`), opts, "mac")
	if want := []string{"00:01", "", "00:02"}; err != nil || !slices.Equal(texts, want) {
		t.Errorf("texts %q and error %v, want %q", texts, err, want)
	}
}

func TestWriteAnnotated(t *testing.T) {
	net, _ := mustRead(t, "gw a\na b\n", gateway("gw"))
	qualities := map[mesh.Link]mesh.Quality{{A: 0, B: 1}: {Rate: mesh.Fraction{Num: 2, Den: 3}}, {A: 1, B: 2}: {PDR: mesh.Fraction{Num: 29, Den: 100}}}
	var text strings.Builder
	if err := meshio.WriteAnnotated(&text, net, qualities, map[int]int{2: 1}); err != nil {
		t.Fatal(err)
	}
	runReadCases(t, []readCase{{
		name: "read back", text: text.String(), opts: options{Radio: radio{Rate: "rate", PDR: "pdr", Parents: "parent"}},
		want: "a b gw* | a~b a~gw | a~b:0.29 a~gw:2/3 b>a",
	}})
}
