package meshio_test

import "testing"

func nodeLink(nodes, links string) string {
	return `{"nodes": [{"id": "gw", "gateway": true}, ` + nodes + "],\n\"links\": [" + links + "]}"
}

func TestReadJSON(t *testing.T) {
	const link = `{"source": "gw", "target": "a"}`
	runReadCases(t, []readCase{
		{
			name: "meshviewer",
			text: `{"nodes": [{"node_id": "c0", "is_gateway": true}, {"node_id": "c1", "is_gateway": false, "gateway": "c0", "load": 0.4}],
				"links": [{"source": "c0", "target": "c1", "source_tq": 0.9}]}`,
			want: "c0* c1 | c0~c1", warns: "add --pdr tq",
		},
		{
			name: "NetJSON collection with properties",
			text: `{"type": "NetworkCollection", "collection": [{"type": "NetworkGraph",
				"nodes": [{"id": "gw", "properties": {"gateway": true}}, {"id": "a", "packets": 2, "properties": {"packets": 9}}],
				"links": [{"source": "gw", "target": "a", "properties": {"type": "wireless"}}]}]}`,
			opts: options{LinkType: "wireless"}, want: "a=2 gw* | a~gw",
		},
		{name: "edges before nodes", text: `{"edges": [` + link + `], "nodes": ["a", {"gateway": true, "id": "gw"}]}`, want: "a gw* | a~gw"},
		{name: "no node list", text: `{"links": [["gw", "a"], {"from": "a", "to": "b"}]}`, opts: gateway("gw"), want: "a b gw* | a~b a~gw"},
		{name: "tuple ids", text: nodeLink(`{"id": [0, 1]}`, `{"source": "gw", "target": [0,1]}`), want: "[0,1] gw* | [0,1]~gw"},
		{name: "escapes", text: nodeLink(`{"\u0069d": "\"\u00e9}"}`, `["gw", "\"é}"]`), want: `"é} gw* | "é}~gw`},
		{name: "number as a string", text: nodeLink(`{"id": "a", "packets": " 2 "}`, link), want: "a=2 gw* | a~gw"},
		{name: "whole float", text: nodeLink(`{"id": "a", "packets": 2.000}`, link), want: "a=2 gw* | a~gw"},
		{name: "Python's NaN", text: nodeLink(`{"id": "a", "packets": NaN, "cost": -Infinity}`, link), want: "a gw* | a~gw"},
		{name: "comment above", text: "// survey\n" + nodeLink(`"a"`, link), want: "a gw* | a~gw"},
		{name: "quoted true", text: nodeLink(`{"id": "a", "gateway": "true"}`, link), want: "a gw* | a~gw", warns: "only the value true"},
		{name: "unreadable position", text: nodeLink(`{"id": "a", "x": "left", "y": 1}`, link), want: "a gw* | a~gw", warns: "unreadable"},

		{name: "negative load", text: nodeLink(`{"id": "a", "packets": -1}`, link), fails: `line 1, column 43: nodes[1]: node "a" has packets "-1", which is negative`},
		{name: "fractional load", text: nodeLink(`{"id": "a", "packets": 1.5}`, link), fails: "which is a fraction"},
		{name: "huge load", text: nodeLink(`{"id": "a", "packets": 1e30}`, link), fails: "above the limit"},
		{name: "boolean load", text: nodeLink(`{"id": "a", "packets": true}`, link), fails: "not a number"},
		{name: "no id", text: nodeLink(`{"name": "a"}`, link), fails: "nodes[1]: a node has no id"},
		{name: "boolean id", text: nodeLink(`{"id": true}`, link), fails: "cannot be an id"},
		{name: "no target", text: nodeLink(`"a"`, `{"source": "a"}`), fails: "line 2, column 11: links[0]: a link lacks an end"},
		{name: "path as a link", text: nodeLink(`"a", "b"`, `["gw", "a", "b"]`), fails: "more than two ends"},
		{name: "trailing comma", text: nodeLink(`"a"`, link+","), fails: "line 2, column 43: the JSON has an invalid character ']'"},
		{name: "two documents", text: nodeLink(`"a"`, link) + "{}", fails: "after top-level value"},
		{name: "nodes not a list", text: `{"nodes": {"a": {}}}`, fails: `"nodes" is not a list`},
		{name: "another document", text: `{"status": "optimal"}`, fails: "not a network"},
		{name: "no nodes", text: `{"nodes": [], "links": []}`, fails: "no nodes"},
		{name: "two graphs", text: `{"collection": [{}, {}]}`, fails: "several graphs"},
	})
}

