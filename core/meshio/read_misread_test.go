package meshio_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

// These files once gave an answer to another problem than the one that they state.

func atFirst(spec options) options {
	spec.Reading = meshio.FirstReading
	return spec
}

func keeping(conditions ...string) options {
	return options{Gateways: []string{"gw"}, Keep: conditions}
}

func TestARoutersOwnSubnetsAreNoRadios(t *testing.T) {
	const pair = "a gw* | a~gw"
	lan := nodeLink(`{"id": "a"}, {"id": "gw_0.0.0.0/0", "properties": {"type": "lan"}}`, `["gw", "a"], ["gw", "gw_0.0.0.0/0"]`)
	runReadCases(t, []readCase{
		{name: "NetJSON", text: lan, want: pair, warns: "left out 1 attached subnet"},
		{name: "first reading", text: lan, opts: atFirst(options{}), want: "a gw* gw_0.0.0.0/0 | a~gw gw~gw_0.0.0.0/0"},
		{name: "DOT", text: "graph { gw -- a; gw -- net; net [type=LAN] }", opts: gateway("gw"), want: pair, warns: `"net"`},
		{name: "edges", text: "gw a\na id_a_10.8.1.0/24\n", opts: gateway("gw"), want: pair, warns: "subnet"},
		{name: "a switch", text: "graph { gw -- s -- a; s [type=lan] }", opts: gateway("gw"), want: "a gw* s | a~s gw~s"},
	})
}

func TestKeepInEveryFormat(t *testing.T) {
	var cases []readCase
	for name, c := range map[string]readCase{
		"JSON": {text: nodeLink(`{"id": "a"}, {"id": "b"}, {"id": "c", "flags": {"online": false}, "Online": false}`,
			`["gw", "a"], ["a", "b"], ["gw", "c"], {"from": "gw", "to": "b", "properties": {"status": "Planned"}}`)},
		"DOT": {text: "graph { gw -- a -- b; gw -- c; c [online=no]; edge [status=planned]; gw -- b }"},
		"GraphML": {text: `<graphml><graph><node id="gw"/><node id="a"/><node id="b"/><node id="c"><data key="online">0</data></node>
			<edge source="gw" target="a"/><edge source="a" target="b"/><edge source="gw" target="c"/>
			<edge source="gw" target="b"><data key="status">planned</data></edge></graph></graphml>`},
		"GeoJSON": {text: geoJSON(point(`"name": "gw"`, "8, 50"), point(`"name": "a"`, "8, 51"), point(`"name": "b"`, "9, 51"),
			point(`"name": "c", "online": false`, "7, 50"), line("", "[7, 50], [8, 50], [8, 51], [9, 51]"),
			line(`"status": "planned"`, "[8, 50], [9, 51]"))},
		"tables": {text: "from,to,status\ngw,a,active\na,b,\ngw,c,active\ngw,b,planned\n", nodes: "id,packets,online\nc,1,FALSE\na,1,TRUE\n"},
	} {
		all, kept := c, c
		all.name = name
		all.opts = gateway("gw")
		all.want = "a b c gw* | a~b a~gw b~gw c~gw"
		all.warns = `used all 4 links, even 1 with "status" "planned"; to leave those out, add --keep "status!=planned"`
		kept.name = name + " with --keep"
		kept.opts = keeping("status!=planned,dead", "online=true")
		kept.want = "a b gw* | a~b a~gw"
		kept.warns = "--keep left out 1 node and 1 link"
		cases = append(cases, all, kept)
	}
	const both = "graph { node [status=installed]; edge [status=active]; gw -- a; gw -- b; b [status=offline] }"
	runReadCases(t, append(cases, []readCase{
		{name: "idle nodes", text: both, opts: keeping("links.status=active"), want: "a b gw* | a~gw b~gw", warns: "used all 3 nodes, even 1"},
		{name: "nodes alone", text: both, opts: keeping("nodes.status=installed"), want: "a gw* | a~gw", warns: "1 node and 0 links"},
		{name: "speeds", text: "graph { gw -- a [up=0, down=1] }", opts: gateway("gw"), want: "a gw* | a~gw"},
		{name: "no such key", text: both, opts: keeping("state=up"), fails: `no node or link has a value for "state"; choose from "status"`},
		{name: "no value", text: both, opts: keeping("status"), fails: "write KEY=VALUE"},
	}...))
}

