package netfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/table"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// refuseBinary names the binary formats that are most often given by mistake.
func refuseBinary(data []byte) error {
	for _, c := range []struct{ magic, name, way string }{
		{"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", message.ViaCSV},
		{"\xfd7zXZ\x00", "compressed with xz", message.ViaGzip},
		{"\x28\xb5\x2f\xfd", "compressed with zstd", message.ViaGzip},
		{"BZh91AY", "compressed with bzip2", message.ViaGzip},
		{"7z\xbc\xaf", "a 7-Zip archive", message.ViaGzip},
		{"%PDF-", "a PDF document", "export the table as CSV"},
		{"\x00\x00\x27\x0a", "a shapefile", message.ViaGDAL},
		{"SQLite format 3\x00", "a GeoPackage or another SQLite database", message.ViaGDAL},
		{"PAR1\x15", "Parquet", "load it with pandas.read_parquet, and save it with to_csv"},
		{"\x93NUMPY", "a NumPy array", "save it with numpy.savetxt"},
		{"MATLAB 5.0", "a MATLAB file", "save the matrix with writematrix"},
		{"\x80\x04\x95", "a Python pickle", "save the graph with networkx.write_graphml"},
		{"\x80\x05\x95", "a Python pickle", "save the graph with networkx.write_graphml"},
	} {
		if bytes.HasPrefix(data, []byte(c.magic)) {
			return message.Unread(c.name, c.way)
		}
	}
	return nil
}

// unreadFormat names the text formats that are not read, so that none is taken for a table.
type unreadFormat struct{}

func (unreadFormat) matches(d *document) bool { return d.xmlRoot != "" || refuseText(d.text) != nil }
func (unreadFormat) read(b *netgraph.Builder, d *document) error {
	if d.xmlRoot == "" && len(b.Options.Columns) > 0 { // the user knows which columns to take
		return table.Read(b, d.text)
	}
	return cmp.Or(refuseXML(d), refuseText(d.text))
}

func refuseXML(d *document) error {
	switch d.xmlRoot {
	case "":
		return nil
	case "gexf":
		return message.Unread("GEXF", message.ViaGephi)
	case "gpx":
		return message.Unread("GPX", message.ViaGDAL+" waypoints")
	case "osm":
		return message.Unread("OpenStreetMap XML", message.ViaGDAL+" points")
	case "Workbook":
		return message.Unread("an XML spreadsheet", message.ViaCSV)
	case "mxfile", "mxGraphModel":
		return message.Unread("a draw.io drawing", message.ViaTable)
	case "anim":
		return message.Unread("an ns-3 NetAnim trace", message.ViaTable)
	case "html":
		return errors.New("this is a web page; download the network file itself, or save the page's table as CSV")
	}
	return fmt.Errorf("this XML is %s, not GraphML, KML or a Cooja simulation; export the network as GraphML",
		message.Quote(d.xmlRoot))
}

// signatureBytes is how much of a text is searched for the signs of another format.
const signatureBytes = 4096

func refuseText(text string) error {
	head := text[:min(len(text), signatureBytes)]
	// A pattern is compiled only for a text that holds its clue.
	for _, c := range []struct{ clue, pattern, name, way string }{
		{"*", `(?im)^\*vertices\s+\d`, "Pajek", fmt.Sprintf(message.ViaNetworkx, "read_pajek")},
		{"6<<", `^>>(graph|sparse|digraph)6<<`, "graph6 or sparse6",
			fmt.Sprintf(message.ViaNetworkx, "read_graph6 or read_sparse6")},
		{"LEDA", `(?m)^LEDA\.GRAPH`, "LEDA", fmt.Sprintf(message.ViaNetworkx, "read_leda")},
		{"nodedef>", `^nodedef>`, "GDF", message.ViaGephi},
		{"=", `(?i)^dl\s+n\s*=`, "UCINET DL", message.ViaGephi},
		{"(tlp", `^\(tlp `, "Tulip", message.ViaGephi},
		{"p ", `(?m)^p (edge|col|sp|max|min) +\d+ +\d+`, "DIMACS",
			"keep the two ids of each line that starts with e or a"},
		{"%%MatrixMarket", `^%%MatrixMarket matrix array`, "a dense Matrix Market file",
			"save it in the coordinate form"},
		{"set X_", `\$\w+\(\d+\)\s+set X_`, "an ns-2 scenario", message.ViaTable},
		{"submodules:", `(?m)^\s*(network|module)\s+\w+`, "OMNeT++ NED", message.ViaTable},
		{"SNDlib", `^\?SNDlib`, "SNDlib", message.ViaTable},
		{"--", `^\s*(flowchart|graph) +(TD|TB|BT|LR|RL);?\n`, "Mermaid",
			"keep only the links, as rows such as: a --> b"},
		{":", `(?m)^(nodes|links|edges):\s*\n\s*(- |\w+:)`, "YAML", "convert it with: yq -o json FILE"},
		{"ROWS", `(?m)^ROWS\n +[NLGE] `, "an MPS model", "solve it with: rpsctl milp FILE"},
	} {
		if strings.Contains(head, c.clue) && regexp.MustCompile(c.pattern).MatchString(head) {
			return message.Unread(c.name, c.way)
		}
	}
	if isTGF(text) {
		return message.Unread("TGF", "keep only the links, which stand below the line with #")
	}
	return nil
}

// isTGF recognises the Trivial Graph Format: nodes numbered from 1 with their labels, a line with #, and links.
func isTGF(text string) bool {
	nodes, links, found := strings.Cut(text, "\n#\n")
	count := 0
	labelled := false
	for line := range strings.Lines(nodes) {
		number, label, _ := strings.Cut(strings.TrimSpace(line), " ")
		count++
		if !found || number != fmt.Sprint(count) {
			return false
		}
		first, _, _ := strings.Cut(label, " ")
		labelled = labelled || !textscan.IsNumber(first)
	}
	return labelled && links != "" && textscan.IsDigit(links[0])
}
