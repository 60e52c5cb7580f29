package meshio_test

import "testing"

func TestReadEdgeList(t *testing.T) {
	const want = "gw* p q | gw~p p~q"
	var cases []readCase
	for name, text := range map[string]string{
		"plain":                 "gw p\np q",
		"weights":               "gw p 0.5\np q\n",
		"decimal commas":        "gw p 0,5\np q 1,5\n",
		"commas":                "gw,p\np,q\n",
		"commas and spaces":     "gw, p, 1\np, q, 2\n",
		"semicolons":            "gw;p;0,5\np;q;1,5\n",
		"aligned with tabs":     "gw\tp\t1\np\t\tq\t2\ngw p 1\n",
		"quotes":                "\"gw\" 'p'\n“p” \"q\"\n",
		"arrows":                "gw -> p\np -- q 2\n",
		"comments":              "# it's \"new\n% more\ngw p # roof, north\n\n// gw q\np q\n",
		"networkx":              "gw p {'weight': 1, 'note': 'a # b'}\np q {}\n",
		"networkx with commas":  "gw,p,{'weight': 1, 'k': 2}\np,q,{}\n",
		"header":                "source target\ngw p\np q\n",
		"header in any order":   "Cost,To Node,FROM\n1,p,gw\n2,q,p\n",
		"header of letters":     "a b weight\ngw p 1\np q 2\n",
		"header with spaces":    "Source Node Target Node Weight\ngw p 1\np q 2\n",
		"header in a comment":   "# weight source target\n1 gw p\n2 p q\n",
		"title":                 "Links from the roof to the yard\n\nsrc;dst\ngw;p\n;\np;q\n",
		"Markdown":              "| from | to |\n|---|---|\n| gw | p |\n| p | q |\n",
		"Excel's separator row": "sep=;\nsource;target\ngw;p\np;q\n",
		"joined files":          "source,target\ngw,p\n\ufeffsource,target\np,q\n",
		"empty first column":    ",gw,p\n,p,q\n",
	} {
		cases = append(cases, readCase{name: name, text: text, opts: gateway("gw"), want: want})
	}
	runReadCases(t, cases)

	gw := gateway("gw")
	runReadCases(t, []readCase{
		{name: "spaces in ids", text: "gw,Town Hall\nTown Hall,Mast #2\n", opts: gw, want: "Mast #2 Town Hall gw* | Mast #2~Town Hall Town Hall~gw"},
		{name: "markup as an id", text: "<script> gw\n=1+1 gw\n", opts: gw, want: "<script> =1+1 gw* | <script>~gw =1+1~gw"},
		{name: "tuples", text: "(0, 0) (0, 1) {}\n", opts: gateway("(0, 0)"), want: "(0, 0)* (0, 1) | (0, 0)~(0, 1)"},
		{name: "type in a dictionary", text: "gw p {'type': 'wifi'}\np q {'type': 'wifi'}\ngw q {'type': 'vpn'}\n", opts: options{Gateways: gw.Gateways, LinkType: "wifi"}, want: want},
		{name: "type in a column", text: "gw p wifi\np q wifi\ngw q vpn\n", opts: options{Gateways: gw.Gateways, LinkType: "wifi", Columns: []string{"source", "target", "type"}}, want: want},
		{name: "title without a header", text: "The links of the farm\ngw p\np q\n", opts: gw, want: want, warns: "skipped line 1"},
		{name: "unknown header above numbers", text: "left right\n1 2\n2 3\n", opts: gateway("1"), want: "1* 2 3 | 1~2 2~3", warns: "skipped line 1"},
		{name: "letters are nodes", text: "a b\nb c\n", opts: gateway("a"), want: "a* b c | a~b b~c"},
		{name: "x and y are nodes", text: "x y\ny gw\n", opts: gw, want: "gw* x y | gw~y x~y"},
		{name: "node1 is a node", text: "node1 node2\nnode2 gw\n", opts: gw, want: "gw* node1 node2 | gw~node2 node1~node2", warns: "--header yes"},
		{name: "node1 is a header", text: "node1 node2\ngw p\np q\n", opts: gw, want: want, warns: "--header no"},
		{name: "a later row is no header", text: "gw tx\ntx rx\n", opts: gw, want: "gw* rx tx | gw~tx rx~tx"},
		{name: "total", text: "from,to,cost\ngw,p,1\np,q,2\nTotal,,3\n", opts: gw, want: want, warns: "totals"},
		{name: "id like a comment", text: "gw,p\n#3,p\np,q\n", opts: gw, want: want, warns: `"#3"`},
		{name: "counts", text: "3 2\n1 2\n2 3\n", opts: gateway("1"), want: "1* 2 3 | 1~2 2~3", warns: "counts the nodes and links"},

		{name: "one end", text: "gw p\nq\np r\n", fails: `line 2: the row "q" is not a link`},
		{name: "adjacency list", text: "gw p q\np q\n", fails: "line 1: the row \"gw p q\" is not two ids and a weight"},
		{name: "notes beside letters", text: "gw,a,x\na,b,y\ngw,c,z\n", fails: "--columns source,target,type"},
		{name: "mixed separators", text: "gw p\nq, p\nq r\nr s\n", fails: "line 2: the id \"q,\" ends in a separator"},
		{name: "cut off in a row", text: "gw p 1\np q 1\nq r10 1\nq r1", fails: "line 4: the last row is short"},
		{name: "cut off in a dictionary", text: "gw p {}\np q {'weig", fails: "line 2: a { opens here"},
		{name: "cut off in quotes", text: "gw,p\np,\"q\n", fails: "line 2: a quote opens here"},
		{name: "only comments", text: "# nothing\n\n", fails: "only comments"},
	})
}

