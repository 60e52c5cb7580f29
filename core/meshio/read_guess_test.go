package meshio_test

import "testing"

func within(distance float64) options { return options{Range: distance, Gateways: []string{"gw"}} }

func TestGuessesAboutPositions(t *testing.T) {
	const chain = "a b gw* | a~b a~gw"
	runReadCases(t, []readCase{
		{name: "degrees at the equator", text: "id,x,y\ngw,0.1,0.2\na,0.1005,0.2\nb,0.101,0.2\n", opts: within(60), fails: "look like degrees"},
		{name: "degrees and a 0,0 row", text: "id,x,y\ngw,-71.1,42.3\nz,0,0\na,-71.1005,42.3\n", opts: within(60), fails: "look like degrees"},
		{name: "degrees and a swapped row", text: "id,x,y\ngw,8,50\na,8.001,50\nb,8.002,50\nc,8.003,50\nd,50,8.004\n", opts: within(60), fails: "look like degrees"},
		{name: "degrees in JSON", text: `[{"id": "gw", "x": 8, "y": 50}, {"id": "a", "x": 8.001, "y": 50}]`, opts: within(60), fails: "look like degrees"},
		{name: "degrees for interference", text: `graph { gw [pos="8,50"]; a [pos="8.001,50"]; gw -- a }`, opts: onRadio(radio{InterferenceRange: 60}), fails: "look like degrees"},
		{name: "the unit square", text: "id,x,y\ngw,0.1,0.2\na,0.4,0.2\nb,0.7,0.2\n", opts: within(0.3), want: chain},
		{name: "WKT beside degrees", text: "WKT,id,lat,lon\nPOINT (8 50),gw,50,8\nPOINT (8.001 50),a,50,8.001\n", opts: within(90), want: "a gw* | a~gw"},
		{name: "no fix", text: "id,lat,lon\ngw,50,8\na,50,8.001\nz,0,0\n", opts: within(90), fails: "give it a position", warns: "for no position"},
		{name: "feet beside degrees", text: "id,lat,lon,Alt [ft ASL]\ngw,50,8,0\na,50,8,300\nb,50,8,600\n", opts: within(100), want: chain},
		{name: "feet beside metres", text: "id,x_m,y_m,height_ft\ngw,0,0,0\na,0,0,300\nb,0,0,600\n", opts: within(100), want: chain},
		{name: "metres beside kilometres", text: "id,x (km),y (km),z (m)\ngw,0,0,0\na,1,0,500\nb,2,0,0\n", opts: within(1.2), want: chain, warns: "in kilometres, so the ranges are too"},
		{name: "feet alone", text: "id,x,y,z (feet)\ngw,0,0,0\na,0,0,90\nb,0,0,180\n", opts: within(100), want: chain, warns: "z is in feet"},
		{name: "a missing height", text: "id,x,y,z\ngw,0,0,700\na,90,0,\nb,180,0,720\n", opts: within(100), want: chain, warns: `along the ground for 1 node without a height: "a"`},
		{name: "one mast", text: "id,x,y,z\ngw,0,0,60\na,50,0,\nb,90,0,\n", opts: within(100), want: chain, warns: "height as 0 for 2 nodes"},
		{name: "no ids", text: "0 0 2\n70 5 2\n", opts: options{Range: 10, Gateways: []string{"0"}}, want: "0* 70 | 0~70", warns: "looks like a coordinate"},
	})
}