// These are the flaws that exports of community maps are known for.
func TestReadUntidyMaps(t *testing.T) {
	const aliased = `{"id": "a", "local_addresses": ["10.0.0.2", "10.0.1.2"]}`
	runReadCases(t, []readCase{
		{name: "both directions and parallel", text: nodeLink(`"a"`, `["gw", "a"], ["a", "gw"], ["gw", "a"]`), want: "a gw* | a~gw"},
		{name: "local address", text: nodeLink(aliased, `["gw", "10.0.1.2"]`), want: "a gw* | a~gw"},
		{name: "an id beats a local address", text: nodeLink(aliased+`, "10.0.0.2"`, `["gw", "a"], ["gw", "10.0.0.2"]`), want: "10.0.0.2 a gw* | 10.0.0.2~gw a~gw"},
		{name: "link between a node's addresses", text: nodeLink(aliased, `["gw", "a"], ["10.0.0.2", "10.0.1.2"]`), want: "a gw* | a~gw", warns: "1 self-link"},
		{
			name: "shared local address", text: nodeLink(aliased+`, {"id": "b", "local_addresses": ["10.0.0.2"]}`, `["gw", "10.0.0.2"]`),
			fails: "local_addresses of several nodes",
		},
		{
			name: "links to filtered nodes", text: nodeLink(`"a"`, `["gw", "a"], ["a", "old"], ["older", "gw"]`),
			want: "a gw* | a~gw", warns: `dropped 2 links to nodes that the node list lacks, starting with "old"`,
		},
		{name: "repeated id", text: nodeLink(`{"id": "a", "packets": 2}, {"id": "a"}`, `["gw", "a"]`), want: "a=2 gw* | a~gw", warns: "merged 1 repeated node id"},
		{
			name: "repeated id with another load", text: nodeLink(`{"id": "a", "packets": 2}, {"id": "a", "packets": 3}`, `["gw", "a"]`),
			fails: `nodes[2]: node "a" is listed again with another value for packets`,
		},
		{
			name: "one-way link", text: `{"directed": true, "links": [["gw", "a"], ["a", "gw"], ["a", "b"]]}`, opts: gateway("gw"),
			want: "a b gw* | a~b a~gw", warns: "took 1 one-way link to work both ways",
		},
		{name: "numbers and strings", text: nodeLink(`{"id": 7}, {"id": "8"}, "07"`, `["gw", "7"], [7.0, 8], ["07", 8]`), want: "07 7 8 gw* | 07~8 7~8 7~gw", warns: "differ only"},
		{name: "long numbers", text: nodeLink(`9007199254740993`, `["gw", "9007199254740993"]`), want: "9007199254740993 gw* | 9007199254740993~gw"},
		{name: "some without coordinates", text: nodeLink(`{"id": "a", "location": {}}, {"id": "b", "x": 1, "y": 2}`, `["gw", "a"], ["a", "b"]`), want: "a b gw* | a~b a~gw"},
		{
			name: "gateway without links", text: nodeLink(`"a", {"id": "spare", "gateway": true}`, `["gw", "a"]`), opts: options{DropUnreachable: true},
			want: "a gw* spare* | a~gw", warns: `1 gateway without links: "spare"`,
		},
	})
}