func TestReadPositionTable(t *testing.T) {
	opts := options{Range: 10, Gateways: []string{"gw"}}
	const want = "gw* p q | gw~p p~q"
	var cases []readCase
	for name, text := range map[string]string{
		"plain":                  "gw 0 0\np 7.5 0\nq 15 -1e0",
		"heights":                "gw 0 0 0\np 0 0 7.5\nq 0 0 15\n",
		"decimal commas":         "gw 0 0\np 7,5 0\nq 15,5 0\n",
		"semicolons":             "gw;0;0\np;7,500;0\nq;15;0\n",
		"quoted decimal commas":  "id,x,y\ngw,0,0\np,\"7,5\",0\nq,\"15\",0\n",
		"grouped thousands":      "id;x;y\ngw;995;0\np;1.002;0\nq;1.010,5;0\n",
		"minus signs":            "id\tx\ty\ngw\t0\t0\np\t−7.5\t0\nq\t-15\t+0\n",
		"synonyms in any order":  "Y_Pos,Remark,Sensor ID,posX\n0,,gw,0\n0,\"two\nlines\",p,7.5\n0,5\" dish,q,15\n",
		"units":                  "Node ID  X (m)  Y (m)\ngw 0 0\np 7.5 0\nq 15 0\n",
		"title and empty rows":   "Node positions, x and y;;\n;;\nNAME;EASTING;NORTHING\ngw;0;0\n\np;7,5;0\nq;15;0\n;;\n",
		"pandas index":           ",id,x,y\n0,gw,0,0\n1,p,7.5,0\n2,q,15,0\n",
		"header in a comment":    "# x y id\n0 0 gw\n7.5 0 p\n15 0 q\n",
		"latitude and longitude": "name,lng,lat\ngw,8,50\np,8.0001,50\nq,8.0002,50\n",
		"minutes and seconds":    "id;lat;lon\ngw;0°0'0,2\"S;8 E\np;0°0'0\"N;8\nq;0,00006;8°\n",
	} {
		cases = append(cases, readCase{name: name, text: text, opts: opts, want: want})
	}
	runReadCases(t, cases)

	dropping := opts
	dropping.DropUnreachable = true
	runReadCases(t, []readCase{
		{name: "loads and gateways", text: "id,x,y,load,sink\ngw,0,0,,TRUE\np,7,0,3.0,FALSE\nq,14,0,,\n", opts: options{Range: 10}, want: "gw* p=3 q | gw~p p~q"},
		{name: "no ids", text: "x,y\n0,0\n5,0\n", opts: options{Range: 10, Gateways: []string{"1"}}, want: "1* 2 | 1~2", warns: "numbered from 1"},
		{name: "unknown id column", text: "Standort,x,y\ngw,0,0\np,7,0\nq,14,0\n", opts: opts, want: want, warns: `"Standort", as the ids`},
		{name: "unknown column of numbers", text: "id,x,y,frames\ngw,0,0,0\np,7,0,5\nq,14,0,5\n", opts: opts, want: want, warns: `numbers: "frames"`},
		{name: "unknown header", text: "Ort Rechts Hoch\ngw 0 0\np 7 0\nq 14 0\n", opts: opts, want: want, warns: "skipped line 1"},
		{name: "total", text: "id,x,y\ngw,0,0\np,7,0\nq,14,0\nTotal,21,0\n", opts: opts, want: want, warns: "totals"},
		{name: "without coordinates, dropped", text: "id,x,y\ngw,0,0\nr,,\np,7,0\nq,14,0\n", opts: dropping, want: want, warns: `without a position: "r"`},

		{name: "without coordinates", text: "id,x,y\ngw,0,0\np,1,0\nr,NA,NA\n", opts: opts, fails: `"r" cannot reach a gateway; give it a position`},
		{name: "one coordinate", text: "id,x,y\ngw,0,0\np,7,\n", opts: opts, fails: `line 3: node "p" has only one coordinate`},
		{name: "typo in the first row", text: "gw 0 o\np 7 0\nq 14 0\n", opts: opts, fails: `line 1: node "gw" has y "o"`},
		{name: "infinite", text: "id,x,y\ngw,inf,0\n", opts: opts, fails: "not a number"},
		{name: "unquoted decimal commas", text: "id,x,y\ngw,0,0\np,7,5,0\n", opts: opts, fails: "line 3: the row has 4 cells where 3"},
		{name: "more cells than --columns", text: "gw,0,0\np,7,5,0\n", opts: options{Range: 10, Columns: []string{"id", "x", "y"}}, fails: "line 2: the row has 4 cells"},
		{name: "dash for a load", text: "id,x,y,packets\ngw,0,0,-\n", opts: opts, fails: `packets "-"`},
		{name: "two positions", text: "id,x,y\ngw,0,0\ngw,1,0\n", opts: opts, fails: "line 3: node \"gw\" is listed again"},
		{name: "two columns", text: "id,x,y,X\ngw,0,0,1\n", opts: opts, fails: "two columns are named"},
		{name: "spaces in the header", text: "id serial x y packets\n1 0 0 1\n", opts: opts, fails: "the header has 5 words"},
		{name: "swapped degrees", text: "id,lat,lon\ngw,151.2,-33.9\n", opts: opts, fails: "swapped"},
		{name: "no range", text: "id,x,y\ngw,0,0\np,7,0\n", opts: gateway("gw"), fails: "add --range"},
		{name: "only a header", text: "id x y\n", opts: opts, fails: "no nodes"},
	})
}

