package netfile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"
)

// kmlFormat is KML, as Google Earth and My Maps write it. A KMZ is unpacked before.
type kmlFormat struct{}

func (kmlFormat) matches(d *document) bool { return d.xmlRoot == "kml" }

type kmlReader struct {
	xmlReader
	shapes *features
	style  *numberStyle
}

func (kmlFormat) read(b *builder, d *document) error {
	r := &kmlReader{xmlReader: xmlReader{builder: b}, shapes: newFeatures(b), style: newNumberStyle(b.opts.Decimal)}
	var remote tally
	var element func(e xml.StartElement) error
	element = func(e xml.StartElement) error {
		switch e.Name.Local {
		case "Placemark":
			return r.placemark(e)
		case "NetworkLink":
			remote.add(e.Name.Local)
		}
		return r.children(nil, element)
	}
	if err := r.walk(d.text, element); err != nil {
		return err
	}
	remote.report(&b.Graph, "reference", "did not follow %s to other files, in %s; save the map with its contents")
	return r.shapes.connect()
}

// kmlShape is a Point or a LineString.
type kmlShape struct {
	isPoint     bool
	coordinates string
	// hasHeights says that it is not clamped to the ground, as it is by default.
	hasHeights bool
}

func (r *kmlReader) placemark(placemark xml.StartElement) error {
	var name, value string
	var data []attribute
	var shapes []kmlShape
	var shape kmlShape
	_, err := r.leaves(func(e xml.StartElement, text string) {
		switch e.Name.Local {
		case "name":
			name = cmp.Or(name, text)
		case "value":
			value = text
		case "Data", "SimpleData":
			data, value = append(data, attribute{key: xmlAttribute(e, "name"), value: cmp.Or(value, text)}), ""
		case "coordinates":
			shape.coordinates = text
		case "altitudeMode":
			shape.hasHeights = !strings.HasPrefix(text, "clampTo")
		case "Point", "LineString":
			shape.isPoint = e.Name.Local == "Point"
			shapes, shape = append(shapes, shape), kmlShape{}
		case "LookAt", "Camera", "Polygon", "Region":
			shape = kmlShape{}
		}
	})
	if len(shapes) == 0 {
		r.shapes.others.add(name)
	}
	for _, shape := range shapes {
		if err != nil {
			return err
		}
		if shape.isPoint {
			err = r.point(name, xmlAttribute(placemark, "id"), data, shape)
		} else {
			err = r.polyline(name, data, shape)
		}
	}
	return cmp.Or(err, r.ctx.Err())
}

func (r *kmlReader) point(name, ownID string, data []attribute, shape kmlShape) (err error) {
	n := Node{ID: name}
	for _, a := range data {
		if r.mapping.names(fieldID, a.key) || n.ID == "" && r.mapping.is(fieldID, a.key, "id", "name") {
			n.ID = a.value
		}
	}
	n.ID, n.texts[Label] = cmp.Or(n.ID, ownID), name
	for _, a := range data {
		err = cmp.Or(err, r.setNode(&n, a.key, a.value, r.style))
	}
	numbers := strings.Split(strings.Join(strings.Fields(shape.coordinates), ""), ",")
	if !shape.hasHeights {
		numbers = numbers[:min(len(numbers), 2)]
	}
	return cmp.Or(err, r.shapes.addPoint(&n, numbers))
}

func (r *kmlReader) polyline(name string, data []attribute, shape kmlShape) (err error) {
	line := featureLine{name: cmp.Or(name, fmt.Sprint("line ", len(r.shapes.lines)+1))}
	for _, a := range data {
		err = cmp.Or(err, r.shapes.setLine(&line.link, a.key, a.value, r.style))
	}
	for position := range strings.FieldsSeq(strings.ReplaceAll(shape.coordinates, ", ", ",")) {
		v, errVertex := r.shapes.vertexOf(strings.Split(position, ","))
		line.vertices, err = append(line.vertices, v), cmp.Or(err, errVertex)
	}
	r.shapes.lines = append(r.shapes.lines, line)
	return err
}
