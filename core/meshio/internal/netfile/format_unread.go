package netfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// The ways to convert a format that is not read.
const (
	viaCSV      = "save the sheet as CSV or .xlsx"
	viaGDAL     = "convert it with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 sites.geojson FILE"
	viaGephi    = "open it in Gephi, and export it as GraphML"
	viaGzip     = "unpack it, or use gzip"
	viaTable    = "write a row of id, x and y for each node, or a row of two ids for each link"
	viaNetworkx = "load it with networkx.%s, and save it with networkx.write_graphml"
)

func errUnread(name, way string) error {
	return fmt.Errorf("this is %s, which is not read; %s", name, way)
}

// refuseBinary names the binary formats that are most often given by mistake.
func refuseBinary(data []byte) error {
	for _, c := range []struct{ magic, name, way string }{
		{"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", viaCSV},
		{"\xfd7zXZ\x00", "compressed with xz", viaGzip},
		{"\x28\xb5\x2f\xfd", "compressed with zstd", viaGzip},
		{"BZh91AY", "compressed with bzip2", viaGzip},
		{"7z\xbc\xaf", "a 7-Zip archive", viaGzip},
		{"%PDF-", "a PDF document", "export the table as CSV"},
		{"\x00\x00\x27\x0a", "a shapefile", viaGDAL},
		{"SQLite format 3\x00", "a GeoPackage or another SQLite database", viaGDAL},
		{"PAR1\x15", "Parquet", "load it with pandas.read_parquet, and save it with to_csv"},
		{"\x93NUMPY", "a NumPy array", "save it with numpy.savetxt"},
		{"MATLAB 5.0", "a MATLAB file", "save the matrix with writematrix"},
		{"\x80\x04\x95", "a Python pickle", "save the graph with networkx.write_graphml"},
		{"\x80\x05\x95", "a Python pickle", "save the graph with networkx.write_graphml"},
	} {
		if bytes.HasPrefix(data, []byte(c.magic)) {
			return errUnread(c.name, c.way)
		}
	}
	return nil
}

// unreadFormat names the text formats that are not read, so that none is taken for a table.
type unreadFormat struct{}

func (unreadFormat) matches(d *document) bool { return d.xmlRoot != "" || refuseText(d.text) != nil }
func (unreadFormat) read(b *builder, d *document) error {
	if d.xmlRoot == "" && len(b.opts.Columns) > 0 { // the user knows which columns to take
		return tableFormat{}.read(b, d)
	}
	return cmp.Or(refuseXML(d), refuseText(d.text))
}

func refuseXML(d *document) error {
	switch d.xmlRoot {
	case "":
		return nil
	case "gexf":
		return errUnread("GEXF", viaGephi)
	case "gpx":
		return errUnread("GPX", viaGDAL+" waypoints")
	case "osm":
		return errUnread("OpenStreetMap XML", viaGDAL+" points")
	case "Workbook":
		return errUnread("an XML spreadsheet", viaCSV)
	case "mxfile", "mxGraphModel":
		return errUnread("a draw.io drawing", viaTable)
	case "anim":
		return errUnread("an ns-3 NetAnim trace", viaTable)
	case "html":
		return errors.New("this is a web page; download the network file itself, or save the page's table as CSV")
	}
	return fmt.Errorf("this XML is %s, not GraphML, KML or a Cooja simulation; export the network as GraphML", Quote(d.xmlRoot))
}

// signatureBytes is how much of a text is searched for the signs of another format.
const signatureBytes = 4096

func refuseText(text string) error {
	head := text[:min(len(text), signatureBytes)]
	// A pattern is compiled only for a text that holds its clue.
	for _, c := range []struct{ clue, pattern, name, way string }{
		{"*", `(?im)^\*vertices\s+\d`, "Pajek", fmt.Sprintf(viaNetworkx, "read_pajek")},
		{"6<<", `^>>(graph|sparse|digraph)6<<`, "graph6 or sparse6", fmt.Sprintf(viaNetworkx, "read_graph6 or read_sparse6")},
		{"LEDA", `(?m)^LEDA\.GRAPH`, "LEDA", fmt.Sprintf(viaNetworkx, "read_leda")},
		{"nodedef>", `^nodedef>`, "GDF", viaGephi},
		{"=", `(?i)^dl\s+n\s*=`, "UCINET DL", viaGephi},
		{"(tlp", `^\(tlp `, "Tulip", viaGephi},
		{"p ", `(?m)^p (edge|col|sp|max|min) +\d+ +\d+`, "DIMACS", "keep the two ids of each line that starts with e or a"},
		{"%%MatrixMarket", `^%%MatrixMarket matrix array`, "a dense Matrix Market file", "save it in the coordinate form"},
		{"set X_", `\$\w+\(\d+\)\s+set X_`, "an ns-2 scenario", viaTable},
		{"submodules:", `(?m)^\s*(network|module)\s+\w+`, "OMNeT++ NED", viaTable},
		{"SNDlib", `^\?SNDlib`, "SNDlib", viaTable},
		{"--", `^\s*(flowchart|graph) +(TD|TB|BT|LR|RL);?\n`, "Mermaid", "keep only the links, as rows such as: a --> b"},
		{":", `(?m)^(nodes|links|edges):\s*\n\s*(- |\w+:)`, "YAML", "convert it with: yq -o json FILE"},
		{"ROWS", `(?m)^ROWS\n +[NLGE] `, "an MPS model", "solve it with: rpsctl milp FILE"},
	} {
		if strings.Contains(head, c.clue) && regexp.MustCompile(c.pattern).MatchString(head) {
			return errUnread(c.name, c.way)
		}
	}
	if isTGF(text) {
		return errUnread("TGF", "keep only the links, which stand below the line with #")
	}
	return nil
}

// refuseWKT is for a table that names no positions or links besides.
func refuseWKT(first *row) error {
	for _, cell := range first.cells {
		if kind, _, found := strings.Cut(strings.ToUpper(cell), "("); found && strings.HasSuffix(strings.TrimRight(kind, " ZM"), "POINT") {
			return errUnread("a table with WKT geometry", "export the layer as GeoJSON")
		}
	}
	return nil
}

// isTGF recognises the Trivial Graph Format: nodes numbered from 1 with their labels, a line with #, and links.
func isTGF(text string) bool {
	nodes, links, found := strings.Cut(text, "\n#\n")
	count, labelled := 0, false
	for line := range strings.Lines(nodes) {
		number, label, _ := strings.Cut(strings.TrimSpace(line), " ")
		if count++; !found || number != fmt.Sprint(count) {
			return false
		}
		first, _, _ := strings.Cut(label, " ")
		labelled = labelled || !isNumber(first)
	}
	return labelled && links != "" && isDigit(links[0])
}