// Each file can be read in two ways. It must be refused with the name of a flag,
// and that flag must settle it.
func TestReadAmbiguousTable(t *testing.T) {
	near := options{Range: 10, Gateways: []string{"gw"}}
	for _, c := range []struct {
		name, text, flag, want string
		opts                   options
		settle                 func(*options)
	}{
		{"comma", "id\tx\ty\ngw\t995\t0\np\t1,002\t0\n", "--decimal", "gw* p | gw~p", near, func(o *options) { o.Decimal = "point" }},
		{"point among semicolons", "id;x;y\ngw;995;0\np;1.002;0\n", "--decimal", "gw* p | gw~p", near, func(o *options) { o.Decimal = "comma" }},
		{"load", "id;x;y;load\ngw;0;0;0\np;1;0;2.000\n", "--decimal", "gw* p=2000 | gw~p", near, func(o *options) { o.Decimal = "comma" }},
		{"header or link", "source target\nsource gw\n", "--header", "gw* source target | gw~source source~target", gateway("gw"), func(o *options) { o.Header = "no" }},
		{"positions or links", "gw 0 0\np 0 7\n", "--range", "gw* p | gw~p", gateway("gw"), func(o *options) { o.Range = 10 }},
		{"links or positions", "1 2 0.5\n3 4 0.5\n", "--columns", "1* 2 3* 4 | 1~2 3~4", gateway("1", "3"), func(o *options) { o.Columns = []string{"source", "target"} }},
		{"degrees or metres", "gw 50 8\np 50 8.0001\nq 50 8.0002\n", "--columns", "gw* p q | gw~p p~q", near, func(o *options) { o.Columns = []string{"id", "lat", "lon"} }},
		{"unknown header", "Ort;Last;Rechts;Hoch\ngw;0;0;0\np;40;7;0\n", "--columns", "gw* p=40 | gw~p", near, func(o *options) { o.Columns = []string{"id", "packets", "x", "y"} }},
		{"short comment", "# id x y\ngw 1 0 0\np 50 7 0\n", "--columns", "gw* p | gw~p", near, func(o *options) { o.Columns = []string{"id", "-", "x", "y"} }},
	} {
		settled := c.opts
		c.settle(&settled)
		runReadCases(t, []readCase{{name: c.name, text: c.text, opts: c.opts, fails: c.flag}})
		if net, _ := mustRead(t, c.text, settled); outline(net) != c.want {
			t.Errorf("%s: read %s, want %s", c.name, outline(net), c.want)
		}
	}
	runReadCases(t, []readCase{
		{name: "separator", text: "gw a,b\na,b c\n", opts: options{Gateways: near.Gateways, Separator: "space"}, want: "a,b c gw* | a,b~c a,b~gw"},
		{name: "degrees under x and y", text: "id,x,y\ngw,8,50\np,9.1,50\n", opts: near, want: "gw* p | gw~p", warns: "look like degrees"},
	})
}
