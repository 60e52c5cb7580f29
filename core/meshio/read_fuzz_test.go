package meshio_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/rps/rps/core/meshio"
)

// checkAnyInput holds for every input: messages are single lines that are safe
// for a terminal, and whatever is read survives being written and read again.
func checkAnyInput(t *testing.T, text string, opts options) {
	t.Helper()
	opts.DropUnreachable = true
	net, messages, err := meshio.Read(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		messages = append(messages, err.Error())
	} else if len(net.Links()) > 0 { // Places without links would need --range.
		checkRoundTrip(t, net)
	}
	for _, message := range messages {
		if strings.ContainsFunc(message, unicode.IsControl) || len(message) > 5000 {
			t.Errorf("unfit message %q", message)
		}
	}
}

func fuzzGraphFormat(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(10))
	}
	f.Fuzz(func(t *testing.T, text string, radius uint8) {
		checkAnyInput(t, text, options{Range: float64(radius), Gateways: []string{"gw"}})
		checkAnyInput(t, text, options{Gateways: []string{"1"}, Radio: radio{Preset: meshio.PresetTSCH, InterferenceRange: float64(radius)}})
		checkAnyInput(t, text, inOperation(radius))
	})
}

// inOperation has the settings for wires, downlinks and placement, and by turns others.
func inOperation(mode uint8) options {
	opts := options{ProvisionalGateways: true, Wired: []string{"t"}, Downlink: true}
	switch mode % 3 {
	case 1:
		opts.Traffic = traffic{Capacity: "pdr", Demand: "packets", DemandDown: "2"}
	case 2:
		opts.Keep = []string{"type!=u"}
	}
	return opts
}

func FuzzReadJSON(f *testing.F) {
	fuzzGraphFormat(f, samples["json"],
		`{"directed":true,"nodes":[{"id":"gw","pos":[0,NaN,1]},{"node_id":7.0,"packets":"2","local_addresses":["\u0061"]}],"edges":[{"source":"gw","target":"a"}]}`,
		`{"collection":[{"nodes":[{"id":"gw","is_gateway":true,"properties":{"location":{"lat":1,"lng":"2°3'E"}}}],"links":[[[1],{"id":2},{"type":"t"}]]}]}`,
		`{"nodes":[{"id":"gw","packets":1.5,"neighbours":{"a":{"pdr":0.5,"status":"down"}}},{"id":"a","at":[1,2],"neighbours":[{"id":"gw"}]}]}`,
		`{"all":{"n":[{"k":"gw"},{"k":"a"}],"e":[{"p":{"k":"gw"},"q":{"k":"a"}}]}}`)
}

func FuzzReadGraphML(f *testing.F) {
	fuzzGraphFormat(f, samples["graphml"],
		`<graphml><key id="k" attr.name="packets"><default>2</default></key><graph edgedefault="directed"><node id="gw">`+
			`<data key="x">1</data><data key="y">2</data><graph><node id="a"/></graph></node><edge source="a" target="gw"/></graph></graphml>`)
}

func FuzzReadDOT(f *testing.F) {
	fuzzGraphFormat(f, samples["dot"],
		`strict digraph g { node [packets=2]; edge [dir=both]; k=v; gw:p:n [pos="1,2!"]; gw -> subgraph s { <<b>a</b>> -1.5 } -> "c\"" /* d */ }`)
}

func FuzzReadGML(f *testing.F) {
	fuzzGraphFormat(f, samples["gml"], "Version 1\n# c\ngraph [ directed 1 node [ id 1 label \"&amp;\" pos 1 pos 2 g [ x 1 ] ] node [ id 2 isGroup 1 ] edge [ source 1 target 2 pdr .5 ] ]")
}

func FuzzReadMaps(f *testing.F) {
	fuzzGraphFormat(f, samples["geojson"], samples["kml"],
		geoJSON(feature("MultiPoint", `"id": 1`, "[1, 2, 3]"), feature("MultiLineString", `"from": 1, "to": 1, "pdr": "5%"`, "[[1, 2], [1, 2]]")),
		kml(placemark("1", "Point", "1,2,3", "packets", "2"), "<NetworkLink><href>a.kml</href></NetworkLink>", placemark("1", "Point", "2,2")))
}

