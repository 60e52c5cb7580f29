package netfile

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"fmt"
	"net/url"
	"path"
	"strings"
)

// kmlFormat is KML, as Google Earth and My Maps write it. A KMZ is unpacked before.
type kmlFormat struct{}

func (kmlFormat) matches(d *document) bool { return d.xmlRoot == "kml" }

type kmlReader struct {
	xmlReader
	shapes *features
	style  *numberStyle
	// references are the files that NetworkLinks name, as they are written.
	references []string
}

func (kmlFormat) read(b *builder, d *document) error {
	r := &kmlReader{xmlReader: xmlReader{builder: b}, shapes: newFeatures(b), style: newNumberStyle(b.opts.Decimal)}
	if err := r.walk(d.text, r.element); err != nil {
		return err
	}
	if err := r.readLayers(d.kmz); err != nil {
		return err
	}
	return r.shapes.connect()
}

func (r *kmlReader) element(e xml.StartElement) error {
	switch e.Name.Local {
	case "Placemark":
		return r.placemark(e)
	case "NetworkLink":
		_, err := r.leaves(func(inner xml.StartElement, text string) {
			if inner.Name.Local == "href" {
				r.references = append(r.references, text)
			}
		})
		return err
	}
	return r.children(nil, r.element)
}

// readLayers follows the references to other KML files of a KMZ, which may be nil. It reads
// each once, and opens nothing outside the archive.
func (r *kmlReader) readLayers(kmz *zip.Reader) error {
	layers, first := kmlMembers(kmz)
	type reference struct{ from, href string }
	var queue []reference
	enqueue := func(from string) {
		for _, href := range r.references {
			queue = append(queue, reference{from, href})
		}
		r.references = nil
	}
	enqueue(first)
	if layers["doc.kml"] != nil { // the main file, wherever it stands in the archive
		queue = append(queue, reference{href: "doc.kml"})
	}
	done := map[string]bool{first: true}
	var remote tally
	for ; len(queue) > 0; queue = queue[1:] {
		href := strings.ReplaceAll(queue[0].href, `\`, "/")
		unescaped, _ := url.PathUnescape(href)
		name := path.Join(path.Dir(queue[0].from), href)
		if layers[name] == nil {
			name = path.Join(path.Dir(queue[0].from), unescaped)
		}
		switch {
		case done[name]:
		case layers[name] == nil || !r.revise():
			remote.add(queue[0].href)
		default:
			done[name] = true
			if err := r.readLayer(layers[name]); err != nil {
				return fmt.Errorf("in %s: %w", Quote(name), err)
			}
			enqueue(name)
		}
	}
	remote.report(&r.Graph, "reference", "did not follow %s to other files, starting with %s; save the map with its contents")
	return nil
}

// kmlMembers finds a KMZ's KML files by name, and the first of them.
func kmlMembers(kmz *zip.Reader) (members map[string]*zip.File, first string) {
	members = map[string]*zip.File{}
	for i := 0; kmz != nil && i < len(kmz.File); i++ {
		if f := kmz.File[i]; strings.EqualFold(path.Ext(f.Name), ".kml") {
			members[f.Name] = f
			first = cmp.Or(first, f.Name)
		}
	}
	return members, first
}

func (r *kmlReader) readLayer(f *zip.File) error {
	data, err := readMember(f)
	if err != nil {
		return damaged("KMZ", err)
	}
	text, err := decode(data, r.opts.Encoding, r.Warnf)
	if err != nil {
		return err
	}
	return r.walk(text, r.element)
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