func TestALogCountsWithItsMeans(t *testing.T) {
	const log = "from,to,pdr\ngw,a,0.9\ngw,a,0\ngw,a,0.9\ngw,a,n/a\na,gw,0.709\na,gw,0.709\na,gw,0.712\n"
	pdr := onRadio(radio{PDR: "pdr"})
	runReadCases(t, []readCase{
		{name: "the lower direction", text: log, opts: pdr, want: "a gw* | a~gw | a~gw:0.6", warns: "7 rows as samples of 2"},
		{name: "rounded only once", text: strings.ReplaceAll(log, ",0\n", ",0.9\n"), opts: pdr, want: "a gw* | a~gw | a~gw:0.71", warns: "mean"},
		{name: "first reading", text: log, opts: atFirst(pdr), fails: "cannot reach"},
		{name: "as --nodes", text: "gw a\n", nodes: log, opts: pdr, want: "a gw* | a~gw | a~gw:0.6", warns: "mean"},
		{
			name: "rates over time", opts: onRadio(radio{Rate: "rate"}), want: "a gw* | a~gw | a~gw:2", warns: "mean",
			text: `[{"from": "gw", "to": "a", "time": 1, "rate": 1}, {"from": "gw", "to": "a", "time": 2, "rate": 3}]`,
		},
		{name: "two radios", text: "from,to,pdr\ngw,a,0.9\ngw,a,0.5\n", opts: pdr, want: "a gw* | a~gw | a~gw:0.5"},
	})
}

func TestAZeroInAMatrixOfRatiosIsMeasured(t *testing.T) {
	const chain = "a b gw* | a~b a~gw"
	const matrix = ",gw,a,b\ngw,0,1,0\na,1,0,1\nb,1,1,0\n"
	ratios := onRadio(radio{PDR: "weight"})
	runReadCases(t, []readCase{
		{name: "zero", text: matrix, opts: ratios, want: chain + " | b!gw", warns: "1 pair only to interfere"},
		{name: "first reading", text: matrix, opts: atFirst(ratios), want: chain + " b~gw", warns: "both ways"},
		{name: "blank", text: strings.Replace(matrix, "1,0\n", "1,\n", 1), opts: ratios, want: chain + " b~gw", warns: "both ways"},
		{name: "a triangle", text: ",gw,a,b\ngw,0,1,0\na,0,0,1\nb,0,0,0\n", opts: ratios, want: chain},
	})
}

func TestOnlyTheFirstTableIsRead(t *testing.T) {
	const chain = "a b gw* | a~b a~gw"
	const links = "from,to,km\ngw,a,1\na,b,2\n"
	const sites = "id,x,y\ngw,0,0\na,1,0\nb,2,0\n"
	gw := gateway("gw")
	const aliases = "Table: Links\nfrom\tto\ngw\ta\na\tb\n\nTable: MID\nIP address\tAliases\na\ta2\n"
	runReadCases(t, []readCase{
		{name: "titled", text: aliases, opts: gw, want: chain, warns: "a second table starts at line 6"},
		{name: "nodes below links", text: links + "\n" + sites, opts: gw, want: chain, warns: "at line 5"},
		{name: "links below nodes", text: sites + "\nfrom,to\ngw,b\n", opts: within(1), want: chain, warns: "at line 6"},
		{name: "no gap", text: links + "id,packets\na,2\n", opts: gw, want: chain, warns: "at line 4"},
		{name: "unknown header", text: links + ",,\nradio,spare,price\na,a2,7\n", opts: gw, want: chain, warns: "at line 5"},
		{name: "in a sheet", text: workbook(t, sheet{"S", links + "\nPrices\nradio,spare\na,a2"}), opts: gw, want: chain, warns: "at line 5"},
		{name: "a gap within", text: "from,to\ngw,a\n\na,b\n", opts: gw, want: chain},
		{name: "the header again", text: "from,to\ngw,a\n\nfrom,to\na,b\n", opts: gw, want: chain},
		{name: "a preamble", text: "Survey,2025\nBy,the farm\n\n" + sites, opts: within(1), want: chain},
	})
}

// editedSheet is a workbook of sites, with some changes to its XML.
func editedSheet(t *testing.T, cells string, oldNew ...string) string {
	t.Helper()
	return rezipped(t, workbook(t, sheet{"S", cells}), func(_, content string) string {
		return strings.NewReplacer(oldNew...).Replace(content)
	})
}