func TestReadGraphML(t *testing.T) {
	const keys = `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
		<key id="d0" for="node" attr.name="packets"><default>2</default></key>
		<key id="d1" for="node" attr.name="gateway"/><key id="d2" for="edge" attr.name="type"><default>wifi</default></key>`
	graph := func(body string) string {
		return keys + "\n" + `<graph edgedefault="undirected"><node id="gw"><data key="d1">True</data></node>` + body + "</graph></graphml>"
	}
	const link = `<edge source="gw" target="a"/>`
	runReadCases(t, []readCase{
		{name: "default", text: graph(link + `<node id="a"/>`), want: "a=2 gw* | a~gw"},
		{name: "data", text: graph(link + `<node id="a"><data key="d0"> <![CDATA[4]]> </data></node>`), want: "a=4 gw* | a~gw"},
		{name: "entity", text: graph(`<node id="&lt;a"/><edge source="gw" target="&#60;a"/>`), want: "<a=2 gw* | <a~gw"},
		{
			name: "nested graph", warns: "1 group of nodes for a node", want: "a=2 b=0 gw* | a~b a~gw",
			text: graph(link + `<node id="a"><graph><node id="b"><data key="d0">0</data></node><edge source="a" target="b"/></graph></node>`),
		},
		{
			name: "link type", opts: options{LinkType: "wifi"}, want: "a=2 b=2 gw* | a~b a~gw",
			text: graph(link + `<node id="a"/><node id="b"/><edge source="a" target="b"/><edge source="gw" target="b"><data key="d2">vpn</data></edge>`),
		},
		{name: "one-way link", text: graph(`<node id="a"/><edge source="a" target="gw" directed="true"/>`), want: "a=2 gw* | a~gw", warns: "one-way"},
		{name: "declared encoding", text: "<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xb3'/></graph></graphml>", opts: gateway("ł"), want: "ł* | ", warns: "without links"},
		{name: "fractional load", text: graph(`<node id="a"><data key="d0">0.5</data></node>`), fails: `line 4: node "a" has packets "0.5"`},
		{name: "hyperedge", text: graph("<hyperedge/>"), fails: "<hyperedge>"},
		{name: "two graphs", text: graph("</graph><graph>"), fails: "several graphs"},
		{name: "mismatched tag", text: graph("<node id='a'></edge>"), fails: "line 4: the XML has a syntax error"},
		{name: "entities are not expanded", text: `<!DOCTYPE g [<!ENTITY e "a">]><graphml><graph><node id="&e;"/></graph></graphml>`, fails: "entity"},
		{name: "other XML", text: `<?xml version="1.0"?><net/>`, fails: `"net", not GraphML`},
	})
}

func TestReadDOT(t *testing.T) {
	gw := gateway("gw")
	runReadCases(t, []readCase{
		{name: "chain", text: "/* a */ strict graph \"x y\" { gw [gateway=true]; gw -- a -- \"b \\\"2\\\"\" } // end", want: `a b "2" gw* | a~b "2" a~gw`},
		{name: "quotes do not make another node", text: `graph { gw:east -- a; "a" [packets="3"] }`, opts: gw, want: "a=3 gw* | a~gw"},
		{name: "subgraph as an end", text: "graph { gw--{a b}--c }", opts: gw, want: "a b c gw* | a~c a~gw b~c b~gw"},
		{
			name: "defaults are scoped", text: "graph { gw -- a; subgraph s { node [packets=2]; a -- b }; b -- c }", opts: gw,
			want: "a b=2 c gw* | a~b a~gw b~c",
		},
		{
			name: "link type", text: "graph { edge [type=wifi]; gw -- a -- b; gw -- b [type=vpn] }",
			opts: options{Gateways: gw.Gateways, LinkType: "wifi"}, want: "a b gw* | a~b a~gw",
		},
		{name: "positions", text: `graph { gw [gateway=true, pos="0,0!"]; a [pos="3,4"] }`, opts: options{Range: 5}, want: "a gw* | a~gw"},
		{name: "one-way link", text: "digraph { gw -> a [dir=both]; a -> b }", opts: gw, want: "a b gw* | a~b a~gw", warns: "took 1 one-way link"},
		{name: "unquoted address", text: "graph {\ngw -- 10.0.0.1 }", fails: `line 2, column 7: DOT does not read "10.0.0.1" as one word`},
		{name: "unquoted dash", text: "graph { gw -- ap-2 }", fails: `"ap-2"`},
		{name: "wrong operator", text: "graph { gw -> a }", fails: "use -- in a graph"},
		{name: "syntax", text: "graph {\n gw -- ; }", fails: "line 2, column 8: the DOT has a syntax error"},
		{name: "reopened subgraph", text: "graph { subgraph s { a }; gw -- subgraph s {} }", opts: gw, want: "a gw* | a~gw"},
		{name: "negative load", text: "graph { a [packets=-1] }", fails: `node "a" has packets "-1"`},
		{name: "two graphs", text: "graph { a } graph { b }", fails: "several graphs"},
		{name: "a node named graph", text: "graph gw\ngw a {}\n", opts: gw, want: "a graph gw* | a~gw graph~gw"},
	})
}