func TestGuessesAboutNodesAndLinks(t *testing.T) {
	const chain = "a b gw* | a~b a~gw"
	gw := gateway("gw")
	runReadCases(t, []readCase{
		{name: "NA", text: "from,to\ngw,a\na,b\ngw,NA\nb,NA\n", opts: gw, want: chain, warns: `1 missing value and any links there, starting with "NA"`},
		{name: "a blank end", text: "from,to\ngw,a\nb,\n", opts: gw, fails: `"b" cannot reach`, warns: "missing value"},
		{name: "NA in --nodes", text: "gw NA\n", nodes: "id,packets\nNA,2\n", opts: gw, want: "NA=2 gw* | NA~gw"},
		{name: "Nan is a name", text: "gw Nan\n", opts: gw, want: "Nan gw* | Nan~gw"},
		{name: "case", text: "gw a\ngw A\n", opts: gw, want: "A a gw* | A~gw a~gw", warns: `"a" and "A" differ only in spelling`},
		{name: "spacing", text: "gw,ap 1\ngw,ap1\n", opts: gw, want: "ap 1 ap1 gw* | ap 1~gw ap1~gw", warns: "differ only"},
		{name: "1.0", text: "gw,1\ngw,1.0\n", opts: gw, want: "1 1.0 gw* | 1.0~gw 1~gw", warns: "differ only"},
		{name: "1.1 is not 1.10", text: "gw,1.1\ngw,1.10\n", opts: gw, want: "1.1 1.10 gw* | 1.10~gw 1.1~gw"},
		{name: "in a dangling link", text: nodeLink(`"a"`, `["gw", "a"], ["gw", "A"]`), want: "a gw* | a~gw", warns: "differ only"},
		{name: "one-way rows", text: "gw a\na gw\na b\n", opts: gw, want: chain, warns: "1 one-way link"},
		{name: "list positions", text: nodeLink(`"a", "b"`, "[0, 1], [1, 2]"), want: chain, warns: "counted from 0"},
		{name: "list positions from 1", text: nodeLink(`"a", "b"`, "[1, 2], [2, 3]"), want: chain, warns: "counted from 1"},
		{name: "list positions among numbers", text: `{"nodes": [1, 2, 3], "links": [[0, 1], [1, 2]]}`, opts: gateway("1"), want: "1* 2 3 | 1~2 2~3", warns: "counted from 0"},
		{name: "a filtered node", text: `{"nodes": [1, 2], "links": [[0, 1], [1, 2]]}`, opts: gateway("1"), want: "1* 2 | 1~2", warns: "dropped 1 link"},
		{name: "a shared subnet", text: "gw a\na b\ngw 10.1.0.0/16\nb 10.1.0.0/16\n", opts: gw, want: chain, warns: "1 attached subnet"},
		{name: "the default route as gateway", text: "a 0.0.0.0/0\n", opts: gateway("0.0.0.0/0"), want: "0.0.0.0/0* a | 0.0.0.0/0~a"},
		{name: "an interface", text: "gw 10.1.0.7/16\n", opts: gw, want: "10.1.0.7/16 gw* | 10.1.0.7/16~gw"},
		{name: "attached", text: nodeLink(`"a", {"id": "lan", "properties": {"type": "attached"}}`, `["gw", "a"], ["a", "lan"]`), want: "a gw* | a~gw", warns: "subnet"},
		{name: "clients", text: "graph { gw -- a -- b [label=1.000]; b -- phone [label=TT] }", opts: onRadio(radio{PDR: "1/label"}), want: chain, warns: "1 client"},
		{
			name: "a drawing group", opts: gw, want: "a gw* | a~gw", warns: "1 drawing group",
			text: `<graphml><graph><node id="gw"/><node id="box"><graph><node id="a"/></graph></node><edge source="a" target="gw"/></graph></graphml>`,
		},
		{name: "a router's load", text: nodeLink(`{"id": "a", "load": 0.4}`, `["gw", "a"]`), want: "a gw* | a~gw"},
		{name: "two link types", text: "from,to,type\ngw,a,x\na,b,y\ngw,b,z\n", opts: options{Gateways: gw.Gateways, LinkTypes: []string{"x", "y"}}, want: chain},
		{name: "a mistyped link type", text: "from,to,type\ngw,a,x\n", opts: options{Gateways: gw.Gateways, LinkTypes: []string{"x", "X"}}, want: "a gw* | a~gw", warns: `no link has the type "X"`},
		{name: "nothing left", text: "a b\ngw gw\n", opts: options{Gateways: gw.Gateways, DropUnreachable: true}, fails: "nothing to solve"},
	})
}