func TestWorkbookCellsWithoutAValue(t *testing.T) {
	const sites = "Survey\nid,x,y,packets\ngw,0,0,\na,1,0,777\nb,2,0,"
	const loaded = "a=777 b gw* | a~b a~gw"
	merged := editedSheet(t, sites, "</sheetData>", `</sheetData><mergeCells><mergeCell ref="D4:D9"/><mergeCell ref="A1:D1"/></mergeCells>`)
	unsaved := editedSheet(t, sites, "<v>777</v>", "<f>1+2</f><v/>")
	runReadCases(t, []readCase{
		{name: "merged", text: merged, opts: within(1), want: "a=777 b=777 gw* | a~b a~gw"},
		{name: "merged at first", text: merged, opts: atFirst(within(1)), want: loaded},
		{name: "saved", text: editedSheet(t, sites, "<v>777", "<f>1+2</f><v>777"), opts: within(1), want: loaded},
		{name: "unsaved", text: unsaved, opts: within(1), fails: `the formula in "D4" has no saved value`},
		{name: "unsaved at first", text: unsaved, opts: atFirst(within(1)), want: "a b gw* | a~b a~gw"},
		{
			name: "saved as 0", opts: within(1), fails: `"D4" has no saved value`,
			text: editedSheet(t, sites, "<v>777", "<f>1+2</f><v>0", "<calcPr ", `<calcPr fullCalcOnLoad="1" `),
		},
		{
			name: "too many texts", fails: "more XML elements than the limit",
			text: editedSheet(t, sites, "</sst>", strings.Repeat("<si/>", 1_000_001)+"</sst>"),
		},
	})
}

func TestJSONOfOtherShapes(t *testing.T) {
	const chain = "A b gw* | A~b A~gw"
	mapped := func(field, key string) options {
		return options{Gateways: []string{"gw"}, Map: map[string]string{field: key}}
	}
	nodes := func(key, ofGateway, ofA string) string {
		return fmt.Sprintf(`{"nodes": [{"id": "gw", %q: %s}, {"id": "A", %[1]q: %[3]s}, {"id": "b"}]}`, key, ofGateway, ofA)
	}
	const placed = `[{"id": "gw", "x": null, "y": null, "pos": [8, 50]}, {"id": "A", "pos": [8.001, 50]}, {"id": "b", "pos": [8.002, 50]}]`
	degrees := within(100)
	degrees.Map = map[string]string{"lon": "pos.0", "lat": "pos.1"}
	runReadCases(t, []readCase{
		{name: "neighbours", text: nodes("neighbors", `["A"]`, `["b"]`), opts: gateway("gw"), want: chain},
		{name: "mapped neighbours", text: nodes("peers", `"A"`, `[{"id": "b"}]`), opts: mapped("targets", "peers"), want: chain},
		{
			name: "neighbours with ratios", opts: onRadio(radio{PDR: "pdr"}), want: chain + " | A~b:0.8 A~gw:0.5",
			text: nodes("neighbours", `{"A": {"pdr": 0.5}}`, `[{"target": "b", "pdr": 0.8}]`),
		},
		{
			name: "ends that are objects", opts: mapped("id", "addr"), want: "A gw* | A~gw",
			text: `{"nodes": [{"addr": "gw"}, {"addr": "A"}], "links": [{"source": {"n": 1, "addr": "gw"}, "target": {"addr": "A"}}]}`,
		},
		{name: "coordinates in a list", text: placed, opts: degrees, want: chain},
		{name: "no mapping would help", text: `{"things": [{"site": "farm"}, {"site": "farm"}]}`, fails: "with --map, whose fields are"},
	})
}

func TestKMZWithLayers(t *testing.T) {
	refer := func(href string) string { return "<NetworkLink><Link><href>" + href + "</href></Link></NetworkLink>" }
	main := kml(placemark("gw", "Point", "8,50"), refer("layers/first%20one.kml"), refer("https://example.org/more.kml"))
	first := kml(placemark("a", "Point", "8.001,50"), refer("second.kml"), refer("../doc.kml"))
	second := kml(placemark("b", "Point", "8.002,50"), refer("first one.kml"))
	layers := zipped("doc.kml", main, "layers/first one.kml", first, "layers/second.kml", second)
	const chain = "a b gw* | a~b a~gw"
	runReadCases(t, []readCase{
		{name: "layers", text: layers, opts: within(100), want: chain, warns: `did not follow 1 reference to other files, starting with "https`},
		{
			name: "the main file last", opts: within(100), want: chain, warns: "1 reference",
			text: zipped("layers/second.kml", second, "layers/first one.kml", first, "doc.kml", main),
		},
		{name: "first reading", text: layers, opts: atFirst(within(100)), want: "gw* | ", warns: "2 references"},
		{name: "a broken layer", text: zipped("doc.kml", main, "layers/first one.kml", first[:90]), fails: `in "layers/first one.kml": line`},
	})
}
