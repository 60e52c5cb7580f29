package netfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// geoJSONFormat is GeoJSON (RFC 7946).
type geoJSONFormat struct{}

func (geoJSONFormat) matches(d *document) bool {
	return strings.Contains(d.text, "FeatureCollection") && d.json.get("features").isArray() && d.json.get("type").text() == "FeatureCollection"
}

type geoJSONReader struct {
	*jsonReader
	shapes *features
}

func (geoJSONFormat) read(b *builder, d *document) error {
	r := &geoJSONReader{jsonReader: newJSONReader(b, d), shapes: newFeatures(b)}
	// The standard has only degrees, but a GIS may still name another system.
	if crs := d.json.get("crs").get("properties").get("name").text(); crs != "" && !isGeographicCRS(crs) {
		r.shapes.projected = true
		b.Warnf("the coordinates are in %s, so distances are in its unit and have its distortion", Quote(crs))
	}
	if err := r.each(d.json.get("features"), "features", func(v jsonValue) error { return r.geometry(v, v.get("geometry")) }); err != nil {
		return err
	}
	return r.shapes.connect()
}

// isGeographicCRS knows OGC's names, and the EPSG codes from 4000 to 4999, which nearly all are in degrees.
func isGeographicCRS(name string) bool {
	code := name[strings.LastIndexAny(name, ":/")+1:]
	return strings.HasPrefix(code, "CRS") || len(code) == 4 && code[0] == '4' || slices.Contains([]string{"6318", "6668", "7844"}, code)
}

func (r *geoJSONReader) geometry(feature, shape jsonValue) (err error) {
	coordinates := shape.get("coordinates")
	switch kind := shape.get("type").text(); kind {
	case "Point":
		return r.point(feature, coordinates)
	case "LineString":
		return r.polyline(feature, coordinates)
	case "MultiPoint":
		for _, part := range coordinates.elements() {
			err = cmp.Or(err, r.point(feature, part))
		}
	case "MultiLineString":
		for _, part := range coordinates.elements() {
			err = cmp.Or(err, r.polyline(feature, part))
		}
	case "GeometryCollection":
		for _, part := range shape.get("geometries").elements() {
			err = cmp.Or(err, r.geometry(feature, part))
		}
	case "":
		if properties := feature.get("properties"); !cmp.Or(properties.get("target"), properties.get("to")).isNull() {
			return r.polyline(feature, jsonValue{})
		}
		return r.point(feature, jsonValue{})
	default:
		r.shapes.others.add(cmp.Or(r.featureName(feature), kind))
	}
	return cmp.Or(err, r.ctx.Err())
}

// featureName takes the property that a table would take for the ids, or else the feature's own id.
func (r *geoJSONReader) featureName(feature jsonValue) string {
	properties := r.flatten(nil, feature.get("properties"))
	for _, usual := range []string{"id", "node_id", "node", "name", "label", "title", "hostname", "site"} {
		for _, m := range properties {
			if r.mapping.is(fieldID, m.key, usual) && jsonText(m.value) != "" {
				return jsonText(m.value)
			}
		}
	}
	return jsonText(feature.get("id"))
}

func numbersOf(position jsonValue) (numbers []string) {
	for index, v := range position.elements() {
		if index < 3 {
			numbers = append(numbers, v.text())
		}
	}
	return numbers
}

func (r *geoJSONReader) point(feature, position jsonValue) error {
	n := Node{ID: r.featureName(feature)}
	if err := cmp.Or(r.attributes(&n, r.flatten(nil, feature.get("properties"))), r.shapes.addPoint(&n, numbersOf(position))); err != nil {
		return err
	}
	if id := jsonText(feature.get("id")); id != "" {
		r.addAlias(id, n.ID)
	}
	return nil
}

func (r *geoJSONReader) polyline(feature, positions jsonValue) (err error) {
	line := featureLine{name: cmp.Or(r.featureName(feature), fmt.Sprint("line ", len(r.shapes.lines)+1))}
	for _, m := range r.flatten(nil, feature.get("properties")) {
		err = cmp.Or(err, r.shapes.setLine(&line.link, m.key, jsonText(m.value), r.styleOf(m.value)))
	}
	for _, position := range positions.elements() {
		v, errVertex := r.shapes.vertexOf(numbersOf(position))
		line.vertices, err = append(line.vertices, v), cmp.Or(err, errVertex)
	}
	r.shapes.lines = append(r.shapes.lines, line)
	return err
}
