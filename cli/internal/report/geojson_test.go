package report

import (
	"encoding/json"
	"io"
	"strings"
	"testing"
	"unicode"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/meshio"
)

func TestGeoJSONHasNodesAndLinks(t *testing.T) {
	text := hamlet(t).show(t, "geojson", Options{})
	var collection struct{ Features []feature }
	if err := json.Unmarshal([]byte(text), &collection); err != nil || len(collection.Features) != 6+6 {
		t.Fatalf("%v in\n%s", err, text)
	}
	wantAll(t, text,
		`{"type":"Point","coordinates":[8,50.01]},"properties":{"kind":"node","id":"m","name":"mill","gateway":false,`+
			`"tree":"h","parent":"h","backup":"i","packets":1,"packets_down":1,"load":2,`,
		`"geometry":null,"properties":{"kind":"node","id":"mast"`,
		`[[8,50.01],[8,50]]},"properties":{"kind":"link","source":"m","target":"h","role":"tree","wire":false,"tree":"h",`+
			`"load":2,"load_down":2,"cells":4,"spare_cells":1,"airtime":0.3846`,
		`"source":"i","target":"m","role":"backup","wire":false,"load":0,"cells":0,"spare_cells":3,`,
		`"source":"s","target":"b","role":"tree","wire":true,"tree":"h",`+
			`"load":1,"load_down":1,"cells":0,"spare_cells":0,"bott`)
}

func TestGeoJSONOfMegabitsAcrossTheAntimeridian(t *testing.T) {
	const name = `</script>\u009b\u202e`
	p := read(t, `{"nodes": [
		{"id": "a", "gateway": true, "latitude": -16, "longitude": 179.75},
		{"id": "b", "name": "`+name+`", "latitude": -17, "longitude": -179.25}
	], "links": [{"source": "a", "target": "b", "mbps": 60}]}`,
		meshio.Spec{Traffic: meshio.TrafficOptions{Capacity: "mbps", Demand: "2.5"}})
	res, err := core.SolveProblem(t.Context(), p, nil, core.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	text := solved{p.Network(), res}.show(t, "geojson", Options{})
	wantAll(t, text, `[[[-179.25,-17],[-180,-16.25]],[[180,-16.25],[179.75,-16]]]`,
		`"capacity":60,"demand":2.5,`, `\u009b\u202e`)
	if strings.ContainsFunc(text, func(r rune) bool { return r == '<' || r != '\n' && !unicode.IsGraphic(r) }) {
		t.Errorf("a name is not escaped in %q", text)
	}
}

func TestGeoJSONNeedsLatitudes(t *testing.T) {
	err := Write(io.Discard, "geojson", village(t).res, Options{})
	if err == nil || !strings.Contains(err.Error(), "latitude and longitude, and this network has no positions") {
		t.Errorf("got %v", err)
	}
}