func TestReadMatrixAndTree(t *testing.T) {
	const chain = "a b gw* | a~b a~gw"
	gw := gateway("gw")
	runReadCases(t, []readCase{
		{name: "pandas", text: ",gw,a,b\ngw,0,1,0\nb,0,1,0\na,1,0,1\n", opts: gw, want: chain},
		{name: "a restyled header", text: ",GW,A,B\ngw,0,1,0\na,1,0,1\nb,0,1,0\n", opts: gw, want: chain},
		{name: "a mistyped row", text: ",gw,a,b\ngw,0,1,0\nc,1,0,1\nb,0,1,0\n", opts: gw, fails: `line 3: the row of "c" does not fit the matrix`},
		{name: "a broken cell", text: ",gw,a,b\ngw,0,1,0\na,#REF!,0,1\nb,0,1,0\n", opts: gw, fails: `line 3: the matrix has "#REF!" in column 2`},
		{name: "distances", text: ",gw,a,b\ngw,0,40,85\na,40,0,50\nb,85,50,0\n", opts: within(50), want: chain, warns: "as distances"},
		{name: "distances without a range", text: ",gw,a,b\ngw,0,40,85\na,40,0,50\nb,85,50,0\n", opts: gw, want: chain + " b~gw", warns: "add --range"},
		{name: "R", text: "gw a b\ngw 0 1 0\na 1 0 1\nb 0 1 0\n", opts: gw, want: chain},
		{name: "a corner and marks", text: "Links\nfrom/to;gw;a;b\ngw;-;x;\na;;-;x\nb;;;-\n", opts: gw, want: chain},
		{name: "names above", text: "gw,a,b\n0,1,0\n1,0,1\n0,1,0\n", opts: gw, want: chain},
		{name: "names beside", text: "gw 0 1 0\na 1 0 1\nb 0 1 0\n", opts: gw, want: chain},
		{name: "NumPy", text: "0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 0.0e+00\n", opts: gateway("1"), want: "1* 2 3 | 1~2 2~3", warns: "matrix"},
		{name: "ones on the diagonal", text: "1 1 0\n1 1 1\n0 1 1\n", opts: gateway("1"), want: "1* 2 3 | 1~2 2~3", warns: "matrix"},
		{name: "one way", text: ",gw,a,b\ngw,0,1,0\na,1,0,1\nb,0,0,0\n", opts: gw, want: chain, warns: "1 one-way link"},
		{name: "ratios", text: ",gw,a,b\ngw,0,0.9,0.1\na,0.8,0,1\nb,0.1,1,0\n", opts: onRadio(radio{PDR: "weight"}), want: chain + " | a~gw:0.8 b!gw"},
		{name: "a row short", text: ",gw,a,b\ngw,0,1,0\na,1,0,1\n", opts: gw, fails: "3 columns and 2 rows"},
		{name: "three weighted links", text: "1 2 3\n1 3 5\n2 3 5\n3 1 2\n", opts: gateway("1"), want: "1* 2 3 | 1~2 1~3 2~3", warns: "one-way"},
		{name: "lists after colons", text: "a: gw b\ngw:\n", opts: gw, want: chain},
		{name: "lists of neighbours", text: "node,neighbours\ngw,a\na,\"gw, b\"\nb,a\n", opts: gw, want: chain},

		{name: "parents", text: "Node;Parent;Load\ngw;;\na;gw;2\nb;a;\n", want: "a=2 b gw* | a~b a~gw", warns: `without a parent as the gateways, starting with "gw"`},
		{name: "parents as floats", text: "id,parent\n1,\n2,1.0\n", opts: gateway("1"), want: "1* 2 | 1~2"},
		{name: "children", text: "parent child\ngw a\na b\n", opts: gw, want: chain},
		{name: "parents and places", text: "id,x,y,parent_id\ngw,0,0,-1\na,9,0,gw\nb,1,0,a\n", opts: gw, want: chain},
		{name: "places and parents", text: "id,x,y,parent\ngw,0,0,\na,4,0,\nb,8,0,gw\n", opts: within(5), want: chain},
	})
}

func TestReadGML(t *testing.T) {
	const graph = "Creator \"x\"\n# note\ngraph [\n node [ id 0 label \"Caf&#233; [1]\" graphics [ x 1 ] ]\n node [ id 1 packets 2 ]\n edge [ source 0 target 1 ]\n"
	runReadCases(t, []readCase{
		{name: "by label", text: graph + "]", opts: gateway("Café [1]"), want: "0* 1=2 | 0~1"},
		{name: "directed", text: graph + "directed 1 ]", opts: gateway("0"), want: "0* 1=2 | 0~1", warns: "one-way"},
		{name: "a group", text: graph + "node [ id 2 isGroup 1 ] ]", opts: gateway("0"), want: "0* 1=2 | 0~1", warns: "drawing group"},
		{name: "positions", text: "graph [ node [ id 0 pos 0 pos 0 ] node [ id 1 pos 3 pos 4 ] ]", opts: options{Range: 5, Gateways: []string{"0"}}, want: "0* 1 | 0~1"},
		{name: "no value", text: graph + "node [ id ] ]", fails: "line 7: the GML has a syntax error"},
		{name: "two graphs", text: graph + "] graph [ ]", fails: "several graphs"},
	})
}

func TestUnreadFormatsAreNamed(t *testing.T) {
	var cases []readCase
	for name, text := range map[string]string{
		"Pajek":         "*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n",
		"TGF":           "1 mast\n2 barn\n#\n1 2\n",
		"DIMACS":        "c two nodes\np edge 2 1\ne 1 2\n",
		"ns-2":          "$node_(0) set X_ 1.5\n",
		"WKT":           "name,geometry\nmast,POINT (8 50)\n",
		"YAML":          "nodes:\n  - id: a\n",
		"Mermaid":       "graph LR\na --> b\n",
		"GEXF":          "<?xml version='1.0'?><!-- <b> --><gexf/>",
		"GPX":           "<gpx></gpx>",
		"TopoJSON":      `{"type": "Topology", "objects": {}}`,
		"OpenDocument":  zipped("mimetype", "", "content.xml", ""),
		"shapefile":     zipped("sites.shp", ""),
		"old or encry":  "\xd0\xcf\x11\xe0\xa1",
		"a matrix in":   "[[0, 1, 0], [1, 0, 1], [0, 1, 0]]",
		"a result, not": `{"parents": {}, "schedule": []}`,
	} {
		cases = append(cases, readCase{name: name, text: text, fails: name})
	}
	runReadCases(t, cases)
}
