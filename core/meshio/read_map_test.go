package meshio_test

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"
)

func geoJSON(features ...string) string {
	return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",\n") + "]}\n"
}

func feature(kind, properties, coordinates string) string {
	return fmt.Sprintf(`{"type": "Feature", "properties": {%s}, "geometry": {"type": %q, "coordinates": [%s]}}`, properties, kind, coordinates)
}

func point(properties, position string) string { return feature("Point", properties, position) }
func line(properties, positions string) string { return feature("LineString", properties, positions) }

func kml(placemarks ...string) string {
	return `<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Farm</name>` + "\n" + strings.Join(placemarks, "\n") + "</Folder></Document></kml>\n"
}

// placemark takes its data as keys and values in turn.
func placemark(name, shape, coordinates string, data ...string) string {
	extended := ""
	for k := 0; k < len(data); k += 2 {
		extended += fmt.Sprintf("<Data name=%q><value>%s</value></Data>", data[k], data[k+1])
	}
	return fmt.Sprintf("<Placemark><name>%s</name><ExtendedData>%s</ExtendedData><%s><coordinates>%s</coordinates></%[3]s></Placemark>", name, extended, shape, coordinates)
}

// zipped takes names and contents in turn.
func zipped(members ...string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for k := 0; k < len(members); k += 2 {
		w, _ := archive.Create(members[k])
		_, _ = w.Write([]byte(members[k+1]))
	}
	_ = archive.Close()
	return out.String()
}

// At latitude 50, a thousandth of a degree of longitude is 72 m.
func TestReadMaps(t *testing.T) {
	const chain = "a=2 b gw* | a~b a~gw"
	sites := func(more ...string) string {
		return geoJSON(append([]string{point(`"name": "gw", "gateway": 1`, "8, 50"), point(`"Name": "a", "packets": 2`, "8.001, 50"), point(`"id": "b", "name": "Barn"`, "8.002, 50")}, more...)...)
	}
	marks := func(more ...string) string {
		return kml(append([]string{placemark("gw", "Point", "8,50,0", "gateway", "yes"), placemark("a", "Point", "8.001,50,900", "packets", "2"), placemark("b", "Point", " 8.002, 50 ")}, more...)...)
	}
	near := options{Range: 100}
	runReadCases(t, []readCase{
		{name: "points", text: sites(), opts: near, want: chain},
		{name: "a line through points", text: sites(line("", "[8, 50], [8.001, 50], [8.5, 51], [8.002, 50]")), want: chain},
		{name: "named ends", text: sites(line(`"from": "gw", "to": "a"`, ""), line(`"source": "a", "target": "Barn"`, "[0, 0], [1, 1]")), want: chain},
		{name: "a source that is no node", text: sites(line(`"source": "survey"`, "[8, 50], [8.001, 50], [8.002, 50]")), want: chain},
		{name: "drawn by hand", text: sites(feature("MultiLineString", "", "[[8.0001, 50], [8.001, 50]], [[8.001, 50], [8.002, 50]]")), want: chain, warns: "joined 1 line"},
		{name: "a road", text: sites(line(`"name": "lane"`, "[8, 50], [9, 50]")), opts: near, want: chain, warns: `dropped 1 line without a point within 30 m of each end, starting with "lane"`},
		{name: "a field", text: sites(feature("Polygon", "", "")), opts: near, want: chain, warns: "ignored 1 shape"},
		{name: "heights", text: geoJSON(point(`"name": "gw", "gateway": true`, "8, 50, 0"), point(`"name": "a"`, "8.001, 50, 80")), opts: near, fails: "raise --range"},
		{name: "no names", text: geoJSON(point(`"gateway": true`, "8, 50"), point("", "8.001, 50")), opts: near, want: "point 1* point 2 | point 1~point 2", warns: "numbered 2 points"},
		{name: "one name twice", text: sites(point(`"name": "a"`, "8.003, 50")), opts: near, want: "a (2) a=2 b gw* | a (2)~b a~b a~gw", warns: `starting with "a (2)"`},
		{name: "one id twice", text: sites(point(`"id": "a"`, "9, 50")), fails: `line 4, column 1: features[3]: node "a" is listed again`},
		{name: "metres without a system", text: geoJSON(point("", "500000, 5500000")), fails: "WGS 84"},
		{
			name: "a projection", opts: near, want: "a gw* | a~gw", warns: "EPSG::25832",
			text: `{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}},` + geoJSON(point(`"name": "gw", "gateway": true`, "500000, 5500000"), point(`"name": "a"`, "500060, 5500080"))[1:],
		},

		{name: "KML is clamped to the ground", text: marks(), opts: near, want: chain},
		{name: "KML heights", text: strings.ReplaceAll(marks(), "<Point>", "<Point><altitudeMode>absolute</altitudeMode>"), opts: near, fails: "cannot reach", warns: "without a height"},
		{name: "KML path", text: marks(placemark("", "LineString", "8,50,0\n8.001,50,0 8.002,50,0")), want: chain},
		{name: "KMZ", text: zipped("icon.png", "", "doc.kml", marks()), opts: near, want: chain},
		{name: "KML typo", text: marks(placemark("c", "Point", "8;50")), fails: "line 5: a position needs"},
	})
}
