package meshio_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/rps/rps/core/meshio"
)

// samples hold one network in each format. The position table needs a range of 10.
var samples = map[string]string{
	"json": "{\"nodes\": [\"gw\", \"Café\", \"Mühle\"],\n\"links\": [[\"gw\", \"Café\"], [\"Café\", \"Mühle\"]]}\n",
	"dot":  "graph {\n// the farm\ngw -- Café\nCafé -- \"Mühle\"\n}\n",
	"gml": "graph [\nnode [ id \"gw\" ] node [ id \"Café\" ] node [ id \"Mühle\" ]\nedge [ source \"gw\" target \"Café\" ]\n" +
		"edge [ source \"Café\" target \"Mühle\" ]\n]\n",
	"geojson":   geoJSON(point(`"name": "gw"`, "8, 50"), point(`"name": "Café"`, "9, 50"), point(`"name": "Mühle"`, "9, 51"), line("", "[8, 50], [9, 50], [9, 51]")),
	"kml":       kml(placemark("gw", "Point", "8,50"), placemark("Café", "Point", "9,50"), placemark("Mühle", "Point", "9,51"), placemark("", "LineString", "8,50 9,50 9,51")),
	"matrix":    ",gw,Café,Mühle\ngw,0,1,0\nCafé,1,0,1\nMühle,0,1,0\n",
	"parents":   "node,parent\ngw,\nCafé,gw\nMühle,Café\n",
	"edges":     "gw Café\nCafé Mühle\n",
	"positions": "id;x;y\ngw;0;0\nCafé;7,5;0\nMühle;15;0\n",
	"graphml": "<?xml version='1.0' encoding='utf-8'?>\n<graphml><graph>\n<node id='gw'/><node id='Café'/><node id='Mühle'/>\n" +
		"<edge source='gw' target='Café'/><edge source='Café' target='Mühle'/>\n</graph></graphml>\n",
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func TestReadHoweverSaved(t *testing.T) {
	in := func(enc encoding.Encoding) func(string) string {
		return func(text string) string {
			encoded, err := enc.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return encoded
		}
	}
	ways := []struct {
		name, encoding, warns string
		save                  func(string) string
	}{
		{name: "UTF-8 with a mark", save: in(unicode.UTF8BOM)},
		{name: "UTF-16LE", save: in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))},
		{name: "UTF-16BE", save: in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM))},
		{name: "UTF-16LE without a mark", save: in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM))},
		{name: "UTF-16BE without a mark", save: in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
		{name: "UTF-32", save: in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM))},
		{name: "Windows-1252", save: in(charmap.Windows1252), warns: "--encoding"},
		{name: "code page 850", save: in(charmap.CodePage850), encoding: "cp850"},
		{name: "CRLF", save: func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") }},
		{name: "CR", save: func(s string) string { return strings.ReplaceAll(s, "\n", "\r") }},
		{name: "no last line end", save: strings.TrimSpace},
		{name: "empty lines", save: func(s string) string { return "\n" + strings.ReplaceAll(s, "\n", " \n\n") + "\x1a" }},
		{name: "code fence", save: func(s string) string { return "```text\n" + s + "```\n" }},
		{name: "gzip", save: gzipped},
		{name: "gzip twice", save: func(s string) string { return gzipped(gzipped(s)) }},
	}
	var cases []readCase
	for format, text := range samples {
		for _, way := range ways {
			c := readCase{
				name: format + "/" + way.name, text: way.save(text), opts: options{Gateways: []string{"gw"}, Encoding: way.encoding},
				want: "Café Mühle gw* | Café~Mühle Café~gw", warns: way.warns,
			}
			if format == "positions" {
				c.opts.Range = 10
			}
			cases = append(cases, c)
		}
	}
	runReadCases(t, cases)
}

func TestReadRefusesEveryCut(t *testing.T) {
	for _, whole := range []string{samples["json"], samples["dot"], samples["graphml"], samples["gml"], samples["geojson"], samples["kml"], gzipped(samples["edges"]) + "\n"} {
		for size := range len(whole) - 1 {
			if net, _, err := meshio.Read(t.Context(), strings.NewReader(whole[:size]), gateway("gw")); err == nil {
				t.Errorf("read %s from %q", outline(net), whole[:size])
			}
		}
	}
}

func TestReadDamagedFile(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "empty", text: "\ufeff \n", fails: "the file is empty"},
		{name: "cut JSON", text: samples["json"][:50] + "\n", fails: "line 3, column 1: the JSON is cut off"},
		{name: "cut DOT", text: samples["dot"][:25], fails: "line 3, column 6: the DOT is cut off"},
		{name: "cut GraphML", text: samples["graphml"][:70], fails: "line 3: the XML is cut off"},
		{name: "cut gzip", text: gzipped(samples["edges"])[:20], fails: "damaged or cut off"},
		{name: "cut UTF-16", text: "\xff\xfea\x00 \x00b", fails: "middle of a character"},
		{name: "mixed encodings", text: "gw Café\nCaf\xe9 b\n", fails: "line 2, column 4: the text is not valid UTF-8"},
		{name: "spreadsheet", text: "PK\x03\x04\x14", fails: "workbook or zip archive is damaged"},
		{name: "binary", text: "\x7fELF\x02\x01\x01\x00\x00\x00", fails: "binary data"},
	})
}