func FuzzReadK7(f *testing.F) {
	fuzzGraphFormat(f, k7("11, 12", "0,1,11,0.9", "1,0,,1", "2,1,12.0,0.5"), k7("", "0,1,,1", "1,0,-1,1"),
		ringExcept(0, func(sweep, _, to, channel int) bool { return channel > 15 || sweep > 1 && to == 2 }))
}

func FuzzReadTSCHSim(f *testing.F) {
	fuzzGraphFormat(f, `{"NODE_TYPES": [{"NAME": "n", "START_ID": 1, "COUNT": 3, "CONNECTIONS": [{"NODE_TYPE": "n", "LINK_MODEL": "UDGM"}]}],
		"POSITIONS": [{"ID": 2, "X": 9, "Y": 0}], "CONNECTIONS": [{"FROM_ID": 1, "TO_ID": 2, "LINK_QUALITY": {"11": 0.5}}]}`)
}

func FuzzReadCooja(f *testing.F) {
	fuzzGraphFormat(f, cooja("UDGM<success_ratio_rx>0.5</success_ratio_rx>", ""), cooja("LogisticLoss<transmitting_range>90</transmitting_range>", ""),
		cooja("DirectedGraphMedium<edge><source>1</source><dest><radio>2</radio><ratio>1</ratio></dest></edge>", ""))
}

func FuzzReadText(f *testing.F) {
	fuzzGraphFormat(f, gzipped("gw a\n"), "\xff\xfeg\x00w\x00 \x00a\x00", "\x00\x00\xfe\xff\x00\x00\x00a", "```\r\ngw \xe9\r```\x1a",
		"<?xml encoding='latin1'?>\xe9")
}

func FuzzReadTable(f *testing.F) {
	for _, seed := range []string{
		samples["edges"], samples["positions"], samples["matrix"], samples["parents"], "id,neighbours\ngw,\"a;b\"\n", "0 1 1\n1 0 0\n1 0 0\n",
		"Title\n# Node ID X (m) Y\ngw 1.234,5 0\n'a b' 1 2 # c\nTotal 3",
		"from,to,type\ngw,\"a\"\"\",{'type': 't'}\n=\"7\",(0, 1)\n",
		"|name|lat|lon|load|sink|\n|-|\n|gw|1°2'3\"S|4,5|1 000|x|\n",
		"time,from,to,pdr,type\n1,gw,a,1,t\n2,gw,a,0,u\n3,gw,a,,\n\nTable: b\nid,packets_down\na,2\n",
		"u\tv\ngw\t->\t1\t2\n",
	} {
		for mode := range uint8(8) {
			f.Add(seed, mode)
		}
	}
	f.Fuzz(func(t *testing.T, text string, mode uint8) {
		opts := options{Gateways: []string{"gw"}, Range: float64(mode & 1 * 10), Header: []string{"", "", "yes", "no"}[mode>>3&3]}
		if mode&32 != 0 {
			opts.Radio = radio{Preset: meshio.PresetTSCH, Rate: "weight"}
		}
		if mode&64 != 0 {
			opts.Radio.Parents = "parent"
		}
		switch mode >> 1 & 3 {
		case 1:
			opts.Nodes, text = strings.NewReader(text), "gw a\n"
		case 2:
			opts.Columns = []string{"-", "target", "source"}
		case 3:
			opts.Columns, opts.Decimal = []string{"x", "y", "id"}, "comma"
		}
		checkAnyInput(t, text, opts)
		checkAnyInput(t, text, inOperation(mode))
	})
}

// FuzzReadWorkbook varies the XML of a sheet, since hardly any change to the archive itself leaves it readable.
func FuzzReadWorkbook(f *testing.F) {
	book := workbook(f, sheet{"S", "from,to\ngw,a"})
	f.Add(`<sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>` +
		`<row r="2"><c r="A2" t="s"><v>2</v></c><c r="B2"><f>1</f><v>1</v></c></row><row><c r="B3"><v>2</v></c></row></sheetData>` +
		`<mergeCells><mergeCell ref="A2:A3"/></mergeCells>`)
	f.Fuzz(func(t *testing.T, cells string) {
		checkAnyInput(t, rezipped(t, book, func(name, content string) string {
			if name == "xl/worksheets/sheet1.xml" {
				return "<worksheet>" + cells + "</worksheet>"
			}
			return content
		}), gateway("gw"))
	})
}
