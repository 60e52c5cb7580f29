package netfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// geoJSONFormat is GeoJSON (RFC 7946).
type geoJSONFormat struct{}

func (geoJSONFormat) matches(d *document) bool {
	return strings.Contains(d.text, "FeatureCollection") && d.json.Get("features").IsArray() &&
		d.json.Get("type").Text() == "FeatureCollection"
}

type geoJSONReader struct {
	*jsonReader
	shapes *netgraph.Features
}

func (geoJSONFormat) read(b *netgraph.Builder, d *document) error {
	r := &geoJSONReader{jsonReader: newJSONReader(b, d), shapes: netgraph.NewFeatures(b)}
	// The standard has only degrees, but a GIS may still name another system.
	if crs := d.json.Get("crs").Get("properties").Get("name").Text(); crs != "" && !isGeographicCRS(crs) {
		r.shapes.Projected = true
		b.Warnf("the coordinates are in %s, so distances are in its unit and have its distortion", message.Quote(crs))
	}
	if err := r.each(d.json.Get("features"), "features",
		func(v jsonscan.Value) error { return r.geometry(v, v.Get("geometry")) }); err != nil {
		return err
	}
	return r.shapes.Connect()
}

// isGeographicCRS knows OGC's names, and the EPSG codes from 4000 to 4999, which nearly all are in degrees.
func isGeographicCRS(name string) bool {
	code := name[strings.LastIndexAny(name, ":/")+1:]
	return strings.HasPrefix(code, "CRS") || len(code) == 4 && code[0] == '4' ||
		slices.Contains([]string{"6318", "6668", "7844"}, code)
}

func (r *geoJSONReader) geometry(feature, shape jsonscan.Value) (err error) {
	coordinates := shape.Get("coordinates")
	switch kind := shape.Get("type").Text(); kind {
	case "Point":
		return r.point(feature, coordinates)
	case "LineString":
		return r.polyline(feature, coordinates)
	case "MultiPoint":
		for _, part := range coordinates.Elements() {
			err = cmp.Or(err, r.point(feature, part))
		}
	case "MultiLineString":
		for _, part := range coordinates.Elements() {
			err = cmp.Or(err, r.polyline(feature, part))
		}
	case "GeometryCollection":
		for _, part := range shape.Get("geometries").Elements() {
			err = cmp.Or(err, r.geometry(feature, part))
		}
	case "":
		if properties := feature.Get("properties"); !cmp.Or(properties.Get("target"), properties.Get("to")).IsNull() {
			return r.polyline(feature, jsonscan.Value{})
		}
		return r.point(feature, jsonscan.Value{})
	default:
		r.shapes.Others.Add(cmp.Or(r.featureName(feature), kind))
	}
	return cmp.Or(err, r.Ctx.Err())
}

// featureName takes the property that a table would take for the ids, or else the feature's own id.
func (r *geoJSONReader) featureName(feature jsonscan.Value) string {
	properties := r.flatten(nil, feature.Get("properties"))
	for _, usual := range []string{"id", "node_id", "node", "name", "label", "title", "hostname", "site"} {
		for _, m := range properties {
			if r.Mapping.Is(netgraph.FieldID, m.key, usual) && jsonscan.Spelling(m.value) != "" {
				return jsonscan.Spelling(m.value)
			}
		}
	}
	return jsonscan.Spelling(feature.Get("id"))
}

func numbersOf(position jsonscan.Value) (numbers []string) {
	for index, v := range position.Elements() {
		if index < 3 {
			numbers = append(numbers, v.Text())
		}
	}
	return numbers
}

func (r *geoJSONReader) point(feature, position jsonscan.Value) error {
	n := netgraph.Node{ID: r.featureName(feature)}
	if err := cmp.Or(r.attributes(&n, r.flatten(nil, feature.Get("properties"))),
		r.shapes.AddPoint(&n, numbersOf(position))); err != nil {
		return err
	}
	if id := jsonscan.Spelling(feature.Get("id")); id != "" {
		r.AddAlias(id, n.ID)
	}
	return nil
}

func (r *geoJSONReader) polyline(feature, positions jsonscan.Value) (err error) {
	line := netgraph.FeatureLine{Name: cmp.Or(r.featureName(feature), fmt.Sprint("line ", len(r.shapes.Lines)+1))}
	for _, m := range r.flatten(nil, feature.Get("properties")) {
		err = cmp.Or(err, r.shapes.SetLine(&line.Link, m.key, jsonscan.Spelling(m.value), r.styleOf(m.value)))
	}
	for _, position := range positions.Elements() {
		v, errVertex := r.shapes.VertexOf(numbersOf(position))
		line.Vertices = append(line.Vertices, v)
		err = cmp.Or(err, errVertex)
	}
	r.shapes.Lines = append(r.shapes.Lines, line)
	return err
}
